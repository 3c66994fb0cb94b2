/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/ideas.h"

#include "dsp/job.h"
#include "music/idea-edits.h"
#include "music/idea-excerpt.h"
#include "transcribe/harmony/key-finder.h"
#include "transcribe/rhythm/beats.h"
#include "transcribe/rhythm/boundaries.h"
#include "transcribe/rhythm/drum-beats.h"

#include <math.h>

/* With a metronome the pulse carries on through any pause, so only its length counts. */
#define CLICKED_REST_SECONDS 4.0
/* Drums that stop sooner than this are a knock or a fill, unless they fill most of the take. */
#define SHORTEST_DRUMMING_SECONDS 9.0
/* Drums are found to within this, and so may start or end this far outside their idea. */
#define DRUMS_MARGIN_SECONDS 3.1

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

static double overlap(RsSpan a, RsSpan b) {
  return fmin(a.end_seconds, b.end_seconds) - fmax(a.start_seconds, b.start_seconds);
}

static bool hear_beats(const RsTake *take, const RsSignal *signal, RsSpan span, RsBeatGrid *grid) {
  g_auto(RsDrumming) drumming;
  rs_drumming_init(&drumming, signal, span);
  g_autoptr(RsTake) passage = rs_take_excerpt(take, &span, 1, RS_EXCERPT_KEEP_TIMES);
  return rs_drum_beats_find(&drumming, passage, grid);
}

/* A stretch in which a drummer keeps time. */
typedef struct {
  RsSpan span;
  RsBeatGrid grid;
} Groove;

static void groove_clear(void *data) {
  rs_beat_grid_clear(&((Groove *)data)->grid);
}

static GArray *find_grooves(const RsTake *take, const RsSignal *signal) {
  GArray *grooves = g_array_new(FALSE, FALSE, sizeof(Groove));
  g_array_set_clear_func(grooves, groove_clear);
  bool wanted = false;
  for (guint i = 0; i < rs_take_count_ideas(take); i++)
    wanted |= rs_idea_has_open_beats(rs_take_idea(take, i));
  if (!signal || !wanted)
    return grooves;
  g_autoptr(GArray) spans = rs_drums_find(signal);
  double seconds = (double)rs_signal_length(signal) / RS_SIGNAL_RATE;
  for (guint i = 0; i < spans->len; i++) {
    Groove groove = {g_array_index(spans, RsSpan, i)};
    if (overlap(groove.span, groove.span) < fmin(SHORTEST_DRUMMING_SECONDS, 0.7 * seconds))
      continue;
    rs_beat_grid_init(&groove.grid);
    if (hear_beats(take, signal, groove.span, &groove.grid))
      g_array_append_val(grooves, groove);
    else
      groove_clear(&groove);
  }
  return grooves;
}

/* Neither a rest nor a new key starts an idea while the drummer plays on. */
static void drop_drummed_starts(GArray *starts, const GArray *grooves) {
  for (guint i = 0; i < grooves->len; i++) {
    RsSpan span = g_array_index(grooves, Groove, i).span;
    double from = span.start_seconds + (span.start_seconds > 0 ? DRUMS_MARGIN_SECONDS : 0);
    for (guint j = starts->len; j-- > 0;) {
      double start = g_array_index(starts, double, j);
      if (start > from && start < span.end_seconds)
        g_array_remove_index(starts, j);
    }
  }
}

/* An idea gets the beats of the drums that play through most of it. They are found again if it has
 * more than that, such as an introduction. */
static bool take_drums_beats(RsTake *take, guint index, const RsSignal *signal,
                             const GArray *grooves) {
  RsSpan played = rs_take_idea_span(take, index), bounds = rs_take_idea_bounds(take, index);
  RsBeatGrid *grid = &rs_take_idea(take, index)->grid;
  const Groove *first = NULL, *last = NULL;
  double drummed = 0;
  for (guint i = 0; i < grooves->len; i++) {
    const Groove *groove = &g_array_index(grooves, Groove, i);
    if (overlap(groove->span, bounds) <= fmin(DRUMS_MARGIN_SECONDS, overlap(bounds, bounds) / 2))
      continue;
    drummed += overlap(groove->span, bounds);
    first = first ? first : groove;
    last = groove;
  }
  if (!first || drummed < overlap(played, played) / 2)
    return false;
  RsSpan span = {fmax(first->span.start_seconds, bounds.start_seconds),
                 fmin(last->span.end_seconds, bounds.end_seconds)};
  if (overlap(played, played) > 0)
    span = (RsSpan){fmin(span.start_seconds, played.start_seconds),
                    fmax(span.end_seconds, played.end_seconds)};
  if (overlap(span, span) > overlap(span, first->span) + 1)
    return hear_beats(take, signal, span, grid);
  RsBeatGrid before = *grid;
  *grid = rs_beat_grid_copy(&first->grid);
  grid->subdivision = before.subdivision;
  grid->swing = before.swing;
  rs_beat_grid_clear(&before);
  return true;
}

typedef struct {
  RsTake *take;
  const RsSignal *signal;
  const GArray *grooves;
} BeatWork;

/* Reads and writes no grid but that idea's, so that ideas can be done side by side. */
static void find_beats(size_t index, void *data) {
  const BeatWork *work = data;
  if (rs_idea_has_open_beats(rs_take_idea(work->take, index)) &&
      !take_drums_beats(work->take, index, work->signal, work->grooves))
    rs_beats_detect(work->take, index);
}

void rs_ideas_hear(RsTake *take, const RsSignal *signal, int threads) {
  g_autoptr(RsTake) draft = rs_take_copy(take);
  g_array_unref(draft->notes);
  draft->notes = g_array_ref(take->notes); /* they are only read, and may be many */
  g_autoptr(GArray) grooves = find_grooves(take, signal);
  forget_boundaries(draft);
  for (guint i = rs_take_count_ideas(draft); i-- > 0;) {
    const RsIdea *idea = rs_take_idea(draft, i);
    if (!rs_idea_has_open_bounds(idea))
      continue;
    g_autoptr(RsTake) excerpt =
        rs_take_count_ideas(draft) > 1 ? rs_take_excerpt_idea(draft, i) : NULL;
    const RsTake *passage = excerpt ? excerpt : draft;
    g_autoptr(GArray) starts = is_blank(idea)
                                   ? rs_boundaries_find(passage, threads)
                                   : rs_boundaries_at_silences(passage, CLICKED_REST_SECONDS);
    drop_drummed_starts(starts, grooves);
    rs_ideas_divide(draft, starts);
  }
  rs_job_run(&(RsJob){threads}, rs_take_count_ideas(draft), find_beats,
             &(BeatWork){draft, signal, grooves}, NULL);
  rs_take_adopt_ideas(take, draft);
}

void rs_ideas_find(RsTake *take) {
  rs_ideas_hear(take, NULL, 1);
}

void rs_ideas_refresh(RsTake *take, guint idea_index) {
  if (rs_idea_has_open_beats(rs_take_idea(take, idea_index)))
    rs_beats_detect(take, idea_index);
  rs_key_detect(take, idea_index);
}
