subdir('draw')
subdir('engrave')
subdir('metrics')
subdir('score')
