/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "cli/command.h"
#include "cli/tuning.h"

#include <glib/gi18n.h>

static void append_number(GString *json, const char *before, const char *format, double value) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  g_string_append(g_string_append(json, before), g_ascii_formatd(text, sizeof text, format, value));
}

static void append_span(GString *json, guint index, double start_seconds, double end_seconds) {
  append_number(json, index ? ",\n    {\"start\": " : "\n    {\"start\": ", "%.3f", start_seconds);
  append_number(json, ", \"end\": ", "%.3f", end_seconds);
}

/* Keys and chord labels are plain ASCII, so nothing needs escaping. */
static void append_meter_and_key(GString *json, const RsIdea *idea, const char *separator) {
  RsMeter meter = rs_beat_grid_usual_meter(&idea->grid);
  g_autofree char *key = rs_key_format(idea->key);
  g_string_append_printf(json, "%s\"meter\": \"%d/%d\"%s\"key\": \"%s\"", separator,
                         meter.numerator, meter.denominator, separator, key);
}

static void append_chords(GString *json, const RsTake *take) {
  g_string_append(json, ",\n  \"chords\": [");
  for (guint i = 0; i < take->chords->len; i++) {
    const RsChordSpan *span = &g_array_index(take->chords, RsChordSpan, i);
    g_autofree char *label =
        rs_chord_format(span->chord, rs_take_idea_at(take, span->start_seconds)->key);
    append_span(json, i, span->start_seconds, span->end_seconds);
    g_string_append_printf(json, ", \"label\": \"%s\"}", label);
  }
  g_string_append(json, take->chords->len ? "\n  ]" : "]");
}

static void append_ideas(GString *json, const RsTake *take) {
  guint count = take->notes->len > 0 ? rs_take_count_ideas(take) : 0;
  g_string_append(json, ",\n  \"ideas\": [");
  for (guint i = 0; i < count; i++) {
    const RsIdea *idea = rs_take_idea(take, i);
    RsSpan span = rs_take_idea_span(take, i);
    append_span(json, i, span.start_seconds, span.end_seconds);
    if (idea->grid.freely)
      g_string_append(json, ", \"tempo\": null");
    else
      append_number(json, ", \"tempo\": ", "%.2f", rs_beat_grid_tempo(&idea->grid));
    append_meter_and_key(json, idea, ", ");
    g_string_append_c(json, '}');
  }
  g_string_append(json, count ? "\n  ]" : "]");
}

/* The keys at the top describe the longest idea. Its tempo is a number there even when it is free.
 */
static char *describe(const RsTake *take, const RsInstrument *instrument) {
  GString *json = g_string_new(NULL);
  const RsIdea *longest = rs_take_idea(take, rs_take_longest_idea(take));
  append_number(json, "{\n  \"tempo\": ", "%.2f", rs_beat_grid_tempo(&longest->grid));
  append_meter_and_key(json, longest, ",\n  ");
  append_number(json, ",\n  \"reference_hz\": ", "%.2f", take->reference_hz);
  append_chords(json, take);
  append_ideas(json, take);
  g_autofree char *tuning = rs_command_name_tuning(instrument);
  g_string_append_printf(json, ",\n  \"tuning\": \"%s\",\n  \"capo\": %d", tuning,
                         instrument->capo);
  return g_string_free(g_string_append(json, "\n}\n"), FALSE);
}

RsExit rs_cli_analyse(char **argv) {
  const RsCommandSyntax syntax = {_("AUDIO"),
                                  _("Prints a recording’s ideas, tempo, metre, key, tuning, "
                                    "reference pitch and chords as JSON."),
                                  RS_OPTIONS_INSTRUMENT | RS_OPTIONS_AUTO_TUNING |
                                      RS_OPTIONS_LISTENING | RS_OPTIONS_MUSIC};
  g_autoptr(RsCommand) command = rs_command_parse(&syntax, argv);
  if (!command)
    return RS_EXIT_USAGE;
  if (g_strv_length(command->files) != 1)
    return rs_command_report(RS_EXIT_USAGE, "%s", _("Name one audio file to analyse."));
  g_autoptr(RsTake) take = rs_command_transcribe(command, command->files[0], false, &command->job);
  if (!take)
    return RS_EXIT_FAILED;
  RsInstrument instrument = take->instrument;
  if (!command->auto_tuning)
    rs_command_find_tuning(command, take, &instrument);
  g_autofree char *json = describe(take, &instrument);
  return rs_command_print(json);
}
