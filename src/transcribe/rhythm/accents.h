/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How much each strike sounds like the start of a beat or of a bar. */
#pragma once

#include "music/strikes.h"

/* Scores that are 0 on average over a take. */
typedef struct {
  float beat;  /* long, loud, full and low notes fall on beats */
  float bar;   /* and with a change of harmony, on bar lines */
  float depth; /* under its neighbours in pitch, in standard deviations */
} RsAccent;

/* One for each strike. Free with g_free(). */
RsAccent *rs_accents_measure(const RsTake *take, const GArray *strikes);
