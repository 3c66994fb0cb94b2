/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/audio-reader.h"

#include "dsp/vectors.h"
#include "formats/audio/audio-source.h"
#include "formats/audio/channel-mix.h"
#include "formats/io/input.h"
#include "music/take.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <math.h>
#include <unistd.h>

#define BLOCK_FRAMES 4096
/* The channels of a long file are judged on this many blocks, spread over it. */
#define SURVEY_BLOCKS 256
/* Some float files are scaled like 16-bit integers. Anything above that is damage. */
#define LARGEST_SAMPLE 65536.0f

struct RsAudioReader {
  char *path;
  int descriptor;
  gint64 size;
  RsAudioSource *source;
  float gains[RS_MAX_CHANNELS];
  float *frames;
  size_t frame_count; /* in `frames` */
  size_t frames_used;
  gint64 position;
  char *warning;
};

G_GNUC_PRINTF(3, 4)
static bool refuse(const RsAudioReader *self, GError **error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_propagate_error(error,
                    g_error_new_valist(G_IO_ERROR, G_IO_ERROR_INVALID_DATA, format, arguments));
  va_end(arguments);
  rs_input_name_error(error, self->path);
  return false;
}

static bool is_text(int descriptor) {
  char start[512];
  ssize_t size = pread(descriptor, start, sizeof start, 0);
  for (ssize_t i = 0; i < size; i++)
    if (g_ascii_iscntrl(start[i]) && !g_ascii_isspace(start[i]))
      return false;
  return true;
}

RS_VECTORISED static bool fill(RsAudioReader *self) {
  self->frame_count = self->source->read(self->source, self->frames, BLOCK_FRAMES);
  self->frames_used = 0;
  float *samples = self->frames;
  for (size_t i = 0, end = self->frame_count * self->source->channels; i < end; i++)
    samples[i] = fabsf(samples[i]) <= LARGEST_SAMPLE ? samples[i] : 0;
  return self->frame_count > 0;
}

/* Starts from the beginning, with the first block read. */
static bool open_source(RsAudioReader *self, GError **error) {
  if (self->source)
    self->source->free(self->source);
  self->source = rs_audio_source_mp3(self->descriptor);
  if (!self->source)
    self->source = rs_audio_source_chain((RsFileSpan){self->descriptor, 0, self->size});
  if (!self->source && is_text(self->descriptor))
    return refuse(self, error, "%s",
                  _("It is not an audio file. Recordings are read as WAV, AIFF, FLAC, Ogg, Opus, "
                    "MP3 or M4A; takes, MIDI, MusicXML, Guitar Pro and CSV are read by “export”."));
  if (!self->source)
    self->source = rs_audio_source_gstreamer(self->descriptor, self->size, error);
  const RsAudioSource *source = self->source;
  if (!source) {
    rs_input_name_error(error, self->path);
    return false;
  }
  if (source->channels < 1 || source->channels > RS_MAX_CHANNELS)
    return refuse(self, error, _("It has %d channels, and the limit is %d."), source->channels,
                  RS_MAX_CHANNELS);
  if (source->rate < RS_MIN_AUDIO_RATE || source->rate > RS_MAX_AUDIO_RATE)
    return refuse(self, error, _("Its sample rate of %d Hz is outside the limits of %d to %d."),
                  (int)source->rate, RS_MIN_AUDIO_RATE, RS_MAX_AUDIO_RATE);
  if (source->seeks && (double)source->length > RS_MAX_TAKE_SECONDS * source->rate)
    return refuse(self, error, _("It is longer than the limit of %d hours."),
                  (int)(RS_MAX_TAKE_SECONDS / 3600));
  self->frames = g_renew(float, self->frames, BLOCK_FRAMES * source->channels);
  return fill(self) ||
         refuse(self, error, "%s",
                source->cut_off ? _("It is damaged, or cut off before its sound begins.")
                                : _("It has no sound in it: its length is zero."));
}

static void survey(RsAudioReader *self, RsChannelMix *mix) {
  RsAudioSource *source = self->source;
  gint64 stride = source->seeks ? source->length / SURVEY_BLOCKS : 0;
  gint64 position = 0;
  do {
    rs_channel_mix_survey(mix, self->frames, self->frame_count);
    position += MAX(stride, (gint64)self->frame_count);
    if (stride > BLOCK_FRAMES && (position >= source->length || !source->seek(source, position)))
      break;
  } while ((double)position < RS_MAX_TAKE_SECONDS * source->rate &&
           !g_cancellable_is_cancelled(g_cancellable_get_current()) && fill(self));
}

