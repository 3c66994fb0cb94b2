/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The entry that libFuzzer calls, and what every parser's result must satisfy. */
#pragma once

#include "music/take.h"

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
  g_assert_cmpfloat(rs_beat_grid_tempo(&take->grid), >, 0);
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    g_assert_true(note->pitch >= 0 && note->pitch <= RS_MAX_PITCH);
    g_assert_true(note->string >= 0 && note->string <= RS_MAX_STRINGS);
    g_assert_cmpfloat(note->onset_seconds, <=, note->offset_seconds);
    g_assert_true(i == 0 || rs_note_compare(note - 1, note) < 0);
  }
  rs_take_free(take);
}
