/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Puts strikes on the simplest rhythm that fits them.
 *
 * Each strike has a few candidate places. A Viterbi search weighs how far each is from the played
 * time against how hard it is to read after the place before. A player who is late on one note is
 * usually late on the next, so errors are judged against the last one. */
#pragma once

#include "music/strikes.h"
#include "notation/score/feel.h"
#include "notation/score/stretch.h"

/* Fills `ticks`, one for each of one or more strikes. They never fall, and strikes with the same
 * one are written as a chord. No eighth note holds both triplet and plain places. A tick may lie
 * beyond the stretch. */
void rs_quantise(const RsStretch *stretch, RsFeel feel, const RsStrike *strikes, guint count,
                 int *ticks);
