/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The chord of a take at some moment and the one that is to come, for a player to look ahead. */
#pragma once

#include "music/take.h"

typedef struct {
  RsChord now;  /* RS_CHORD_NONE where there is none */
  RsChord next; /* the first that differs from it */
  double since_seconds;
  double change_seconds; /* INFINITY when no other chord is known to follow */
} RsChordOutlook;

RsChordOutlook rs_chord_outlook_at(const RsTake *take, double seconds);
