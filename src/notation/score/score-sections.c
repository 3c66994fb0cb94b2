/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Writes each idea of a take as a section: where its bars begin and end, and when. */
#include "music/backing.h"
#include "notation/score/builder.h"
#include "notation/score/score-private.h"

#include <math.h>

/* In a pause, a recording shows no more empty bars than this, so the last riff stays in sight. */
#define MOST_WAITING_BARS 2

/* A chord that ends this soon after an idea's first note is left over from the idea before. */
#define CHORD_OVERLAP_SECONDS 0.1

typedef struct {
  RsBuilder builder;
  const RsStrike *strikes; /* of the idea that is being written */
  guint strike_count;
  double until_seconds;
  int spare_ticks;
} Writer;

static RsScoreSection *add_section(RsScore *score, const RsTake *take, guint index) {
  const RsIdea *idea = rs_take_idea(take, index);
  RsScoreSection *section = &score->sections[score->section_count++];
  bool headed = idea->name || rs_take_count_ideas(take) > 1;
  *section = (RsScoreSection){.idea = index,
                              .name = headed ? rs_take_idea_label(take, index) : NULL,
                              .starred = idea->starred,
                              .freely = idea->grid.freely,
                              .key = idea->key,
                              .first_bar = score->bar_count};
  if (section->freely) {
    rs_beat_grid_init(&section->grid);
    rs_beat_grid_set_steady(&section->grid, RS_DEFAULT_TEMPO,
                            rs_take_idea_span(take, index).start_seconds);
    section->grid.freely = true;
  } else {
    section->grid = rs_beat_grid_copy(&idea->grid);
  }
  section->meter = rs_beat_grid_usual_meter(&section->grid);
  section->tempo = rs_beat_grid_tempo(&section->grid);
  return section;
}

/* A take whose bars count from a fixed start, such as a metronome's, keeps its empty first bars. */
static bool starts_at_origin(const RsScoreSection *section) {
  return section->idea == 0 && !section->grid.pickup;
}

static RsBar earliest_bar(const Writer *self, const RsScoreSection *section) {
  const RsTake *take = self->builder.take;
  double seconds = self->strike_count > 0
                       ? rs_take_note(take, self->strikes->first_note)->onset_seconds
                       : rs_take_idea(take, section->idea)->start_seconds;
  double position = rs_beat_grid_position_at(&section->grid, seconds);
  if (starts_at_origin(section))
    position = self->strike_count > 0 ? fmin(position, 0) : 0;
  return rs_beat_grid_bar_at(&section->grid, position);
}

/* Where the section starts in a stretch; at or after its end, if it starts in a later one. */
static int opening_tick(const Writer *self, const RsScoreSection *section, const RsRhythm *rhythm,
                        const RsNoteValues *values) {
  const RsStretch *stretch = &rhythm->stretch;
  int bar = rs_ticks_per_bar(stretch->first.meter);
  int beat = rs_ticks_per_beat(stretch->first.meter);
  if (self->strike_count == 0 || (starts_at_origin(section) && stretch->first.index >= 0))
    return 0;
  int tick = rhythm->onsets->len > 0 ? rs_rhythm_onset(rhythm, 0)->tick : stretch->ticks;
  if (starts_at_origin(section) && rs_stretch_bar_at(stretch, tick).index >= 0)
    return -stretch->first.index * bar;
  if (tick == stretch->ticks)
    return tick;
  int beats =
      rs_beat_grid_pickup_beats(&section->grid, stretch->first.position + (double)tick / beat);
  int start = tick - tick % bar;
  int pickup = start + bar - beats * beat;
  return beats > 0 && rs_note_values_can_cut(values, pickup) ? pickup : start;
}

/* A backing's chords go on when the soloist has stopped, and are known ahead of a recording. They
 * are written to the end of the bar of the last note, or of the time recorded so far. */
static double end_of_backing_chords(const Writer *self, const RsScoreSection *section,
                                    RsSpan played) {
  if (self->strike_count == 0 && !isfinite(self->until_seconds))
    return INFINITY;
  double seconds = fmax(played.end_seconds - CHORD_OVERLAP_SECONDS, self->until_seconds);
  double position = rs_beat_grid_position_at(&section->grid, seconds);
  RsBar bar =
      rs_beat_grid_bar_at(&section->grid, starts_at_origin(section) ? fmax(position, 0) : position);
  int bar_line = bar.position + rs_meter_beats_per_bar(bar.meter);
  return rs_beat_grid_seconds_at(&section->grid, bar_line - RS_NEAR_BAR_LINE_BEATS);
}

/* The chords of a pause are left out with it. */
static RsChordQueue queue_chords(const Writer *self, const RsScoreSection *section) {
  const RsTake *take = self->builder.take;
  RsSpan played = rs_take_idea_span(take, section->idea);
  bool last = section->idea + 1 == rs_take_count_ideas(take);
  RsSpan named = {starts_at_origin(section) ? -INFINITY
                                            : played.start_seconds + CHORD_OVERLAP_SECONDS,
                  last ? INFINITY : played.end_seconds};
  if (last && rs_take_has_backing_chords(take))
    named.end_seconds = end_of_backing_chords(self, section, played);
  return rs_chord_queue_make(take, named);
}

