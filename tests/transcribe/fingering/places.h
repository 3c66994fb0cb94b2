/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the tests of fingering share. */
#pragma once

#include "transcribe/fingering/fingering-live.h"

static inline RsNote *add(RsTake *take, double onset, double seconds, int pitch) {
  RsNote note = rs_note_make(onset, onset + seconds, pitch);
  return rs_take_note(take, rs_take_add_note(take, &note));
}

/* `expected` has "string:fret" for each note. */
static inline void assert_places(const RsTake *take, const char *expected) {
  g_autoptr(GString) text = g_string_new(NULL);
  for (guint i = 0; i < take->notes->len; i++)
    g_string_append_printf(text, "%s%d:%d", i ? " " : "", rs_take_note(take, i)->string,
                           rs_take_note(take, i)->fret);
  g_assert_cmpstr(text->str, ==, expected);
}

/* An RsFingererFunc. */
static inline void move_note(RsFingeringChange change, RsTimbre timbre, void *take) {
  rs_take_find_note(take, change.id)->string = change.string;
  rs_take_find_note(take, change.id)->fret = change.fret;
}
