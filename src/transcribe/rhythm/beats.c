/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/beats.h"

#include "music/idea-excerpt.h"
#include "transcribe/rhythm/beat-search.h"
#include "transcribe/rhythm/boundaries.h"

#include <math.h>

/* Returns whether there were enough notes to go by. */
static bool search(const RsTake *passage, const RsBeatHints *hints, RsBeatGrid *grid,
                   bool *is_free) {
  g_auto(RsBeatSearch) found;
  rs_beat_search_init(&found, rs_rhythm_model_get(), passage, hints);
  rs_beat_search_lay(&found, grid);
  *is_free = rs_beat_search_is_free(&found);
  return found.best != NULL;
}

/* An idea that the user has joined may have long pauses in it, after which the bars start afresh.
 * It is free if all its parts are. */
static bool find(const RsTake *take, guint idea_index, const RsBeatHints *hints, bool *is_free) {
  RsBeatGrid *grid = &rs_take_idea(take, idea_index)->grid;
  g_autoptr(RsTake) passage = rs_take_excerpt_idea(take, idea_index);
  g_autoptr(GArray) starts = rs_boundaries_at_silences(passage, RS_LONGEST_REST_SECONDS);
  if (starts->len == 0 || rs_beat_hints_hold_tempo(hints))
    return search(passage, hints, grid, is_free);
  bool found = false;
  *is_free = true;
  for (guint i = 0; i <= starts->len; i++) {
    RsSpan span = {i > 0 ? g_array_index(starts, double, i - 1) : -INFINITY,
                   i < starts->len ? g_array_index(starts, double, i) : INFINITY};
    g_autoptr(RsTake) part = rs_take_excerpt(passage, &span, 1, RS_EXCERPT_KEEP_TIMES);
    g_auto(RsIdea) next = rs_idea_make(0);
    bool part_is_free;
    if (!search(part, hints, i > 0 ? &next.grid : grid, &part_is_free))
      continue;
    *is_free &= part_is_free;
    if (i > 0)
      rs_beat_grid_append(grid, &next.grid, 0);
    found = true;
  }
  return found;
}

void rs_beats_detect(RsTake *take, guint idea_index) {
  RsBeatGrid *grid = &rs_take_idea(take, idea_index)->grid;
  bool is_free;
  bool found = find(take, idea_index, &(RsBeatHints){0}, &is_free);
  grid->source = found ? RS_BEATS_DETECTED : RS_BEATS_DEFAULT;
  /* A few notes among other ideas are no music to write bars for. */
  grid->freely = is_free || (!found && rs_take_count_ideas(take) > 1);
}

void rs_beats_fit(RsTake *take, guint idea_index, const RsBeatHints *hints) {
  bool is_free;
  find(take, idea_index, hints, &is_free);
  rs_take_idea(take, idea_index)->grid.source = RS_BEATS_USER;
}

static bool is_untouched(const RsIdea *idea) {
  return !idea->name && !idea->starred && !idea->key_edited && !idea->bounds_edited;
}

void rs_beats_find_with(RsTake *take, const RsBeatHints *hints) {
  for (guint i = 0; i < rs_take_count_ideas(take); i++)
    rs_beats_fit(take, i, hints);
  for (guint i = rs_take_count_ideas(take) - 1; i > 0; i--) {
    const RsIdea *before = rs_take_idea(take, i - 1);
    const RsIdea *idea = rs_take_idea(take, i);
    if (is_untouched(before) && is_untouched(idea) &&
        rs_beat_grid_equal(&before->grid, &idea->grid))
      rs_take_splice_ideas(take, i, 1, NULL, 0);
  }
}
