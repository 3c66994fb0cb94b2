/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/tuning/tuning-cues.h"

#include "music/pitch.h"
#include "transcribe/tuning/stray-ring.h"

#include <math.h>

#define MOST_SHAPES 300
#define MOST_MOMENTS 3000
#define STRUM_SECONDS 0.08  /* a shape is what sounds this long after an attack */
#define LOOK_BACK_NOTES 12  /* for those that still ring */
#define FULL_SECONDS 0.15   /* shorter notes are false more often */
#define PLAYED_WEIGHT 0.6f  /* a pitch with less is not surely played */
#define STRAY_SHARE 0.0005f /* of all the notes may be ghosts of any one pitch */
#define MOST_UNUSED_FRETS 7
#define FINGERS 4
#define WIDEST_SPAN 4
#define FULL_CHORD 4       /* notes */
#define OPEN_CHORD_FRETS 3 /* C, G and D reach it; the open chords that do not are often barred */
#define EASY_EFFORT 3.2f   /* that of a barre chord */
#define NO_HAND 100.0f

typedef struct {
  guint8 pitches[RS_MAX_STRINGS]; /* rising, and then zeros */
  float count;
} Shape;

struct RsTuningEvidence {
  float played[RS_MAX_PITCH + 1]; /* each note counts as far as it is believed */
  float total;
  float rang[RS_MAX_PITCH + 1]; /* the take's stray ring, from 0 to 1 */
  Shape shapes[MOST_SHAPES];
  int shape_count;
};

static bool is_fretted(const RsNote *note) {
  return !(note->techniques & (RS_TECHNIQUE_DEAD | RS_TECHNIQUE_HARMONIC));
}

static float belief_in(const RsNote *note) {
  double seconds = note->offset_seconds - note->onset_seconds;
  return is_fretted(note) * note->confidence * note->confidence * MIN(1, seconds / FULL_SECONDS);
}

static int compare_bytes(const void *a, const void *b) {
  return *(const guint8 *)a - *(const guint8 *)b;
}

static void add_shape(RsTuningEvidence *self, const RsTake *take, guint last) {
  Shape shape = {.count = 1};
  int count = 0;
  double seconds = rs_take_note(take, last)->onset_seconds + STRUM_SECONDS;
  for (guint i = last - MIN(last, LOOK_BACK_NOTES); i <= last && count < RS_MAX_STRINGS; i++) {
    const RsNote *note = rs_take_note(take, i);
    if (note->offset_seconds > seconds && belief_in(note) > 0.4f)
      shape.pitches[count++] = note->pitch;
  }
  if (count < 2)
    return;
  qsort(shape.pitches, count, 1, compare_bytes);
  for (int i = 0; i < self->shape_count; i++)
    if (memcmp(self->shapes[i].pitches, shape.pitches, sizeof shape.pitches) == 0) {
      self->shapes[i].count++;
      return;
    }
  if (self->shape_count < MOST_SHAPES)
    self->shapes[self->shape_count++] = shape;
}

RsTuningEvidence *rs_tuning_evidence_new(const RsTake *take) {
  RsTuningEvidence *self = g_new0(RsTuningEvidence, 1);
  guint step = take->notes->len / MOST_MOMENTS + 1;
  for (guint i = take->notes->len; i-- > 0;) {
    const RsNote *note = rs_take_note(take, i);
    double next = i + 1 < take->notes->len ? note[1].onset_seconds : INFINITY;
    if (next > note->onset_seconds + STRUM_SECONDS && i % step == 0)
      add_shape(self, take, i);
    self->total += belief_in(note);
    self->played[note->pitch] += belief_in(note);
  }
  for (int pitch = 0; pitch <= RS_MAX_PITCH; pitch++)
    self->rang[pitch] = (float)take->stray_ring[pitch] / RS_STRAY_RING_FULL;
  return self;
}

void rs_tuning_evidence_free(RsTuningEvidence *self) {
  g_free(self);
}

/* Each finger, each fret of stretch and each skipped string is some trouble. */
static float effort_of(const int *frets, int count, int skipped, bool *is_open) {
  int lowest = G_MAXINT, highest = 0, fingers = 0, at_lowest = 0;
  for (int i = 0; i < count; i++)
    if (frets[i] > 0) {
      lowest = MIN(lowest, frets[i]);
      highest = MAX(highest, frets[i]);
      fingers++;
    }
  *is_open = fingers < count && highest == OPEN_CHORD_FRETS && fingers >= 2 && skipped == 0;
  if (fingers == 0)
    return 0.5f * skipped;
  bool can_barre = true; /* no open string lies under it */
  for (int i = 0; i < count; i++) {
    at_lowest += frets[i] == lowest;
    can_barre &= frets[i] > 0 || at_lowest == 0;
  }
  int span = highest - lowest, barred = can_barre ? fingers - at_lowest + 1 : fingers;
  if (span > WIDEST_SPAN || barred > FINGERS + 1)
    return NO_HAND;
  return 0.25f * (fingers + barred) + 0.15f * span * span + 0.5f * skipped +
         (fingers < count ? 0.3f : 0.05f) * lowest;
}

