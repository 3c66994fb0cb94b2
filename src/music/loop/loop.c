/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/loop/loop.h"

#include <math.h>

/* Past the next change of chord, and past the next save in case the program is killed. */
#define AHEAD_SECONDS 20.0
/* A note struck this long before a bar line belongs to the bar after it. Its attack begins a little
 * before its onset. */
#define EARLY_SECONDS 0.07
#define ATTACK_SECONDS 0.012
/* In beats: one that the span's start misses by this is still in it. */
#define NEAR_BEATS 0.25
/* Where two ideas or two passes meet, a beat with less than this share of its length is dropped. */
#define SHORTEST_BEAT_SHARE 0.5
#define PACE_BEATS 8 /* that set the count-in's tempo */
/* What is left of a chord at either end of the span is not worth its name if it is shorter. */
#define SLIVER_SECONDS 0.25
/* Through a shorter rest, the soloist still plays over the chord before it. */
#define SHORTEST_REST_SECONDS 2.0

typedef struct {
  double seconds;
  double length_seconds; /* in its own idea */
  int beat_in_bar;
  RsMeter meter;
} Beat;

struct RsLoop {
  char *title;
  double pass_seconds;
  double lead_seconds;
  RsIdea idea;    /* the one that fills most of the span */
  GArray *beats;  /* Beat; none without a steady pulse */
  GArray *chords; /* RsChordSpan, which fill the pass; or none */
  guint first_downbeat;
  RsCountIn count_in;
};

#define BEAT(self, index) (&g_array_index((self)->beats, Beat, index))
#define LAST(array, type) (&g_array_index(array, type, (array)->len - 1))

static double in_steps(double seconds) {
  return round(seconds * RS_LOOP_STEP_RATE) / RS_LOOP_STEP_RATE;
}

static double overlap(RsSpan a, RsSpan b) {
  return fmin(a.end_seconds, b.end_seconds) - fmax(a.start_seconds, b.start_seconds);
}

static const RsIdea *find_main_idea(const RsTake *take, RsSpan span) {
  guint best = rs_take_idea_index_at(take, span.start_seconds);
  for (guint i = best + 1; i <= rs_take_idea_index_at(take, span.end_seconds); i++)
    if (overlap(rs_take_idea_span(take, i), span) > overlap(rs_take_idea_span(take, best), span))
      best = i;
  return rs_take_idea(take, best);
}

/* How long before a time the first of the notes that are meant for it was struck. */
static double earliness(const RsTake *take, double seconds) {
  guint note = rs_take_first_note_from(take, seconds - EARLY_SECONDS);
  return note < take->notes->len ? fmax(seconds - rs_take_note(take, note)->onset_seconds, 0) : 0;
}

static double find_lead(const RsTake *take, RsSpan span) {
  double lead = fmax(earliness(take, span.start_seconds), earliness(take, span.end_seconds));
  return fmin(lead + ATTACK_SECONDS, fmax(span.start_seconds, 0));
}

static void drop_crowded_beat(GArray *beats, double next_seconds) {
  if (beats->len > 0 && next_seconds - LAST(beats, Beat)->seconds <
                            SHORTEST_BEAT_SHARE * LAST(beats, Beat)->length_seconds)
    g_array_set_size(beats, beats->len - 1);
}

static void add_beats(RsLoop *self, const RsBeatGrid *grid, RsSpan part, double start,
                      double speed) {
  double end = rs_beat_grid_position_at(grid, part.end_seconds) - NEAR_BEATS;
  for (int position = (int)ceil(rs_beat_grid_position_at(grid, part.start_seconds) - NEAR_BEATS);
       position < end; position++) {
    RsBar bar = rs_beat_grid_bar_at(grid, position);
    double seconds = rs_beat_grid_seconds_at(grid, position);
    Beat beat = {(seconds - start) / speed,
                 (rs_beat_grid_seconds_at(grid, position + 1) - seconds) / speed,
                 position - bar.position, bar.meter};
    drop_crowded_beat(self->beats, beat.seconds);
    g_array_append_val(self->beats, beat);
  }
}

static RsMeter with_beats(RsMeter meter, int count) {
  RsMeter fitted = {meter.numerator / rs_meter_beats_per_bar(meter) * count, meter.denominator};
  return rs_meter_is_valid(fitted) && rs_meter_beats_per_bar(fitted) == count
             ? fitted
             : (RsMeter){MIN(count, RS_MAX_METER_NUMERATOR), 4};
}

/* A bar that the seam or another idea interrupts gets the metre of the beats that it has. */
static void fit_bars(RsLoop *self) {
  guint count = self->beats->len;
  while (self->first_downbeat < count && BEAT(self, self->first_downbeat)->beat_in_bar != 0)
    self->first_downbeat++;
  if (self->first_downbeat == count)
    self->first_downbeat = BEAT(self, 0)->beat_in_bar = 0;
  for (guint i = self->first_downbeat, beats = 1; i < count; i += beats) {
    for (beats = 1; BEAT(self, (i + beats) % count)->beat_in_bar != 0;)
      beats++;
    BEAT(self, i)->meter = with_beats(BEAT(self, i)->meter, (int)beats);
  }
}

