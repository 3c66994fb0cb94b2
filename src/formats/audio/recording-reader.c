/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/recording-reader.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <math.h>
#include <sndfile.h>

#define BLOCK_FRAMES 4096
/* Beyond these a header is damaged, and converting the rate would take any amount of memory. */
#define LOWEST_RATE 4000
#define HIGHEST_RATE 768000

struct RsRecordingReader {
  SNDFILE *file;
  SF_INFO info;
  gint64 position;
  float *frames;
};

RsRecordingReader *rs_recording_reader_open(const char *path, GError **error) {
  g_autoptr(RsRecordingReader) self = g_new0(RsRecordingReader, 1);
  self->file = sf_open(path, SFM_READ, &self->info);
  if (!self->file || self->info.samplerate < LOWEST_RATE || self->info.samplerate > HIGHEST_RATE) {
    g_autofree char *name = g_filename_display_basename(path);
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED,
                _("The recording “%s” is missing or damaged."), name);
    return NULL;
  }
  self->frames = g_new(float, (size_t)BLOCK_FRAMES * self->info.channels);
  return g_steal_pointer(&self);
}

void rs_recording_reader_free(RsRecordingReader *self) {
  if (!self)
    return;
  g_clear_pointer(&self->file, sf_close);
  g_free(self->frames);
  g_free(self);
}

double rs_recording_reader_get_rate(const RsRecordingReader *self) {
  return self->info.samplerate;
}

gint64 rs_recording_reader_get_length(const RsRecordingReader *self) {
  return self->info.frames;
}

void rs_recording_reader_read(RsRecordingReader *self, gint64 first, size_t count, float *samples) {
  memset(samples, 0, count * sizeof *samples);
  gint64 from = MAX(first, 0);
  gint64 end = MIN(first + (gint64)count, self->info.frames);
  if (from >= end || (from != self->position && sf_seek(self->file, from, SEEK_SET) < 0))
    return;
  int channels = self->info.channels;
  for (self->position = from; self->position < end;) {
    gint64 got = sf_readf_float(self->file, self->frames, MIN(end - self->position, BLOCK_FRAMES));
    if (got <= 0)
      return;
    for (gint64 i = 0; i < got * channels; i++)
      if (isfinite(self->frames[i]))
        samples[self->position - first + i / channels] += self->frames[i] / channels;
    self->position += got;
  }
}
