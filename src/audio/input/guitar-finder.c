/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/guitar-finder.h"

#include "audio/device/devices.h"
#include "dsp/fft.h"

#include <math.h>

/* Long enough to part the partials of the low E, and short enough that two fit in a quick note. */
#define FRAME_SECONDS 0.064
#define LOWEST_BIN 4 /* 62 Hz */
#define BINS 252     /* up to 4 kHz */

/* The background of each bin rises slowly and falls quickly, unless the whole sound is steady. */
#define BACKGROUND_RISE 1.022f /* 3 dB a second */
#define BACKGROUND_SHARE 0.3f
#define LEAST_BACKGROUND 1e-6f
#define OVER_BACKGROUND 3.0f
#define STEADY_RATIO 1.4f /* 1.5 dB either way */
#define STEADY_FRAMES 10
#define LEARNING_FRAMES 3
#define SOUNDING_SHARE 0.1f /* of the frame's energy is above the background */

/* Cosines between spectra. A fifth to two thirds of a guitar's frames ring, a tenth of a singer's,
 * and a hundredth of those of speech or noise. */
#define RINGING_LIKENESS 0.95f
#define SAME_SOUND_LIKENESS 0.7f
#define BLEED_RATIO 16.0f /* 12 dB under the same sound on another channel */

#define SOUNDING_WEIGHT 0.01
#define CLEARLY_BETTER 1.5
#define RIVAL_SECONDS 0.5
#define RIVAL_SOUNDING_SECONDS 1.0 /* longer than it takes to learn a new hiss */
#define RIVAL_SHARE 0.2 /* less is the difference between two microphones on one guitar */
#define CERTAIN_SECONDS 2.0

typedef struct {
  double ringing;
  double sounding;
} Seconds;

typedef struct {
  float *samples;
  float peak;
  float background[BINS];
  float spectrum[BINS]; /* the magnitudes above the background, of unit length or else zero */
  float energy;         /* above the background */
  float steady_energy;
  int steady_frames;
  Seconds earned;
  Seconds apart_from[RS_MAX_DEVICE_CHANNELS];
} Channel;

struct RsGuitarFinder {
  int channel_count;
  double fade; /* in a frame */
  RsFft *fft;
  float *window;
  int filled;
  gint64 frame_count;
  guint32 sounding;
  guint32 ringing;
  Channel channels[];
};

RsGuitarFinder *rs_guitar_finder_new(int channels, double sample_rate, double memory_seconds) {
  RsGuitarFinder *self = g_malloc0(sizeof *self + channels * sizeof(Channel));
  int size = (int)lround(FRAME_SECONDS * sample_rate);
  self->channel_count = channels;
  self->fade = exp(-FRAME_SECONDS / memory_seconds);
  self->fft = rs_fft_new(size);
  self->window = g_new(float, size);
  for (int i = 0; i < size; i++)
    self->window[i] = (1 - cos(2 * G_PI * i / size)) / size;
  for (int c = 0; c < channels; c++)
    self->channels[c].samples = g_new(float, size);
  return self;
}

void rs_guitar_finder_free(RsGuitarFinder *self) {
  for (int c = 0; c < self->channel_count; c++)
    g_free(self->channels[c].samples);
  g_free(self->window);
  rs_fft_free(self->fft);
  g_free(self);
}

static float dot(const float *a, const float *b) {
  float sum = 0;
  for (int i = 0; i < BINS; i++)
    sum += a[i] * b[i];
  return sum;
}

/* High partials are lifted, because that is where a voice's wandering pitch shows. */
static void measure(RsGuitarFinder *self, const Channel *channel, float *magnitudes) {
  RsFft *fft = self->fft;
  for (int i = 0; i < fft->size; i++)
    fft->samples[i] = channel->samples[i] * self->window[i];
  rs_fft_forward(fft);
  for (int i = 0; i < BINS && LOWEST_BIN + i < fft->bin_count; i++)
    magnitudes[i] = sqrtf(rs_fft_power(fft->bins[LOWEST_BIN + i]) * (LOWEST_BIN + i));
}

static void follow_background(Channel *channel, const float *magnitudes, float energy,
                              bool learning) {
  if (energy > STEADY_RATIO * channel->steady_energy ||
      STEADY_RATIO * energy < channel->steady_energy) {
    channel->steady_energy = energy;
    channel->steady_frames = 0;
  }
  channel->steady_frames = MIN(channel->steady_frames + 1, STEADY_FRAMES);
  bool steady = learning || channel->steady_frames == STEADY_FRAMES;
  for (int i = 0; i < BINS; i++) {
    float level = channel->background[i];
    if (steady || magnitudes[i] < level)
      level += BACKGROUND_SHARE * (magnitudes[i] - level);
    else
      level *= BACKGROUND_RISE;
    channel->background[i] = MAX(level, LEAST_BACKGROUND);
  }
}

