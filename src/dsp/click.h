/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A metronome's clicks, placed by counting samples: a beat falls on the sample nearest to its
 * exact time, however long the track runs. Each click is a short knock above the guitar's range,
 * with no pitch for the detector to hear. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct RsClickTrack RsClickTrack;

/* How one beat sounds, and how long it lasts. */
typedef struct {
  double tempo; /* beats a minute */
  int clicks;   /* the beat's own and its subdivisions */
  bool accent;
  double gain; /* 0 to 1 */
} RsClickBeat;

/* Asked as each beat begins, `offset` samples into the block that is being rendered. */
typedef RsClickBeat (*RsClickBeatFunc)(size_t offset, void *user_data);

/* The first beat is on the first sample. */
RsClickTrack *rs_click_track_new(double sample_rate, RsClickBeatFunc func, void *user_data);
void rs_click_track_free(RsClickTrack *self);

/* Overwrites `samples`. Takes blocks of any size, with the same result. Does not allocate. */
void rs_click_track_render(RsClickTrack *self, float *samples, size_t count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsClickTrack, rs_click_track_free)
