/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering-live.h"

#include "music/pitch.h"
#include "transcribe/fingering/fingering-doubts.h"
#include "transcribe/fingering/fingering-search.h"
#include "transcribe/fingering/fingering-stiffness.h"
#include "transcribe/timbre/timbre.h"

#include <math.h>

/* The search can go back this many steps, which is more than are played while a note may move. */
#define REPLAY_STEPS 32
#define KEPT_STEPS (RS_HAND_MEMORY + REPLAY_STEPS)
#define CAPACITY (2 * KEPT_STEPS)

/* A note's end is reported a little after its string is struck again. One that outlasts a newer
 * note's onset by less is no evidence, so this many nats only discourage covering a lit fret. */
#define SOUNDING_COST 0.5F

/* The search may since have thought better of a slur's first note, but what was shown binds. */
#define SLUR_GAIN 5.0F

/* The share of its twin's timbre that a note starts with, and so hands on to the next repeat. */
#define TWIN_TIMBRE_SHARE 0.5F

/* The strings are worked out again whenever the evidence has grown by a share, or by so much. */
#define RECALIBRATION_GROWTH 8
#define RECALIBRATION_NOTES 24

typedef struct {
  int shown;     /* the string that it was last said to be on */
  bool listened; /* its timbre has been heard, or it is too late for that */
  bool news;     /* its inharmonicity has yet to be told */
  RsFingeringReading reading;
} State;

/* The search as it stood before a chord. */
typedef struct {
  RsFingeringMemory memory;
  RsBeam beam;
} Checkpoint;

struct RsFingerer {
  RsInstrument instrument;
  const RsFingeringNetwork *network;
  RsFingeringView view;
  RsFingererFunc func;
  void *user_data;

  RsStep steps[CAPACITY];
  State states[CAPACITY];
  int chord_start;
  int count;
  guint32 chord_number;
  double chord_first_seconds;
  double chord_last_seconds;
  Checkpoint checkpoints[REPLAY_STEPS]; /* by the number of a chord's first step, as a ring */
  Checkpoint now;

  const RsSignal *signal;
  double reference_hz;
  RsStiffnessMeter *meter;
  RsCalibration *calibration;
  guint evidence;
  guint next_calibration;
};

RsFingerer *rs_fingerer_new(const RsInstrument *instrument, const RsStringSet *known,
                            const RsSignal *signal, RsFingererFunc func, void *user_data) {
  RsFingerer *self = g_new0(RsFingerer, 1);
  self->instrument = *instrument;
  self->network = rs_fingering_network_get(true);
  self->view = rs_fingering_view(instrument, true);
  self->func = func;
  self->user_data = user_data;
  rs_beam_init(&self->now.beam);
  self->signal = signal;
  self->reference_hz = RS_CONCERT_A_HZ;
  self->meter = rs_stiffness_meter_new();
  self->calibration = rs_calibration_new(instrument, known);
  rs_calibration_solve(self->calibration);
  return self;
}

void rs_fingerer_free(RsFingerer *self) {
  if (!self)
    return;
  rs_stiffness_meter_free(self->meter);
  rs_calibration_free(self->calibration);
  g_free(self);
}

static double get_seconds(const RsFingerer *self) {
  return self->signal ? (double)rs_signal_length(self->signal) / RS_SIGNAL_RATE
                      : self->chord_last_seconds;
}

static int first_replayable(const RsFingerer *self) {
  return MAX(self->count - REPLAY_STEPS + RS_MAX_STRINGS, 0);
}

static bool may_move(const RsFingerer *self, int index) {
  return isinf(self->steps[index].offset_seconds) &&
         get_seconds(self) - self->steps[index].onset_seconds <= RS_FINGERER_SETTLING_SECONDS;
}

static void begin_chord(RsFingerer *self, double seconds) {
  self->chord_number += self->count - self->chord_start;
  if (self->count > CAPACITY - RS_MAX_STRINGS) {
    int forgotten = self->count - KEPT_STEPS;
    memmove(self->steps, self->steps + forgotten, KEPT_STEPS * sizeof *self->steps);
    memmove(self->states, self->states + forgotten, KEPT_STEPS * sizeof *self->states);
    self->count = KEPT_STEPS;
  }
  self->chord_start = self->count;
  self->chord_first_seconds = self->chord_last_seconds = seconds;
  self->checkpoints[self->chord_number % REPLAY_STEPS] = self->now;
}

