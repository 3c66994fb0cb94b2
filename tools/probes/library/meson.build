executable('benchmark-library', 'benchmark.c', dependencies: [core_dep, support_dep])
