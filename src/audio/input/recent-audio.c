/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/recent-audio.h"

#include "audio/input/recorder.h"
#include "dsp/signal.h"

#include <math.h>

#define SAMPLES_PER_WRITE 8192

struct RsRecentAudio {
  double sample_rate;
  gint64 capacity;
  RsSignal *recent; /* only as a ring of samples, which stay at the input's rate */
};

RsRecentAudio *rs_recent_audio_new(double seconds, double sample_rate) {
  RsRecentAudio *self = g_new0(RsRecentAudio, 1);
  self->sample_rate = sample_rate;
  self->capacity = (gint64)(seconds * sample_rate);
  self->recent = rs_signal_new_recent(ceil((double)self->capacity / RS_SIGNAL_RATE));
  return self;
}

void rs_recent_audio_free(RsRecentAudio *self) {
  rs_signal_free(self->recent);
  g_free(self);
}

double rs_recent_audio_get_rate(const RsRecentAudio *self) {
  return self->sample_rate;
}

void rs_recent_audio_append(RsRecentAudio *self, const float *samples, size_t count) {
  rs_signal_append(self->recent, samples, count, NULL);
}

bool rs_recent_audio_save(const RsRecentAudio *self, const char *path, double *seconds,
                          GError **error) {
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
