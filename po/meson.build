# po/update keeps the catalogues in step with the sources.
catalogues = i18n.gettext('riffscribe')[0]
