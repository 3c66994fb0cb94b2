/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a hand cannot do, or seldom does, whatever the network says. Private to fingering. */
#pragma once

#include "transcribe/fingering/fingering-steps.h"

/* No hand holds two notes that are this many frets apart, for longer than a change of position. */
#define RS_OUT_OF_REACH_FRETS 6
#define RS_SHIFT_SECONDS 0.15

/* The cost in nats of playing the step on each string, after what the hand has played: INFINITY
 * where it cannot be. The cost for string 0, of leaving the note out, is finite. */
void rs_rules_judge(const RsStep *step, const RsHand *hand, float costs[RS_MAX_STRINGS + 1]);
