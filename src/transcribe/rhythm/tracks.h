/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The rows of beats that may lie under some playing, before they are counted into bars. */
#pragma once

#include "transcribe/rhythm/beats.h"
#include "transcribe/rhythm/pulse.h"

typedef struct {
  RsPulse pulse;
  bool sways;
  GArray *beats; /* double */
  double tempo;
  double fit;   /* the score of the onsets, less the cost of the drift */
  int per_beat; /* slots */
  int *slots;   /* each strike's, from the first beat; they never fall */
} RsTrack;

/* An array of the RsTracks that suit the hints. There are two or more strikes. (transfer full) */
GArray *rs_tracks_propose(const GArray *strikes, const RsBeatHints *hints);

double rs_track_seconds_at(const RsTrack *self, int slot);

/* The slots of any strikes. Those outside the beats get the first or the last. (transfer full) */
int *rs_track_place(const RsTrack *self, const GArray *strikes);

/* Whether a triple pulse has every third of its beats played, as a compound metre does. */
bool rs_track_is_compound(const RsTrack *self, guint strike_count);
