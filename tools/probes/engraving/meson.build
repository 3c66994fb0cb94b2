executable('benchmark-frame', 'benchmark-frame.c', dependencies: [app_dep, support_dep])
executable('check-collisions', 'check-collisions.c', dependencies: [core_dep, support_dep])
