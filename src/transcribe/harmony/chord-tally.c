/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/harmony/chord-tally.h"

#include <math.h>

/* A pitch class belongs to the chord when it sounds for this share of the time of the one that
 * sounds longest. Scores are in nats: they rise with the logarithm of the share, up to a limit. */
#define BELONGING_SHARE 0.22F
#define STRAY_SHARE 0.05F
#define SHARE_SCORE 4.0F
#define SURE_SCORE 3.0F
/* Guitarists leave the fifth out of seventh chords. */
#define NO_FIFTH_SCORE (-1.0F)

#define RARE_NAME_SCORE (-2.8F)
#define ROOT_POSITION_SCORE 2.0F
#define EXPECTED_ROOT_SCORE 0.7F
#define EXPECTED_THIRD_SCORE 1.0F

/* Of the notes that are lowest in turn, the bass is among the lowest that fill this share of the
 * time; one that is this many semitones above those counts half. A chord is
 * inverted only when another bass outweighs its root this many times. */
#define BASS_SHARE 0.2F
#define STRUCK_BASS_WEIGHT 2.0F
#define BASS_DOUBLING_SEMITONES 4.0F
#define INVERSION_RATIO 2.5F

/* What makes a chord: notes that sound together, for long enough, and nearly all belong to it. */
#define LEAST_TOGETHER 0.25F
#define LEAST_WEIGHT 0.2F
#define LEAST_EXPLAINED 0.6F
/* Where three notes seldom sound at once, a tune in double stops must not pass for a chord. */
#define THIN_SHARE 0.2F
#define THIN_LEAST_EXPLAINED 0.72F
#define THIN_GREATEST_RARITY 0.4F

/* A shuffle has its sixth on at least one stroke in eight, and seldom three notes at once. */
#define SHUFFLE_SHARE 0.125F
#define SHUFFLE_GREATEST_FULL 0.5F

void rs_chord_tally_add(RsChordTally *self, const RsChordEvidence *slice) {
  if (slice->bass < 0)
    return;
  float weight = slice->weight;
  self->weight += weight;
  self->together += weight * slice->together;
  self->full += slice->together == 1 ? weight : 0;
  /* A note that shows itself to be distortion's counts against the times when it passed as real. */
  for (int i = 0; i < 12; i++)
    self->classes[i] += weight * (slice->bred >> i & 1 ? -1 : slice->classes[i]);
  int octave = (slice->bass - RS_TALLY_LOWEST_BASS) / 12;
  self->basses[12 * CLAMP(octave, 0, RS_TALLY_BASSES / 12 - 1) + slice->bass % 12] +=
      weight * (slice->struck ? STRUCK_BASS_WEIGHT : 1);
}

void rs_chord_tally_blend(RsChordTally *self, float kept, const RsChordTally *other) {
  self->weight = kept * self->weight + other->weight;
  self->full = kept * self->full + other->full;
  self->together = kept * self->together + other->together;
  for (int i = 0; i < 12; i++)
    self->classes[i] = kept * self->classes[i] + other->classes[i];
  for (int i = 0; i < RS_TALLY_BASSES; i++)
    self->basses[i] = kept * self->basses[i] + other->basses[i];
}

/* As shares of the greatest. */
static void normalise(const float values[12], float shares[12]) {
  float greatest = FLT_MIN;
  for (int i = 0; i < 12; i++)
    greatest = MAX(greatest, values[i]);
  for (int i = 0; i < 12; i++)
    shares[i] = MAX(values[i], 0) / greatest;
}

/* How much each pitch class is the bass, as shares of the greatest. */
static void weigh_basses(const RsChordTally *self, float shares[12]) {
  float total = 0;
  for (int i = 0; i < RS_TALLY_BASSES; i++)
    total += self->basses[i];
  int low = 0;
  float below = self->basses[0];
  while (below < BASS_SHARE * total)
    below += self->basses[++low];
  float classes[12] = {0};
  for (int i = 0; i < RS_TALLY_BASSES; i++)
    if (self->basses[i] > 0)
      classes[i % 12] += self->basses[i] * exp2f(MIN(low - i, 0) / BASS_DOUBLING_SEMITONES);
  normalise(classes, shares);
}

/* How much each pitch class sounds, as shares of the greatest. A shuffle that rocks between the
 * fifth and sixth over its bass is heard as major, so its sixth stands for the third. */
