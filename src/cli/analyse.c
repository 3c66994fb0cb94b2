/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "cli/command.h"

#include <glib/gi18n.h>

static void append_number(GString *json, const char *before, const char *format, double value) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  g_string_append(g_string_append(json, before), g_ascii_formatd(text, sizeof text, format, value));
}

/* Keys and chord labels are plain ASCII, so nothing needs escaping. */
static char *describe(const RsTake *take) {
  GString *json = g_string_new(NULL);
  g_autofree char *key = rs_key_format(take->key);
  append_number(json, "{\n  \"tempo\": ", "%.2f", rs_beat_grid_tempo(&take->grid));
  g_string_append_printf(json, ",\n  \"meter\": \"%d/%d\",\n  \"key\": \"%s\"",
                         take->grid.meter.numerator, take->grid.meter.denominator, key);
  append_number(json, ",\n  \"reference_hz\": ", "%.2f", take->reference_hz);
  g_string_append(json, ",\n  \"chords\": [");
  for (guint i = 0; i < take->chords->len; i++) {
    const RsChordSpan *span = &g_array_index(take->chords, RsChordSpan, i);
    g_autofree char *label = rs_chord_format(span->chord, take->key);
    append_number(json, i ? ",\n    {\"start\": " : "\n    {\"start\": ", "%.3f",
                  span->start_seconds);
    append_number(json, ", \"end\": ", "%.3f", span->end_seconds);
    g_string_append_printf(json, ", \"label\": \"%s\"}", label);
  }
  g_string_append(json, take->chords->len ? "\n  ]\n}\n" : "]\n}\n");
  return g_string_free(json, FALSE);
}

RsExit rs_cli_analyse(char **argv) {
  const RsCommandSyntax syntax = {
      _("AUDIO"), _("Prints a recording’s tempo, metre, key, reference pitch and chords as JSON."),
      RS_OPTIONS_INSTRUMENT | RS_OPTIONS_LISTENING | RS_OPTIONS_MUSIC};
  g_autoptr(RsCommand) command = rs_command_parse(&syntax, argv);
  if (!command)
    return RS_EXIT_USAGE;
  if (g_strv_length(command->files) != 1)
    return rs_command_report(RS_EXIT_USAGE, "%s", _("Name one audio file to analyse."));
  g_autoptr(RsTake) take = rs_command_transcribe(command, command->files[0], false, &command->job);
  if (!take)
    return RS_EXIT_FAILED;
  g_autofree char *json = describe(take);
  return rs_command_print(json);
}
