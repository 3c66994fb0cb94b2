#include "audio/memory.h"

#include "audio/recorder.h"

#define SAMPLES_PER_WRITE 8192

struct RsMemory {
  double sample_rate;
  gint64 capacity;
  gint64 length; /* of all that was ever appended */
  float *samples;
};

RsMemory *rs_memory_new(double seconds, double sample_rate) {
  RsMemory *self = g_new0(RsMemory, 1);
  self->sample_rate = sample_rate;
  self->capacity = (gint64)(seconds * sample_rate);
  self->samples = g_new(float, self->capacity);
  return self;
}

void rs_memory_free(RsMemory *self) {
  g_free(self->samples);
  g_free(self);
}

double rs_memory_get_rate(const RsMemory *self) {
  return self->sample_rate;
}

void rs_memory_append(RsMemory *self, const float *samples, size_t count) {
  while (count > 0) {
    gint64 at = self->length % self->capacity;
    size_t part = MIN(count, (size_t)(self->capacity - at));
    memcpy(self->samples + at, samples, part * sizeof(float));
    self->length += (gint64)part;
    samples += part;
    count -= part;
  }
}

bool rs_memory_save(const RsMemory *self, const char *path, double *seconds, GError **error) {
  *seconds = 0;
  RsRecorder *recorder = rs_recorder_new(path, self->sample_rate, error);
  if (!recorder)
    return false;
  bool written = true;
  for (gint64 next = MAX(0, self->length - self->capacity); written && next < self->length;) {
    gint64 at = next % self->capacity;
    gint64 part = MIN(MIN(self->length - next, self->capacity - at), SAMPLES_PER_WRITE);
    written = rs_recorder_write(recorder, self->samples + at, part, error);
    next += part;
  }
  *seconds = rs_recorder_get_length(recorder) / self->sample_rate;
  return rs_recorder_finish(recorder, written ? error : NULL) && written;
}
