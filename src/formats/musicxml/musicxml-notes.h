/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The <note> elements of a MusicXML file. */
#pragma once

#include "formats/io/xml.h"
#include "notation/score/score.h"

typedef enum { RS_MUSICXML_SCORE = 1, RS_MUSICXML_TABLATURE } RsMusicxmlStaff;

/* Writes a chord or a rest. Unplayable notes are marked on the score and left off the tablature. */
void rs_musicxml_add_event(RsXml *xml, const RsScore *score, const RsScoreEvent *event,
                           RsMusicxmlStaff staff);

/* Whether a note has a technique, in the event that is `later` events on, if there is one. */
bool rs_musicxml_has(const RsScore *score, const RsScoreEvent *event, int later,
                     unsigned technique);

/* The name of a note value: "quarter" for 4. */
const char *rs_musicxml_type(int value);
