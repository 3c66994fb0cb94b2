# Python compiles these for the processor at hand. Built here too, they get the warnings and linters.
static_library('notes-training', 'amplifier.c', 'passes.c', dependencies: core_dep)
executable('candidates', 'candidates.c', dependencies: core_dep)
