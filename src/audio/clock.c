#include "audio/clock.h"

#include <stdlib.h>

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
