/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/score/builder.h"

#include <math.h>

/* A note is marked "let ring" when it sounds on for this long under the next, and for this share
 * of the time to the one after. */
#define LET_RING_SECONDS 0.3
#define LET_RING_SHARE 0.9
#define NEVER_RINGING (RS_TECHNIQUE_NO_RING | RS_TECHNIQUE_MUTE | RS_TECHNIQUE_DEAD)

/* Less than this at its start, and a bend begins from the fretted pitch. */
#define PREBEND_CENTS 40

#define FIRST_PIECE_ONLY (RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE | RS_TECHNIQUES_LEGATO)

/* Grows an array to hold `count` items. */
static void *with_room(void *items, int *room, int count, size_t size) {
  if (count <= *room)
    return items;
  *room = 2 * count;
  return g_realloc_n(items, *room, size);
}

static RsScoreSection *last_section(const RsBuilder *self) {
  return &self->score->sections[self->score->section_count - 1];
}

static int ticks_per_bar(const RsBuilder *self) {
  return rs_ticks_per_bar(self->rhythm->stretch.first.meter);
}

static void add_bar(RsBuilder *self) {
  RsScore *score = self->score;
  RsScoreSection *section = last_section(self);
  const RsStretch *stretch = &self->rhythm->stretch;
  score->bars = with_room(score->bars, &self->bar_room, score->bar_count + 1, sizeof *score->bars);
  RsScoreBar *bar = &score->bars[score->bar_count++];
  int left_out = self->tick % ticks_per_bar(self);
  bool opening = section->bar_count++ == 0;
  RsMeter meter = stretch->first.meter;
  *bar = (RsScoreBar){
      .section = score->section_count - 1,
      .number = opening ? left_out == 0 : bar[-1].number + 1,
      .meter = meter,
      .new_meter = !section->freely && (opening || !rs_meter_equal(bar[-1].meter, meter)),
      .ticks = ticks_per_bar(self) - left_out,
      .position = rs_stretch_bar_at(stretch, self->tick).position,
      .start_seconds = rs_stretch_seconds_at(stretch, self->tick),
      .end_seconds = rs_stretch_seconds_at(stretch, self->tick - left_out + ticks_per_bar(self)),
      .first_event = score->event_count};
}

/* The tick of the next chord name that has no event yet. */
static int next_chord_tick(const RsBuilder *self) {
  return self->next_place < self->places->len
             ? g_array_index(self->places, RsChordPlace, self->next_place).tick
             : G_MAXINT;
}

static void name_chord(RsBuilder *self, RsScoreEvent *event) {
  RsScore *score = self->score;
  guint span = g_array_index(self->places, RsChordPlace, self->next_place++).span_index;
  event->chord = score->chord_count++;
  score->chords =
      with_room(score->chords, &self->chord_room, score->chord_count, sizeof *score->chords);
  score->chords[event->chord] =
      (RsScoreChord){g_array_index(self->take->chords, RsChordSpan, span).chord,
                     score->event_count - 1, span, RS_SCORE_NONE};
}

static RsGroupPlace place_in_triplet(int tick_in_bar, RsNoteValue value) {
  if (!value.triplet_ticks)
    return RS_GROUP_NONE;
  int into = tick_in_bar % value.triplet_ticks;
  return into == 0                                   ? RS_GROUP_BEGIN
         : into + value.ticks == value.triplet_ticks ? RS_GROUP_END
                                                     : RS_GROUP_CONTINUE;
}

