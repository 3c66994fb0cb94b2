/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Samples that take the place of a sound card, for the demo and for tests. They enter where the
 * card's callback would put them, and go through all that follows. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
  double sample_rate;
  int channels;
  bool unpaced;             /* as fast as it is taken, not in real time */
  bool waits_for_recording; /* its first sample is the recording's first */
  /* Gives up to `count` interleaved frames, on a thread of its own. 0 ends the input. */
  size_t (*read)(float *frames, size_t count, void *user_data);
  void *user_data;
  GDestroyNotify destroy;
  /* Optional: whether the block just read, which starts at `position`, is lost on its way. */
  bool (*drops)(gint64 position, void *user_data);
} RsSimulatedInput;

/* Plays a copy of mono samples once, in real time, from when recording starts. */
RsSimulatedInput rs_simulated_input_for_samples(const float *samples, size_t count,
                                                double sample_rate);
