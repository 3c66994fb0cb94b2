/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/recording.h"

#include "dsp/resampler.h"
#include "formats/audio/mixdown.h"
#include "formats/io/input.h"
#include "formats/io/output.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <math.h>
#include <sndfile.h>
#include <sys/stat.h>
#include <unistd.h>

#define BLOCK 4096
#define FADE_SECONDS 0.004
#define MIXED_PEAK 0.98F
#define OPUS_RATE 48000
/* libsndfile's scale runs from 256 kbit/s at 0 to 6 at 1. This is 96, ample for one channel. */
#define OPUS_COMPRESSION 0.64
/* Of 24 bits, within a plain WAV file's 4 GB. */
#define MOST_WAV_FRAMES 1400000000

#define FORMAT_WAV (SF_FORMAT_WAV | SF_FORMAT_PCM_24)
#define FORMAT_LONG_WAV (SF_FORMAT_RF64 | SF_FORMAT_PCM_24)
#define FORMAT_FLOAT_WAV (SF_FORMAT_RF64 | SF_FORMAT_FLOAT)
#define FORMAT_FLAC (SF_FORMAT_FLAC | SF_FORMAT_PCM_24)
#define FORMAT_OPUS (SF_FORMAT_OGG | SF_FORMAT_OPUS)

typedef struct {
  RsAudioReader *reader; /* the source, or else: */
  RsMixdown *mixdown;
  RsOutput *output;
  SNDFILE *file;
  RsResampler *resampler; /* NULL when the rate stays */
  int cause;              /* the errno of the first failure */
  double rate;
  const RsSpan *spans;
  guint count;
  guint next;    /* the first span that is not finished */
  gint64 passed; /* frames of the source */
  gint64 kept;
} Writer;

/* libsndfile's encoders lose the errors of their last writes, so all go through these. */

static sf_count_t file_length(void *data) {
  struct stat status;
  return fstat(rs_output_get_descriptor(((Writer *)data)->output), &status) ? -1 : status.st_size;
}

static sf_count_t file_seek(sf_count_t offset, int whence, void *data) {
  return lseek(rs_output_get_descriptor(((Writer *)data)->output), offset, whence);
}

static sf_count_t file_tell(void *data) {
  return file_seek(0, SEEK_CUR, data);
}

static sf_count_t file_write(const void *bytes, sf_count_t size, void *data) {
  Writer *self = data;
  sf_count_t done = 0;
  while (done < size && !self->cause) {
    ssize_t written =
        write(rs_output_get_descriptor(self->output), (const char *)bytes + done, size - done);
    if (written >= 0)
      done += written;
    else if (errno != EINTR)
      self->cause = errno;
  }
  return done;
}

static bool fail(const Writer *self, const char *reason, GError **error) {
  g_autofree char *name = g_filename_display_name(rs_output_get_path(self->output));
  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(self->cause ? self->cause : EIO),
              _("Cannot write “%s”: %s."), name, self->cause ? g_strerror(self->cause) : reason);
  return false;
}

static void encode(const float *samples, size_t count, void *data) {
  Writer *self = data;
  if (sf_write_float(self->file, samples, (sf_count_t)count) != (sf_count_t)count && !self->cause)
    self->cause = EIO;
}

static void keep(Writer *self, const float *samples, size_t count) {
  self->kept += (gint64)count;
  if (self->resampler)
    rs_resampler_feed(self->resampler, samples, count);
  else
    encode(samples, count, self);
}

/* `samples` begin at frame `self->passed` of the source. Returns whether the span is finished. */
static bool keep_span(Writer *self, RsSpan span, const float *samples, size_t count) {
  gint64 start = llround(span.start_seconds * self->rate);
  gint64 end = llround(span.end_seconds * self->rate);
  gint64 last = MIN(end, self->passed + (gint64)count);
  double fade = FADE_SECONDS * self->rate;
  float faded[BLOCK];
  for (gint64 frame = MAX(start, self->passed); frame < last;) {
    size_t filled = 0;
    for (; filled < BLOCK && frame < last; frame++) {
      gint64 to_cut = start > 0 ? MIN(frame - start, end - 1 - frame) : end - 1 - frame;
      faded[filled++] = samples[frame - self->passed] * (float)fmin((double)to_cut / fade, 1);
    }
    keep(self, faded, filled);
  }
  return last == end;
}

static bool write_block(const float *samples, size_t count, void *data, GError **error) {
  Writer *self = data;
  if (self->count == 0)
    keep(self, samples, count);
  while (self->next < self->count && keep_span(self, self->spans[self->next], samples, count))
    self->next++;
  self->passed += (gint64)count;
  return !self->cause || fail(self, NULL, error);
}

/* Notes may ring on past the end of the audio. Silence keeps the file as long as they are. */
static void finish_spans(Writer *self) {
  static const float silence[BLOCK];
  while (self->next < self->count && !self->cause)
    write_block(silence, BLOCK, self, NULL);
}

