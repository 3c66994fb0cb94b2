/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/waveform/waveform-audio.h"

#include "formats/audio/recording-reader.h"
#include "music/take.h"

#include <gio/gio.h>
#include <math.h>

/* Hiss is not blown up to look like playing. */
#define QUIETEST_FULL_SCALE 0.03f
/* A quiet passage fills the view, but still looks quiet. */
#define MOST_MAGNIFIED 6
/* Samples are read for a view whose peaks would each be wider than this many columns. */
#define COARSEST_COLUMNS 1.5

/* Sound from some time on, as peaks or as samples. */
typedef struct {
  double start_seconds;
  double rate;
  GArray *values; /* RsPeak, or float */
  float loudest;
} Stretch;

typedef struct {
  char *path;
  double start_seconds;
  double end_seconds; /* 0 for the peaks of all of it */
} Request;

struct RsWaveformAudio {
  RsWaveformReadyFunc ready;
  void *user_data;
  char *path;
  GCancellable *cancellable;
  Stretch *peaks;
  Stretch *samples; /* or NULL */
  bool reading_samples;
};

static Stretch *stretch_new(double start_seconds, double rate, guint value_size) {
  Stretch *self = g_new(Stretch, 1);
  *self = (Stretch){start_seconds, rate, g_array_new(FALSE, TRUE, value_size), QUIETEST_FULL_SCALE};
  return self;
}

static void stretch_free(void *data) {
  Stretch *self = data;
  g_array_unref(self->values);
  g_free(self);
}

static void stretch_add_peak(Stretch *self, RsPeak peak) {
  g_array_append_val(self->values, peak);
  self->loudest = fmaxf(self->loudest, fmaxf(peak.high, -peak.low));
}

static void request_free(void *data) {
  Request *self = data;
  g_free(self->path);
  g_free(self);
}

static RsPeak peak_of(const float *values, gint64 count) {
  RsPeak peak = {values[0], values[0]};
  for (gint64 i = 1; i < count; i++)
    peak = (RsPeak){MIN(peak.low, values[i]), MAX(peak.high, values[i])};
  return peak;
}

static Stretch *read_peaks(RsRecordingReader *reader, GCancellable *cancellable) {
  Stretch *peaks = stretch_new(0, RS_PEAKS_PER_SECOND, sizeof(RsPeak));
  gint64 rate = llround(rs_recording_reader_get_rate(reader));
  gint64 length = MIN(rs_recording_reader_get_length(reader), rate * RS_MAX_TAKE_SECONDS);
  g_autofree float *second = g_new(float, rate);
  for (gint64 at = 0; at < length && !g_cancellable_is_cancelled(cancellable); at += rate) {
    rs_recording_reader_read(reader, at, rate, second);
    for (int i = 0; i < RS_PEAKS_PER_SECOND; i++) {
      gint64 first = rate * i / RS_PEAKS_PER_SECOND;
      stretch_add_peak(peaks,
                       peak_of(second + first, rate * (i + 1) / RS_PEAKS_PER_SECOND - first));
    }
  }
  return peaks;
}

static Stretch *read_samples(RsRecordingReader *reader, const Request *request) {
  double rate = rs_recording_reader_get_rate(reader);
  double first = floor(request->start_seconds * rate);
  Stretch *samples = stretch_new(first / rate, rate, sizeof(float));
  g_array_set_size(samples->values, (guint)ceil(request->end_seconds * rate - first));
  rs_recording_reader_read(reader, (gint64)first, samples->values->len,
                           (float *)samples->values->data);
  return samples;
}

static void read_in_thread(GTask *task, void *source, void *data, GCancellable *cancellable) {
  const Request *request = data;
  g_autoptr(RsRecordingReader) reader = rs_recording_reader_open(request->path, NULL);
  Stretch *stretch = NULL;
  if (reader)
    stretch =
        request->end_seconds > 0 ? read_samples(reader, request) : read_peaks(reader, cancellable);
  g_task_return_pointer(task, stretch, stretch ? stretch_free : NULL);
}

static void on_read(GObject *source, GAsyncResult *result, void *data) {
  Stretch *stretch = g_task_propagate_pointer(G_TASK(result), NULL);
  if (!stretch)
    return; /* unreadable, so not to be tried again; or cancelled, so `data` may be gone */
  RsWaveformAudio *self = data;
  const Request *request = g_task_get_task_data(G_TASK(result));
  Stretch **slot = request->end_seconds > 0 ? &self->samples : &self->peaks;
  g_clear_pointer(slot, stretch_free);
  *slot = stretch;
  self->reading_samples &= slot != &self->samples;
  self->ready(self->user_data);
}

