/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the fingering network is told, as rows of its tables. All of it is in frets, strings and
 * intervals, never pitches, so that it holds for any tuning. Training takes its features from here.
 * Private to fingering. */
#pragma once

#include "transcribe/fingering/fingering-steps.h"

/* How many rows each function gives, and how many its table has. Row 0 stands for nothing. */
#define RS_NOTE_FEATURES (2 * RS_MAX_STRINGS + 6)
#define RS_NOTE_ROWS 177
#define RS_PLACE_FEATURES 2
#define RS_PLACE_ROWS 32
#define RS_MOVE_FEATURES 11
#define RS_MOVE_ROWS 906

typedef struct {
  bool live;        /* nothing is known of what follows the chord, nor of when notes will end */
  int string_shift; /* a bass's strings are like a guitar's lowest */
} RsFingeringView;

RsFingeringView rs_fingering_view(const RsInstrument *instrument, bool live);

/* A note, before it has a string. */
void rs_note_features(RsFingeringView view, const RsStep *step, guint16 rows[RS_NOTE_FEATURES]);

/* The place of a note on a string that can play it. */
void rs_place_features(RsFingeringView view, const RsStep *step, int string,
                       guint16 rows[RS_PLACE_FEATURES]);

/* What the moves from one hand to each string have in common. */
typedef struct {
  int pace;                /* how long the hand has had to move */
  int held_low, held_high; /* the frets that it holds; high is 0 for none */
  int used_low, used_high; /* the same for the last few notes */
} RsGrip;

RsGrip rs_grip_find(const RsStep *step, const RsHand *hand);

/* The hand's move to that place. */
void rs_move_features(RsFingeringView view, const RsStep *step, const RsHand *hand,
                      const RsGrip *grip, int string, guint16 rows[RS_MOVE_FEATURES]);
