executable('audio-worst-block', 'worst-block.c', dependencies: core_dep, build_by_default: false)
