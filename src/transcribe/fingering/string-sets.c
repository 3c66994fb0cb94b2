/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/string-sets.h"

#include "transcribe/timbre/stiffness.h"

#include <math.h>

/* How far a string may be from what is remembered of it, from its set's, and from anything. */
#define KNOWN_SCATTER 0.07F
#define SET_SCATTER 0.27F
#define UNKNOWN_SCATTER 0.9F
#define UNKNOWN_SET_COST 6.0F
/* Of SET_SCATTER, this much is shared by all the strings: the scale's length and the gauge. */
#define GUITAR_SCATTER 0.2F
/* A string known from one note that is this many deviations from its set's was measured wrongly. */
#define STRAY_DEVIATIONS 3
/* A dull string's notes err alike, so what they teach is less exact than their errors say. */
#define ERROR_FACTOR 2
/* A string that is tuned down this little is the same string, slacker. */
#define FURTHEST_SLACK 4

#define SET_STRINGS 6

/* A million times B of the open strings, from string 1. Plain steel follows from the gauge, by
 * B = π² E d² / (64 ρ L⁴ f²). Wound strings and nylon were measured on the guitars of the training
 * data, and a bass's other strings scaled from its lowest by their usual cores and tensions. */
static const struct {
  bool bass;
  float cost;
  int pitches[SET_STRINGS];
  float millionths[SET_STRINGS];
} sets[] = {
    {false, 0, {64, 59, 55, 50, 45, 40}, {21, 65, 29, 50, 95, 140}},   /* 12s with a wound third */
    {false, 0, {64, 59, 55, 50, 45, 40}, {15, 41, 110, 50, 72, 135}},  /* 10s with a plain third */
    {false, 1, {64, 59, 55, 50, 45, 40}, {19, 56, 146, 75, 121, 192}}, /* 11s */
    {false, 1, {64, 59, 55, 50, 45, 40}, {11, 29, 96, 42, 60, 115}},   /* 9s */
    {false, 1, {64, 59, 55, 50, 45, 40}, {38, 66, 126, 24, 28, 21}},   /* nylon */
    {true, 0, {43, 38, 33, 28, 23, 23}, {35, 55, 100, 180, 320, 320}},
};

static void set_string(RsSetGuess *guess, const RsInstrument *instrument, int index, float open,
                       float scatter) {
  guess->log_b[index] = open + RS_STIFFNESS_PER_SEMITONE * (float)instrument->capo;
  guess->growth[index] = RS_STIFFNESS_PER_SEMITONE;
  guess->scatter[index] = scatter;
}

/* Lower strings are thicker, and so stiffer. */
static RsSetGuess guess_anything(const RsInstrument *instrument) {
  RsSetGuess guess = {UNKNOWN_SET_COST};
  for (int i = 0; i < instrument->string_count; i++) {
    float under_a2 = (float)(45 - instrument->open_pitches[i]);
    set_string(&guess, instrument, i, logf(1e-4F) + RS_STIFFNESS_PER_SEMITONE * under_a2 / 2,
               UNKNOWN_SCATTER);
  }
  return guess;
}

int rs_string_sets_guess(const RsInstrument *instrument, RsSetGuess guesses[RS_USUAL_SETS]) {
  int count = 0;
  for (size_t set = 0; set < G_N_ELEMENTS(sets); set++) {
    if (sets[set].bass != rs_instrument_is_bass(instrument))
      continue;
    RsSetGuess *guess = &guesses[count++];
    *guess = guess_anything(instrument);
    guess->cost = sets[set].cost;
    for (int i = 0; i < MIN(instrument->string_count, SET_STRINGS); i++) {
      int slack = sets[set].pitches[i] - instrument->open_pitches[i];
      if (abs(slack) <= FURTHEST_SLACK)
        set_string(guess, instrument, i,
                   logf(sets[set].millionths[i] * 1e-6F) + RS_STIFFNESS_PER_SEMITONE * (float)slack,
                   SET_SCATTER);
    }
  }
  guesses[count++] = guess_anything(instrument);
  return count;
}

/* By how much in ln B the known strings, but for one, are stiffer than a guess has them. */
static float find_shift(const RsInstrument *instrument, const RsStringSet *known,
                        const RsSetGuess *guess, int left_out) {
  float sum = 0;
  float total = 1 / (GUITAR_SCATTER * GUITAR_SCATTER);
  for (int i = 0; i < instrument->string_count; i++) {
    float off = rs_string_set_expect(known, instrument, i + 1, 0) - guess->log_b[i];
    float scatter = hypotf(guess->scatter[i], known->strings[i].error);
    if (i == left_out || isnan(off))
      continue;
    sum += CLAMP(off, -2 * scatter, 2 * scatter) / (scatter * scatter);
    total += 1 / (scatter * scatter);
  }
  return sum / total;
}

void rs_string_sets_recall(const RsInstrument *instrument, const RsStringSet *known,
                           RsSetGuess *guess) {
  const RsSetGuess usual = *guess;
  for (int i = 0; i < instrument->string_count; i++) {
    guess->log_b[i] += find_shift(instrument, known, &usual, i);
    float log_b = rs_string_set_expect(known, instrument, i + 1, 0);
    if (isnan(log_b))
      continue;
    float error = ERROR_FACTOR * known->strings[i].error;
    float off = log_b - guess->log_b[i];
    float scatter = hypotf(usual.scatter[i], error);
    guess->cost -= logf(rs_stiffness_density(off, scatter));
    if (known->strings[i].notes == 1 && fabsf(off) > STRAY_DEVIATIONS * scatter) {
      guess->scatter[i] = fabsf(off) / 2;
      continue;
    }
    float belief = 1 - error * error / (scatter * scatter);
    guess->log_b[i] += belief * off;
    guess->growth[i] = rs_string_set_expect(known, instrument, i + 1, 1) - log_b;
    guess->scatter[i] = hypotf(KNOWN_SCATTER, error * sqrtf(belief));
  }
}
