/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi-bends.h"

#include <math.h>

#define SAMPLES 64 /* of the wheel, over a note */
#define BEND_CENTS 40
#define HIGHEST_BEND_CENTS 2400
#define RELEASED_SHARE 0.35 /* of the peak, or less, at the end */
#define VIBRATO_CENTS 12    /* from crest to trough */
#define VIBRATO_TURNS 3
/* A slide is a move towards the next note within the last moments of this one. */
#define SLIDE_SECONDS 0.08
#define SLIDE_SHARE 0.5
#define JOINED_SECONDS 0.25

static double cents_at(const GArray *wheel, double seconds) {
  guint low = 0;
  guint high = wheel->len;
  while (low < high) {
    guint middle = (low + high) / 2;
    if (g_array_index(wheel, RsWheelMove, middle).seconds <= seconds)
      low = middle + 1;
    else
      high = middle;
  }
  return low > 0 ? g_array_index(wheel, RsWheelMove, low - 1).cents : 0;
}

static int count_turns(const double *cents) {
  int turns = 0;
  double direction = 1;
  double furthest = cents[0];
  for (int i = 1; i < SAMPLES; i++) {
    double travel = (cents[i] - furthest) * direction;
    if (travel < -VIBRATO_CENTS) {
      turns++;
      direction = -direction;
    }
    if (travel > 0 || travel < -VIBRATO_CENTS)
      furthest = cents[i];
  }
  return turns;
}

/* Adds the sample that the curve misses by most as a corner, until it is close or full. */
static void trace(RsNote *note, const double *cents, double extent) {
  RsBendPoint *points = note->bend_points;
  points[0] = (RsBendPoint){0, (float)cents[0]};
  points[1] = (RsBendPoint){1, (float)cents[SAMPLES - 1]};
  for (note->bend_point_count = 2; note->bend_point_count < RS_MAX_BEND_POINTS;) {
    RsBendPoint worst = {0};
    double miss = 2 * VIBRATO_CENTS;
    for (int i = 1; i < SAMPLES; i++) {
      double position = extent * i / SAMPLES;
      double distance = fabs(cents[i] - rs_note_bend_at(note, position));
      if (distance > miss) {
        miss = distance;
        worst = (RsBendPoint){(float)position, (float)cents[i]};
      }
    }
    if (worst.position == 0)
      return;
    int at = note->bend_point_count++;
    for (; points[at - 1].position > worst.position; at--)
      points[at] = points[at - 1];
    points[at] = worst;
  }
}

static bool slides_into(const RsNote *note, const RsNote *next, const GArray *wheel, double from) {
  if (!next || next->pitch == note->pitch ||
      fabs(next->onset_seconds - note->offset_seconds) > JOINED_SECONDS)
    return false;
  double end = cents_at(wheel, note->offset_seconds - 1e-6);
  double interval = 100 * (next->pitch - note->pitch);
  return end / interval > SLIDE_SHARE && (end - cents_at(wheel, from)) / interval > SLIDE_SHARE;
}

/* A wheel that is held down from before the note retunes it. Returns the semitones, 0 or less. */
static int lowering(const double *cents) {
  int held = 0;
  for (int i = 0; i < SAMPLES; i++)
    held += cents[i] == cents[0];
  return held >= SAMPLES / 4 && cents[0] < 0 ? (int)lround(cents[0] / 100) : 0;
}

void rs_midi_bends_apply(RsNote *note, RsNote *next, const GArray *wheel) {
  double length = note->offset_seconds - note->onset_seconds;
  double extent = 1 - fmin(SLIDE_SECONDS / length, 0.5);
  if (slides_into(note, next, wheel, note->onset_seconds + extent * length))
    next->techniques |= RS_TECHNIQUE_SLIDE;
  else
    extent = 1;

  double cents[SAMPLES];
  for (int i = 0; i < SAMPLES; i++)
    cents[i] = cents_at(wheel, note->onset_seconds + extent * length * i / SAMPLES);
  int lowered = MAX(lowering(cents), -note->pitch);
  note->pitch += lowered;
  double peak = 0;
  for (int i = 0; i < SAMPLES; i++) {
    cents[i] = fmin(cents[i] - 100 * lowered, HIGHEST_BEND_CENTS);
    peak = fmax(peak, cents[i]);
  }
  if (count_turns(cents) >= VIBRATO_TURNS)
    note->techniques |= RS_TECHNIQUE_VIBRATO;
  if (peak < BEND_CENTS)
    return;
  for (int i = 0; i < SAMPLES; i++)
    cents[i] = fmax(cents[i], 0); /* a string bends only upwards */
  note->techniques |=
      RS_TECHNIQUE_BEND | (cents[SAMPLES - 1] <= RELEASED_SHARE * peak ? RS_TECHNIQUE_RELEASE : 0);
  trace(note, cents, extent);
}