static void start_reading(RsWaveformAudio *self, double start_seconds, double end_seconds) {
  Request request = {g_strdup(self->path), start_seconds, end_seconds};
  g_autoptr(GTask) task = g_task_new(NULL, self->cancellable, on_read, self);
  g_task_set_task_data(task, g_memdup2(&request, sizeof request), request_free);
  g_task_run_in_thread(task, read_in_thread);
}

static void forget_file(RsWaveformAudio *self) {
  g_cancellable_cancel(self->cancellable);
  g_clear_object(&self->cancellable);
  g_clear_pointer(&self->path, g_free);
  g_clear_pointer(&self->samples, stretch_free);
  self->reading_samples = false;
}

RsWaveformAudio *rs_waveform_audio_new(RsWaveformReadyFunc ready, void *user_data) {
  RsWaveformAudio *self = g_new0(RsWaveformAudio, 1);
  self->ready = ready;
  self->user_data = user_data;
  rs_waveform_audio_clear(self);
  return self;
}

void rs_waveform_audio_free(RsWaveformAudio *self) {
  forget_file(self);
  stretch_free(self->peaks);
  g_free(self);
}

void rs_waveform_audio_clear(RsWaveformAudio *self) {
  forget_file(self);
  g_clear_pointer(&self->peaks, stretch_free);
  self->peaks = stretch_new(0, RS_PEAKS_PER_SECOND, sizeof(RsPeak));
}

void rs_waveform_audio_load(RsWaveformAudio *self, const char *path) {
  forget_file(self);
  self->path = g_strdup(path);
  self->cancellable = g_cancellable_new();
  start_reading(self, 0, 0);
}

bool rs_waveform_audio_append(RsWaveformAudio *self, double seconds, RsPeak peak) {
  float loudest = self->peaks->loudest;
  while (self->peaks->values->len < round(seconds * RS_PEAKS_PER_SECOND))
    stretch_add_peak(self->peaks, peak);
  return self->peaks->loudest > loudest;
}

static bool covers(const Stretch *self, double from, double to) {
  return self && self->start_seconds <= from &&
         to <= self->start_seconds + self->values->len / self->rate;
}

/* Each column of samples reaches the next one's first, so that close up they join into a line. */
static RsPeak stretch_peak(const Stretch *self, double from, double to) {
  gint64 floats = g_array_get_element_size(self->values) / sizeof(float);
  gint64 first = MAX(0, (gint64)floor((from - self->start_seconds) * self->rate));
  gint64 end = (gint64)floor((to - self->start_seconds) * self->rate) + (floats == 1);
  end = MIN(MAX(end, first + 1), self->values->len);
  if (first >= end)
    return (RsPeak){0};
  return peak_of((float *)self->values->data + first * floats, (end - first) * floats);
}

void rs_waveform_audio_outline(RsWaveformAudio *self, double seconds, double column_seconds,
                               RsPeak *columns, int count) {
  double span = column_seconds * count;
  bool close_up = column_seconds * RS_PEAKS_PER_SECOND * COARSEST_COLUMNS < 1 && self->path;
  bool have_samples = covers(self->samples, seconds, seconds + span);
  if (close_up && !have_samples && !self->reading_samples) {
    self->reading_samples = true;
    double margin = fmax(span, 1); /* to scroll into */
    start_reading(self, seconds - margin, seconds + span + margin);
  }
  const Stretch *stretch = close_up && have_samples ? self->samples : self->peaks;
  /* A recording keeps one scale, which would otherwise pump as it scrolls. */
  float full_scale = self->peaks->loudest / (self->path ? MOST_MAGNIFIED : 1);
  for (int i = 0; i < count; i++) {
    double from = seconds + i * column_seconds;
    columns[i] = stretch_peak(stretch, from, from + column_seconds);
    full_scale = fmaxf(full_scale, fmaxf(columns[i].high, -columns[i].low));
  }
  for (int i = 0; i < count; i++)
    columns[i] = (RsPeak){columns[i].low / full_scale, columns[i].high / full_scale};
}
