/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/recorder.h"

#include "formats/io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <glib/gi18n.h>
#include <math.h>
#include <sndfile.h>
#include <stdatomic.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define BYTES_PER_SAMPLE 3
/* Half of what a kill may lose. The rest is for sound on its way from the device. */
#define HEADER_SECONDS 0.125
/* What a power cut can take. */
#define SYNC_SECONDS 2.0
/* A WAV counts its bytes in 32 bits: eight hours at 48 kHz. */
#define MOST_SAMPLES ((G_GINT64_CONSTANT(0xffffffff) - 1024) / BYTES_PER_SAMPLE)
/* Left free for the take file: its fixed part, and fifteen notes a second. */
#define SPARE_BYTES 65536
#define SPARE_BYTES_PER_SECOND 3000

struct RsRecorder {
  int descriptor;
  char *folder;
  SNDFILE *file;
  double sample_rate;
  gint64 length;
  gint64 length_in_header;
  gint64 length_synced;
  GThreadPool *syncer; /* a disk can take seconds to answer, and the input must be read meanwhile */
  atomic_int sync_failure; /* an errno, which the kernel gives only once */
};

static bool fail(int code, GError **error) {
  if (code == ENOSPC || code == EDQUOT)
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NO_SPACE,
                        _("The disk is full. Free some space to record more."));
  else
    g_set_error(error, G_IO_ERROR, g_io_error_from_errno(code ? code : EIO),
                _("The recording could not be written: %s."), g_strerror(code ? code : EIO));
  return false;
}

/* The folder holds the file's name. */
static void sync_to_disk(void *recorder, void *unused) {
  RsRecorder *self = recorder;
  if (fdatasync(self->descriptor) != 0 && errno != EINVAL)
    self->sync_failure = errno;
  int cause = rs_output_sync_folder(self->folder);
  if (cause)
    self->sync_failure = cause;
}

RsRecorder *rs_recorder_new(const char *path, double sample_rate, GError **error) {
  int descriptor = open(path, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (descriptor < 0) {
    fail(errno, error);
    return NULL;
  }
  SF_INFO info = {
      .samplerate = (int)lround(sample_rate),
      .channels = 1,
      .format = SF_FORMAT_WAV | SF_FORMAT_PCM_24,
  };
  errno = 0;
  SNDFILE *file = sf_open_fd(descriptor, SFM_WRITE, &info, SF_FALSE);
  if (!file) {
    fail(errno, error);
    close(descriptor);
    return NULL;
  }
  sf_command(file, SFC_SET_CLIPPING, NULL, SF_TRUE);
  sf_command(file, SFC_UPDATE_HEADER_NOW, NULL, 0);

  RsRecorder *self = g_new(RsRecorder, 1);
  *self = (RsRecorder){.descriptor = descriptor, .file = file, .sample_rate = sample_rate};
  self->folder = g_path_get_dirname(path);
  self->syncer = g_thread_pool_new(sync_to_disk, NULL, 1, TRUE, NULL);
  return self;
}

static bool has_room(const RsRecorder *self) {
  struct statvfs disk;
  if (fstatvfs(self->descriptor, &disk) != 0 || disk.f_blocks == 0)
    return true;
  double wanted = SPARE_BYTES + SPARE_BYTES_PER_SECOND * (self->length / self->sample_rate) +
                  HEADER_SECONDS * self->sample_rate * BYTES_PER_SAMPLE;
  return (double)disk.f_bavail * disk.f_frsize >= wanted;
}

static bool checkpoint(RsRecorder *self, GError **error) {
  errno = 0;
  sf_command(self->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
  if (sf_error(self->file) != SF_ERR_NO_ERROR)
    return fail(errno, error);
  if (self->sync_failure)
    return fail(self->sync_failure, error);
  self->length_in_header = self->length;
  if (self->length - self->length_synced >= SYNC_SECONDS * self->sample_rate &&
      g_thread_pool_unprocessed(self->syncer) == 0) {
    g_thread_pool_push(self->syncer, self, NULL);
    self->length_synced = self->length;
  }
  return has_room(self) || fail(ENOSPC, error);
}

bool rs_recorder_write(RsRecorder *self, const float *samples, size_t count, GError **error) {
  if (self->length + (gint64)count > MOST_SAMPLES) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_MESSAGE_TOO_LARGE,
                        _("The take is as long as a take can be. Start another to go on."));
    return false;
  }
  errno = 0;
  sf_count_t written = sf_write_float(self->file, samples, (sf_count_t)count);
  self->length += written;
  if (written < (sf_count_t)count)
    return fail(errno, error);
  return self->length - self->length_in_header < HEADER_SECONDS * self->sample_rate ||
         checkpoint(self, error);
}

bool rs_recorder_skip(RsRecorder *self, gint64 count, GError **error) {
  g_return_val_if_fail(self->length == 0, false);
  errno = 0;
  if (count > 0 && sf_seek(self->file, count, SEEK_SET) != count)
    return fail(errno, error);
  self->length = count;
  return true;
}

gint64 rs_recorder_get_length(const RsRecorder *self) {
  return self->length;
}

bool rs_recorder_finish(RsRecorder *self, GError **error) {
  g_thread_pool_free(self->syncer, TRUE, TRUE);
  errno = 0;
  bool safe = sf_close(self->file) == 0 || fail(errno, error);
  sync_to_disk(self, NULL);
  safe = safe && (!self->sync_failure || fail(self->sync_failure, error));
  if (close(self->descriptor) != 0 && errno != EINTR && safe)
    safe = fail(errno, error);
  g_free(self->folder);
  g_free(self);
  return safe;
}
