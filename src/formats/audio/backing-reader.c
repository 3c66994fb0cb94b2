/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/backing-reader.h"

#include "formats/audio/recording-reader.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <math.h>

/* The first pass has none before it to go on from. Shorter than any attack. */
#define FADE_IN_SECONDS 0.001

struct RsBackingReader {
  char *path;
  RsRecordingReader *file;
  gint64 pass; /* in frames */
  gint64 lead;
};

RsBackingReader *rs_backing_reader_open(const RsBacking *backing, GError **error) {
  RsRecordingReader *file =
      backing->audio_path ? rs_recording_reader_open(backing->audio_path, NULL) : NULL;
  if (!file) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                _("The sound of the backing “%s” is missing or damaged."), backing->title);
    return NULL;
  }
  double rate = rs_recording_reader_get_rate(file);
  RsBackingReader *self = g_new(RsBackingReader, 1);
  *self = (RsBackingReader){g_strdup(backing->audio_path), file,
                            MAX(llround(backing->pass_seconds * rate), 1),
                            llround(backing->lead_seconds * rate)};
  return self;
}

void rs_backing_reader_free(RsBackingReader *self) {
  if (!self)
    return;
  rs_recording_reader_free(self->file);
  g_free(self->path);
  g_free(self);
}

double rs_backing_reader_get_rate(const RsBackingReader *self) {
  return rs_recording_reader_get_rate(self->file);
}

bool rs_backing_reader_reaches(RsBackingReader *self, gint64 frame) {
  gint64 needed = MIN(frame + self->lead, self->pass);
  if (rs_recording_reader_get_length(self->file) >= needed)
    return true;
  RsRecordingReader *longer = rs_recording_reader_open(self->path, NULL);
  if (longer) {
    rs_recording_reader_free(self->file);
    self->file = longer;
  }
  return rs_recording_reader_get_length(self->file) >= needed;
}

void rs_backing_reader_read(RsBackingReader *self, gint64 first, size_t count, float *samples) {
  gint64 start = first + self->lead;
  for (size_t done = 0; done < count;) {
    gint64 frame = start + (gint64)done;
    gint64 in_file = frame < 0 ? frame : frame % self->pass;
    size_t part = MIN((gint64)(count - done), self->pass - in_file);
    rs_recording_reader_read(self->file, in_file, part, samples + done);
    done += part;
  }
  gint64 fade = llround(FADE_IN_SECONDS * rs_backing_reader_get_rate(self));
  for (gint64 frame = MAX(start, 0); frame < MIN(fade, start + (gint64)count); frame++)
    samples[frame - start] *= (float)frame / (float)fade;
}
