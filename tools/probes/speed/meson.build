executable('bench-inside', 'inside.c', dependencies: core_dep)
