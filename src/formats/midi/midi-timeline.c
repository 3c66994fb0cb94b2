/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi-timeline.h"

#include "formats/sheet/tempo-map.h"

#include <math.h>

#define TICKS_PER_SCORE_TICK 2
G_STATIC_ASSERT(RS_MIDI_DIVISION == TICKS_PER_SCORE_TICK * RS_TICKS_PER_QUARTER);
#define MAX_QUARTER_MICROSECONDS 0xffffff
#define LAST_TICK 1e15

/* A shorter silence gets no bar of its own, which would be too fast for a DAW. */
#define SHORTEST_SILENCE_SECONDS 0.25

/* Where two ideas' bars overlap, the beats this near to the bar line between them give way. */
#define JOINT_SECONDS 0.05
#define LATE_SECONDS 0.005 /* more than the rounding of tempi adds up to */

guint32 rs_midi_quarter_microseconds(double seconds_per_tick) {
  return (guint32)fmin(fmax(round(seconds_per_tick * RS_MIDI_DIVISION * 1e6), 1),
                       MAX_QUARTER_MICROSECONDS);
}

static double as_stored(double seconds_per_tick) {
  return rs_midi_quarter_microseconds(seconds_per_tick) / (RS_MIDI_DIVISION * 1e6);
}

static gint64 bar_length(const RsScoreBar *bar) {
  return (gint64)rs_ticks_per_bar(bar->meter) * TICKS_PER_SCORE_TICK;
}

static int beat_length(RsMeter meter) {
  return rs_ticks_per_beat(meter) * TICKS_PER_SCORE_TICK;
}

/* Of a beat of a bar, counted as if a pickup were whole. */
static double beat_seconds(const RsScore *score, int bar, double beat) {
  return rs_beat_grid_seconds_at(&rs_bar_section(score, bar)->grid,
                                 score->bars[bar].position + beat);
}

static double bar_end_seconds(const RsScore *score, int bar) {
  return beat_seconds(score, bar, rs_meter_beats_per_bar(score->bars[bar].meter));
}

/* The ticks of the bars like this one that best fill a silence. */
static gint64 silence_ticks(const RsScore *score, int bar, double seconds) {
  double bars = round(seconds / (bar_end_seconds(score, bar) - beat_seconds(score, bar, 0)));
  return (gint64)fmin(fmax(bars, 1), G_MAXINT16) * bar_length(&score->bars[bar]);
}

/* Sets the tempo from one tick on, so that a later one falls at a time. */
static void reach(RsMidiTimeline *self, double from, double to, double seconds) {
  if (to > from && fabs(rs_tempo_map_seconds_at(self->tempo_map, to) - seconds) > 1e-4)
    rs_tempo_map_change(
        self->tempo_map, from,
        as_stored((seconds - rs_tempo_map_seconds_at(self->tempo_map, from)) / (to - from)));
}

/* Decides how the file's first ticks meet 0 s. Returns the beats into the first bar from which the
 * tempo is the player's. */
static double plan_opening(RsMidiTimeline *self, const RsTake *take) {
  const RsScore *score = self->score;
  const RsScoreSection *section = score->sections;
  const RsScoreBar *bar = score->bars;
  double start = beat_seconds(score, 0, 0);
  if (start >= SHORTEST_SILENCE_SECONDS) {
    self->bar_ticks[0] = silence_ticks(score, 0, start);
    return 0;
  }
  bool starts_late = score->events[0].note_count == 0 || bar->number == 0;
  if (start <= -SHORTEST_SILENCE_SECONDS || (start < 0 && starts_late)) {
    double first = take->notes->len ? rs_take_note(take, 0)->onset_seconds : 0;
    double before = rs_beat_grid_position_at(&section->grid, 0) - bar->position;
    self->earliest_tick = llround(fmin(before * beat_length(bar->meter), RS_MAX_TICKS));
    return rs_beat_grid_position_at(&section->grid, fmin(first, SHORTEST_SILENCE_SECONDS)) -
           bar->position;
  }
  double beats =
      ceil(rs_beat_grid_position_at(&section->grid, SHORTEST_SILENCE_SECONDS) - bar->position);
  /* A moment's silence is waited out at the slowest tempo, so the first note stays by its bar line.
   */
  double gain = 60 / RS_MIN_TEMPO * rs_meter_quarters_per_beat(bar->meter) - 60 / section->tempo;
  return start > 0 && gain > 0 ? fmin(start / gain, beats) : beats;
}

/* The time of the bar line at which a section hands over to the next: the end of its last bar, if
 * a silence follows. */
static double closing_seconds(const RsScore *score, const RsScoreSection *section) {
  int next = section->first_bar + section->bar_count;
  double end = bar_end_seconds(score, next - 1);
  if (next == score->bar_count || beat_seconds(score, next, 0) >= end + SHORTEST_SILENCE_SECONDS)
    return end;
  const RsScoreEvent *last = &score->events[score->bars[next].first_event];
  const RsScoreEvent *first = last--;
  while (last > score->events && (last->note_count == 0 || rs_event_is_held(score, last)))
    last--;
  while (first->note_count == 0 && !rs_event_closes_section(score, first))
    first++;
  double start = beat_seconds(score, next, 0);
  return start > last->seconds + JOINT_SECONDS ? start : (last->seconds + first->seconds) / 2;
}

