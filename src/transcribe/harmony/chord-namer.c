/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/harmony/chord-namer.h"

#include "transcribe/harmony/chord-tally.h"

#include <math.h>

/* A slice ends this long ago, by when its notes have been reported. */
#define NOTE_DELAY_SECONDS 0.1
#define SLICE_SECONDS 0.128
/* A strum is over this long after its first note. */
#define STRUM_SECONDS 0.11

/* Waiting for the usual weight of evidence would leave the name behind the guitar. */
#define STRUM_RELUCTANCE 0.4F
#define STRUCK_RELUCTANCE 0.75F
#define RINGING_RELUCTANCE 1.2F
#define STRUM_NOTES 3

/* Within one harmony a new name is shown only once it has led for this many slices. */
#define STEADY_SLICES 4
/* The name follows what was played lately: a bass that moves on, or a seventh that is added. */
#define MEMORY_SECONDS 1.5

/* The best path to a state has been in it since `start_seconds`. */
typedef struct {
  double start_seconds;
  RsChordTally tally;
} Stay;

struct RsChordNamer {
  RsChordEar *ear;
  RsNote notes[RS_SLICE_NOTES];
  int note_count;
  double seconds; /* the end of the last slice */
  double sound_seconds;
  float loudest;
  RsChordSound sound;
  bool sound_is_fresh;
  RsPowerRiff riff;
  RsChordPath path;
  Stay stays[RS_CHORD_STATES];

  RsChord shown;
  double shown_start_seconds;
  double shown_stay_seconds;
  RsChord rival;
  double rival_start_seconds;
  int rival_slices;
};

RsChordNamer *rs_chord_namer_new(void) {
  RsChordNamer *self = g_new0(RsChordNamer, 1);
  self->ear = rs_chord_ear_new(0);
  return self;
}

void rs_chord_namer_free(RsChordNamer *self) {
  if (self)
    rs_chord_ear_free(self->ear);
  g_free(self);
}

void rs_chord_namer_begin_note(RsChordNamer *self, const RsNote *note) {
  if (self->note_count == RS_SLICE_NOTES)
    return;
  RsNote *kept = &self->notes[self->note_count++];
  *kept = *note;
  kept->onset_seconds = MAX(note->onset_seconds, self->seconds);
  kept->offset_seconds = INFINITY;
}

void rs_chord_namer_end_note(RsChordNamer *self, const RsNote *note) {
  for (int i = 0; i < self->note_count; i++)
    if (self->notes[i].id == note->id)
      self->notes[i].offset_seconds = note->offset_seconds;
}

static double first_onset_from(const RsChordNamer *self, double seconds) {
  double first = INFINITY;
  for (int i = 0; i < self->note_count; i++)
    if (self->notes[i].onset_seconds >= seconds)
      first = MIN(first, self->notes[i].onset_seconds);
  return first;
}

/* Slices begin at attacks, so that two chords never share one. */
static double slice_end(const RsChordNamer *self) {
  bool struck = first_onset_from(self, self->seconds) == self->seconds;
  return MIN(self->seconds + SLICE_SECONDS,
             first_onset_from(self, self->seconds + (struck ? STRUM_SECONDS : 0)));
}

/* A spectrum serves two slices, unless an attack comes between. One with an attack inside it is
 * blurred, and is not used. */
static const RsChordSound *listen(RsChordNamer *self, const RsSignal *signal, double end,
                                  double reference_hz) {
  bool reusable = self->sound_is_fresh && first_onset_from(self, self->seconds) >= end;
  self->sound_is_fresh = false;
  if (reusable)
    return &self->sound;
  if (first_onset_from(self, self->seconds + STRUM_SECONDS) < self->seconds + 2 * STRUM_SECONDS ||
      end - self->seconds < STRUM_SECONDS)
    return NULL;
  rs_chord_ear_hear(self->ear, signal, end + NOTE_DELAY_SECONDS - RS_SPECTRUM_SECONDS, reference_hz,
                    &self->sound);
  self->sound_is_fresh = true;
  return &self->sound;
}

static RsChordEvidence take_slice(RsChordNamer *self, double end, const RsChordSound *sound) {
  const RsNote *notes[RS_SLICE_NOTES];
  for (int i = 0; i < self->note_count; i++)
    notes[i] = &self->notes[i];
  RsChordEvidence slice =
      rs_chord_evidence_gather(self->seconds, end, notes, self->note_count, sound);
  rs_chord_evidence_weigh(&slice, &self->loudest);
  for (int i = self->note_count - 1; i >= 0; i--)
    if (self->notes[i].offset_seconds < end && self->notes[i].onset_seconds < end)
      self->notes[i] = self->notes[--self->note_count];
  self->seconds = end;
  return slice;
}

