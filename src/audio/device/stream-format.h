/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What an open device gives or takes: interleaved floats, in blocks. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Frames in a block: 5 ms at 48 kHz. An input's may be shorter. */
#define RS_BLOCK_FRAMES 256

/* What sound servers run at, so that nothing is resampled twice. */
#define RS_PREFERRED_RATE 48000

typedef struct {
  double sample_rate; /* the real one, which may differ from what was asked */
  int channels;
  bool fell_back; /* the device was missing, and this is the default one */
  /* The last channels of an input that may carry the computer's own playback. */
  int loopback_channels;
} RsStreamFormat;

/* Receives `input`, or fills `output`; the other is NULL. `time` is when the first frame passes the
 * converter, by rs_clock_now(), and `after_gap` says that the device lost frames before it. */
typedef void (*RsBlockFunc)(const float *input, float *output, size_t count, double time,
                            bool after_gap, void *user_data);

/* Copies one channel, counted from 0, out of interleaved frames. */
static inline void rs_frames_pick_channel(const float *frames, size_t count, int channels,
                                          int channel, float *samples) {
  for (size_t i = 0; i < count; i++)
    samples[i] = frames[i * channels + channel];
}
