subdir('draw')
subdir('engrave')
subdir('score')
