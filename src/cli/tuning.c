/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "cli/tuning.h"

#include "cli/options.h"
#include "transcribe/tuning/tuning-finder.h"

#include <glib/gi18n.h>

/* Under a higher capo than was found, the strings must be tuned lower to sound the same. */
static void move_capo(RsInstrument *instrument, int capo) {
  for (int i = 0; i < instrument->string_count && capo > instrument->capo; i++)
    instrument->open_pitches[i] = MAX(instrument->open_pitches[i] - (capo - instrument->capo), 0);
  instrument->capo = capo;
}

bool rs_command_find_tuning(const RsCommand *self, const RsTake *take, RsInstrument *found) {
  const RsOptions *options = self->options;
  bool open =
      self->auto_tuning || !(options->text.tuning || options->text.capo || options->text.guitar);
  if (!open || !rs_tuning_find(take, found))
    *found = take->instrument;
  else if (options->text.capo)
    move_capo(found, options->capo);
  return !rs_instrument_equal(found, &take->instrument);
}

char *rs_command_name_tuning(const RsInstrument *instrument) {
  const RsTuningPreset *preset = rs_instrument_find_preset(instrument);
  return preset ? g_strdup(preset->id) : rs_instrument_format_tuning(instrument);
}

void rs_command_suggest_tuning(const RsInstrument *found, const char *path) {
  g_autofree char *tuning = rs_command_name_tuning(found);
  g_autoptr(GString) options = g_string_new(NULL);
  g_string_printf(options, "--tuning %s", tuning);
  if (found->capo > 0)
    g_string_append_printf(options, " --capo %d", found->capo);
  g_autofree char *name = g_filename_display_name(path);
  rs_command_report(RS_EXIT_DONE, _("Warning: “%s” sounds like %s. Give that, or --tuning auto."),
                    name, options->str);
}
