/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Lets what the detector heard yield to what a hand can do. Private to fingering. */
#pragma once

#include "music/take.h"
#include "transcribe/fingering/fingering-steps.h"

/* Before the steps are made: a heard harmonic that is struck with a note which needs a fret held
 * down is a stopped note too. */
void rs_doubts_settle_harmonics(RsTake *take);

/* Before the search: marks the steps, which are those of all the take's notes, that may yield. */
void rs_doubts_raise(RsStep *steps, guint count, const RsTake *take);

/* Once the notes have their strings: removes ghosts and impossible techniques, and ends the notes
 * that the hand has moved away from. */
void rs_doubts_settle(const RsStep *steps, guint count, RsTake *take);

/* Takes off a note what cannot be done on its fret: an open string is not bent, shaken, slid to or
 * hammered on. */
void rs_doubts_settle_open_string(RsNote *note);