static void analyse_channel(RsGuitarFinder *self, int index) {
  Channel *channel = &self->channels[index];
  float spectrum[BINS] = {0};
  if (channel->peak >= RS_SIGNAL_LEVEL / 4)
    measure(self, channel, spectrum);
  float whole = dot(spectrum, spectrum);
  follow_background(channel, spectrum, whole, self->frame_count < LEARNING_FRAMES);
  for (int i = 0; i < BINS; i++)
    spectrum[i] = MAX(0, spectrum[i] - OVER_BACKGROUND * channel->background[i]);
  channel->energy = dot(spectrum, spectrum);

  bool sounding = channel->peak >= RS_SIGNAL_LEVEL && channel->energy > SOUNDING_SHARE * whole;
  float scale = sounding ? 1 / sqrtf(channel->energy) : 0;
  for (int i = 0; i < BINS; i++)
    spectrum[i] *= scale;
  self->sounding |= (guint32)sounding << index;
  self->ringing |= (guint32)(dot(spectrum, channel->spectrum) > RINGING_LIKENESS) << index;
  memcpy(channel->spectrum, spectrum, sizeof spectrum);
  channel->peak = 0;
}

static void add_frame(Seconds *seconds, bool ringing) {
  seconds->sounding += FRAME_SECONDS;
  seconds->ringing += ringing ? FRAME_SECONDS : 0;
}

static void credit_channel(RsGuitarFinder *self, int index) {
  Channel *channel = &self->channels[index];
  bool ringing = self->ringing >> index & 1;
  bool bleed = false;
  for (int c = 0; c < self->channel_count; c++) {
    const Channel *other = &self->channels[c];
    if (dot(channel->spectrum, other->spectrum) < SAME_SOUND_LIKENESS)
      add_frame(&channel->apart_from[c], ringing);
    else
      bleed |= other->energy > BLEED_RATIO * channel->energy;
  }
  if (!bleed)
    add_frame(&channel->earned, ringing);
}

static void analyse_frame(RsGuitarFinder *self) {
  self->sounding = self->ringing = 0;
  for (int c = 0; c < self->channel_count; c++)
    analyse_channel(self, c);
  for (int c = 0; c < self->channel_count; c++) {
    self->channels[c].earned.ringing *= self->fade;
    self->channels[c].earned.sounding *= self->fade;
    if (self->sounding >> c & 1)
      credit_channel(self, c);
  }
  self->frame_count++;
  self->filled = 0;
}

void rs_guitar_finder_feed(RsGuitarFinder *self, const float *frames, size_t count) {
  while (count > 0) {
    size_t part = MIN(count, (size_t)(self->fft->size - self->filled));
    for (int c = 0; c < self->channel_count; c++) {
      Channel *channel = &self->channels[c];
      float peak = channel->peak;
      for (size_t i = 0; i < part; i++) {
        float sample = frames[i * self->channel_count + c];
        channel->samples[self->filled + i] = sample;
        peak = MAX(peak, fabsf(sample));
      }
      channel->peak = peak;
    }
    frames += part * self->channel_count;
    count -= part;
    self->filled += (int)part;
    if (self->filled == self->fft->size)
      analyse_frame(self);
  }
}

guint32 rs_guitar_finder_get_sounding(const RsGuitarFinder *self) {
  return self->sounding;
}

guint32 rs_guitar_finder_get_ringing(const RsGuitarFinder *self) {
  return self->ringing;
}

double rs_guitar_finder_get_playing(const RsGuitarFinder *self, int channel) {
  Seconds earned = self->channels[channel].earned;
  return earned.ringing + SOUNDING_WEIGHT * earned.sounding;
}

int rs_guitar_finder_choose(const RsGuitarFinder *self, int candidates, int current) {
  int best = current;
  double most = CLEARLY_BETTER * rs_guitar_finder_get_playing(self, current);
  for (int c = 0; c < candidates; c++)
    if (rs_guitar_finder_get_playing(self, c) > most) {
      most = rs_guitar_finder_get_playing(self, c);
      best = c;
    }
  return best;
}

bool rs_guitar_finder_is_rival(const RsGuitarFinder *self, int channel, int chosen) {
  Seconds earned = self->channels[channel].earned;
  Seconds apart = self->channels[channel].apart_from[chosen];
  if (self->channels[chosen].earned.ringing < CERTAIN_SECONDS &&
      apart.sounding >= MAX(RIVAL_SOUNDING_SECONDS, RIVAL_SHARE * earned.sounding))
    return true;
  return apart.ringing >= MAX(RIVAL_SECONDS, RIVAL_SHARE * earned.ringing);
}
