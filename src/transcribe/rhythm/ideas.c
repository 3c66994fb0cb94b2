/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/ideas.h"

#include "music/idea-edits.h"
#include "music/idea-excerpt.h"
#include "transcribe/harmony/key-finder.h"
#include "transcribe/rhythm/beats.h"
#include "transcribe/rhythm/boundaries.h"

#include <math.h>

/* With a metronome the pulse carries on through any pause, so only its length counts. */
#define CLICKED_REST_SECONDS 4.0

void rs_ideas_divide(RsTake *take, const GArray *starts) {
  if (starts->len == 0 || rs_take_count_ideas(take) + starts->len > RS_MAX_IDEAS)
    return;
  guint index = rs_take_idea_index_at(take, g_array_index(starts, double, 0));
  g_autoptr(GArray) parts = rs_idea_array_new();
  for (guint i = 0; i <= starts->len; i++) {
    RsIdea part = rs_idea_copy(rs_take_idea(take, index));
    if (i > 0) {
      part.start_seconds = g_array_index(starts, double, i - 1);
      part.starred = false;
      rs_idea_set_name(&part, NULL);
    }
    /* The first part keeps its bar 0, from which a metronome's take is written. */
    double from = i > 0 ? part.start_seconds
                        : fmin(rs_take_idea_span(take, index).start_seconds,
                               rs_beat_grid_seconds_at(&part.grid, 0.5));
    rs_beat_grid_crop(&part.grid, from,
                      i < starts->len ? g_array_index(starts, double, i) : INFINITY);
    g_array_append_val(parts, part);
  }
  rs_take_splice_ideas(take, index, 1, &g_array_index(parts, RsIdea, 0), parts->len);
}

static bool is_blank(const RsIdea *idea) {
  return rs_idea_has_open_bounds(idea) && rs_idea_has_open_beats(idea);
}

/* Makes each run of ideas that are left to analysis into one. */
static void forget_boundaries(RsTake *take) {
  for (guint i = rs_take_count_ideas(take); i-- > 0;) {
    RsIdea *idea = rs_take_idea(take, i);
    if (i > 0 && is_blank(idea) && is_blank(rs_take_idea(take, i - 1))) {
      rs_take_splice_ideas(take, i, 1, NULL, 0);
    } else if (is_blank(idea)) {
      rs_beat_grid_set_steady(&idea->grid, RS_DEFAULT_TEMPO, 0);
    }
  }
}

void rs_ideas_find(RsTake *take) {
  g_autoptr(RsTake) draft = rs_take_copy(take);
  forget_boundaries(draft);
  for (guint i = rs_take_count_ideas(draft); i-- > 0;) {
    const RsIdea *idea = rs_take_idea(draft, i);
    if (!rs_idea_has_open_bounds(idea))
      continue;
    g_autoptr(RsTake) passage = rs_take_excerpt_idea(draft, i);
    g_autoptr(GArray) starts = is_blank(idea)
                                   ? rs_boundaries_find(passage)
                                   : rs_boundaries_at_silences(passage, CLICKED_REST_SECONDS);
    rs_ideas_divide(draft, starts);
  }
  for (guint i = 0; i < rs_take_count_ideas(draft); i++)
    if (rs_idea_has_open_beats(rs_take_idea(draft, i)))
      rs_beats_detect(draft, i);
  rs_take_adopt_ideas(take, draft);
}

void rs_ideas_refresh(RsTake *take, guint idea_index) {
  if (rs_idea_has_open_beats(rs_take_idea(take, idea_index)))
    rs_beats_detect(take, idea_index);
  rs_key_detect(take, idea_index);
}