/* The time up to which the last section has bars, also where nothing is played. */
static double waiting_until(const Writer *self, const RsScoreSection *section) {
  const RsTake *take = self->builder.take;
  if (section->idea + 1 < rs_take_count_ideas(take))
    return -INFINITY;
  if (take->backing && !isfinite(take->backing->end_seconds))
    return INFINITY; /* the page keeps up with the backing */
  if (section->freely)
    return -INFINITY;
  double end = rs_take_idea_span(take, section->idea).end_seconds;
  RsBar last = rs_beat_grid_bar_at(&section->grid, rs_beat_grid_position_at(&section->grid, end));
  RsBar limit = rs_beat_grid_bar(&section->grid, last.index + MOST_WAITING_BARS);
  return rs_beat_grid_seconds_at(&section->grid, limit.position + 0.5);
}

/* The index after the last stretch that has a note, or that starts before a time. */
static guint count_needed(const GArray *rhythms, double seconds) {
  guint count = rhythms->len;
  for (; count > 1; count--) {
    const RsRhythm *last = &g_array_index(rhythms, RsRhythm, count - 1);
    if (last->onsets->len > 0 || rs_stretch_seconds_at(&last->stretch, 0) < seconds)
      break;
  }
  return count;
}

static void write_section(Writer *self, guint idea) {
  RsScore *score = self->builder.score;
  RsScoreSection *section = add_section(score, self->builder.take, idea);
  g_autoptr(GArray) stretches =
      rs_stretches_find(&section->grid, earliest_bar(self, section), self->spare_ticks);
  g_autoptr(GArray) rhythms =
      rs_rhythms_find(stretches, self->strikes, self->strike_count,
                      rs_take_idea_bounds(self->builder.take, idea).end_seconds, &section->swing);
  RsChordQueue chords = queue_chords(self, section);
  double waiting = waiting_until(self, section);
  double until = fmin(waiting, self->until_seconds);
  self->builder.ringing_until = 0;
  for (guint i = 0, count = count_needed(rhythms, until); i < count; i++) {
    const RsRhythm *rhythm = &g_array_index(rhythms, RsRhythm, i);
    g_autoptr(RsNoteValues) values = rs_note_values_new(rhythm);
    int first = section->bar_count == 0 ? opening_tick(self, section, rhythm, values) : 0;
    if (first >= rhythm->stretch.ticks)
      continue;
    g_autoptr(GArray) places = rs_chord_queue_place(&chords, rhythm, values, first);
    int end = rhythm->stretch.ticks;
    if (i + 1 == count)
      end = (int)fmin(end, fmax(rs_stretch_ticks_at(&rhythm->stretch, until),
                                first + (section->bar_count == 0)));
    rs_builder_write(&self->builder, rhythm, values, places, first, end);
    self->spare_ticks = MAX(self->spare_ticks - self->builder.tick, 0);
  }
  double end = score->bars[score->bar_count - 1].end_seconds;
  score->good_until_seconds = end < waiting ? end : INFINITY;
}

/* Rests and ties give way, so that an event keeps the time at which it was played. No section's
 * bars reach into the time of another's idea. */
static void order_times(RsScore *score, const RsTake *take) {
  double next = INFINITY;
  for (RsScoreEvent *event = score->events + score->event_count; event-- > score->events;) {
    RsSpan bounds = rs_take_idea_bounds(take, rs_event_section(score, event)->idea);
    if (event->note_count == 0 || score->notes[event->first_note].tied_from)
      event->seconds = fmin(CLAMP(event->seconds, bounds.start_seconds, bounds.end_seconds), next);
    next = event->seconds;
  }
  for (int i = 1; i < score->event_count; i++)
    score->events[i].seconds = fmax(score->events[i].seconds, score->events[i - 1].seconds);
  for (RsScoreBar *bar = score->bars; bar < score->bars + score->bar_count; bar++) {
    RsSpan bounds = rs_take_idea_bounds(take, score->sections[bar->section].idea);
    bar->start_seconds = CLAMP(bar->start_seconds, bounds.start_seconds, bounds.end_seconds);
    bar->end_seconds = CLAMP(bar->end_seconds, bounds.start_seconds, bounds.end_seconds);
  }
}

static void time_free_events(RsScore *score) {
  for (RsScoreEvent *event = score->events; event < score->events + score->event_count; event++) {
    double seconds = rs_event_end_seconds(score, event) - event->seconds;
    if (rs_event_section(score, event)->freely)
      event->played_ms = (int)lround(1000 * CLAMP(seconds, 0.001, RS_MAX_TAKE_SECONDS));
  }
}

void rs_score_write_sections(RsScore *self, const RsTake *take, double until_seconds) {
  guint count = rs_take_count_ideas(take);
  self->sections = g_new0(RsScoreSection, count);
  g_autoptr(GArray) strikes = rs_strikes_find(take, 0);
  Writer writer = {{self, take}, .until_seconds = until_seconds, .spare_ticks = RS_MAX_TICKS};
  for (guint idea = 0, next = 0; idea < count; idea++) {
    guint first_note;
    guint end_note;
    rs_take_idea_notes(take, idea, &first_note, &end_note);
    guint first = next;
    while (next < strikes->len && g_array_index(strikes, RsStrike, next).first_note < end_note)
      next++;
    writer.strikes = next > first ? &g_array_index(strikes, RsStrike, first) : NULL;
    writer.strike_count = next - first;
    bool awaited = idea + 1 == count && (self->section_count == 0 || isfinite(until_seconds));
    if (next > first || awaited)
      write_section(&writer, idea);
  }
  order_times(self, take);
  time_free_events(self);
}