static void weigh_classes(const RsChordTally *self, float shares[12]) {
  normalise(self->classes, shares);
  if (self->full > SHUFFLE_GREATEST_FULL * self->weight)
    return;
  float basses[12];
  weigh_basses(self, basses);
  for (int root = 0; root < 12; root++) {
    float *sixth = &shares[(root + 9) % 12];
    float *third = &shares[(root + 4) % 12];
    if (basses[root] == 1 && shares[root] == 1 && shares[(root + 7) % 12] > BELONGING_SHARE &&
        *sixth > SHUFFLE_SHARE && MAX(*third, shares[(root + 3) % 12]) < *sixth / 2) {
      *third = MAX(*third + *sixth, 2 * BELONGING_SHARE);
      *sixth = 0;
    }
  }
}

static float score_chord(RsChord chord, RsChord expected, const float belonging[12],
                         const float basses[12]) {
  const unsigned thirds = 1 << 3 | 1 << 4;
  const unsigned sevenths = 1 << 10 | 1 << 11;
  unsigned intervals = rs_chord_pitch_classes((RsChord){chord.quality});
  float score =
      RARE_NAME_SCORE * rs_chord_rarity(chord.quality) + ROOT_POSITION_SCORE * basses[chord.root];
  for (unsigned rest = intervals; rest; rest &= rest - 1) {
    int interval = __builtin_ctz(rest);
    float note = belonging[(chord.root + interval) % 12];
    score += interval == 7 && intervals & sevenths ? MAX(note, NO_FIFTH_SCORE) : note;
  }
  if (expected.quality != RS_CHORD_NONE && expected.root == chord.root) {
    score += EXPECTED_ROOT_SCORE;
    if (intervals & thirds & rs_chord_pitch_classes((RsChord){expected.quality}))
      score += EXPECTED_THIRD_SCORE;
  }
  return score;
}

static RsChord with_bass(RsChord chord, const float basses[12]) {
  unsigned classes = rs_chord_pitch_classes(chord);
  float heaviest = INVERSION_RATIO * basses[chord.root];
  for (int i = 0; i < 12; i++) {
    if (classes >> i & 1 && basses[i] > heaviest && basses[i] * INVERSION_RATIO > 1) {
      heaviest = basses[i];
      chord.bass = i;
    }
  }
  return chord;
}

int rs_chord_tally_read(const RsChordTally *self, RsChord expected, RsChord *readings,
                        int capacity) {
  if (self->weight == 0)
    return 0;
  float belonging[12];
  float basses[12];
  weigh_classes(self, belonging);
  weigh_basses(self, basses);
  for (int i = 0; i < 12; i++)
    belonging[i] =
        MIN(SHARE_SCORE * logf((belonging[i] + STRAY_SHARE) / (BELONGING_SHARE + STRAY_SHARE)),
            SURE_SCORE);
  float scores[RS_CHORD_STATES];
  for (int state = 12; state < RS_CHORD_STATES; state++)
    scores[state] = score_chord(rs_chord_of_state(state), expected, belonging, basses);

  int count = MIN(capacity, RS_CHORD_STATES - 12);
  for (int i = 0; i < count; i++) {
    int best = 12;
    for (int state = 12; state < RS_CHORD_STATES; state++)
      best = scores[state] > scores[best] ? state : best;
    scores[best] = -INFINITY;
    readings[i] = with_bass(rs_chord_of_state(best), basses);
  }
  return count;
}

bool rs_chord_tally_is_chord(const RsChordTally *self, RsChord expected) {
  RsChord best;
  if (self->weight < LEAST_WEIGHT || self->together < LEAST_TOGETHER * self->weight ||
      !rs_chord_tally_read(self, expected, &best, 1))
    return false;
  float shares[12];
  weigh_classes(self, shares);
  unsigned classes = rs_chord_pitch_classes(best);
  int present = 0;
  float explained = 0;
  float total = 0;
  for (int i = 0; i < 12; i++) {
    float own = classes >> i & 1 ? shares[i] : 0;
    present += own > BELONGING_SHARE / 2;
    explained += own;
    total += shares[i];
  }
  if (present < MIN(__builtin_popcount(classes), 3))
    return false;
  if (self->full > THIN_SHARE * self->weight)
    return explained > LEAST_EXPLAINED * total;
  return explained > THIN_LEAST_EXPLAINED * total &&
         rs_chord_rarity(best.quality) < THIN_GREATEST_RARITY;
}
