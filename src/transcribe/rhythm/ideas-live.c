/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/ideas.h"

#include "music/idea-excerpt.h"
#include "transcribe/harmony/key-finder.h"
#include "transcribe/rhythm/beat-search.h"
#include "transcribe/rhythm/beat-tracker.h"
#include "transcribe/rhythm/boundaries.h"

#include <math.h>

/* After such a silence the first note starts a new idea at once. */
#define NEW_IDEA_SECONDS 3.5
/* Other boundaries are looked for this often, among the latest notes, and need so much after them.
 */
#define BOUNDARY_LOOK_SECONDS 2.0
#define RECENT_SECONDS 26.0
#define AFTER_BOUNDARY_SECONDS 6.0

/* An idea is spaced as played until its tempo is fairly sure, or the wait is over. */
#define FIRST_LOOK_SECONDS 4
#define LONGEST_WAIT_SECONDS 11
#define SURE 0.85
/* The tempo is then checked now and again, and gives way only when it is all but ruled out. */
#define LOOK_SECONDS 4.0
#define LAST_LOOK_SECONDS 41
#define RULED_OUT 0.02

#define FREE_BEATS 6   /* the last ones, which may still move */
#define ANCHOR_BEATS 2 /* before those, to set their pace */

/* The times of the last note, at this call and at the one before. */
typedef struct {
  RsTake *take;
  double now;
  double before;
} Follower;

static guint last_index(const Follower *self) {
  return rs_take_count_ideas(self->take) - 1;
}

static double idea_start(const Follower *self) {
  double start = rs_take_idea_bounds(self->take, last_index(self)).start_seconds;
  return rs_take_note(self->take, rs_take_first_note_from(self->take, start))->onset_seconds;
}

/* Whether another period of the last idea has gone by. */
static bool is_due(const Follower *self, double period) {
  double start = idea_start(self);
  return floor((self->now - start) / period) > floor((self->before - start) / period);
}

static RsTake *notes_since(const Follower *self, double seconds) {
  RsSpan span = {fmax(seconds, idea_start(self)), INFINITY};
  return rs_take_excerpt(self->take, &span, 1, RS_EXCERPT_KEEP_TIMES);
}

/* The idea that ends is read now if it never was. */
static void start_idea(const Follower *self, double seconds) {
  guint ended = last_index(self);
  g_autoptr(GArray) starts = g_array_new(FALSE, FALSE, sizeof(double));
  rs_ideas_divide(self->take, g_array_append_val(starts, seconds));
  if (ended == last_index(self))
    return;
  if (rs_take_idea(self->take, ended)->grid.source == RS_BEATS_DEFAULT)
    rs_ideas_refresh(self->take, ended);
  RsIdea *idea = rs_take_last_idea(self->take);
  idea->key_edited = false;
  idea->grid.swing = RS_SWING_CHOICE_AUTO;
  if (rs_idea_has_open_beats(idea))
    idea->grid.source = RS_BEATS_DEFAULT;
}

static void follow_boundaries(const Follower *self) {
  g_autoptr(RsTake) latest = notes_since(self, self->before - 1);
  g_autoptr(GArray) silences = rs_boundaries_at_silences(latest, NEW_IDEA_SECONDS);
  for (guint i = 0; i < silences->len; i++)
    start_idea(self, g_array_index(silences, double, i));
  if (!is_due(self, BOUNDARY_LOOK_SECONDS) ||
      !rs_idea_has_open_beats(rs_take_last_idea(self->take)))
    return;
  g_autoptr(RsTake) recent = notes_since(self, self->now - RECENT_SECONDS);
  g_autoptr(GArray) starts = rs_boundaries_find(recent, 1);
  for (guint i = 0; i < starts->len; i++) {
    double ago = self->now - g_array_index(starts, double, i);
    if (ago >= AFTER_BOUNDARY_SECONDS && ago <= RECENT_SECONDS / 2)
      start_idea(self, g_array_index(starts, double, i));
  }
}

/* Half or double the tempo has the same bar lines, and is not worth rewriting the page for. */
static bool is_ruled_out(const RsBeatSearch *search, const RsBeatGrid *grid) {
  if (grid->freely)
    return !rs_beat_search_is_free(search);
  double tempo = rs_beat_grid_tempo(grid);
  return rs_beat_search_belief(search, tempo) + rs_beat_search_belief(search, tempo / 2) +
             rs_beat_search_belief(search, tempo * 2) <
         RULED_OUT;
}

