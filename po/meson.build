catalogues = i18n.gettext('riffscribe', preset: 'glib', args: ['--add-comments=Translators', '--add-location=file'])[0]