static void find_beats(RsLoop *self, const RsTake *take, RsSpan span, double speed) {
  const RsIdea *main_idea = find_main_idea(take, span);
  for (guint i = rs_take_idea_index_at(take, span.start_seconds);
       i <= rs_take_idea_index_at(take, span.end_seconds); i++) {
    RsSpan bounds = rs_take_idea_bounds(take, i);
    RsSpan played = rs_take_idea_span(take, i);
    if (overlap(played, span) <= EARLY_SECONDS && rs_take_idea(take, i) != main_idea)
      continue;
    /* The bars of the first and last idea that are played reach to the ends of the span. */
    bool last = overlap((RsSpan){bounds.end_seconds, INFINITY}, span) <= 0 ||
                overlap(rs_take_idea_span(take, i + 1), span) <= EARLY_SECONDS;
    RsSpan part = {self->beats->len == 0 ? span.start_seconds : bounds.start_seconds,
                   last ? span.end_seconds : bounds.end_seconds};
    add_beats(self, &rs_take_idea(take, i)->grid, part, span.start_seconds, speed);
    if (last)
      break;
  }
  if (self->beats->len > 0)
    drop_crowded_beat(self->beats, BEAT(self, 0)->seconds + self->pass_seconds);
}

static RsCountIn plan_count_in(const RsLoop *self, int bars) {
  guint count = MIN(self->beats->len, PACE_BEATS);
  Beat first = count > 0 ? *BEAT(self, 0) : (Beat){.meter = {4, 4}};
  double beat_seconds = count > 0 ? 0 : 60 / RS_DEFAULT_TEMPO;
  for (guint i = 0; i < count; i++)
    beat_seconds += BEAT(self, i)->length_seconds / count;
  int per_bar = rs_meter_beats_per_bar(first.meter);
  return (RsCountIn){bars * per_bar, per_bar, first.beat_in_bar, beat_seconds,
                     first.seconds - bars * per_bar * beat_seconds};
}

static void find_chords(RsLoop *self, const RsTake *take, RsSpan span, double speed) {
  bool any = false;
  for (guint i = 0; i < take->chords->len; i++) {
    RsChordSpan chord = g_array_index(take->chords, RsChordSpan, i);
    RsSpan lasts = {chord.start_seconds, chord.end_seconds};
    bool cut = lasts.start_seconds < span.start_seconds || lasts.end_seconds > span.end_seconds;
    bool rest = chord.chord.quality == RS_CHORD_NONE;
    double shortest = rest ? SHORTEST_REST_SECONDS : cut ? SLIVER_SECONDS : 0;
    bool first = self->chords->len == 0;
    if (overlap(lasts, span) <= shortest ||
        (!first && rs_chord_equal(LAST(self->chords, RsChordSpan)->chord, chord.chord)))
      continue;
    chord = (RsChordSpan){first ? 0 : (lasts.start_seconds - span.start_seconds) / speed,
                          self->pass_seconds, chord.chord, .edited = true};
    if (!first)
      LAST(self->chords, RsChordSpan)->end_seconds = chord.start_seconds;
    g_array_append_val(self->chords, chord);
    any |= !rest;
  }
  if (!any)
    g_array_set_size(self->chords, 0);
}

RsLoop *rs_loop_new(const RsTake *source, RsSpan span, double speed, int count_in_bars) {
  RsLoop *self = g_atomic_rc_box_new0(RsLoop);
  self->title = g_strdup(source->title);
  self->pass_seconds = in_steps((span.end_seconds - span.start_seconds) / speed);
  self->lead_seconds = in_steps(find_lead(source, span) / speed);
  self->idea = rs_idea_copy(find_main_idea(source, span));
  self->idea.key_edited |= source->notes->len > 0;
  self->beats = g_array_new(FALSE, FALSE, sizeof(Beat));
  self->chords = g_array_new(FALSE, FALSE, sizeof(RsChordSpan));
  if (rs_idea_has_pulse(&self->idea))
    find_beats(self, source, span, speed);
  self->count_in = plan_count_in(self, count_in_bars);
  if (self->beats->len > 0)
    fit_bars(self);
  find_chords(self, source, span, speed);
  return self;
}

RsLoop *rs_loop_ref(RsLoop *self) {
  return g_atomic_rc_box_acquire(self);
}

static void clear(void *data) {
  RsLoop *self = data;
  g_free(self->title);
  rs_idea_clear(&self->idea);
  g_array_unref(self->beats);
  g_array_unref(self->chords);
}

void rs_loop_unref(RsLoop *self) {
  g_atomic_rc_box_release_full(self, clear);
}

double rs_loop_get_pass_seconds(const RsLoop *self) {
  return self->pass_seconds;
}

double rs_loop_get_lead_seconds(const RsLoop *self) {
  return self->lead_seconds;
}

RsCountIn rs_loop_get_count_in(const RsLoop *self) {
  return self->count_in;
}

