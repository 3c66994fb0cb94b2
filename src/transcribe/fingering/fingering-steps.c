/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering-steps.h"

#include "music/harmonics.h"

#include <math.h>

/* A strum's notes follow each other faster than any picking, and it is over this soon. */
#define STRUM_GAP_SECONDS 0.04
#define STRUM_SECONDS 0.16

/* A slide or slur comes from a note that ends about where it begins, within a chord's distance. */
#define SLUR_STEPS (2 * RS_MAX_STRINGS)
#define SLUR_GAP_SECONDS 0.25
#define SLUR_SECONDS_PER_SEMITONE 0.02
/* Live, the end of the note that was left is not known yet. That counts as a gap of this much. */
#define STILL_SOUNDING_SECONDS 0.04

/* The share that a note has in the running means of the hand's place. */
#define NOW_SHARE 0.35F
#define LATELY_SHARE 0.08F

/* The fret over which a harmonic is touched, or -1 unless its string has such a harmonic. */
static int find_node(const RsNote *note, const RsInstrument *instrument) {
  if (!(note->techniques & RS_TECHNIQUE_HARMONIC) || note->string < 1 ||
      note->string > instrument->string_count)
    return -1;
  int fret = rs_note_find_fret(note, instrument);
  int interval = note->pitch - rs_instrument_pitch_at(instrument, note->string, 0);
  return interval > 0 && rs_harmonic_interval(fret) == interval ? fret : -1;
}

RsStep rs_step_make(const RsNote *note, const RsInstrument *instrument) {
  RsStep step = {
      .onset_seconds = note->onset_seconds,
      .offset_seconds = note->offset_seconds,
      .pitch = note->pitch,
      .techniques = note->techniques,
      .stiffness = rs_stiffness_from_timbre(note->timbre),
      .ghost_cost = INFINITY,
      .timbre_weight = 1,
      .fixed = RS_STEP_FREE,
  };
  for (int string = 0; string <= RS_MAX_STRINGS; string++)
    step.frets[string] = (gint16)rs_instrument_fret_for(instrument, string, note->pitch);
  int node = find_node(note, instrument);
  if (node < 0) {
    step.techniques &= ~RS_TECHNIQUE_HARMONIC;
    return step;
  }
  /* A harmonic stays on its string, and it holds no fret down. */
  memset(step.frets, -1, sizeof step.frets);
  step.frets[note->string] = 0;
  step.node = (guint8)node;
  return step;
}

void rs_step_place(const RsStep *step, int string, RsNote *note) {
  bool harmonic = step->node > 0 && string > 0;
  if (!harmonic)
    note->techniques &= ~RS_TECHNIQUE_HARMONIC;
  note->string = string;
  note->fret = harmonic ? step->node : MAX(step->frets[string], 0);
}

bool rs_step_joins_chord(const RsStep *step, int size, double first_seconds, double last_seconds) {
  return size < RS_MAX_STRINGS && step->onset_seconds - last_seconds < STRUM_GAP_SECONDS &&
         step->onset_seconds - first_seconds < STRUM_SECONDS;
}

static int neighbour_pitch(const RsStep *step, guint32 back) {
  return step->number >= back ? (step - back)->pitch : -1;
}

/* In a chord the context is the note above; in a line, the note before last. */
static int shared_context(const RsStep *step, const RsStep *other) {
  bool has_above = step->chord_index + 1 < step->chord_size;
  bool far = has_above ? step[1].pitch == other[1].pitch
                       : neighbour_pitch(step, 2) == neighbour_pitch(other, 2);
  return 2 * (neighbour_pitch(step, 1) == neighbour_pitch(other, 1)) + far;
}

static void link_echo(RsStep *step) {
  step->echo = step->echo_context = 0;
  /* The context of the oldest must still be within the memory. */
  guint32 reach = MIN(step->number, RS_HAND_MEMORY - 3);
  for (guint32 back = step->chord_index + 1; back <= reach; back++) {
    if ((step - back)->pitch != step->pitch)
      continue;
    int context = shared_context(step, step - back);
    /* The latest stands, unless an earlier one is a clear repeat of this figure. */
    if (!step->echo || context == 3) {
      step->echo = back;
      step->echo_context = context;
    }
    if (context == 3 || back <= RS_MAX_STRINGS)
      return;
  }
}

