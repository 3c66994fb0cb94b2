/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What is written round the notes: slurs, accidentals and beams. */
#include "notation/score/score-private.h"

#define HEIGHTS (7 * 12) /* from the octave under MIDI's lowest to its highest */

/* Whether a slur can reach from one event to a later one. */
static bool is_within_reach(const RsScore *self, const RsScoreEvent *from, const RsScoreEvent *to) {
  const RsScoreSection *section = rs_event_section(self, from);
  int gap =
      to->tick - from->tick - from->ticks + (to->bar > from->bar ? self->bars[from->bar].ticks : 0);
  return section == rs_event_section(self, to) && to->bar - from->bar <= 1 &&
         (gap <= RS_TICKS_PER_HALF || section->freely);
}

void rs_score_link_legato(RsScore *self) {
  int last_on[RS_MAX_STRINGS + 1];
  for (int string = 0; string <= RS_MAX_STRINGS; string++)
    last_on[string] = RS_SCORE_NONE;
  for (int i = 0; i < self->note_count; i++) {
    RsScoreNote *note = &self->notes[i];
    int before = last_on[note->string];
    if (note->string > 0)
      last_on[note->string] = i;
    if (!(note->techniques & RS_TECHNIQUES_LEGATO))
      continue;
    RsScoreNote *from = before == RS_SCORE_NONE ? NULL : &self->notes[before];
    if (from && is_within_reach(self, &self->events[from->event], &self->events[note->event])) {
      note->previous = before;
      from->next = i;
      from->legato_out = note->techniques & RS_TECHNIQUES_LEGATO;
    } else {
      note->techniques &= ~(RS_TECHNIQUE_HAMMER | RS_TECHNIQUE_PULL);
    }
  }
}

/* The semitones from a single note to the next one, or 0. */
static int motion_after(const RsScore *self, const RsScoreEvent *event) {
  int next = event->first_note + event->note_count;
  while (next < self->note_count && self->notes[next].tied_from)
    next++;
  if (event->note_count != 1 || next == self->note_count ||
      self->events[self->notes[next].event].note_count != 1 ||
      rs_event_section(self, &self->events[self->notes[next].event]) !=
          rs_event_section(self, event))
    return 0;
  return self->notes[next].pitch - self->notes[event->first_note].pitch;
}

typedef struct {
  gint8 signature[HEIGHTS]; /* the accidental that the key gives each line and space */
  gint8 in_force[HEIGHTS];  /* and the one that it has so far in the bar */
} Accidentals;

/* With no bar lines to end them, accidentals are written on every note that has one. */
static void show_accidentals(RsScoreNote *notes, int count, Accidentals *state, bool freely) {
  for (int i = 0; i < count; i++) {
    if (notes[i].techniques & RS_TECHNIQUE_DEAD)
      continue;
    int height = rs_spelling_height(notes[i].spelling);
    int line = CLAMP(height + 14, 0, HEIGHTS - 1);
    int alter = notes[i].spelling.alter;
    bool shares_line = i + 1 < count && rs_spelling_height(notes[i + 1].spelling) == height &&
                       notes[i + 1].pitch != notes[i].pitch;
    notes[i].show_accidental = shares_line || state->in_force[line] != alter ||
                               (freely && state->signature[line] != alter);
    state->in_force[line] = (gint8)alter;
  }
}

static void spell_section(RsScore *self, const RsScoreSection *section) {
  Accidentals state;
  for (int i = 0; i < HEIGHTS; i++)
    state.in_force[i] = state.signature[i] =
        (gint8)rs_key_signature_alter(rs_key_fifths(section->key), i % 7);
  const RsScoreBar *last = &self->bars[section->first_bar + section->bar_count - 1];
  RsChord chord = {RS_CHORD_NONE};
  for (int index = self->bars[section->first_bar].first_event;
       index < last->first_event + last->event_count; index++) {
    const RsScoreEvent *event = &self->events[index];
    if (event->tick == 0 && !section->freely)
      memcpy(state.in_force, state.signature, sizeof state.in_force);
    if (event->chord != RS_SCORE_NONE)
      chord = self->chords[event->chord].chord;
    if (event->note_count == 0)
      continue;
    RsScoreNote *notes = &self->notes[event->first_note];
    int motion = notes->tied_from ? 0 : motion_after(self, event);
    for (int i = 0; i < event->note_count; i++)
      notes[i].spelling = notes->tied_from ? self->notes[notes[i].previous].spelling
                                           : rs_spell(notes[i].pitch, section->key, chord, motion);
    if (!notes->tied_from)
      show_accidentals(notes, event->note_count, &state, section->freely);
  }
}

void rs_score_spell(RsScore *self) {
  for (int i = 0; i < self->section_count; i++)
    spell_section(self, &self->sections[i]);
}

/* Which of its bar's beamed groups an event is in. */
static int beam_group(const RsScore *self, const RsScoreEvent *event) {
  const RsScoreBar *bar = &self->bars[event->bar];
  int span = rs_ticks_per_group(bar->meter);
  return MIN(rs_bar_metrical_tick(bar, event->tick) / span,
             MAX(rs_ticks_per_bar(bar->meter) / span - 1, 0));
}

static bool takes_beam(const RsScoreEvent *event) {
  return event->note_count > 0 && event->value >= 8 && !event->played_ms;
}

void rs_score_beam(RsScore *self) {
  for (RsScoreEvent *event = self->events + 1; event < self->events + self->event_count; event++) {
    RsScoreEvent *before = event - 1;
    if (event->tick > 0 && takes_beam(before) && takes_beam(event) &&
        beam_group(self, before) == beam_group(self, event)) {
      before->beam = before->beam == RS_GROUP_NONE ? RS_GROUP_BEGIN : RS_GROUP_CONTINUE;
      event->beam = RS_GROUP_END;
    }
  }
}
