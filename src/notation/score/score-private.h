/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The steps of making a score. */
#pragma once

#include "notation/score/score.h"

/* Lays down the sections, bars, events, notes and chord names. */
void rs_score_write_sections(RsScore *self, const RsTake *take, double until_seconds);

/* Then these, in this order. */
void rs_score_mark_passes(RsScore *self, const RsTake *take);
void rs_score_find_diagrams(RsScore *self, const RsTake *take);
void rs_score_link_legato(RsScore *self);
void rs_score_spell(RsScore *self);
void rs_score_beam(RsScore *self);
void rs_score_mark_tempi(RsScore *self);
void rs_score_hash_bars(RsScore *self);
