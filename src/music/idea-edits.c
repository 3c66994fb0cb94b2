/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/idea-edits.h"

#include <math.h>

/* Room before an idea's first note, so that hearing it again or nudging it keeps it in the idea. */
#define LEAD_SECONDS 0.25
/* Notes this close are one strum, which is never divided. */
#define STRUM_GAP_SECONDS 0.04
/* A note this close before a mark may be the sound of the key or the foot switch. */
#define SWITCH_NOISE_SECONDS 0.3
/* In beats: a note this far ahead of a bar line is on it. */
#define EARLY_BEATS 0.125

static double onset(const RsTake *self, guint index) {
  return rs_take_note(self, index)->onset_seconds;
}

double rs_take_boundary_before(const RsTake *self, guint note_index) {
  double seconds = onset(self, note_index);
  return note_index == 0
             ? 0
             : fmax(seconds - LEAD_SECONDS, (onset(self, note_index - 1) + seconds) / 2);
}

/* The note that would begin the second part, or 0. */
static guint find_split(const RsTake *self, double seconds) {
  guint first;
  guint end;
  rs_take_idea_notes(self, rs_take_idea_index_at(self, seconds), &first, &end);
  guint note = rs_take_first_note_from(self, seconds - STRUM_GAP_SECONDS);
  while (note > first && note < end &&
         onset(self, note) - onset(self, note - 1) < STRUM_GAP_SECONDS)
    note--;
  return note > first && note < end && rs_take_boundary_before(self, note) > 0 ? note : 0;
}

bool rs_take_can_split_idea(const RsTake *self, double seconds) {
  return rs_take_count_ideas(self) < RS_MAX_IDEAS && find_split(self, seconds) > 0;
}

static void crop_to_notes(RsTake *self, guint index) {
  RsSpan span = rs_take_idea_span(self, index);
  rs_beat_grid_crop(&rs_take_idea(self, index)->grid, span.start_seconds, span.end_seconds);
}

bool rs_take_split_idea(RsTake *self, double seconds) {
  if (!rs_take_can_split_idea(self, seconds))
    return false;
  guint index = rs_take_idea_index_at(self, seconds);
  rs_take_idea(self, index)->bounds_edited = true;
  RsIdea second = *rs_take_idea(self, index);
  second.start_seconds = rs_take_boundary_before(self, find_split(self, seconds));
  second.name = NULL;
  second.grid.pickup = true;
  rs_take_splice_ideas(self, index + 1, 0, &second, 1);
  crop_to_notes(self, index);
  crop_to_notes(self, index + 1);
  return true;
}

/* The first idea's bars go on until the second's first bar that starts after its last note. */
static void join_grids(RsTake *self, guint index) {
  RsBeatGrid *grid = &rs_take_idea(self, index)->grid;
  const RsBeatGrid *next = &rs_take_idea(self, index + 1)->grid;
  guint first;
  guint middle;
  guint end;
  rs_take_idea_notes(self, index, &first, &middle);
  rs_take_idea_notes(self, index + 1, &middle, &end);
  if (middle == end)
    return;
  if (first == middle || (grid->freely && !next->freely)) {
    rs_beat_grid_assign(grid, next);
  } else if (!next->freely) {
    double entry = rs_beat_grid_position_at(next, onset(self, middle)) + EARLY_BEATS;
    RsBar bar = rs_beat_grid_bar_at(next, entry);
    bool overlaps = rs_beat_grid_seconds_at(next, bar.position) <= onset(self, middle - 1);
    rs_beat_grid_append(grid, next, bar.index + overlaps);
    grid->source = MAX(grid->source, next->source);
  }
}

bool rs_take_join_ideas(RsTake *self, guint index) {
  if (index + 1 >= rs_take_count_ideas(self))
    return false;
  join_grids(self, index);
  RsIdea *idea = rs_take_idea(self, index);
  const RsIdea *next = rs_take_idea(self, index + 1);
  idea->bounds_edited = true;
  idea->starred |= next->starred;
  if (!idea->name)
    rs_idea_set_name(idea, next->name);
  if (next->key_edited && !idea->key_edited) {
    idea->key = next->key;
    idea->key_edited = true;
  }
  rs_take_splice_ideas(self, index + 1, 1, NULL, 0);
  return true;
}

bool rs_take_mark(RsTake *self, double seconds) {
  guint after = rs_take_first_note_from(self, seconds - SWITCH_NOISE_SECONDS);
  if (self->notes->len == 0 || onset(self, 0) > seconds)
    return false;
  double moment = onset(self, MAX(after, 1) - 1);
  g_array_append_val(self->marks, moment);
  rs_take_idea_at(self, moment)->starred = true;
  return true;
}

