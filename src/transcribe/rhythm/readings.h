/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Scores the ways to count a track into bars. A reading is a track, a metre and a downbeat. Its
 * score is a weighted sum of cues: how well the onsets fit, how usual the tempo is, how simple the
 * page would be, what repeats from bar to bar, and what falls on the bar lines. Onsets alone can
 * mistake an off-beat for the beat, so the downbeat may lie between the track's beats. */
#pragma once

#include "transcribe/rhythm/accents.h"
#include "transcribe/rhythm/rhythm-model.h"
#include "transcribe/rhythm/tracks.h"

typedef struct {
  const RsTrack *track;
  RsMeter meter;
  int beat_slots; /* in a beat of the metre, which need not be a beat of the track */
  int bar_slots;
  int downbeat; /* the slot of one, within the first bar's worth */
  float cues[RS_READING_CUES];
  double score; /* the logarithm of its odds against the others */
} RsReading;

/* Appends an RsReading for each downbeat of each metre that suits the track and the hints. */
void rs_readings_add(GArray *readings, const RsRhythmModel *model, const RsPlaying *playing,
                     const RsTrack *track, const RsBeatHints *hints);

/* The likeliest downbeat of the likeliest track and metre, or NULL when there are no readings. */
const RsReading *rs_readings_choose(const GArray *readings);

/* Beats of its metre a minute. */
double rs_reading_tempo(const RsReading *self);
