#include "audio/memory.h"

#include "audio/recorder.h"
#include "dsp/signal.h"

#include <math.h>

#define SAMPLES_PER_WRITE 8192

struct RsMemory {
  double sample_rate;
  gint64 capacity;
  RsSignal *recent; /* only as a ring of samples, which stay at the input's rate */
};

RsMemory *rs_memory_new(double seconds, double sample_rate) {
  RsMemory *self = g_new0(RsMemory, 1);
  self->sample_rate = sample_rate;
  self->capacity = (gint64)(seconds * sample_rate);
  self->recent = rs_signal_new_recent(ceil((double)self->capacity / RS_SIGNAL_RATE));
  return self;
}

void rs_memory_free(RsMemory *self) {
  rs_signal_free(self->recent);
  g_free(self);
}

double rs_memory_get_rate(const RsMemory *self) {
  return self->sample_rate;
}

void rs_memory_append(RsMemory *self, const float *samples, size_t count) {
  rs_signal_append(self->recent, samples, count, NULL);
}

bool rs_memory_save(const RsMemory *self, const char *path, double *seconds, GError **error) {
  *seconds = 0;
  RsRecorder *recorder = rs_recorder_new(path, self->sample_rate, error);
  if (!recorder)
    return false;
  bool written = true;
  gint64 end = rs_signal_length(self->recent);
  for (gint64 at = MAX(0, end - self->capacity); written && at < end; at += SAMPLES_PER_WRITE) {
    float samples[SAMPLES_PER_WRITE];
    size_t count = MIN(end - at, SAMPLES_PER_WRITE);
    rs_signal_read(self->recent, at, count, samples);
    written = rs_recorder_write(recorder, samples, count, error);
  }
  *seconds = rs_recorder_get_length(recorder) / self->sample_rate;
  return rs_recorder_finish(recorder, written ? error : NULL) && written;
}
