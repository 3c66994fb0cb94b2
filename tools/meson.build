fs = import('fs')
foreach subject : ['audio', 'engraving', 'fingering', 'harmony', 'library', 'muting', 'notes',
                   'readers', 'rhythm', 'speed', 'techniques', 'tuning', 'window']
  foreach folder : [subject, 'probes' / subject]
    if fs.exists(folder / 'meson.build')
      subdir(folder)
    endif
  endforeach
endforeach
