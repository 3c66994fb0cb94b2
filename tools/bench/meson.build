executable('bench-inside', 'inside.c', dependencies: core_dep, build_by_default: false)
