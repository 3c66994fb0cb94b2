/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Groups notes into strikes: a single note, or all the notes of one strum or pinch. */
#pragma once

#include "music/take.h"

#define RS_MAX_STRIKE_NOTES 16

typedef struct {
  guint first_note; /* its notes are next to each other in the take */
  guint note_count;
  unsigned strings;      /* bit n is set for string n; no string is struck twice */
  double seconds;        /* the mean of the onsets, which is where a strum is felt */
  double offset_seconds; /* when its last note ends */
} RsStrike;

/* The strikes of the notes from an index on, in order. Free with g_array_unref(). */
GArray *rs_strikes_find(const RsTake *take, guint first_note);
