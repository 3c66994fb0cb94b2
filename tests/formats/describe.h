/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a reader made of a file, as short texts that a test can compare. All are (transfer full). */
#pragma once

#include "music/take.h"

/* "40 43 45" */
static inline char *rs_describe_pitches(const RsTake *take) {
  GString *text = g_string_new(NULL);
  for (guint i = 0; i < take->notes->len; i++)
    g_string_append_printf(text, "%s%d", i ? " " : "", rs_take_note(take, i)->pitch);
  return g_string_free(text, FALSE);
}

/* String, fret and techniques: "6:0 4:2 4:4(hammer)" */
static inline char *rs_describe_places(const RsTake *take) {
  GString *text = g_string_new(NULL);
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    g_autofree char *techniques = rs_techniques_format(note->techniques);
    g_string_append_printf(text, "%s%d:%d", i ? " " : "", note->string, note->fret);
    if (*techniques)
      g_string_append_printf(text, "(%s)", techniques);
  }
  return g_string_free(text, FALSE);
}

/* Onsets and offsets in seconds: "0-0.5 0.5-1.25" */
static inline char *rs_describe_times(const RsTake *take) {
  GString *text = g_string_new(NULL);
  for (guint i = 0; i < take->notes->len; i++)
    g_string_append_printf(text, "%s%.3g-%.3g", i ? " " : "", rs_take_note(take, i)->onset_seconds,
                           rs_take_note(take, i)->offset_seconds);
  return g_string_free(text, FALSE);
}

/* Each idea's name and key, and each bar's metre and first beat's tempo, up to the last note:
 * "Intro A:minor 4/4@90 2/4@90; Idea 2 ..." */
static inline char *rs_describe_bars(const RsTake *take) {
  GString *text = g_string_new(NULL);
  for (guint i = 0; i < rs_take_count_ideas(take); i++) {
    const RsBeatGrid *grid = &rs_take_idea(take, i)->grid;
    g_autofree char *label = rs_take_idea_label(take, i);
    g_autofree char *key = rs_key_format(rs_take_idea(take, i)->key);
    g_string_append_printf(text, "%s%s %s", i ? "; " : "", label, key);
    guint first = 0;
    guint end = 0;
    rs_take_idea_notes(take, i, &first, &end);
    double from = rs_beat_grid_position_at(grid, rs_take_note(take, first)->onset_seconds) + 0.1;
    double to = rs_beat_grid_position_at(grid, rs_take_note(take, end - 1)->onset_seconds) + 0.1;
    for (RsBar bar = rs_beat_grid_bar_at(grid, from); bar.position <= to;
         bar = rs_beat_grid_bar(grid, bar.index + 1))
      g_string_append_printf(text, " %d/%d@%.0f", bar.meter.numerator, bar.meter.denominator,
                             60 / (rs_beat_grid_seconds_at(grid, bar.position + 1) -
                                   rs_beat_grid_seconds_at(grid, bar.position)));
  }
  return g_string_free(text, FALSE);
}

/* "0 A:min, 2 C:maj" */
static inline char *rs_describe_chords(const RsTake *take) {
  GString *text = g_string_new(NULL);
  for (guint i = 0; i < take->chords->len; i++) {
    const RsChordSpan *span = &g_array_index(take->chords, RsChordSpan, i);
    g_autofree char *name = rs_chord_format(span->chord, (RsKey){0});
    g_string_append_printf(text, "%s%.3g %s", i ? ", " : "", span->start_seconds, name);
  }
  return g_string_free(text, FALSE);
}

/* "D2,A2,D3,G3,B3,E4 capo 2" */
static inline char *rs_describe_instrument(const RsTake *take) {
  g_autofree char *tuning = rs_instrument_format_tuning(&take->instrument);
  return g_strdup_printf("%s capo %d", tuning, take->instrument.capo);
}

#define rs_assert_reads(what, take, expected)                                                      \
  G_STMT_START {                                                                                   \
    g_autofree char *described = rs_describe_##what(take);                                         \
    g_assert_cmpstr(described, ==, expected);                                                      \
  }                                                                                                \
  G_STMT_END

#define rs_assert_mentions(error, words)                                                           \
  g_assert_cmpstr(strstr((error)->message, words) ? (words) : (error)->message, ==, words)
