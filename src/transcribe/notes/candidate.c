/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/candidate.h"

#include <math.h>

#define LEAST_STRENGTH 0.03f                  /* of weaker peaks, hardly any is a note */
#define LEAST_CHANCE (LEAST_STRENGTH / 1.25f) /* no lower peak is that strong */
#define CERTAINTY 0.01f                       /* how near to 0 and 1 chances are told apart */

enum { ONSET_REACH = 2, PITCH_KNOTS = 12 };

static const int sounding_frames[] = {
    -RS_CANDIDATE_PAST, -12, -6, -3, -1, 1, 2, 4, 6, 9, 13, 18, 25, RS_CANDIDATE_FUTURE};

G_STATIC_ASSERT(RS_CANDIDATE_FEATURES == 1 + 2 * ONSET_REACH + 1 + G_N_ELEMENTS(sounding_frames) +
                                             PITCH_KNOTS + 1 + RS_CANDIDATE_STATE);

void rs_impressions_gather(GArray *impressions, const RsNetwork *network, const RsChances *chances,
                           gint64 frame) {
  for (int row = 0; row < RS_NETWORK_PITCHES; row++) {
    if (chances->onset[row] < LEAST_CHANCE)
      continue;
    RsImpression impression = {frame, row};
    memcpy(impression.state, rs_network_get_state(network, row), sizeof impression.state);
    g_array_append_val(impressions, impression);
  }
}

typedef struct {
  const RsEvidence *frames;
  gint64 count, place;
} Surroundings;

static const RsChances *at(const Surroundings *around, int offset) {
  static const RsChances silence;
  gint64 index = around->place + offset;
  return index >= 0 && index < around->count ? &around->frames[index].settled : &silence;
}

static float logit(float chance) {
  return logf((chance + CERTAINTY) / (1 + CERTAINTY - chance));
}

bool rs_candidate_describe(RsCandidate *self, const RsImpression *impression,
                           const RsEvidence *frames, size_t count, gint64 place, bool for_bass) {
  Surroundings around = {frames, (gint64)count, place};
  int row = impression->row;
  float strength = rs_onset_peak_strength(at(&around, -1)->onset[row], at(&around, 0)->onset[row],
                                          at(&around, 1)->onset[row]);
  if (strength < LEAST_STRENGTH)
    return false;
  self->frame = impression->frame;
  self->row = row;
  float *feature = self->features;
  *feature++ = logit(strength);
  for (int i = -ONSET_REACH; i <= ONSET_REACH; i++)
    *feature++ = logit(at(&around, i)->onset[row]);
  for (size_t i = 0; i < G_N_ELEMENTS(sounding_frames); i++)
    *feature++ = at(&around, sounding_frames[i])->sounding[row];
  float height = (float)row * (PITCH_KNOTS - 1) / (RS_NETWORK_PITCHES - 1);
  for (int knot = 0; knot < PITCH_KNOTS; knot++)
    *feature++ = MAX(0, 1 - fabsf(height - (float)knot));
  *feature++ = for_bass;
  for (int i = 0; i < RS_CANDIDATE_STATE; i++)
    *feature++ = (float)impression->state[i] / (1 << RS_KERNEL_VALUE_BITS);
  return true;
}