/* Gives each beat its length, for the beats from the tick `from` on that end by the time `until`.
 * Returns the tick where the last of them ends. */
static double follow_beats(RsMidiTimeline *self, const RsScoreSection *section, double from,
                           double until) {
  const RsScore *score = self->score;
  for (int bar = section->first_bar; bar < section->first_bar + section->bar_count; bar++) {
    int length = beat_length(score->bars[bar].meter);
    for (int beat = 0; beat < rs_meter_beats_per_bar(score->bars[bar].meter); beat++) {
      double tick = (double)(self->bar_ticks[bar] + (gint64)beat * length);
      double start = beat_seconds(score, bar, beat);
      double end = beat_seconds(score, bar, beat + 1);
      if (end > until)
        return from;
      if (tick + length <= from)
        continue;
      /* Beats that the idea before has run into are made up for with the first that it has not. */
      double reached = rs_tempo_map_seconds_at(self->tempo_map, from);
      bool behind = tick >= from && start < reached - LATE_SECONDS;
      if (behind && end < reached + JOINT_SECONDS)
        continue;
      if (behind || tick > from)
        reach(self, from, tick + length, end);
      else
        rs_tempo_map_change(self->tempo_map, from, as_stored((end - start) / length));
      from = tick + length;
    }
  }
  return from;
}

static gint64 lay_bars(RsMidiTimeline *self, const RsScoreSection *section, gint64 tick) {
  for (int bar = section->first_bar; bar < section->first_bar + section->bar_count; bar++) {
    self->bar_ticks[bar] = tick;
    tick += bar_length(&self->score->bars[bar]);
  }
  return tick;
}

RsMidiTimeline rs_midi_timeline_make(const RsTake *take, const RsScore *score) {
  const RsScoreSection *section = score->sections;
  /* The first tick has the real tempo, for programs that read no other. */
  RsMidiTimeline self = {
      score, g_new0(gint64, score->bar_count), 0,
      rs_tempo_map_new(as_stored(60 / section->tempo / beat_length(section->meter)))};
  double beats =
      fmin(fmax(plan_opening(&self, take), 0), (double)RS_MAX_TICKS / RS_TICKS_PER_WHOLE);
  gint64 start = self.bar_ticks[0];
  double from = round((double)start + beats * beat_length(score->bars->meter));
  reach(&self, 1, from, beat_seconds(score, 0, beats));
  for (;; section++) {
    gint64 end = lay_bars(&self, section, start);
    int next = section->first_bar + section->bar_count;
    if (next == score->bar_count) {
      follow_beats(&self, section, from, INFINITY);
      return self;
    }
    double closing = closing_seconds(score, section);
    bool whole = closing == bar_end_seconds(score, next - 1);
    from = follow_beats(&self, section, from,
                        whole ? INFINITY
                              : fmin(closing, bar_end_seconds(score, next - 1)) - JOINT_SECONDS);
    reach(&self, from, (double)end, closing);
    double opening = beat_seconds(score, next, 0);
    start = end + (whole && opening >= closing + SHORTEST_SILENCE_SECONDS
                       ? silence_ticks(score, next - 1, opening - closing)
                       : 0);
    reach(&self, fmax(from, (double)end), (double)start, opening);
    from = fmax(from, (double)start);
  }
}

void rs_midi_timeline_clear(RsMidiTimeline *self) {
  g_clear_pointer(&self->bar_ticks, g_free);
  g_clear_pointer(&self->tempo_map, g_array_unref);
}

gint64 rs_midi_timeline_played_tick(const RsMidiTimeline *self, double seconds) {
  double tick = round(rs_tempo_map_tick_at(self->tempo_map, seconds));
  return (gint64)fmin(fmax(tick, (double)self->earliest_tick), LAST_TICK);
}

gint64 rs_midi_timeline_event_start(const RsMidiTimeline *self, const RsScoreEvent *event) {
  const RsScoreBar *bar = &self->score->bars[event->bar];
  RsSwing swing = rs_event_section(self->score, event)->swing;
  int half = swing == RS_SWING_EIGHTHS ? RS_TICKS_PER_EIGHTH : RS_TICKS_PER_SIXTEENTH;
  int tick = rs_bar_metrical_tick(bar, event->tick);
  if (swing != RS_SWING_NONE && bar->meter.denominator < 8 && tick % (2 * half) == half &&
      !event->tuplet && event->ticks >= half && event[-1].ticks >= half)
    tick += half / 3;
  return self->bar_ticks[event->bar] + (gint64)tick * TICKS_PER_SCORE_TICK;
}

gint64 rs_midi_timeline_event_end(const RsMidiTimeline *self, const RsScoreEvent *event) {
  return rs_event_closes_section(self->score, event)
             ? self->bar_ticks[event->bar] + bar_length(&self->score->bars[event->bar])
             : rs_midi_timeline_event_start(self, event + 1);
}
