/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/score/score-private.h"

#include <math.h>

/* A note is marked "let ring" when it sounds on for this long under the next, and for this share
 * of the time to the one after. */
#define LET_RING_SECONDS 0.3
#define LET_RING_SHARE 0.9
/* Less than this at its start, and a bend begins from the fretted pitch. */
#define PREBEND_CENTS 40

typedef struct {
  RsScore *score;
  const RsTake *take;
  const RsRhythm *rhythm;
  const RsNoteValues *values;
  const GArray *chord_places;
  int event_room;
  int note_room;
  int tick;             /* written so far */
  double ringing_until; /* the latest end of a note that was let ring, in seconds */
} Builder;

static double seconds_at(const Builder *self, int tick) {
  return rs_beat_grid_seconds_at(&self->take->grid, self->score->first_position +
                                                        (double)tick / self->score->ticks_per_beat);
}

/* The tick of the next chord name that has no event yet. */
static int next_chord_tick(const Builder *self) {
  guint next = self->score->chord_count;
  return next < self->chord_places->len ? g_array_index(self->chord_places, RsChordPlace, next).tick
                                        : G_MAXINT;
}

static void name_chord(Builder *self, RsScoreEvent *event) {
  RsScore *score = self->score;
  guint span = g_array_index(self->chord_places, RsChordPlace, score->chord_count).span_index;
  event->chord = score->chord_count++;
  score->chords[event->chord] =
      (RsScoreChord){g_array_index(self->take->chords, RsChordSpan, span).chord,
                     score->event_count - 1, span, RS_SCORE_NONE};
}

/* Adds the first event of those that reach to `end`, with room for its notes. */
static RsScoreEvent *add_event(Builder *self, int end, int note_count) {
  RsScore *score = self->score;
  if (score->event_count == self->event_room)
    score->events = g_renew(RsScoreEvent, score->events, self->event_room *= 2);
  if (score->note_count + note_count > self->note_room)
    score->notes = g_renew(RsScoreNote, score->notes, self->note_room *= 2);
  RsScoreEvent *event = &score->events[score->event_count++];
  *event = (RsScoreEvent){.bar = self->tick / score->ticks_per_bar,
                          .tick = self->tick % score->ticks_per_bar,
                          .first_note = score->note_count,
                          .note_count = note_count,
                          .chord = RS_SCORE_NONE};
  score->note_count += note_count;
  if (next_chord_tick(self) == self->tick)
    name_chord(self, event);
  end = MIN(end, next_chord_tick(self));

  event->whole_bar =
      note_count == 0 && event->tick == 0 && end - self->tick >= score->ticks_per_bar;
  RsNoteValue value = event->whole_bar
                          ? (RsNoteValue){score->ticks_per_bar, 1}
                          : rs_note_values_first(self->values, self->tick, end, note_count == 0);
  event->ticks = value.ticks;
  event->value = value.value;
  event->dots = value.dots;
  if (value.triplet_ticks) {
    int into = event->tick % value.triplet_ticks;
    event->tuplet = into == 0                                   ? RS_GROUP_BEGIN
                    : into + value.ticks == value.triplet_ticks ? RS_GROUP_END
                                                                : RS_GROUP_CONTINUE;
  }
  self->tick += value.ticks;
  return event;
}

static void add_rests(Builder *self, int end) {
  while (self->tick < end) {
    double seconds = seconds_at(self, self->tick);
    add_event(self, end, 0)->seconds = seconds;
  }
}

static RsScoreNote make_note(const RsTake *take, guint index, double ring_seconds) {
  const RsNote *note = rs_take_note(take, index);
  RsScoreNote written = {.id = note->id,
                         .take_index = index,
                         .pitch = note->pitch,
                         .string = note->string,
                         .fret = note->fret,
                         .velocity = note->velocity,
                         .confidence = note->edited ? 1 : note->confidence,
                         .let_ring = note->offset_seconds > ring_seconds,
                         .techniques = note->techniques,
                         .previous = RS_SCORE_NONE,
                         .next = RS_SCORE_NONE};
  if (note->techniques) {
    written.bend_cents = rs_note_bend_cents(note);
    written.prebent = rs_note_bend_at(note, 0) >= PREBEND_CENTS;
  }
  return written;
}

/* The time beyond which a note of an onset counts as ringing under the next. */
static double ring_seconds(const RsRhythm *rhythm, guint index) {
  if (index + 1 == rhythm->onsets->len)
    return INFINITY;
  const RsOnset *next = &g_array_index(rhythm->onsets, RsOnset, index + 1);
  double until = next->strike.offset_seconds;
  if (index + 2 < rhythm->onsets->len)
    until = MIN(until, next[1].strike.seconds);
  return next->strike.seconds +
         MAX(LET_RING_SECONDS, LET_RING_SHARE * (until - next->strike.seconds));
}

static void add_tied_piece(Builder *self, int end, int count) {
  double seconds = seconds_at(self, self->tick);
  RsScoreEvent *event = add_event(self, end, count);
  event->seconds = seconds;
  event->let_ring = event[-1].let_ring;
  for (int i = event->first_note; i < event->first_note + count; i++) {
    RsScoreNote *from = &self->score->notes[i - count];
    RsScoreNote *note = &self->score->notes[i];
    *note = *from;
    note->event++;
    note->tied_from = from->tied_to = true;
    note->previous = i - count;
    from->next = i;
    note->techniques &= RS_TECHNIQUE_VIBRATO | RS_TECHNIQUE_TREMOLO;
    note->bend_cents = 0;
    note->prebent = false;
  }
}

