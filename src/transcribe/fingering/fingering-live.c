/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering-search.h"
#include "transcribe/fingering/fingering.h"

#include <math.h>

#define CAPACITY (4 * RS_HAND_MEMORY)

/* A note's end is reported a little after its string is struck again. One that outlasts a newer
 * note's onset by less is no evidence, so this many nats only discourage covering a lit fret. */
#define SOUNDING_COST 0.5F

/* The search may since have thought better of a slur's first note, but what was shown binds. */
#define SLUR_GAIN 120.0F

/* The search is kept as it stood before the chord in progress, which each of its notes replays. */
struct RsFingerer {
  RsInstrument instrument;
  const RsFingeringNetwork *network;
  RsFingeringView view;
  RsStep steps[CAPACITY];
  guint8 shown[CAPACITY]; /* the string that each was last said to be on */
  int chord_start;
  int count;
  guint32 chord_number;
  double chord_first_seconds;
  double chord_last_seconds;
  RsFingeringMemory memory, memory_before;
  RsBeam beam, beam_before;
};

RsFingerer *rs_fingerer_new(const RsInstrument *instrument) {
  RsFingerer *self = g_new0(RsFingerer, 1);
  self->instrument = *instrument;
  self->network = rs_fingering_network_get(true);
  self->view = rs_fingering_view(instrument, true);
  rs_beam_init(&self->beam);
  return self;
}

void rs_fingerer_free(RsFingerer *self) {
  g_free(self);
}

static void begin_chord(RsFingerer *self, double seconds) {
  self->chord_number += self->count - self->chord_start;
  if (self->count > CAPACITY - RS_MAX_STRINGS) {
    int forgotten = self->count - RS_HAND_MEMORY;
    memmove(self->steps, self->steps + forgotten, RS_HAND_MEMORY * sizeof *self->steps);
    memmove(self->shown, self->shown + forgotten, RS_HAND_MEMORY * sizeof *self->shown);
    self->count = RS_HAND_MEMORY;
  }
  self->chord_start = self->count;
  self->chord_first_seconds = self->chord_last_seconds = seconds;
  self->memory_before = self->memory;
  self->beam_before = self->beam;
}

static void add_to_chord(RsFingerer *self, RsStep step) {
  for (int i = MAX(self->chord_start - 2 * RS_MAX_STRINGS, 0); i < self->chord_start; i++)
    if (isinf(self->steps[i].offset_seconds) && self->steps[i].pitch != step.pitch)
      step.costs[self->shown[i]] = SOUNDING_COST;
  /* In order of pitch already, so that linking leaves each step beside its shown string. */
  int place = self->count++;
  for (; place > self->chord_start && self->steps[place - 1].pitch > step.pitch; place--) {
    self->steps[place] = self->steps[place - 1];
    self->shown[place] = self->shown[place - 1];
  }
  self->steps[place] = step;
  self->chord_last_seconds = MAX(self->chord_last_seconds, step.onset_seconds);
  rs_steps_link_chord(self->steps + self->chord_start, self->count - self->chord_start,
                      self->chord_number);
  if (self->steps[place].slur)
    self->steps[place].costs[self->shown[place - self->steps[place].slur]] = -SLUR_GAIN;
}

static void replay_chord(RsFingerer *self) {
  self->memory = self->memory_before;
  self->beam = self->beam_before;
  for (int i = self->chord_start; i < self->count; i++) {
    const RsStep *step = &self->steps[i];
    RsFingeringReading reading;
    RsBeamLinks links;
    rs_fingering_network_advance(self->network, self->view, RS_FINGERING_FORWARDS, step,
                                 &self->memory);
    rs_fingering_network_read(self->network, self->view, step, &self->memory, NULL, &reading);
    rs_beam_advance(&self->beam, self->network, self->view, step, &reading, &links);
  }
}

int rs_fingerer_begin_note(RsFingerer *self, RsNote *note,
                           RsFingeringChange changes[RS_MAX_STRINGS]) {
  RsStep fresh = rs_step_make(note, &self->instrument);
  fresh.note = note->id;
  fresh.offset_seconds = INFINITY;
  if (self->count == 0 || !rs_step_joins_chord(&fresh, self->count - self->chord_start,
                                               self->chord_first_seconds, self->chord_last_seconds))
    begin_chord(self, note->onset_seconds);
  add_to_chord(self, fresh);
  replay_chord(self);

  int change_count = 0;
  for (int i = self->chord_start; i < self->count; i++) {
    const RsStep *step = &self->steps[i];
    int string = rs_hand_string(&self->beam.hands[0], step);
    int fret = MAX(step->frets[string], 0);
    if (step->note == note->id) {
      note->string = string;
      note->fret = fret;
    } else if (string != self->shown[i]) {
      changes[change_count++] = (RsFingeringChange){step->note, string, fret};
    }
    self->shown[i] = string;
  }
  return change_count;
}

static bool is_free_during(const RsFingerer *self, int string, const RsStep *step) {
  for (int i = 0; i < self->count; i++)
    if (self->shown[i] == string && self->steps[i].onset_seconds < step->offset_seconds &&
        self->steps[i].offset_seconds > step->onset_seconds)
      return false;
  return true;
}

/* The free string on which it is stopped lowest, or 0. A slur keeps it where it is. */
static int find_stopped_place(const RsFingerer *self, const RsStep *step) {
  int best = 0;
  for (int string = 1; string <= RS_MAX_STRINGS && !step->slur; string++)
    if (step->frets[string] > 0 && (best == 0 || step->frets[string] < step->frets[best]) &&
        is_free_during(self, string, step))
      best = string;
  return best;
}

void rs_fingerer_end_note(RsFingerer *self, RsNote *note) {
  int index = self->count - 1;
  while (index >= 0 && self->steps[index].note != note->id)
    index--;
  if (index >= 0)
    self->steps[index].offset_seconds = note->offset_seconds;
  if (note->string == 0 || note->fret > 0 || rs_note_bend_cents(note) == 0)
    return;
  int string = index >= 0 ? find_stopped_place(self, &self->steps[index]) : 0;
  if (string == 0) {
    rs_note_remove_bend(note);
    return;
  }
  note->string = self->shown[index] = string;
  note->fret = self->steps[index].frets[string];
}
