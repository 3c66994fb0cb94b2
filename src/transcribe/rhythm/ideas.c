/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/ideas.h"

#include "transcribe/harmony/key-finder.h"
#include "transcribe/rhythm/beats.h"

void rs_ideas_refresh(RsTake *take, guint idea_index) {
  if (rs_idea_has_open_beats(rs_take_idea(take, idea_index)))
    rs_beats_detect(take, idea_index);
  rs_key_detect(take, idea_index);
}

void rs_ideas_follow(RsTake *take) {
  rs_beats_follow(take);
  rs_key_detect(take, rs_take_count_ideas(take) - 1);
}
