/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How much each strike sounds like the start of a beat or of a bar. */
#pragma once

#include "music/strikes.h"

typedef enum {
  RS_TRAIT_WAIT, /* until the next strike */
  RS_TRAIT_LENGTH,
  RS_TRAIT_SIZE,  /* in notes */
  RS_TRAIT_DEPTH, /* under its neighbours in pitch */
  RS_TRAIT_LOUDNESS,
  RS_TRAIT_CHANGE, /* of harmony */
  RS_TRAIT_COUNT,
} RsTrait;

typedef struct {
  float traits[RS_TRAIT_COUNT]; /* in standard deviations from the mean of all the strikes */
  float beat;                   /* long, loud, full and low notes fall on beats; 0 on average */
  float bar;                    /* and with a change of harmony, on bar lines */
  float chroma[12];             /* the weight of each pitch class, by the length of its notes */
  int lowest;
  int highest;
  int velocity;
} RsAccent;

/* What the rhythm is found from. */
typedef struct {
  const RsTake *take;
  GArray *strikes;
  RsAccent *accents; /* one for each strike */
  float chordal;     /* from 0 for a single line to 1 for playing in chords */
} RsPlaying;

void rs_playing_init(RsPlaying *self, const RsTake *take);
void rs_playing_clear(RsPlaying *self);

/* From 1 for two weights of pitch classes in the same proportions, to 0. */
float rs_chroma_likeness(const float a[12], const float b[12]);

/* Makes values that lie `stride` floats apart standard deviations from their mean, within limits.
 * A spread under `floor` is too small to hear, and is not magnified. */
void rs_standardise(float *values, size_t stride, guint count, float floor);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RsPlaying, rs_playing_clear)