static void inherit_timbre(RsStep *step) {
  for (int string = 1; step->twin && string <= RS_MAX_STRINGS; string++)
    step->timbre_costs[string] += TWIN_TIMBRE_SHARE * (step - step->twin)->timbre_costs[string];
}

/* Returns the step's index. */
static int add_to_chord(RsFingerer *self, RsStep step) {
  for (int i = MAX(self->chord_start - 2 * RS_MAX_STRINGS, 0); i < self->chord_start; i++)
    if (isinf(self->steps[i].offset_seconds) && self->steps[i].pitch != step.pitch)
      step.costs[self->states[i].shown] = SOUNDING_COST;
  /* In order of pitch already, so that linking leaves each step beside its state. */
  int place = self->count++;
  for (; place > self->chord_start && self->steps[place - 1].pitch > step.pitch; place--) {
    self->steps[place] = self->steps[place - 1];
    self->states[place] = self->states[place - 1];
  }
  self->steps[place] = step;
  self->states[place] = (State){0};
  self->chord_last_seconds = MAX(self->chord_last_seconds, step.onset_seconds);
  rs_steps_link_chord(self->steps + self->chord_start, self->count - self->chord_start,
                      self->chord_number);
  if (self->steps[place].slur)
    self->steps[place].costs[self->states[place - self->steps[place].slur].shown] = -SLUR_GAIN;
  for (int i = self->chord_start; i < self->count; i++) {
    if (!self->states[i].listened) {
      memset(self->steps[i].timbre_costs, 0, sizeof step.timbre_costs);
      inherit_timbre(&self->steps[i]);
    }
  }
  return place;
}

/* Searches again from the chord of the step at `index`. The network reads the notes again only if
 * they have changed. */
static void replay(RsFingerer *self, int index, bool reread) {
  int first = index - self->steps[index].chord_index;
  const Checkpoint *start = &self->checkpoints[self->steps[first].number % REPLAY_STEPS];
  self->now.beam = start->beam;
  if (reread)
    self->now.memory = start->memory;
  for (int i = first; i < self->count; i++) {
    const RsStep *step = &self->steps[i];
    RsFingeringReading *reading = &self->states[i].reading;
    if (reread) {
      rs_fingering_network_advance(self->network, self->view, RS_FINGERING_FORWARDS, step,
                                   &self->now.memory);
      rs_fingering_network_read(self->network, self->view, step, &self->now.memory, NULL, reading);
    } else if (step->chord_index == 0) {
      self->checkpoints[step->number % REPLAY_STEPS].beam = self->now.beam;
    }
    RsBeamLinks links;
    rs_beam_advance(&self->now.beam, self->network, self->view, step, reading, &links);
  }
}

/* The best hand that leaves a chord's settled notes their strings, so that none is covered. */
static const RsHand *choose_hand(const RsFingerer *self, int first, int end, int own) {
  unsigned settled = 0;
  for (int i = first; i < end; i++)
    if (i != own && !may_move(self, i) && self->states[i].shown)
      settled |= 1U << self->states[i].shown;
  for (const RsHand *hand = self->now.beam.hands;
       hand < self->now.beam.hands + self->now.beam.count; hand++) {
    bool clashes = false;
    for (int i = first; i < end; i++)
      clashes |=
          (i == own || may_move(self, i)) && settled >> rs_hand_string(hand, &self->steps[i]) & 1;
    if (!clashes)
      return hand;
  }
  return NULL;
}

/* The lowest fret on a string that its chord has left free, or no string. */
static int find_free_place(const RsFingerer *self, int index) {
  const RsStep *step = &self->steps[index];
  unsigned taken = 0;
  for (int i = -step->chord_index; i < step->chord_size - step->chord_index; i++)
    taken |= 1U << self->states[index + i].shown;
  int best = 0;
  for (int string = 1; string <= RS_MAX_STRINGS; string++)
    if (step->frets[string] >= 0 && !(taken >> string & 1) &&
        (best == 0 || step->frets[string] < step->frets[best]))
      best = string;
  return best;
}

/* Moves the notes that may, from the chord of the step at `index` on, and tells of all but `own`.
 */
