/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What is written round the notes: slurs, accidentals, beams and tempi. */
#include "notation/score/score-private.h"

#include <glib/gi18n.h>
#include <math.h>

/* A new tempo is marked when this many bars in a row differ from the old by this share. */
#define TEMPO_CHANGE_BARS 4
#define TEMPO_CHANGE 0.08
#define HEIGHTS (7 * 12) /* from the octave under MIDI's lowest to its highest */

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
    const RsScoreEvent *start = from ? &self->events[from->event] : NULL;
    const RsScoreEvent *end = &self->events[note->event];
    if (from && end->bar - start->bar <= 1 &&
        rs_score_event_start(self, end) - rs_score_event_start(self, start) - start->ticks <=
            RS_TICKS_PER_HALF) {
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
      self->events[self->notes[next].event].note_count != 1)
    return 0;
  return self->notes[next].pitch - self->notes[event->first_note].pitch;
}

/* `in_force` holds the accidental that each line and space has so far in the bar. */
static void show_accidentals(RsScoreNote *notes, int count, gint8 *in_force) {
  for (int i = 0; i < count; i++) {
    int height = rs_spelling_height(notes[i].spelling);
    gint8 *alter = &in_force[CLAMP(height + 14, 0, HEIGHTS - 1)];
    bool shares_line = i + 1 < count && rs_spelling_height(notes[i + 1].spelling) == height &&
                       notes[i + 1].pitch != notes[i].pitch;
    notes[i].show_accidental = shares_line || *alter != notes[i].spelling.alter;
    *alter = (gint8)notes[i].spelling.alter;
  }
}

void rs_score_spell(RsScore *self) {
  gint8 signature[HEIGHTS];
  gint8 in_force[HEIGHTS];
  for (int i = 0; i < HEIGHTS; i++)
    signature[i] = (gint8)rs_key_signature_alter(rs_key_fifths(self->key), i % 7);
  memcpy(in_force, signature, sizeof in_force);
  RsChord chord = {RS_CHORD_NONE};
  for (const RsScoreEvent *event = self->events; event < self->events + self->event_count;
       event++) {
    if (event->tick == 0)
      memcpy(in_force, signature, sizeof in_force);
    if (event->chord != RS_SCORE_NONE)
      chord = self->chords[event->chord].chord;
    RsScoreNote *notes = &self->notes[event->first_note];
    if (event->note_count == 0)
      continue;
    int motion = notes->tied_from ? 0 : motion_after(self, event);
    for (int i = 0; i < event->note_count; i++)
      notes[i].spelling = notes->tied_from ? self->notes[notes[i].previous].spelling
                                           : rs_spell(notes[i].pitch, self->key, chord, motion);
    if (!notes->tied_from)
      show_accidentals(notes, event->note_count, in_force);
  }
}

/* Which of its bar's beamed groups an event is in. Bars such as 7/8 go in twos, ending in three. */
static int beam_group(const RsScore *self, const RsScoreEvent *event) {
  int span = rs_meter_is_compound(self->meter) ? self->ticks_per_beat : RS_TICKS_PER_QUARTER;
  return MIN(event->tick / span, MAX(self->ticks_per_bar / span - 1, 0));
}

static bool takes_beam(const RsScoreEvent *event) {
  return event->note_count > 0 && event->value >= 8;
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

static double tempo_of(const RsScore *self, int first_bar, int end_bar) {
  return 60.0 * (end_bar - first_bar) * rs_meter_beats_per_bar(self->meter) /
         (self->bars[end_bar - 1].end_seconds - self->bars[first_bar].start_seconds);
}

static bool pace_changes_at(const RsScore *self, int section, int bar) {
  double tempo = tempo_of(self, section, bar);
  for (int i = bar; i < bar + TEMPO_CHANGE_BARS; i++)
    if (fabs(tempo_of(self, i, i + 1) - tempo) < TEMPO_CHANGE * tempo)
      return false;
  return true;
}

static int as_mark(double tempo) {
  return (int)lround(fmin(fmax(tempo, 1), 10 * RS_MAX_TEMPO));
}

void rs_score_mark_tempi(RsScore *self) {
  int section = 0;
  for (int bar = 2; bar + TEMPO_CHANGE_BARS <= self->bar_count; bar++) {
    if (bar - section >= 2 && pace_changes_at(self, section, bar)) {
      self->bars[section].tempo_mark = as_mark(tempo_of(self, section, bar));
      section = bar;
    }
  }
  self->bars[section].tempo_mark =
      as_mark(section == 0 ? self->tempo : tempo_of(self, section, self->bar_count));
}

const char *rs_score_swing_label(const RsScore *self) {
  if (self->swing == RS_SWING_NONE)
    return NULL;
  return self->swing == RS_SWING_EIGHTHS ? _("Swing eighths") : _("Swing sixteenths");
}
