/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/channel-mix.h"

/* A channel within 15 dB of the loudest is part of the playing; a quieter one only adds noise. */
#define PLAYING_POWER 0.03
/* 60 dB under the loudest, an input had nothing plugged in. */
#define UNUSED_POWER 1e-6

struct RsChannelMix {
  int channels;
  double products[RS_MAX_CHANNELS][RS_MAX_CHANNELS]; /* of each pair, the higher channel first */
};

RsChannelMix *rs_channel_mix_new(int channels) {
  g_return_val_if_fail(channels >= 1 && channels <= RS_MAX_CHANNELS, NULL);
  RsChannelMix *self = g_new0(RsChannelMix, 1);
  self->channels = channels;
  return self;
}

void rs_channel_mix_free(RsChannelMix *self) {
  g_free(self);
}

void rs_channel_mix_survey(RsChannelMix *self, const float *frames, size_t count) {
  int channels = self->channels;
  double means[RS_MAX_CHANNELS] = {0};
  double values[RS_MAX_CHANNELS];
  for (size_t i = 0; i < count; i++)
    for (int a = 0; a < channels; a++)
      means[a] += frames[i * channels + a];
  for (int a = 0; a < channels && count > 0; a++)
    means[a] /= (double)count;
  for (size_t i = 0; i < count; i++) {
    for (int a = 0; a < channels; a++) {
      values[a] = frames[i * channels + a] - means[a];
      for (int b = 0; b <= a; b++)
        self->products[a][b] += values[a] * values[b];
    }
  }
}

static double product(const RsChannelMix *self, int a, int b) {
  return self->products[MAX(a, b)][MIN(a, b)];
}

int rs_channel_mix_loudest(const RsChannelMix *self) {
  int loudest = 0;
  for (int channel = 1; channel < self->channels; channel++)
    if (product(self, channel, channel) > product(self, loudest, loudest))
      loudest = channel;
  return loudest;
}

static bool is_under(const RsChannelMix *self, int channel, double share) {
  int loudest = rs_channel_mix_loudest(self);
  return product(self, channel, channel) < share * product(self, loudest, loudest);
}

bool rs_channel_mix_is_unused(const RsChannelMix *self, int channel) {
  return is_under(self, channel, UNUSED_POWER);
}

void rs_channel_mix_get_gains(const RsChannelMix *self, float *gains) {
  int loudest = rs_channel_mix_loudest(self);
  int used = 0;
  for (int channel = 0; channel < self->channels; channel++) {
    bool playing = !is_under(self, channel, PLAYING_POWER);
    gains[channel] = !playing ? 0 : product(self, channel, loudest) < 0 ? -1 : 1;
    used += playing;
  }
  for (int channel = 0; channel < self->channels; channel++)
    gains[channel] /= (float)used;
}
