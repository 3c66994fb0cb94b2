/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The steps of making a score that come after its bars, events and notes are laid down. */
#pragma once

#include "notation/score/note-values.h"
#include "notation/score/score.h"

/* A chord name's place, before there are events. */
typedef struct {
  int tick;
  guint span_index;
} RsChordPlace;

/* The places of the take's chord names: on a note near the change, or else on a beat. Their ticks
 * rise. Free with g_array_unref(). */
GArray *rs_score_place_chords(const RsTake *take, const RsRhythm *rhythm,
                              const RsNoteValues *values);

/* In this order. */
void rs_score_find_diagrams(RsScore *self);
void rs_score_link_legato(RsScore *self);
void rs_score_spell(RsScore *self);
void rs_score_beam(RsScore *self);
void rs_score_mark_tempi(RsScore *self);
void rs_score_hash_bars(RsScore *self);
