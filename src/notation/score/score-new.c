/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Makes a score, step by step. */
#include "notation/score/score-private.h"

#include <math.h>

RsScore *rs_score_new_until(const RsTake *take, double seconds) {
  RsScore *self = g_new(RsScore, 1);
  *self = (RsScore){.title = g_strdup(take->title), .instrument = take->instrument};
  rs_score_write_sections(self, take, seconds);
  rs_score_mark_passes(self, take);
  rs_score_find_diagrams(self, take);
  rs_score_link_legato(self);
  rs_score_spell(self);
  rs_score_beam(self);
  rs_score_mark_tempi(self);
  rs_score_hash_bars(self);
  return self;
}

RsScore *rs_score_new(const RsTake *take) {
  return rs_score_new_until(take, -INFINITY);
}