/* Adds the first event of those that reach to `end`, with room for its notes. */
static RsScoreEvent *add_event(RsBuilder *self, int end, int note_count) {
  RsScore *score = self->score;
  int in_bar = self->tick % ticks_per_bar(self);
  if (in_bar == 0 || last_section(self)->bar_count == 0)
    add_bar(self);
  RsScoreBar *bar = &score->bars[score->bar_count - 1];
  bar->event_count++;
  score->events =
      with_room(score->events, &self->event_room, score->event_count + 1, sizeof *score->events);
  score->notes = with_room(score->notes, &self->note_room, score->note_count + RS_MAX_EVENT_NOTES,
                           sizeof *score->notes);
  RsScoreEvent *event = &score->events[score->event_count++];
  *event = (RsScoreEvent){.bar = score->bar_count - 1,
                          .tick = in_bar - rs_bar_metrical_tick(bar, 0),
                          .first_note = score->note_count,
                          .note_count = note_count,
                          .chord = RS_SCORE_NONE};
  score->note_count += note_count;
  if (next_chord_tick(self) == self->tick)
    name_chord(self, event);
  end = MIN(end, next_chord_tick(self));

  event->whole_bar = note_count == 0 && in_bar == 0 && end - self->tick >= bar->ticks;
  RsNoteValue value = event->whole_bar
                          ? (RsNoteValue){bar->ticks, 1}
                          : rs_note_values_first(self->values, self->tick, end, note_count == 0);
  event->ticks = value.ticks;
  event->value = value.value;
  event->dots = value.dots;
  event->tuplet = place_in_triplet(in_bar, value);
  self->tick += value.ticks;
  return event;
}

static void add_rests(RsBuilder *self, int end) {
  while (self->tick < end) {
    double seconds = rs_stretch_seconds_at(&self->rhythm->stretch, self->tick);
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
                         .let_ring = note->offset_seconds > ring_seconds &&
                                     !(note->techniques & NEVER_RINGING),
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
  const RsOnset *next = rs_rhythm_onset(rhythm, index + 1);
  double until = next->strike.offset_seconds;
  if (index + 2 < rhythm->onsets->len)
    until = MIN(until, next[1].strike.seconds);
  return next->strike.seconds +
         MAX(LET_RING_SECONDS, LET_RING_SHARE * (until - next->strike.seconds));
}

static void add_tied_piece(RsBuilder *self, int end, int count) {
  double seconds = rs_stretch_seconds_at(&self->rhythm->stretch, self->tick);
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
    note->techniques &= ~FIRST_PIECE_ONLY;
    note->bend_cents = 0;
    note->prebent = false;
  }
}

static void add_struck_piece(RsBuilder *self, guint index, int end) {
  const RsStrike *strike = &rs_rhythm_onset(self->rhythm, index)->strike;
  RsScoreEvent *event = add_event(self, end, (int)strike->note_count);
  event->seconds = rs_take_note(self->take, strike->first_note)->onset_seconds;
  RsScoreNote *notes = &self->score->notes[event->first_note];
  double ring = ring_seconds(self->rhythm, index);
  for (int i = 0; i < event->note_count; i++) {
    RsScoreNote note = make_note(self->take, strike->first_note + i, ring);
    note.event = self->score->event_count - 1;
    if (note.let_ring)
      self->ringing_until =
          MAX(self->ringing_until, rs_take_note(self->take, note.take_index)->offset_seconds);
    int at = i;
    for (; at > 0 && notes[at - 1].pitch > note.pitch; at--)
      notes[at] = notes[at - 1];
    notes[at] = note;
  }
  event->let_ring = self->ringing_until > ring &&
                    !(rs_event_techniques(self->score, event) & RS_TECHNIQUE_NO_RING);
}

static void add_onset(RsBuilder *self, guint index) {
  const RsOnset *onset = rs_rhythm_onset(self->rhythm, index);
  int end = rs_note_values_written_end(self->values, index);
  add_rests(self, onset->tick);
  if (!onset->held)
    add_struck_piece(self, index, end);
  const RsScoreEvent *last = &self->score->events[self->score->event_count - 1];
  int count = last->note_count;
  if (count == 0 || last_section(self)->freely || rs_event_is_dead(self->score, last))
    return;
  while (self->tick < end)
    add_tied_piece(self, end, count);
}

void rs_builder_write(RsBuilder *self, const RsRhythm *rhythm, const RsNoteValues *values,
                      const GArray *places, int first_tick, int least_end) {
  self->rhythm = rhythm;
  self->values = values;
  self->places = places;
  self->next_place = 0;
  self->tick = first_tick;
  for (guint i = 0; i < rhythm->onsets->len; i++)
    add_onset(self, i);
  int end = MAX(self->tick, least_end);
  if (places->len > 0)
    end = MAX(end, g_array_index(places, RsChordPlace, places->len - 1).tick + 1);
  add_rests(self, (end + ticks_per_bar(self) - 1) / ticks_per_bar(self) * ticks_per_bar(self));
}