static bool open_file(Writer *self, int format, const char *title, GError **error) {
  static SF_VIRTUAL_IO calls = {
      .get_filelen = file_length, .seek = file_seek, .write = file_write, .tell = file_tell};
  int rate = format == FORMAT_OPUS ? OPUS_RATE : (int)self->rate;
  SF_INFO info = {.samplerate = rate, .channels = 1, .format = format};
  self->file = sf_open_virtual(&calls, SFM_WRITE, &info, self);
  if (!self->file)
    return fail(self, sf_strerror(NULL), error);
  if ((format & SF_FORMAT_TYPEMASK) == SF_FORMAT_RF64)
    sf_command(self->file, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
  if (format == FORMAT_OPUS)
    sf_command(self->file, SFC_SET_COMPRESSION_LEVEL, &(double){OPUS_COMPRESSION}, sizeof(double));
  sf_command(self->file, SFC_SET_CLIPPING, NULL, SF_TRUE);
  if (*title)
    sf_set_string(self->file, SF_STR_TITLE, title);
  if (rate != (int)self->rate)
    self->resampler = rs_resampler_new_for_files(self->rate, rate, encode, self);
  return true;
}

/* Turned down as a whole if the sum would clip. */
static bool stream_mixdown(Writer *self, const RsJob *job, GError **error) {
  gint64 length = rs_mixdown_get_length(self->mixdown);
  float samples[BLOCK];
  float peak = MIXED_PEAK;
  for (gint64 first = 0; first < length; first += BLOCK) {
    if (g_cancellable_set_error_if_cancelled(job->cancellable, error))
      return false;
    rs_mixdown_read(self->mixdown, first, BLOCK, samples);
    for (size_t i = 0; i < BLOCK; i++)
      peak = fmaxf(peak, fabsf(samples[i]));
  }
  for (gint64 first = 0; first < length; first += BLOCK) {
    rs_mixdown_read(self->mixdown, first, BLOCK, samples);
    for (size_t i = 0; i < BLOCK; i++)
      samples[i] *= MIXED_PEAK / peak;
    if (g_cancellable_set_error_if_cancelled(job->cancellable, error) ||
        !write_block(samples, MIN(BLOCK, length - first), self, error))
      return false;
  }
  return true;
}

static bool write_file(Writer *self, int format, const char *title, const char *path,
                       const RsJob *job, GError **error) {
  g_autoptr(RsOutput) output = rs_output_new(path, error);
  self->output = output;
  self->rate =
      self->reader ? rs_audio_reader_get_rate(self->reader) : rs_mixdown_get_rate(self->mixdown);
  if (!output || !open_file(self, format, title, error))
    return false;
  bool streamed = self->reader ? rs_audio_reader_stream(self->reader, write_block, self, job, error)
                               : stream_mixdown(self, job, error);
  if (streamed)
    finish_spans(self);
  if (streamed && self->resampler)
    rs_resampler_finish(self->resampler);
  g_clear_pointer(&self->resampler, rs_resampler_free);
  int closing = sf_close(self->file);
  if (streamed && (closing != 0 || self->cause))
    return fail(self, sf_error_number(closing), error);
  return streamed && rs_output_commit(output, error);
}

bool rs_recording_copy(RsAudioReader *reader, const RsSpan *spans, guint count, const char *path,
                       const RsJob *job, double *seconds, GError **error) {
  Writer writer = {.reader = reader, .spans = spans, .count = count};
  if (!write_file(&writer, FORMAT_FLOAT_WAV, "", path, job, error))
    return false;
  *seconds = (double)writer.kept / writer.rate;
  return true;
}

/* 0 for an extension that is not ours. */
static int format_for(const char *path) {
  g_autofree char *lower = g_ascii_strdown(path, -1);
  if (g_str_has_suffix(lower, ".wav"))
    return FORMAT_WAV;
  if (g_str_has_suffix(lower, ".flac"))
    return FORMAT_FLAC;
  return g_str_has_suffix(lower, ".opus") ? FORMAT_OPUS : 0;
}

bool rs_recording_has_format(const char *path) {
  return format_for(path) != 0;
}

bool rs_recording_check_target(const char *audio_path, const char *path, GError **error) {
  if (!audio_path || !rs_input_is_same_file(path, audio_path))
    return true;
  g_autofree char *name = g_filename_display_name(path);
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_EXISTS,
              _("“%s” is the recording itself. Choose another name."), name);
  return false;
}

static bool check_export(const RsTake *take, const char *path, GError **error) {
  if (take->audio_path)
    return rs_recording_check_target(take->audio_path, path, error) &&
           (!take->backing || rs_recording_check_target(take->backing->audio_path, path, error));
  g_autofree char *name = g_filename_display_name(path);
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
              _("Cannot write “%s”: this take has notes but no recording."), name);
  return false;
}

static bool export(Writer *self, gint64 length, const char *title, const char *path,
                   GError **error) {
  int format = format_for(path);
  g_return_val_if_fail(format != 0, false);
  if (format == FORMAT_WAV && length > MOST_WAV_FRAMES)
    format = FORMAT_LONG_WAV;
  RsJob job = {.cancellable = g_cancellable_get_current()};
  return write_file(self, format, title, path, &job, error);
}

bool rs_recording_export(const RsTake *take, const RsSpan *spans, guint count, const char *path,
                         GError **error) {
  if (!check_export(take, path, error))
    return false;
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(take->audio_path, RS_CHANNEL_AUTO, error);
  Writer writer = {.reader = reader, .spans = spans, .count = count};
  return reader && export(&writer, rs_audio_reader_get_length(reader), take->title, path, error);
}

bool rs_recording_export_mixed(const RsTake *take, const RsSpan *spans, guint count,
                               const char *path, GError **error) {
  if (!check_export(take, path, error))
    return false;
  if (!take->backing) {
    g_autofree char *name = g_filename_display_name(path);
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                _("Cannot write “%s”: this take was not played over a backing."), name);
    return false;
  }
  g_autoptr(RsMixdown) mixdown = rs_mixdown_new(OPUS_RATE);
  Writer writer = {.mixdown = mixdown, .spans = spans, .count = count};
  return rs_mixdown_add_recording(mixdown, take, error) &&
         rs_mixdown_add_backing(mixdown, take->backing, error) &&
         export(&writer, rs_mixdown_get_length(mixdown), take->title, path, error);
}