RsPitchSet rs_step_chord_pitches(const RsStep *step) {
  RsPitchSet set = 0;
  for (int i = -step->chord_index; i < step->chord_size - step->chord_index; i++)
    set |= G_GUINT64_CONSTANT(1) << (step[i].pitch & 63);
  return set;
}

static void link_twin(RsStep *step) {
  step->twin = step->echo_context == 3 ? step->echo : 0;
  step->held = false;
  RsPitchSet pitches = rs_step_chord_pitches(step);
  guint32 reach = step->chord_size > 1 ? MIN(step->number, RS_HAND_MEMORY - RS_MAX_STRINGS) : 0;
  for (guint32 back = step->chord_index + 1; back <= reach; back++) {
    const RsStep *other = step - back;
    if (other->pitch != step->pitch)
      continue;
    int shared = rs_pitch_set_count(pitches & rs_step_chord_pitches(other));
    if (shared >= 2 && 2 * shared > MIN(step->chord_size, other->chord_size)) {
      step->twin = back;
      step->held = back == (guint32)(step->chord_index + other->chord_size - other->chord_index);
      return;
    }
  }
}

static bool is_power_chord(const RsStep *chord, int size) {
  return (size == 2 || (size == 3 && chord[2].pitch == chord[0].pitch + 12)) &&
         chord[1].pitch == chord[0].pitch + 7;
}

static void link_slur(RsStep *step) {
  step->slur = 0;
  if (!(step->techniques & RS_TECHNIQUES_LEGATO))
    return;
  double best = INFINITY;
  for (guint32 back = step->chord_index + 1; back <= MIN(step->number, SLUR_STEPS); back++) {
    const RsStep *from = step - back;
    int rise = step->pitch - from->pitch;
    double gap = isinf(from->offset_seconds) ? STILL_SOUNDING_SECONDS
                                             : step->onset_seconds - from->offset_seconds;
    if (rise == 0 || gap > SLUR_GAP_SECONDS ||
        step->techniques & (rise > 0 ? RS_TECHNIQUE_PULL : RS_TECHNIQUE_HAMMER))
      continue;
    double distance = MIN(fabs(gap), SLUR_GAP_SECONDS) + SLUR_SECONDS_PER_SEMITONE * abs(rise);
    if (distance < best) {
      best = distance;
      step->slur = back;
    }
  }
}

void rs_steps_link_chord(RsStep *chord, int size, guint32 number) {
  /* By hand, since qsort() may allocate. */
  for (int i = 1; i < size; i++) {
    RsStep step = chord[i];
    int place = i;
    for (; place > 0 && chord[place - 1].pitch > step.pitch; place--)
      chord[place] = chord[place - 1];
    chord[place] = step;
  }
  for (int i = 0; i < size; i++) {
    chord[i].number = number + i;
    chord[i].chord_index = i;
    chord[i].chord_size = size;
  }
  for (int i = 0; i < size; i++) {
    chord[i].power = is_power_chord(chord, size);
    link_echo(&chord[i]);
    link_twin(&chord[i]);
    link_slur(&chord[i]);
  }
}

RsStep *rs_steps_new(const RsNote *notes, guint note_count, const RsInstrument *instrument,
                     guint *step_count) {
  RsStep *steps = g_new(RsStep, note_count);
  guint count = 0;
  for (guint i = 0; i < note_count; i++) {
    if (notes[i].techniques & RS_TECHNIQUE_DEAD)
      continue;
    steps[count] = rs_step_make(&notes[i], instrument);
    steps[count++].note = i;
  }
  for (guint first = 0, end = 1; first < count; first = end++) {
    while (end < count && rs_step_joins_chord(&steps[end], end - first, steps[first].onset_seconds,
                                              steps[end - 1].onset_seconds))
      end++;
    rs_steps_link_chord(&steps[first], end - first, first);
  }
  *step_count = count;
  return steps;
}

void rs_hand_play(RsHand *self, const RsStep *step, int string) {
  self->strings[step->number % RS_HAND_MEMORY] = string;
  self->after[string] = step->number + 1;
  float fret = step->frets[string];
  if (fret <= 0)
    return;
  bool first = self->fret_now == 0;
  self->fret_now += (fret - self->fret_now) * (first ? 1 : NOW_SHARE);
  self->fret_lately += (fret - self->fret_lately) * (first ? 1 : LATELY_SHARE);
}
