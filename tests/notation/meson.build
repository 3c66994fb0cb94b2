subdir('engrave')
subdir('score')
