/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What every part of the engraver works from. */
#pragma once

#include "notation/draw/lettering.h"
#include "notation/metrics/dimensions.h"
#include "notation/metrics/page-style.h"
#include "notation/score/score.h"

typedef struct {
  const RsScore *score;
  RsPageStyle style;
  RsLettering *lettering;
} RsEngraver;

/* The name or the degree, as the style asks. (transfer full) */
char *rs_chord_label(const RsEngraver *engraver, RsChord chord, RsKey key);

/* The same for the name that starts at an event. */
char *rs_event_chord_label(const RsEngraver *engraver, const RsScoreEvent *event);
