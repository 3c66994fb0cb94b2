/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Chord names and diagrams as <harmony> elements. */
#pragma once

#include "formats/io/xml.h"
#include "notation/score/score.h"

/* Writes <PREFIX-step> and <PREFIX-alter>. */
void rs_musicxml_add_pitch_class(RsXml *xml, const char *prefix, int pitch, bool flat);

/* `diagrams_shown` counts those written so far: each stands where its shape is first played. */
void rs_musicxml_add_harmony(RsXml *xml, const RsScore *score, const RsScoreChord *name,
                             int *diagrams_shown);
