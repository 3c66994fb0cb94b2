/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The words, marks and lines of a MusicXML file: its <direction> elements. */
#pragma once

#include "formats/io/xml.h"
#include "notation/score/score.h"

/* What opens a bar: the name of an idea as a rehearsal mark, the tempo, the feel and the capo. */
void rs_musicxml_add_bar_directions(RsXml *xml, const RsScore *score, int bar);

/* Before and after an event: the ends of "let ring" and "P.M." lines, and the word for a vibrato.
 */
void rs_musicxml_start_spans(RsXml *xml, const RsScore *score, const RsScoreEvent *event);
void rs_musicxml_stop_spans(RsXml *xml, const RsScore *score, const RsScoreEvent *event);

/* Whether a "let ring" line passes over an event, also where it only joins two passages. */
bool rs_musicxml_is_under_let_ring(const RsScore *score, const RsScoreEvent *event);