static void look_at_beats(const Follower *self) {
  RsBeatGrid *grid = &rs_take_last_idea(self->take)->grid;
  g_autoptr(RsTake) passage = notes_since(self, -INFINITY);
  g_auto(RsBeatSearch) search;
  rs_beat_search_init(&search, rs_rhythm_model_get(), passage, &(RsBeatHints){0});
  if (!search.best)
    return;
  bool is_free = rs_beat_search_is_free(&search);
  bool sure = !is_free && rs_beat_search_belief(&search, rs_reading_tempo(search.best)) >= SURE;
  bool first = grid->source == RS_BEATS_DEFAULT;
  if (first ? !sure && self->now - idea_start(self) < LONGEST_WAIT_SECONDS
            : !sure || !is_ruled_out(&search, grid))
    return;
  rs_beat_search_lay(&search, grid);
  grid->freely = is_free;
  grid->source = RS_BEATS_DETECTED;
  if (first)
    rs_key_detect(self->take, last_index(self));
}

/* Lists the beats up to a time and no further, so that the last ones can move by themselves. */
static void list_beats_until(RsBeatGrid *grid, double seconds) {
  GArray *beats = grid->beat_seconds;
  while (beats->len > 2 && g_array_index(beats, double, beats->len - 2) > seconds)
    g_array_set_size(beats, beats->len - 1);
  while (g_array_index(beats, double, beats->len - 1) < seconds) {
    double next = rs_beat_grid_seconds_at(grid, (int)beats->len - grid->first_downbeat);
    g_array_append_val(beats, next);
  }
}

static void move_last_beats(const Follower *self) {
  RsBeatGrid *grid = &rs_take_last_idea(self->take)->grid;
  GArray *beats = grid->beat_seconds;
  list_beats_until(grid, self->now);
  guint first = beats->len - MIN(beats->len, FREE_BEATS + ANCHOR_BEATS);
  double from = fmax(g_array_index(beats, double, first), idea_start(self));
  g_autoptr(GArray) strikes =
      rs_strikes_find(self->take, rs_take_first_note_from(self->take, from));
  g_autoptr(GArray) best = NULL;
  double best_score = -INFINITY;
  for (RsPulse pulse = 0; pulse < RS_PULSE_COUNT && strikes->len > 0; pulse++) {
    if (!rs_pulse_suits(pulse, grid->meter))
      continue;
    g_autoptr(GArray) tail = g_array_new(FALSE, FALSE, sizeof(double));
    g_array_append_vals(tail, &g_array_index(beats, double, first), beats->len - first);
    double score = rs_beat_tracker_extend(tail, ANCHOR_BEATS, strikes, pulse);
    if (score > best_score) {
      best_score = score;
      g_clear_pointer(&best, g_array_unref);
      best = g_array_ref(tail);
    }
  }
  if (best)
    memcpy(&g_array_index(beats, double, first), best->data, (beats->len - first) * sizeof(double));
}

static void follow_beats(const Follower *self) {
  RsBeatGrid *grid = &rs_take_last_idea(self->take)->grid;
  double played = self->now - idea_start(self);
  if (grid->source == RS_BEATS_DEFAULT) {
    rs_beat_grid_set_steady(grid, RS_DEFAULT_TEMPO, idea_start(self));
    grid->meter = (RsMeter){4, 4};
    grid->freely = true;
    if (played >= FIRST_LOOK_SECONDS && is_due(self, 1))
      look_at_beats(self);
  } else if (played < LAST_LOOK_SECONDS && is_due(self, LOOK_SECONDS)) {
    look_at_beats(self);
  }
  if (!grid->freely)
    move_last_beats(self);
}

static void follow_key(const Follower *self) {
  double start = idea_start(self);
  RsBeatSource source = rs_take_last_idea(self->take)->grid.source;
  if (source == RS_BEATS_DEFAULT || self->now - start < LOOK_SECONDS || !is_due(self, LOOK_SECONDS))
    return;
  if (source != RS_BEATS_DETECTED && self->before - start < LOOK_SECONDS)
    rs_key_detect(self->take, last_index(self));
  else
    rs_key_follow(self->take, last_index(self));
}

void rs_ideas_follow(RsTake *take) {
  guint first;
  guint end;
  rs_take_idea_notes(take, rs_take_count_ideas(take) - 1, &first, &end);
  if (first == end)
    return;
  Follower self = {take, rs_take_note(take, end - 1)->onset_seconds, take->followed_seconds};
  take->followed_seconds = self.now;
  if (rs_take_last_idea(take)->grid.source != RS_BEATS_USER)
    follow_boundaries(&self);
  if (rs_idea_has_open_beats(rs_take_last_idea(take)))
    follow_beats(&self);
  follow_key(&self);
}