static void show(RsFingerer *self, int index, int own) {
  for (int first = index - self->steps[index].chord_index, end = 0; first < self->count;
       first = end) {
    end = first + self->steps[first].chord_size;
    const RsHand *hand = choose_hand(self, first, end, own);
    for (int i = first; i < end; i++) {
      const RsStep *step = &self->steps[i];
      State *state = &self->states[i];
      int before = state->shown;
      if (hand && (i == own || may_move(self, i)))
        state->shown = rs_hand_string(hand, step);
      else if (i == own && !before)
        state->shown = find_free_place(self, i);
      if (i != own && (state->shown != before || state->news))
        self->func((RsFingeringChange){step->note, state->shown, MAX(step->frets[state->shown], 0)},
                   rs_stiffness_to_timbre(&step->stiffness), self->user_data);
      state->news = false;
    }
  }
}

void rs_fingerer_begin_note(RsFingerer *self, RsNote *note) {
  RsStep fresh = rs_step_make(note, &self->instrument);
  fresh.note = note->id;
  fresh.offset_seconds = INFINITY;
  fresh.heard = true;
  if (self->count == 0 || !rs_step_joins_chord(&fresh, self->count - self->chord_start,
                                               self->chord_first_seconds, self->chord_last_seconds))
    begin_chord(self, note->onset_seconds);
  int index = add_to_chord(self, fresh);
  replay(self, index, true);
  show(self, index, index);
  rs_step_place(&self->steps[index], self->states[index].shown, note);
}

/* Returns whether that told anything. */
static bool measure(RsFingerer *self, int index) {
  RsStep *step = &self->steps[index];
  State *state = &self->states[index];
  state->listened = true;
  RsNote notes[2 * RS_MAX_STRINGS];
  guint count = 0;
  int first = MAX(index - RS_MAX_STRINGS, 0);
  for (const RsStep *near = self->steps + first;
       near < self->steps + MIN(index + RS_MAX_STRINGS, self->count); near++) {
    notes[count] = rs_note_make(near->onset_seconds, near->offset_seconds, near->pitch);
    notes[count++].techniques = near->techniques;
  }
  step->stiffness = rs_timbre_measure_note(self->meter, self->signal, self->reference_hz, notes,
                                           count, index - first, get_seconds(self));
  if (rs_calibration_add(self->calibration, step, &state->reading) &&
      ++self->evidence > self->next_calibration) {
    rs_calibration_solve(self->calibration);
    self->next_calibration =
        self->evidence + MIN(self->evidence / RECALIBRATION_GROWTH, RECALIBRATION_NOTES);
  }
  if (!step->stiffness.measured)
    return false;
  rs_calibration_judge(self->calibration, step);
  inherit_timbre(step);
  state->news = step->stiffness.inharmonicity > 0 && step->chord_size == 1;
  return true;
}

/* The notes of a chord are heard together. Returns whether that told anything. */
static bool measure_chord(RsFingerer *self, int index) {
  bool told = false;
  int first = index - self->steps[index].chord_index;
  for (int i = first; i < first + self->steps[index].chord_size; i++)
    if (!self->states[i].listened)
      told |= measure(self, i);
  return told;
}

void rs_fingerer_listen(RsFingerer *self, double reference_hz, double until_next_seconds) {
  self->reference_hz = reference_hz;
  double due = get_seconds(self) + until_next_seconds - RS_FINGERER_SETTLING_SECONDS;
  int earliest = self->count;
  for (int i = first_replayable(self); i < self->count && self->signal; i++)
    if (!self->states[i].listened && self->steps[i].onset_seconds < due && measure_chord(self, i))
      earliest = MIN(earliest, i);
  if (earliest == self->count)
    return;
  replay(self, earliest, false);
  show(self, earliest, -1);
}

static bool is_free_during(const RsFingerer *self, int string, const RsStep *step) {
  for (int i = 0; i < self->count; i++)
    if (self->states[i].shown == string && self->steps[i].onset_seconds < step->offset_seconds &&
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
  if (index >= 0) {
    RsStep *step = &self->steps[index];
    State *state = &self->states[index];
    step->offset_seconds = note->offset_seconds;
    if (self->signal && !state->listened && index >= first_replayable(self) &&
        measure(self, index)) {
      replay(self, index, false);
      show(self, index, index);
    }
    if (step->frets[state->shown] == 0 && rs_note_bend_cents(note) != 0) {
      int stopped = find_stopped_place(self, step);
      state->shown = stopped ? stopped : state->shown;
    }
    rs_step_place(step, state->shown, note);
    note->timbre = rs_stiffness_to_timbre(&step->stiffness);
    if (step->slur && step->slur <= index && self->states[index - step->slur].shown != state->shown)
      note->techniques &= ~RS_TECHNIQUES_LEGATO;
  }
  rs_doubts_settle_open_string(note);
}
