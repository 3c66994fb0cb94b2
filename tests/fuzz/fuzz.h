/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The entry that libFuzzer calls, and what every parser's result must satisfy. */
#pragma once

#include "formats/io/reader.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Takes over both. A parser gives either a sound take or a message that can be shown. */
static inline void rs_fuzz_check(RsTake *take, GError *error) {
  g_assert_true(!take != !error);
  if (error) {
    g_assert_true(g_utf8_validate(error->message, -1, NULL));
    g_error_free(error);
    return;
  }
  g_assert_true(g_utf8_validate(take->title, -1, NULL));
  g_assert_cmpfloat(rs_beat_grid_tempo(&rs_take_idea(take, 0)->grid), >, 0);
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    g_assert_true(note->pitch >= 0 && note->pitch <= RS_MAX_PITCH);
    g_assert_true(note->string >= 0 && note->string <= RS_MAX_STRINGS);
    g_assert_cmpfloat(note->onset_seconds, <=, note->offset_seconds);
    g_assert_true(i == 0 || rs_note_compare(note - 1, note) < 0);
  }
  rs_take_free(take);
}

/* A take from another program's file also has an instrument and beats that the rest can rely on. */
static inline int rs_fuzz_reader(RsReadFunc read, const uint8_t *data, size_t size) {
  g_autoptr(GBytes) bytes = g_bytes_new_static(data, size);
  g_auto(RsImportReport) report = rs_import_report_make();
  GError *error = NULL;
  RsTake *take = read(bytes, &(RsImportOptions){0}, &report, &error);
  for (guint i = 0; take && i < rs_take_count_ideas(take); i++) {
    const RsIdea *idea = rs_take_idea(take, i);
    const double *beats = (const double *)idea->grid.beat_seconds->data;
    g_assert_true(rs_instrument_validate(&take->instrument, NULL));
    g_assert_true(rs_meter_is_valid(idea->grid.meter));
    g_assert_true(i == 0 || rs_take_idea(take, i - 1)->start_seconds < idea->start_seconds);
    for (guint beat = 1; beat < idea->grid.beat_seconds->len; beat++)
      g_assert_cmpfloat(beats[beat - 1], <, beats[beat]);
  }
  for (guint i = 0; i < report.tracks->len; i++)
    g_assert_true(g_utf8_validate(report.tracks->pdata[i], -1, NULL));
  rs_fuzz_check(take, error);
  return 0;
}
