subdir('device')
subdir('input')
subdir('midi')
subdir('output')