static void add_onset(Builder *self, guint index) {
  const RsOnset *onset = &g_array_index(self->rhythm->onsets, RsOnset, index);
  int count = (int)onset->strike.note_count;
  int end = rs_note_values_written_end(self->values, index);
  add_rests(self, onset->tick);
  RsScoreEvent *event = add_event(self, end, count);
  event->seconds = rs_take_note(self->take, onset->strike.first_note)->onset_seconds;
  RsScoreNote *notes = &self->score->notes[event->first_note];
  double ring = ring_seconds(self->rhythm, index);
  for (int i = 0; i < count; i++) {
    RsScoreNote note = make_note(self->take, onset->strike.first_note + i, ring);
    note.event = self->score->event_count - 1;
    if (note.let_ring)
      self->ringing_until =
          MAX(self->ringing_until, rs_take_note(self->take, note.take_index)->offset_seconds);
    int at = i;
    for (; at > 0 && notes[at - 1].pitch > note.pitch; at--)
      notes[at] = notes[at - 1];
    notes[at] = note;
  }
  event->let_ring = self->ringing_until > ring;
  while (self->tick < end)
    add_tied_piece(self, end, count);
}

static void make_bars(const Builder *self) {
  RsScore *score = self->score;
  score->bar_count = self->tick / score->ticks_per_bar;
  score->bars = g_new0(RsScoreBar, score->bar_count);
  /* Rests and ties give way, so that an event keeps the time at which it was played. */
  for (int i = score->event_count; i-- > 0;) {
    RsScoreEvent *event = &score->events[i];
    score->bars[event->bar].first_event = i;
    score->bars[event->bar].event_count++;
    bool played = event->note_count > 0 && !score->notes[event->first_note].tied_from;
    if (!played && i + 1 < score->event_count)
      event->seconds = MIN(event->seconds, event[1].seconds);
  }
  for (int i = 1; i < score->event_count; i++)
    score->events[i].seconds = MAX(score->events[i].seconds, score->events[i - 1].seconds);
  for (int i = 0; i < score->bar_count; i++) {
    score->bars[i].number = i + 1;
    score->bars[i].start_seconds = i > 0 ? score->bars[i - 1].end_seconds : seconds_at(self, 0);
    score->bars[i].end_seconds = seconds_at(self, (i + 1) * score->ticks_per_bar);
  }
}

static void write_events(RsScore *score, const RsTake *take, const RsRhythm *rhythm,
                         double until_seconds) {
  g_autoptr(RsNoteValues) values = rs_note_values_new(rhythm, score->meter);
  g_autoptr(GArray) places = rs_score_place_chords(take, rhythm, values);
  int room = (int)take->notes->len * 3 / 2 + RS_MAX_EVENT_NOTES;
  Builder builder = {score, take, rhythm, values, places, room, room};
  score->events = g_new(RsScoreEvent, room);
  score->notes = g_new(RsScoreNote, room);
  score->chords = g_new(RsScoreChord, places->len);
  for (guint i = 0; i < rhythm->onsets->len; i++)
    add_onset(&builder, i);

  int end = MAX(builder.tick, (int)rs_ticks_at(&take->grid, score->first_position, until_seconds));
  if (places->len > 0)
    end = MAX(end, g_array_index(places, RsChordPlace, places->len - 1).tick + 1);
  add_rests(&builder, (MAX(end - 1, 0) / score->ticks_per_bar + 1) * score->ticks_per_bar);
  make_bars(&builder);
}

RsScore *rs_score_new_until(const RsTake *take, double seconds) {
  g_auto(RsRhythm) rhythm;
  rs_quantise(take, &rhythm);
  RsScore *self = g_new(RsScore, 1);
  *self = (RsScore){.title = g_strdup(take->title),
                    .instrument = take->instrument,
                    .key = take->key,
                    .meter = take->grid.meter,
                    .swing = rhythm.swing,
                    .tempo = rs_beat_grid_tempo(&take->grid),
                    .first_position = rhythm.first_position,
                    .ticks_per_beat = rs_ticks_per_beat(take->grid.meter),
                    .ticks_per_bar = rs_ticks_per_bar(take->grid.meter)};
  write_events(self, take, &rhythm, seconds);
  rs_score_find_diagrams(self);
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

void rs_score_free(RsScore *self) {
  if (!self)
    return;
  g_free(self->title);
  g_free(self->bars);
  g_free(self->events);
  g_free(self->notes);
  g_free(self->chords);
  g_free(self->diagrams);
  g_free(self);
}

/* The last of some structures, `stride` bytes apart, whose time is not after `seconds`. */
static int last_until(const double *first, size_t stride, int count, double seconds) {
  int low = 0;
  while (count - low > 1) {
    int middle = low + (count - low) / 2;
    if (first[middle * stride / sizeof *first] <= seconds)
      low = middle;
    else
      count = middle;
  }
  return low;
}

int rs_score_bar_at(const RsScore *self, double seconds) {
  return last_until(&self->bars->start_seconds, sizeof *self->bars, self->bar_count, seconds);
}

int rs_score_event_at(const RsScore *self, double seconds) {
  return last_until(&self->events->seconds, sizeof *self->events, self->event_count, seconds);
}

int rs_score_find_note(const RsScore *self, guint32 id) {
  for (int i = 0; i < self->note_count; i++)
    if (self->notes[i].id == id)
      return i;
  return RS_SCORE_NONE;
}

bool rs_event_is_held(const RsScore *score, const RsScoreEvent *event) {
  for (int i = 0; i < event->note_count; i++)
    if (!score->notes[event->first_note + i].tied_from)
      return false;
  return event->note_count > 0;
}

unsigned rs_event_techniques(const RsScore *score, const RsScoreEvent *event) {
  unsigned techniques = 0;
  for (int i = 0; i < event->note_count; i++)
    techniques |= score->notes[event->first_note + i].techniques;
  return techniques;
}
