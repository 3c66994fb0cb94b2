/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where chord names stand: on a note near the change, or else on a beat. Each pass of a backing
 * names its first chord again. */
#pragma once

#include "notation/score/note-values.h"

/* A backing's chord that comes this near a bar line, as when it is pushed by an eighth, is written
 * on it. */
#define RS_NEAR_BAR_LINE_BEATS 0.7

typedef struct {
  int tick;
  guint span_index; /* in take->chords */
} RsChordPlace;

/* The chords of one idea that have no place yet. */
typedef struct {
  const RsTake *take;
  guint next, end; /* in take->chords */
  RsChord named;   /* the last that has one */
} RsChordQueue;

/* The take's chords that sound between two times. */
RsChordQueue rs_chord_queue_make(const RsTake *take, RsSpan span);

/* Takes the chords of the next stretch from the queue. Returns their RsChordPlace, whose ticks rise
 * from `first_tick` on. (transfer full) */
GArray *rs_chord_queue_place(RsChordQueue *self, const RsRhythm *rhythm, const RsNoteValues *values,
                             int first_tick);
