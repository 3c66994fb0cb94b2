/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Fills the bars of a score with chords, rests and ties, one stretch after another. */
#pragma once

#include "notation/score/chord-places.h"
#include "notation/score/score.h"

/* Start with the first two fields set, and the rest zero. */
typedef struct {
  RsScore *score;
  const RsTake *take;
  int bar_room, event_room, note_room, chord_room;
  double ringing_until; /* the latest end of a note that was let ring, in seconds */

  /* Of the stretch that is being written. */
  const RsRhythm *rhythm;
  const RsNoteValues *values;
  const GArray *places; /* RsChordPlace */
  guint next_place;
  int tick; /* written so far */
} RsBuilder;

/* Adds a stretch to the score's last section, from `first_tick`, which is on a beat. It goes on to
 * the end of the bar that holds its last note, its last chord name or the tick before `least_end`.
 */
void rs_builder_write(RsBuilder *self, const RsRhythm *rhythm, const RsNoteValues *values,
                      const GArray *places, int first_tick, int least_end);
