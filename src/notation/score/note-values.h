/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Cuts lengths of time into the notes and rests that show the beat. */
#pragma once

#include "notation/score/rhythm.h"

typedef struct RsNoteValues RsNoteValues;

typedef struct {
  int ticks;
  int value; /* 1 for a whole note, 2, 4 … 64 */
  int dots;
  int triplet_ticks; /* the length of the triplet that it is in, or 0 */
} RsNoteValue;

/* Finds where the rhythm's triplets are. It is used until the result is freed. */
RsNoteValues *rs_note_values_new(const RsRhythm *rhythm);
void rs_note_values_free(RsNoteValues *self);

/* The first note or rest of those that fill the ticks from `start` to `end`. Each of the two is an
 * onset, a written end, the end of an earlier value, or a tick that rs_note_values_can_cut(). */
RsNoteValue rs_note_values_first(const RsNoteValues *self, int start, int end, bool rest);

/* Whether a multiple of an eighth is clear of the triplets. */
bool rs_note_values_can_cut(const RsNoteValues *self, int tick);

/* Where an onset's chord is written to end: at the next one, unless the silence is worth a rest. */
int rs_note_values_written_end(const RsNoteValues *self, guint onset);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsNoteValues, rs_note_values_free)
