/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/signal.h"

#include <errno.h>
#include <gio/gio.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <stdatomic.h>
#include <unistd.h>

/* 7.7 MB: most riffs never touch the disk. */
#define MEMORY_SECONDS 120

/* Short reads of the file come close together, so each thread keeps the stretch round its last. */
enum { SHORT_READ = 2048, KEPT_BEFORE = 1024, KEPT_SAMPLES = 8192 };

typedef struct {
  unsigned signal_id;
  gint64 first, end;
  float samples[KEPT_SAMPLES];
} Stretch;

struct RsSignal {
  unsigned id;    /* unlike its address, no later signal has it */
  float *samples; /* the start of a whole signal, or the ring of a recent one */
  gint64 capacity;
  gint64 length;
  bool recent;
  int file; /* what follows `samples` in a whole signal, or -1 */
};

static RsSignal *signal_new(double seconds, bool recent) {
  static atomic_uint last_id;
  RsSignal *self = g_new0(RsSignal, 1);
  self->id = ++last_id;
  self->capacity = (gint64)(seconds * RS_SIGNAL_RATE);
  self->samples = g_new(float, self->capacity);
  self->recent = recent;
  self->file = -1;
  return self;
}

RsSignal *rs_signal_new(void) {
  return signal_new(MEMORY_SECONDS, false);
}

RsSignal *rs_signal_new_for(double expected_seconds) {
  return signal_new(expected_seconds > MEMORY_SECONDS ? 0 : MEMORY_SECONDS, false);
}

RsSignal *rs_signal_new_recent(double seconds) {
  g_return_val_if_fail(seconds * RS_SIGNAL_RATE >= 1, NULL);
  return signal_new(seconds, true);
}

void rs_signal_free(RsSignal *self) {
  if (!self)
    return;
  if (self->file >= 0)
    close(self->file);
  g_free(self->samples);
  g_free(self);
}

static bool append_to_file(RsSignal *self, const float *samples, size_t count, GError **error) {
  if (self->file < 0) {
    g_autofree char *path = NULL;
    self->file = g_file_open_tmp("riffscribe-XXXXXX", &path, error);
    if (self->file < 0)
      return false;
    g_unlink(path);
  }
  const char *bytes = (const char *)samples;
  for (size_t left = count * sizeof(float); left > 0;) {
    ssize_t written = write(self->file, bytes, left);
    if (written < 0 && errno == EINTR)
      continue;
    if (written < 0) {
      int cause = errno;
      g_set_error(error, G_IO_ERROR, g_io_error_from_errno(cause),
                  _("Cannot keep working data in “%s”: %s"), g_get_tmp_dir(), g_strerror(cause));
      return false;
    }
    bytes += written;
    left -= written;
  }
  self->length += (gint64)count;
  return true;
}

bool rs_signal_append(RsSignal *self, const float *samples, size_t count, GError **error) {
  while (count > 0 && (self->recent || self->length < self->capacity)) {
    gint64 at = self->length % self->capacity;
    size_t part = MIN(count, (size_t)(self->capacity - at));
    memcpy(self->samples + at, samples, part * sizeof(float));
    self->length += (gint64)part;
    samples += part;
    count -= part;
  }
  return count == 0 || append_to_file(self, samples, count, error);
}

gint64 rs_signal_length(const RsSignal *self) {
  return self->length;
}

static void read_file(const RsSignal *self, gint64 first, gint64 end, float *samples) {
  size_t size = (end - first) * sizeof(float);
  off_t offset = (off_t)((first - self->capacity) * sizeof(float));
  if (pread(self->file, samples, size, offset) != (ssize_t)size)
    memset(samples, 0, size);
}

static void read_file_nearby(const RsSignal *self, gint64 first, gint64 end, float *samples) {
  static _Thread_local Stretch kept;
  if (kept.signal_id != self->id || first < kept.first || end > kept.end) {
    kept.signal_id = self->id;
    kept.first = MAX(first - KEPT_BEFORE, self->capacity);
    kept.end = MIN(kept.first + KEPT_SAMPLES, self->length);
    read_file(self, kept.first, kept.end, kept.samples);
  }
  memcpy(samples, kept.samples + (first - kept.first), (end - first) * sizeof(float));
}

void rs_signal_read(const RsSignal *self, gint64 first, size_t count, float *samples) {
  gint64 oldest = self->recent ? MAX(self->length - self->capacity, 0) : 0;
  gint64 at = MAX(first, oldest);
  gint64 end = MIN(first + (gint64)count, self->length);
  if (at != first || end != first + (gint64)count)
    memset(samples, 0, count * sizeof(float));
  while (at < end && (self->recent || at < self->capacity)) {
    gint64 part = MIN(end - at, self->capacity - at % self->capacity);
    memcpy(samples + (at - first), self->samples + at % self->capacity, part * sizeof(float));
    at += part;
  }
  if (end - at > SHORT_READ)
    read_file(self, at, end, samples + (at - first));
  else if (end > at)
    read_file_nearby(self, at, end, samples + (at - first));
}