/* The least, with the pitches on strings in the same order. */
static float least_effort(const Shape *shape, const RsInstrument *instrument, bool *is_open) {
  int count = (int)strnlen((const char *)shape->pitches, RS_MAX_STRINGS);
  float least = NO_HAND;
  for (unsigned strings = 1; strings < 1U << instrument->string_count; strings++) {
    int frets[RS_MAX_STRINGS], placed = 0;
    bool open = false;
    if (__builtin_popcount(strings) != count)
      continue;
    for (int string = instrument->string_count; string >= 1; string--)
      if (strings >> (string - 1) & 1) {
        frets[placed] = rs_instrument_fret_for(instrument, string, shape->pitches[placed]);
        if (frets[placed] < 0)
          break;
        placed++;
      }
    int skipped = (int)g_bit_storage(strings) - __builtin_ctz(strings) - count;
    float effort = placed < count ? NO_HAND : effort_of(frets, count, skipped, &open);
    if (effort < least) {
      least = effort;
      *is_open = open;
    }
  }
  return least;
}

/* Grows ever more slowly: the hundredth bar of a riff is no news. */
static float damped(float amount) {
  return copysignf(log1pf(fabsf(amount)), amount);
}

static void weigh_shapes(const RsTuningEvidence *self, const RsInstrument *instrument,
                         float cues[RS_CUE_COUNT]) {
  float all = 1, impossible = 0, effort = 0, open = 0;
  for (const Shape *shape = self->shapes; shape < self->shapes + self->shape_count; shape++) {
    bool is_open = false, is_full = shape->pitches[FULL_CHORD - 1] > 0;
    float weight = sqrtf(shape->count), least = least_effort(shape, instrument, &is_open);
    all += weight;
    impossible += weight * (least >= NO_HAND);
    effort += weight * CLAMP(least - EASY_EFFORT, 0, 3);
    open += weight * (is_full && is_open);
  }
  cues[RS_CUE_IMPOSSIBLE] = damped(impossible);
  cues[RS_CUE_EFFORT] = effort / sqrtf(all);
  cues[RS_CUE_OPEN_CHORDS] = open / sqrtf(all);
}

static float count_at(const float *counts, int pitch) {
  return pitch >= 0 && pitch <= RS_MAX_PITCH ? counts[pitch] : 0;
}

static void weigh_ring(const RsTuningEvidence *self, const RsInstrument *instrument,
                       float cues[RS_CUE_COUNT]) {
  static const int intervals[] = {0, 12, 19, 24}; /* of the first four partials */
  bool counted[RS_MAX_PITCH + 1] = {0};
  for (int string = 1; string <= instrument->string_count; string++)
    for (int i = 0; i < (int)G_N_ELEMENTS(intervals); i++) {
      int pitch = MIN(rs_instrument_pitch_at(instrument, string, intervals[i]), RS_MAX_PITCH);
      cues[RS_CUE_RING] += counted[pitch] ? 0 : self->rang[pitch];
      counted[pitch] = true;
      if (RS_CUE_RING_FIRST + i <= RS_CUE_RING_THIRD)
        cues[RS_CUE_RING_FIRST + i] += self->rang[pitch];
    }
}

void rs_tuning_evidence_weigh(const RsTuningEvidence *self, const RsInstrument *instrument,
                              float cues[RS_CUE_COUNT]) {
  memset(cues, 0, RS_CUE_COUNT * sizeof *cues);
  int bottom = RS_MAX_PITCH, lowest = 0;
  for (int string = 1; string <= instrument->string_count; string++) {
    int pitch = rs_instrument_pitch_at(instrument, string, 0);
    float played = count_at(self->played, pitch);
    bottom = MIN(bottom, pitch);
    cues[RS_CUE_OPEN_PITCHES] += damped(played) - damped(count_at(self->played, pitch + 12));
  }
  float strays = STRAY_SHARE * self->total, too_low = 0;
  for (int pitch = 0; pitch < bottom; pitch++)
    too_low += MAX(self->played[pitch] - strays, 0);
  while (lowest < RS_MAX_PITCH && self->played[lowest] < PLAYED_WEIGHT + strays)
    lowest++;
  cues[RS_CUE_TOO_LOW] = damped(4 * too_low);
  cues[RS_CUE_LOWEST_OPEN] = lowest == bottom ? damped(self->played[lowest]) : 0;
  cues[RS_CUE_UNUSED_FRETS] = CLAMP(lowest - bottom, 0, MOST_UNUSED_FRETS);
  weigh_shapes(self, instrument, cues);
  weigh_ring(self, instrument, cues);
}