static bool choose_channels(RsAudioReader *self, int channel, GError **error) {
  int channels = self->source->channels;
  if (channel > channels)
    return refuse(self, error,
                  ngettext("There is no channel %d: it has %d channel.",
                           "There is no channel %d: it has %d channels.", channels),
                  channel, channels);
  self->gains[MAX(channel, 1) - 1] = 1;
  if (channels == 1)
    return true;

  g_autoptr(RsChannelMix) mix = rs_channel_mix_new(channels);
  survey(self, mix);
  if (channel == RS_CHANNEL_AUTO) {
    rs_channel_mix_get_gains(mix, self->gains);
  } else if (rs_channel_mix_is_unused(mix, channel - 1)) {
    g_autofree char *name = g_filename_display_name(self->path);
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                _("“%s” has no sound on channel %d. Channel %d has."), name, channel,
                rs_channel_mix_loudest(mix) + 1);
    return false;
  }
  return open_source(self, error);
}

RsAudioReader *rs_audio_reader_open(const char *path, int channel, GError **error) {
  g_return_val_if_fail(channel >= 0, NULL);
  g_autoptr(RsAudioReader) self = g_new0(RsAudioReader, 1);
  self->path = g_strdup(path);
  self->descriptor = rs_input_open(path, &self->size, error);
  if (self->descriptor < 0 || !open_source(self, error) || !choose_channels(self, channel, error))
    return NULL;
  return g_steal_pointer(&self);
}

void rs_audio_reader_free(RsAudioReader *self) {
  if (!self)
    return;
  if (self->source)
    self->source->free(self->source);
  if (self->descriptor >= 0)
    close(self->descriptor);
  g_free(self->path);
  g_free(self->frames);
  g_free(self->warning);
  g_free(self);
}

double rs_audio_reader_get_rate(const RsAudioReader *self) {
  return self->source->rate;
}

gint64 rs_audio_reader_get_length(const RsAudioReader *self) {
  return self->source->length;
}

static void mix_down(const RsAudioReader *self, float *restrict samples, size_t count) {
  int channels = self->source->channels;
  const float *frames = self->frames + self->frames_used * channels;
  if (channels == 1) {
    memcpy(samples, frames, count * sizeof(float));
    return;
  }
  memset(samples, 0, count * sizeof(float));
  for (int channel = 0; channel < channels; channel++) {
    float gain = self->gains[channel];
    for (size_t i = 0; i < count && gain != 0; i++)
      samples[i] += gain * frames[i * channels + channel];
  }
}

static bool has_more(RsAudioReader *self) {
  double seconds = (double)self->position / self->source->rate;
  bool more = self->frames_used < self->frame_count || fill(self);
  if (more && seconds < RS_MAX_TAKE_SECONDS)
    return true;
  g_autofree char *name = g_filename_display_name(self->path);
  if (more && !self->warning)
    self->warning = g_strdup_printf(_("“%s” was read only up to the limit of %d hours."), name,
                                    (int)(RS_MAX_TAKE_SECONDS / 3600));
  else if (self->source->cut_off && !self->warning)
    self->warning = g_strdup_printf(
        _("“%s” is cut off or damaged. The %.1f seconds that it has were read."), name, seconds);
  return false;
}

size_t rs_audio_reader_read(RsAudioReader *self, float *samples, size_t count) {
  size_t done = 0;
  while (done < count && has_more(self)) {
    size_t part = MIN(count - done, self->frame_count - self->frames_used);
    mix_down(self, samples + done, part);
    self->frames_used += part;
    self->position += (gint64)part;
    done += part;
  }
  return done;
}

const char *rs_audio_reader_get_warning(const RsAudioReader *self) {
  return self->warning;
}

bool rs_audio_reader_stream(RsAudioReader *self, RsAudioBlockFunc func, void *user_data,
                            const RsJob *job, GError **error) {
  float samples[BLOCK_FRAMES];
  int percent = 0;
  for (size_t count; (count = rs_audio_reader_read(self, samples, BLOCK_FRAMES)) > 0;) {
    if (g_cancellable_set_error_if_cancelled(job->cancellable, error) ||
        !func(samples, count, user_data, error))
      return false;
    gint64 length = self->source->length;
    if (job->progress && length > 0 && MIN(100 * self->position / length, 100) > percent) {
      percent = (int)MIN(100 * self->position / length, 100);
      job->progress(percent / 100.0, job->user_data);
    }
  }
  return true;
}
