/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/accents.h"

#include "transcribe/rhythm/pulse.h"

#include <math.h>

#define HARMONY_SECONDS 2.0 /* compared before and after a strike: about a bar */
#define NEIGHBOURS 3        /* either side, against which a strike is low or loud */
#define MAX_NEAR_STRIKES 32
#define MAX_DEVIATIONS 2.5f

/* `floor` is a spread too small to hear, so that an even performance gets no made-up accents. */
static const struct {
  double beat;
  double bar;
  float floor;
} weights[RS_TRAIT_COUNT] = {
    [RS_TRAIT_WAIT] = {0.25, 0.1, 0.2f},  [RS_TRAIT_LENGTH] = {0.1, 0.1, 0.2f},
    [RS_TRAIT_SIZE] = {0.05, 0.05, 0.2f}, [RS_TRAIT_DEPTH] = {0.1, 0.3, 3},
    [RS_TRAIT_LOUDNESS] = {0.3, 0.3, 5},  [RS_TRAIT_CHANGE] = {0.05, 0.5, 0.05f},
};

static void describe(RsAccent *accent, const RsTake *take, const GArray *strikes, guint index) {
  const RsStrike *strike = rs_strike_at(strikes, index);
  accent->lowest = RS_MAX_PITCH;
  for (guint i = 0; i < strike->note_count; i++) {
    const RsNote *note = rs_take_note(take, strike->first_note + i);
    accent->lowest = MIN(accent->lowest, note->pitch);
    accent->highest = MAX(accent->highest, note->pitch);
    accent->velocity = MAX(accent->velocity, note->velocity);
    accent->chroma[rs_pitch_class(note->pitch)] +=
        sqrtf(CLAMP((float)(note->offset_seconds - note->onset_seconds), 0.05f, 1));
  }
  double next = index + 1 < strikes->len ? strike[1].seconds : strike->offset_seconds;
  accent->traits[RS_TRAIT_WAIT] = logf(CLAMP((float)(next - strike->seconds), 0.08f, 2));
  accent->traits[RS_TRAIT_LENGTH] =
      logf(CLAMP((float)(strike->offset_seconds - strike->seconds), 0.08f, 2));
  accent->traits[RS_TRAIT_SIZE] = logf((float)strike->note_count);
}

static void compare_with_neighbours(RsAccent *accents, guint count, guint index) {
  guint first = index - MIN(index, NEIGHBOURS);
  guint end = MIN(index + NEIGHBOURS + 1, count);
  for (guint i = first; i < end; i++) {
    accents[index].traits[RS_TRAIT_DEPTH] +=
        (float)(accents[i].lowest - accents[index].lowest) / (float)(end - first);
    accents[index].traits[RS_TRAIT_LOUDNESS] +=
        (float)(accents[index].velocity - accents[i].velocity) / (float)(end - first);
  }
}

/* The cosine distance between what was played before a strike and what is played from it on. */
static float harmonic_change(const RsAccent *accents, const GArray *strikes, guint index) {
  float sides[2][12] = {{0}};
  guint end = MIN(index + MAX_NEAR_STRIKES, strikes->len);
  for (guint i = index - MIN(index, MAX_NEAR_STRIKES); i < end; i++) {
    float weight =
        1 -
        (float)(fabs(rs_strike_at(strikes, i)->seconds - rs_strike_at(strikes, index)->seconds) /
                HARMONY_SECONDS);
    for (int pitch = 0; pitch < 12 && weight > 0; pitch++)
      sides[i >= index][pitch] += weight * accents[i].chroma[pitch];
  }
  return index > 0 ? 1 - rs_chroma_likeness(sides[0], sides[1]) : 0;
}

float rs_chroma_likeness(const float a[12], const float b[12]) {
  float product = 0;
  float squares[2] = {0.01f, 0.01f};
  for (int pitch = 0; pitch < 12; pitch++) {
    product += a[pitch] * b[pitch];
    squares[0] += a[pitch] * a[pitch];
    squares[1] += b[pitch] * b[pitch];
  }
  return product / sqrtf(squares[0] * squares[1]);
}

void rs_standardise(float *values, size_t stride, guint count, float floor) {
  double sum = 0;
  double squares = 0;
  for (guint i = 0; i < count; i++) {
    sum += values[i * stride];
    squares += values[i * stride] * values[i * stride];
  }
  float mean = (float)(sum / MAX(count, 1));
  float spread = fmaxf(sqrtf(fmaxf((float)(squares / MAX(count, 1)) - mean * mean, 0)), floor);
  for (guint i = 0; i < count; i++)
    values[i * stride] =
        CLAMP((values[i * stride] - mean) / spread, -MAX_DEVIATIONS, MAX_DEVIATIONS);
}

void rs_playing_init(RsPlaying *self, const RsTake *take) {
  GArray *strikes = rs_strikes_find(take, 0);
  RsAccent *accents = g_new0(RsAccent, strikes->len + 1);
  guint chords = 0;
  for (guint i = 0; i < strikes->len; i++) {
    describe(&accents[i], take, strikes, i);
    chords += rs_strike_at(strikes, i)->note_count > 1;
  }
  for (guint i = 0; i < strikes->len; i++) {
    compare_with_neighbours(accents, strikes->len, i);
    accents[i].traits[RS_TRAIT_CHANGE] = harmonic_change(accents, strikes, i);
  }
  /* Nothing comes before the first strike, so its change is taken to be an ordinary one. */
  for (guint i = 1; i < strikes->len; i++)
    accents[0].traits[RS_TRAIT_CHANGE] +=
        accents[i].traits[RS_TRAIT_CHANGE] / (float)(strikes->len - 1);
  for (int trait = 0; trait < RS_TRAIT_COUNT; trait++) {
    rs_standardise(&accents[0].traits[trait], sizeof *accents / sizeof(float), strikes->len,
                   weights[trait].floor);
    for (guint i = 0; i < strikes->len; i++) {
      accents[i].beat += (float)weights[trait].beat * accents[i].traits[trait];
      accents[i].bar += (float)weights[trait].bar * accents[i].traits[trait];
    }
  }
  *self = (RsPlaying){take, strikes, accents,
                      fminf(2.0f * (float)chords / (float)MAX(strikes->len, 1), 1)};
}

void rs_playing_clear(RsPlaying *self) {
  g_clear_pointer(&self->strikes, g_array_unref);
  g_clear_pointer(&self->accents, g_free);
}
