/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What every part of the engraver works from. */
#pragma once

#include "notation/draw/lettering.h"
#include "notation/engrave/dimensions.h"
#include "notation/engrave/page-style.h"
#include "notation/score/score.h"

typedef struct {
  const RsScore *score;
  RsPageStyle style;
  RsLettering *lettering;
} RsEngraver;

/* The name or the degree, as the style asks. Free with g_free(). */
char *rs_chord_label(const RsEngraver *engraver, RsChord chord);
