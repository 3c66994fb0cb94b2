/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Measures whether the music after a strike carries on from the music before it: in tempo, in the
 * phase of its beats, in key and in texture. */
#pragma once

#include "transcribe/rhythm/accents.h"
#include "transcribe/rhythm/rhythm-model.h"

/* The most that is looked at on either side. */
#define RS_CONTINUITY_SECONDS 13.5

/* Two runs of strikes, neither empty: from `first` up to `middle`, and from there up to `end`. */
typedef struct {
  guint first;
  guint middle;
  guint end;
} RsSides;

/* How long nothing sounds before a strike that is not the first; 0 if something does. */
double rs_silence_before(const GArray *strikes, guint index);

/* At a pause, the bars on either side are compared as well. */
void rs_continuity_describe(const RsRhythmModel *model, const RsPlaying *playing, RsSides sides,
                            bool at_pause, float cues[RS_BOUNDARY_CUES]);

/* How well a steady pulse and one harmony explain a few seconds of strikes, as a score. */
double rs_continuity_fit(const RsPlaying *playing, guint first, guint end);
