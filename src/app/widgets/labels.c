/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/widgets/labels.h"

#include "app/model/settings.h"

#include <glib/gi18n.h>
#include <math.h>

void rs_label_update(GtkLabel *label, const char *text) {
  if (!g_str_equal(text, gtk_label_get_text(label)))
    gtk_label_set_text(label, text);
}

char *rs_label_for_percent(double percent) {
  /* Translators: the speed of playback, such as 75%. */
  return g_strdup_printf(_("%d%%"), (int)lround(percent));
}

char *rs_label_for_date(gint64 unix_time) {
  g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(unix_time);
  g_autoptr(GDateTime) now = g_date_time_new_now_local();
  if (!time)
    return g_strdup("");
  if (g_date_time_get_year(time) != g_date_time_get_year(now))
    /* Translators: a date in another year, as for strftime. xgettext:no-c-format */
    return g_date_time_format(time, _("%-d %b %Y"));
  if (g_date_time_get_day_of_year(time) != g_date_time_get_day_of_year(now))
    /* Translators: a time this year, as for strftime. xgettext:no-c-format */
    return g_date_time_format(time, _("%-d %b %H:%M"));
  /* Translators: as for strftime. xgettext:no-c-format */
  return g_date_time_format(time, _("Today %H:%M"));
}

char *rs_label_for_key(RsKey key) {
  g_autofree char *tonic =
      rs_pitch_class_name(key.tonic, rs_settings_get_note_names(), rs_key_fifths(key) < 0);
  /* Translators: a musical key; %s is a note. */
  return g_strdup_printf(key.minor ? _("%s minor") : _("%s major"), tonic);
}

char *rs_label_for_instrument(const RsInstrument *instrument) {
  const RsTuningPreset *preset = rs_instrument_find_preset(instrument);
  const char *tuning = preset ? _(preset->label) : _("Custom tuning");
  if (instrument->capo == 0)
    return g_strdup(tuning);
  /* Translators: the name of a tuning, and the capo's fret. */
  return g_strdup_printf(_("%s, capo %d"), tuning, instrument->capo);
}

char *rs_label_for_device(const char *name) {
  return g_strdup(*name ? name : _("System Default"));
}

char *rs_label_for_channel(int channel) {
  return channel > 0 ? g_strdup_printf(_("Channel %d"), channel) : g_strdup(_("Follow the Guitar"));
}