void rs_loop_prepare_take(const RsLoop *self, RsTake *take) {
  g_clear_pointer(&take->backing, rs_backing_free);
  take->backing = rs_backing_new(self->title, self->pass_seconds, self->lead_seconds);
  g_auto(RsIdea) idea = rs_idea_make(0);
  idea.key = self->idea.key;
  idea.key_edited = self->idea.key_edited;
  idea.bounds_edited = true;
  idea.grid.freely = self->beats->len == 0;
  if (!idea.grid.freely) {
    rs_beat_grid_set_steady(&idea.grid, 60 / self->count_in.beat_seconds, 0);
    idea.grid.meter = BEAT(self, self->first_downbeat)->meter;
    idea.grid.swing = self->idea.grid.swing;
    idea.grid.source = RS_BEATS_METRONOME;
  }
  rs_take_splice_ideas(take, 0, rs_take_count_ideas(take), &idea, 1);
}

/* What is laid anew: all from one time of the backing until another. */
typedef struct {
  double from;
  double until;
  double offset;       /* from the backing's time to the take's */
  double kept_seconds; /* where the take had `from`: what it has until then stays */
} Laying;

static int first_pass(const RsLoop *self, const Laying *laying) {
  return (int)fmax(floor(laying->from / self->pass_seconds), 0);
}

/* Returns whether it was due. */
static bool lay_beat(RsBeatGrid *grid, const Laying *laying, double backing_seconds) {
  GArray *beats = grid->beat_seconds;
  if (backing_seconds <= laying->from || backing_seconds > laying->until)
    return false;
  double seconds = backing_seconds + laying->offset;
  if (beats->len > 0)
    seconds = fmax(seconds, *LAST(beats, double) + 30 / RS_MAX_TEMPO);
  g_array_append_val(beats, seconds);
  return true;
}

static void lay_beats(const RsLoop *self, const Laying *laying, RsBeatGrid *grid) {
  GArray *beats = grid->beat_seconds;
  while (beats->len > 0 && *LAST(beats, double) > laying->kept_seconds)
    g_array_set_size(beats, beats->len - 1);
  if (beats->len == 0)
    grid->first_downbeat = self->count_in.beats + (int)self->first_downbeat;
  for (int i = 0; i < self->count_in.beats; i++)
    lay_beat(grid, laying, self->count_in.start_seconds + i * self->count_in.beat_seconds);
  for (int pass = first_pass(self, laying); (pass - 1) * self->pass_seconds < laying->until; pass++)
    for (guint i = 0; i < self->beats->len; i++) {
      const Beat *beat = BEAT(self, i);
      if (!lay_beat(grid, laying, pass * self->pass_seconds + beat->seconds) ||
          beat->beat_in_bar != 0)
        continue;
      RsBar bar = rs_beat_grid_bar_at(grid, (int)beats->len - 1 - grid->first_downbeat);
      rs_beat_grid_change_meter(grid, bar.index, beat->meter);
    }
  if (beats->len < 2) /* after a count-in of very slow beats */
    rs_beat_grid_set_steady(grid, 60 / self->count_in.beat_seconds, laying->offset);
}

static void lay_chords(const RsLoop *self, const Laying *laying, GArray *chords) {
  while (chords->len > 0 && LAST(chords, RsChordSpan)->start_seconds > laying->kept_seconds)
    g_array_set_size(chords, chords->len - 1);
  if (chords->len == 0)
    g_array_append_vals(chords, &(RsChordSpan){.edited = true}, 1);
  for (int pass = first_pass(self, laying); pass * self->pass_seconds < laying->until; pass++)
    for (guint i = 0; i < self->chords->len; i++) {
      RsChordSpan chord = g_array_index(self->chords, RsChordSpan, i);
      RsChordSpan *last = LAST(chords, RsChordSpan);
      double start = pass * self->pass_seconds + chord.start_seconds;
      double end = pass * self->pass_seconds + chord.end_seconds;
      if (end <= laying->from || start > laying->until)
        continue;
      if (start <= laying->from) {
        last->end_seconds = fmax(end + laying->offset, last->start_seconds);
        continue;
      }
      last->end_seconds = chord.start_seconds = fmax(start + laying->offset, last->start_seconds);
      chord.end_seconds = fmax(end + laying->offset, chord.start_seconds);
      g_array_append_val(chords, chord);
    }
}

void rs_loop_lay(const RsLoop *self, RsAnchor anchor, RsTake *take) {
  g_return_if_fail(take->backing);
  double now = anchor.backing_seconds;
  Laying laying = {-INFINITY, now + AHEAD_SECONDS, anchor.seconds - now, -INFINITY};
  if (take->backing->anchors->len > 0) {
    const RsAnchor *last = LAST(take->backing->anchors, RsAnchor);
    laying.from = now;
    laying.kept_seconds = last->seconds + (now - last->backing_seconds);
  }
  rs_backing_note_anchor(take->backing, anchor);
  RsBeatGrid *grid = &rs_take_last_idea(take)->grid;
  if (self->beats->len > 0 && grid->source == RS_BEATS_METRONOME)
    lay_beats(self, &laying, grid);
  if (self->chords->len > 0)
    lay_chords(self, &laying, take->chords);
}
