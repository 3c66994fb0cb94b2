/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Ties a device's count of frames to the system's monotonic time. Two devices, each with a crystal
 * of its own, meet through that time, so their drift never adds up.
 *
 * The time stamps of callbacks jitter, and a few are far out. The clock takes the median of the
 * latest. A plain value. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* A third of a second of blocks: outlasts a hiccup, and lags a drifting crystal by microseconds. */
#define RS_CLOCK_STAMPS 63

typedef struct {
  double sample_rate;
  double origins[RS_CLOCK_STAMPS]; /* the time of frame 0, according to each stamp */
  guint64 stamp_count;
} RsClock;

/* Seconds of g_get_monotonic_time(). */
double rs_clock_now(void);

void rs_clock_reset(RsClock *self, double sample_rate);

/* Notes when a frame passed the converter. */
void rs_clock_stamp(RsClock *self, gint64 position, double time);

/* Both need at least one stamp. */
double rs_clock_time_of(const RsClock *self, double position);
double rs_clock_position_at(const RsClock *self, double time);

/* Notices input that a sound server dropped without a word: from then on, every block is later
 * than its position says. A backlog is late too, but then catches up. All zeros is ready. */
typedef struct {
  bool in_window;
  double window_seconds; /* of sound, where the window began */
  double window_time;
  double least_lag;
  bool has_usual_lag;
  double usual_lag;
} RsLossFinder;

/* Takes each block's place in the sound, and its time. Returns 0 or, a second or two after a loss,
 * the seconds that were lost: the caller adds them to the places that follow. */
double rs_loss_finder_stamp(RsLossFinder *self, double seconds, double time);