static void start_afresh(RsChordNamer *self) {
  self->path = (RsChordPath){0};
  memset(self->stays, 0, sizeof self->stays);
}

static void follow(RsChordNamer *self, const RsChordEvidence *slice) {
  if (rs_power_riff_moves(&self->riff, slice))
    start_afresh(self);
  float reluctance = slice->struck >= STRUM_NOTES ? STRUM_RELUCTANCE
                     : slice->struck              ? STRUCK_RELUCTANCE
                                                  : RINGING_RELUCTANCE;
  RsChordLinks links;
  rs_chord_path_advance(&self->path, slice, reluctance, NULL, &links);
  RsChordTally fresh = {0};
  rs_chord_tally_add(&fresh, slice);
  float kept = expf(-fresh.weight / MEMORY_SECONDS);
  for (int state = 0; state < RS_CHORD_STATES; state = state ? state + 1 : 12) {
    Stay *stay = &self->stays[state];
    if (links.from[state] != state || stay->tally.weight == 0)
      *stay = (Stay){slice->start_seconds, fresh};
    else
      rs_chord_tally_blend(&stay->tally, kept, &fresh);
  }
  self->sound_seconds = slice->end_seconds;
}

static void show(RsChordNamer *self, RsChord chord, double start_seconds) {
  self->shown = chord;
  self->shown_start_seconds = MAX(start_seconds, self->shown_start_seconds);
  self->rival_slices = 0;
}

static void rename_chord(RsChordNamer *self, const RsChordEvidence *slice) {
  const Stay *stay = &self->stays[self->path.best];
  RsChord expected = rs_chord_of_state(self->path.best);
  RsChord chord = {RS_CHORD_NONE};
  if (self->path.best && rs_chord_tally_is_chord(&stay->tally, expected))
    rs_chord_tally_read(&stay->tally, expected, &chord, 1);
  if (rs_chord_equal(chord, self->shown)) {
    self->rival_slices = 0;
    return;
  }
  if (self->rival_slices == 0 || !rs_chord_equal(chord, self->rival)) {
    self->rival = chord;
    self->rival_start_seconds = slice->start_seconds;
    self->rival_slices = 0;
  }
  bool new_harmony =
      stay->start_seconds > self->shown_stay_seconds || self->shown.quality == RS_CHORD_NONE;
  bool at_once = new_harmony && chord.quality != RS_CHORD_NONE &&
                 (self->shown.quality == RS_CHORD_NONE || chord.root != self->shown.root);
  if (++self->rival_slices < STEADY_SLICES && !at_once)
    return;
  /* A name that is put right soon after it appeared was never played. */
  bool corrects = self->rival_start_seconds - stay->start_seconds < MEMORY_SECONDS / 2;
  show(self, chord, new_harmony || corrects ? stay->start_seconds : self->rival_start_seconds);
  self->shown_stay_seconds = stay->start_seconds;
}

static void rest(RsChordNamer *self) {
  if (self->seconds - self->sound_seconds <= RS_CHORD_REST_SECONDS)
    return;
  start_afresh(self);
  if (self->shown.quality != RS_CHORD_NONE)
    show(self, (RsChord){RS_CHORD_NONE}, self->sound_seconds);
}

bool rs_chord_namer_update(RsChordNamer *self, const RsSignal *signal, double reference_hz) {
  double known = (double)rs_signal_length(signal) / RS_SIGNAL_RATE - NOTE_DELAY_SECONDS;
  RsChord before = self->shown;
  while (self->seconds + SLICE_SECONDS <= known) {
    double end = slice_end(self);
    RsChordEvidence slice = take_slice(self, end, listen(self, signal, end, reference_hz));
    if (slice.bass < 0) {
      rest(self);
      continue;
    }
    follow(self, &slice);
    rename_chord(self, &slice);
  }
  return !rs_chord_equal(before, self->shown);
}

int rs_chord_namer_read(const RsChordNamer *self, RsChord *readings, int capacity) {
  if (self->shown.quality == RS_CHORD_NONE || capacity < 1)
    return 0;
  int count = rs_chord_tally_read(&self->stays[self->path.best].tally,
                                  rs_chord_of_state(self->path.best), readings, capacity);
  /* The name that is shown comes first, even while a rival leads. */
  int place = 0;
  while (place < count - 1 && !rs_chord_equal(readings[place], self->shown))
    place++;
  memmove(readings + 1, readings, place * sizeof *readings);
  readings[0] = self->shown;
  return MAX(count, 1);
}

double rs_chord_namer_get_start(const RsChordNamer *self) {
  return self->shown_start_seconds;
}
