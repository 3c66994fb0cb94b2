/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/clock.h"

#include <math.h>
#include <stdlib.h>

#define LOSS_WINDOW_SECONDS 1.0
/* Sound flows steadily if a window of it takes its own length to arrive, give or take this. */
#define STEADY_SECONDS 0.1
/* Silence for a smaller loss would come late enough to do more harm than the loss did. */
#define LEAST_LOSS_SECONDS 0.25

double rs_clock_now(void) {
  return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

void rs_clock_reset(RsClock *self, double sample_rate) {
  *self = (RsClock){.sample_rate = sample_rate};
}

void rs_clock_stamp(RsClock *self, gint64 position, double time) {
  self->origins[self->stamp_count++ % RS_CLOCK_STAMPS] = time - position / self->sample_rate;
}

static int compare_times(const void *a, const void *b) {
  double difference = *(const double *)a - *(const double *)b;
  return (difference > 0) - (difference < 0);
}

static double origin(const RsClock *self) {
  g_assert(self->stamp_count > 0);
  RsClock sorted = *self;
  size_t count = MIN(self->stamp_count, RS_CLOCK_STAMPS);
  qsort(sorted.origins, count, sizeof(double), compare_times);
  return sorted.origins[count / 2];
}

double rs_clock_time_of(const RsClock *self, double position) {
  return origin(self) + position / self->sample_rate;
}

double rs_clock_position_at(const RsClock *self, double time) {
  return (time - origin(self)) * self->sample_rate;
}

double rs_loss_finder_stamp(RsLossFinder *self, double seconds, double time) {
  double lag = time - seconds;
  if (!self->in_window) {
    self->in_window = true;
    self->window_seconds = seconds;
    self->window_time = time;
    self->least_lag = lag;
  }
  self->least_lag = fmin(self->least_lag, lag);
  if (seconds - self->window_seconds < LOSS_WINDOW_SECONDS)
    return 0;

  self->in_window = false;
  if (fabs(lag - (self->window_time - self->window_seconds)) > STEADY_SECONDS)
    return 0;
  if (self->has_usual_lag && self->least_lag - self->usual_lag >= LEAST_LOSS_SECONDS)
    return self->least_lag - self->usual_lag;
  self->usual_lag = self->least_lag;
  self->has_usual_lag = true;
  return 0;
}
