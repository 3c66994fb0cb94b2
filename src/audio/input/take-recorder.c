/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/take-recorder.h"

#include "audio/device/devices.h"
#include "audio/input/guitar-finder.h"
#include "formats/audio/recorder.h"

#include <glib/gstdio.h>
#include <math.h>

struct RsTakeRecorder {
  char *path;
  RsStreamFormat format;
  bool follows;
  int chosen; /* from 0, as `tracks` count; its file is at `path` */
  RsGuitarFinder *finder;
  RsRecorder *tracks[RS_MAX_DEVICE_CHANNELS];
};

char *rs_take_channel_path(const char *audio_path, int channel) {
  g_autofree char *folder = g_path_get_dirname(audio_path);
  return g_strdup_printf("%s/channel-%d.wav", folder, channel);
}

RsTakeRecorder *rs_take_recorder_new(const char *path, RsStreamFormat format,
                                     RsChannelChoice choice, GError **error) {
  RsRecorder *track = rs_recorder_new(path, format.sample_rate, error);
  if (!track)
    return NULL;
  RsTakeRecorder *self = g_new(RsTakeRecorder, 1);
  *self = (RsTakeRecorder){g_strdup(path), format, choice.follows, choice.channel - 1};
  self->finder = rs_guitar_finder_new(format.channels, format.sample_rate, INFINITY);
  self->tracks[self->chosen] = track;
  return self;
}

/* With a hard link, where the disk has them, there is no moment at which the take has no WAV. */
static void promote(RsTakeRecorder *self, int channel) {
  g_autofree char *aside = rs_take_channel_path(self->path, self->chosen + 1);
  g_autofree char *better = rs_take_channel_path(self->path, channel + 1);
  bool linked = link(self->path, aside) == 0;
  if (!linked && g_rename(self->path, aside) != 0)
    return;
  if (g_rename(better, self->path) == 0)
    self->chosen = channel;
  else if (linked)
    g_unlink(aside);
  else
    g_rename(aside, self->path);
}

void rs_take_recorder_choose(RsTakeRecorder *self, RsChannelChoice choice) {
  int channel = choice.channel - 1;
  self->follows = choice.follows;
  if (choice.follows || channel == self->chosen)
    return;
  if (self->tracks[channel]) {
    promote(self, channel);
  } else {
    self->tracks[channel] = g_steal_pointer(&self->tracks[self->chosen]);
    self->chosen = channel;
  }
}

static int count_candidates(const RsTakeRecorder *self) {
  return self->follows ? self->format.channels - self->format.loopback_channels : 0;
}

static bool write_channel(RsTakeRecorder *self, int channel, const float *frames, size_t count,
                          GError **error) {
  float samples[RS_BLOCK_FRAMES];
  bool has_signal = false;
  for (size_t i = 0; i < count; i++) {
    samples[i] = frames[i * self->format.channels + channel];
    has_signal |= fabsf(samples[i]) >= RS_SIGNAL_LEVEL;
  }
  RsRecorder **track = &self->tracks[channel];
  if (!*track && has_signal && channel < count_candidates(self)) {
    g_autofree char *path = rs_take_channel_path(self->path, channel + 1);
    *track = rs_recorder_new(path, self->format.sample_rate, error);
    if (!*track || !rs_recorder_skip(*track, rs_take_recorder_get_length(self), error))
      return false;
  }
  return !*track || rs_recorder_write(*track, samples, count, error);
}

bool rs_take_recorder_write(RsTakeRecorder *self, const float *frames, size_t count,
                            GError **error) {
  g_return_val_if_fail(count <= RS_BLOCK_FRAMES, false);
  for (int c = 0; c < self->format.channels; c++)
    if (c != self->chosen && !write_channel(self, c, frames, count, error))
      return false;
  if (!write_channel(self, self->chosen, frames, count, error))
    return false;
  if (self->format.channels > 1)
    rs_guitar_finder_feed(self->finder, frames, count);
  int best = rs_guitar_finder_choose(self->finder, count_candidates(self), self->chosen);
  if (best != self->chosen && self->tracks[best])
    promote(self, best);
  return true;
}

gint64 rs_take_recorder_get_length(const RsTakeRecorder *self) {
  return rs_recorder_get_length(self->tracks[self->chosen]);
}

bool rs_take_recorder_finish(RsTakeRecorder *self, RsRecordedAudio *audio, GError **error) {
  *audio = (RsRecordedAudio){rs_take_recorder_get_length(self) / self->format.sample_rate,
                             self->chosen + 1};
  bool finished = rs_recorder_finish(g_steal_pointer(&self->tracks[self->chosen]), error);
  for (int c = 0; c < self->format.channels; c++) {
    if (!self->tracks[c])
      continue;
    g_autofree char *path = rs_take_channel_path(self->path, c + 1);
    if (rs_guitar_finder_is_rival(self->finder, c, self->chosen))
      audio->other_channels |= 1U << c;
    else
      g_unlink(path);
    finished = rs_recorder_finish(self->tracks[c], finished ? error : NULL) && finished;
  }
  rs_guitar_finder_free(self->finder);
  g_free(self->path);
  g_free(self);
  return finished;
}
