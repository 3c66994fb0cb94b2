executable('audio-worst-block', 'worst-block.c', dependencies: core_dep)