/* The idea of `other` that has most of the playing of one of `take`'s. */
static guint find_counterpart(const RsTake *take, guint index, const RsTake *other) {
  RsSpan span = rs_take_idea_span(take, index);
  guint best = rs_take_idea_index_at(other, span.start_seconds);
  double most_seconds = 0;
  for (guint i = best; i <= rs_take_idea_index_at(other, span.end_seconds); i++) {
    RsSpan theirs = rs_take_idea_span(other, i);
    double seconds =
        fmin(span.end_seconds, theirs.end_seconds) - fmax(span.start_seconds, theirs.start_seconds);
    if (seconds > most_seconds) {
      most_seconds = seconds;
      best = i;
    }
  }
  return best;
}

static void inherit_choices(RsIdea *idea, const RsIdea *old) {
  idea->grid.subdivision = old->grid.subdivision;
  idea->grid.swing = old->grid.swing;
  if (old->key_edited || idea->key_edited)
    idea->key = old->key;
  idea->key_edited = old->key_edited;
}

/* Returns whether any mark lies in the bounds. */
static bool star_marked(RsTake *self, RsSpan bounds) {
  bool marked = false;
  for (guint i = 0; i < self->marks->len; i++) {
    double moment = g_array_index(self->marks, double, i);
    if (moment >= bounds.start_seconds && moment < bounds.end_seconds)
      marked = rs_take_idea_at(self, moment)->starred = true;
  }
  return marked;
}

static void pass_on_labels(RsTake *self, const RsTake *before, guint index) {
  const RsIdea *old = rs_take_idea(before, index);
  RsIdea *heir = rs_take_idea(self, find_counterpart(before, index, self));
  if (old->name && !heir->name)
    rs_idea_set_name(heir, old->name);
  if (old->starred && !star_marked(self, rs_take_idea_bounds(before, index)))
    heir->starred = true;
}

/* Adds the ideas of `analysed` that are played within the bounds, and at least one. Fails if they
 * stem from an edit that was undone while the analysis ran. */
static bool add_found(GArray *ideas, const RsTake *analysed, RsSpan bounds) {
  guint note = rs_take_first_note_from(analysed, bounds.start_seconds);
  guint end = rs_take_first_note_from(analysed, bounds.end_seconds);
  guint first =
      rs_take_idea_index_at(analysed, note < end ? onset(analysed, note) : bounds.start_seconds);
  guint last = note < end ? rs_take_idea_index_at(analysed, onset(analysed, end - 1)) : first;
  for (guint i = first; i <= last; i++)
    if (!rs_idea_has_open_bounds(rs_take_idea(analysed, i)))
      return false;
  for (guint i = first; i <= last; i++) {
    const RsIdea *found = rs_take_idea(analysed, i);
    RsIdea idea = {.grid = rs_beat_grid_copy(&found->grid),
                   .key = found->key,
                   .key_edited = found->key_edited,
                   .start_seconds = i == first ? bounds.start_seconds : found->start_seconds};
    g_array_append_val(ideas, idea);
  }
  return true;
}

static void add_settled(GArray *ideas, const RsTake *self, guint index, const RsTake *analysed) {
  RsIdea idea = rs_idea_copy(rs_take_idea(self, index));
  const RsIdea *found = rs_take_idea(analysed, find_counterpart(self, index, analysed));
  if (found->start_seconds == idea.start_seconds && found->bounds_edited == idea.bounds_edited) {
    if (rs_idea_has_open_beats(&idea) && rs_idea_has_open_beats(found))
      rs_beat_grid_assign(&idea.grid, &found->grid);
    idea.key = found->key;
    idea.key_edited = found->key_edited;
    inherit_choices(&idea, rs_take_idea(self, index));
  }
  g_array_append_val(ideas, idea);
}

void rs_take_adopt_ideas(RsTake *self, const RsTake *analysed) {
  g_autoptr(RsTake) before = rs_take_copy(self);
  g_autoptr(GArray) ideas = rs_idea_array_new();
  guint count = rs_take_count_ideas(self);
  for (guint i = 0; i < count; i++) {
    if (!rs_idea_has_open_bounds(rs_take_idea(self, i))) {
      add_settled(ideas, self, i, analysed);
      continue;
    }
    guint first = i;
    while (i + 1 < count && rs_idea_has_open_bounds(rs_take_idea(self, i + 1)))
      i++;
    RsSpan bounds = {rs_take_idea_bounds(self, first).start_seconds,
                     rs_take_idea_bounds(self, i).end_seconds};
    if (!add_found(ideas, analysed, bounds))
      for (; first <= i; first++)
        add_settled(ideas, self, first, analysed);
  }
  rs_take_splice_ideas(self, 0, count, &g_array_index(ideas, RsIdea, 0), ideas->len);
  for (guint i = 0; i < ideas->len; i++)
    inherit_choices(rs_take_idea(self, i), rs_take_idea(before, find_counterpart(self, i, before)));
  for (guint i = 0; i < count; i++)
    if (rs_idea_has_open_bounds(rs_take_idea(before, i)))
      pass_on_labels(self, before, i);
}
