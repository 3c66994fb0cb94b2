/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/accents.h"

#include "transcribe/rhythm/pulse.h"

#include <math.h>

#define HARMONY_SECONDS 2.0 /* compared before and after a strike: about a bar */
#define NEIGHBOURS 3        /* either side, against which a strike is low or loud */
#define MAX_NEAR_STRIKES 32
#define MAX_DEVIATIONS 2.5f

enum { WAIT, LENGTH, SIZE, DEPTH, LOUDNESS, CHANGE, CUES };

typedef struct {
  float cues[CUES];
  float chroma[12];
  int lowest;
  int velocity;
} Traits;

/* `floor` is a spread too small to hear, so that an even performance gets no made-up accents. */
static const struct {
  double beat;
  double bar;
  float floor;
} weights[CUES] = {
    [WAIT] = {0.25, 0.1, 0.2f}, [LENGTH] = {0.1, 0.1, 0.2f}, [SIZE] = {0.05, 0.05, 0.2f},
    [DEPTH] = {0.1, 0.3, 3},    [LOUDNESS] = {0.3, 0.3, 5},  [CHANGE] = {0.05, 0.5, 0.05f},
};

static void describe(Traits *traits, const RsTake *take, const GArray *strikes, guint index) {
  const RsStrike *strike = rs_strike_at(strikes, index);
  traits->lowest = RS_MAX_PITCH;
  for (guint i = 0; i < strike->note_count; i++) {
    const RsNote *note = rs_take_note(take, strike->first_note + i);
    traits->lowest = MIN(traits->lowest, note->pitch);
    traits->velocity = MAX(traits->velocity, note->velocity);
    traits->chroma[rs_pitch_class(note->pitch)] +=
        sqrtf(CLAMP((float)(note->offset_seconds - note->onset_seconds), 0.05f, 1));
  }
  double next = index + 1 < strikes->len ? strike[1].seconds : strike->offset_seconds;
  traits->cues[WAIT] = logf(CLAMP((float)(next - strike->seconds), 0.08f, 2));
  traits->cues[LENGTH] = logf(CLAMP((float)(strike->offset_seconds - strike->seconds), 0.08f, 2));
  traits->cues[SIZE] = logf((float)strike->note_count);
}

static void compare_with_neighbours(Traits *traits, guint count, guint index) {
  guint first = index - MIN(index, NEIGHBOURS);
  guint end = MIN(index + NEIGHBOURS + 1, count);
  for (guint i = first; i < end; i++) {
    traits[index].cues[DEPTH] +=
        (float)(traits[i].lowest - traits[index].lowest) / (float)(end - first);
    traits[index].cues[LOUDNESS] +=
        (float)(traits[index].velocity - traits[i].velocity) / (float)(end - first);
  }
}

/* The cosine distance between what was played before a strike and what is played from it on. */
static float harmonic_change(const Traits *traits, const GArray *strikes, guint index) {
  float sides[2][12] = {{0}};
  guint end = MIN(index + MAX_NEAR_STRIKES, strikes->len);
  for (guint i = index - MIN(index, MAX_NEAR_STRIKES); i < end; i++) {
    float weight =
        1 -
        (float)(fabs(rs_strike_at(strikes, i)->seconds - rs_strike_at(strikes, index)->seconds) /
                HARMONY_SECONDS);
    for (int pitch = 0; pitch < 12 && weight > 0; pitch++)
      sides[i >= index][pitch] += weight * traits[i].chroma[pitch];
  }
  float product = 0;
  float squares[2] = {0};
  for (int pitch = 0; pitch < 12; pitch++) {
    product += sides[0][pitch] * sides[1][pitch];
    squares[0] += sides[0][pitch] * sides[0][pitch];
    squares[1] += sides[1][pitch] * sides[1][pitch];
  }
  return squares[0] > 0 ? 1 - product / sqrtf(squares[0] * squares[1]) : 0.5f;
}

static void add_cue(RsAccent *accents, const Traits *traits, guint count, int cue) {
  double sum = 0;
  double squares = 0;
  for (guint i = 0; i < count; i++) {
    sum += traits[i].cues[cue];
    squares += traits[i].cues[cue] * traits[i].cues[cue];
  }
  float mean = (float)(sum / count);
  float spread = fmaxf(sqrtf(fmaxf((float)(squares / count) - mean * mean, 0)), weights[cue].floor);
  for (guint i = 0; i < count; i++) {
    float deviations =
        CLAMP((traits[i].cues[cue] - mean) / spread, -MAX_DEVIATIONS, MAX_DEVIATIONS);
    accents[i].beat += weights[cue].beat * deviations;
    accents[i].bar += weights[cue].bar * deviations;
    if (cue == DEPTH)
      accents[i].depth = deviations;
  }
}

RsAccent *rs_accents_measure(const RsTake *take, const GArray *strikes) {
  g_autofree Traits *traits = g_new0(Traits, strikes->len);
  for (guint i = 0; i < strikes->len; i++)
    describe(&traits[i], take, strikes, i);
  for (guint i = 0; i < strikes->len; i++) {
    compare_with_neighbours(traits, strikes->len, i);
    traits[i].cues[CHANGE] = harmonic_change(traits, strikes, i);
  }
  RsAccent *accents = g_new0(RsAccent, strikes->len);
  for (int cue = 0; cue < CUES; cue++)
    add_cue(accents, traits, strikes->len, cue);
  return accents;
}
