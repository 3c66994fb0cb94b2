/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A small convolutional network that tells where in a 4/4 bar each eighth of a track lies, from
 * the rhythm, the line and the changes of harmony for two bars around it. */
#pragma once

#include "transcribe/rhythm/accents.h"
#include "transcribe/rhythm/rhythm-model.h"
#include "transcribe/rhythm/tracks.h"

#define RS_EIGHTHS_PER_BAR 8

/* The network's input: a row for each eighth from that of the first strike on. */
typedef struct {
  int first_eighth; /* from the track's first beat */
  int count;
  float (*rows)[RS_DOWNBEAT_INPUTS]; /* free with g_free() */
} RsEighths;

/* The track's pulse is not triple. */
RsEighths rs_downbeats_describe(const RsPlaying *playing, const RsTrack *track);

/* How much likelier than chance it is, as a logarithm, that a bar starts at each of the track's
 * first eighths. */
void rs_downbeats_judge(const RsRhythmModel *model, const RsPlaying *playing, const RsTrack *track,
                        double scores[RS_EIGHTHS_PER_BAR]);

/* The logarithm of the sum of two exponentials. */
double rs_log_add(double a, double b);
