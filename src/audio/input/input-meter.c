/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/input-meter.h"

#include "dsp/resampler.h"
#include "dsp/signal.h"

#include <math.h>

#define KEPT_PEAKS (60 * RS_PEAKS_PER_SECOND)
#define KEPT_SECONDS 1.0

#define NEEDLE_FALL_DB_PER_SECOND 30.0
/* Slow, so that a rest does not make the guitar's channel look unused. */
#define MEMORY_FALL_DB_PER_SECOND 1.5

#define CLIPPING_LEVEL 0.99f
#define CLIPPING_SECONDS 2.0
#define SIGNAL_LEVEL 0.001f /* -60 dB: above the hiss of an empty input */
#define NO_SIGNAL_SECONDS 4.0
#define PLAYING_LEVEL 0.01f /* -40 dB */
#define LOUDER_RATIO 8.0f   /* 18 dB: more than between the two sides of a stereo microphone */
#define SUGGEST_SECONDS 1.5 /* outlasts the needle's fall after a plug's pop */

struct RsInputMeter {
  GMutex lock;
  double sample_rate;
  bool follows_guitar;
  RsLevels levels;
  RsLevels shown;
  float memories[RS_MAX_CHANNELS]; /* slowly falling peaks */
  double since_clipping;
  double since_signal;
  double elsewhere_seconds;

  gint64 length;
  gint64 peak_count;
  RsPeak growing;
  RsPeak peaks[KEPT_PEAKS];

  RsResampler *resampler;
  RsSignal *recent;
};

RsInputMeter *rs_input_meter_new(void) {
  RsInputMeter *self = g_new0(RsInputMeter, 1);
  g_mutex_init(&self->lock);
  return self;
}

void rs_input_meter_free(RsInputMeter *self) {
  rs_input_meter_set_format(self, 0, 0);
  g_mutex_clear(&self->lock);
  g_free(self);
}

static void keep_resampled(const float *samples, size_t count, void *recent) {
  rs_signal_append(recent, samples, count, NULL);
}

void rs_input_meter_set_format(RsInputMeter *self, int channels, double sample_rate) {
  g_mutex_lock(&self->lock);
  g_clear_pointer(&self->resampler, rs_resampler_free);
  g_clear_pointer(&self->recent, rs_signal_free);
  self->levels = (RsLevels){.channel_count = channels, .channel = 1};
  memset(self->memories, 0, sizeof self->memories);
  if (channels > 0) {
    self->sample_rate = sample_rate;
    self->recent = rs_signal_new_recent(KEPT_SECONDS);
    self->resampler = rs_resampler_new(sample_rate, RS_SIGNAL_RATE, keep_resampled, self->recent);
  }
  g_mutex_unlock(&self->lock);
  rs_input_meter_set_channel(self, 0);
  rs_input_meter_restart(self);
}

void rs_input_meter_set_channel(RsInputMeter *self, int channel) {
  g_mutex_lock(&self->lock);
  self->follows_guitar = channel < 1 || channel > self->levels.channel_count;
  if (!self->follows_guitar)
    self->levels.channel = channel;
  self->levels.better_channel = 0;
  self->since_clipping = CLIPPING_SECONDS;
  self->since_signal = self->elsewhere_seconds = 0;
  g_mutex_unlock(&self->lock);
}

void rs_input_meter_restart(RsInputMeter *self) {
  g_mutex_lock(&self->lock);
  self->length = self->peak_count = 0;
  self->growing = (RsPeak){0};
  g_mutex_unlock(&self->lock);
}

static float tame(float sample) {
  return isfinite(sample) ? CLAMP(sample, -1.0f, 1.0f) : 0;
}

static float fall(float level, double db_per_second, double seconds) {
  return level < SIGNAL_LEVEL / 10 ? 0 : level * pow(10, -db_per_second * seconds / 20);
}

static void move_needles(RsInputMeter *self, const float *frames, size_t count,
                         float *block_peaks) {
  int channels = self->levels.channel_count;
  double seconds = count / self->sample_rate;
  for (int c = 0; c < channels; c++) {
    float peak = 0;
    for (size_t i = 0; i < count; i++)
      peak = MAX(peak, fabsf(tame(frames[i * channels + c])));
    block_peaks[c] = peak;
    float *needle = &self->levels.peaks[c];
    *needle = fmaxf(peak, fall(*needle, NEEDLE_FALL_DB_PER_SECOND, seconds));
    self->memories[c] = fmaxf(peak, fall(self->memories[c], MEMORY_FALL_DB_PER_SECOND, seconds));
  }
}

/* Following moves within the block of the first pluck, so that its attack is not lost. */
static void look_for_guitar(RsInputMeter *self, double seconds) {
  RsLevels *levels = &self->levels;
  int loudest = 0;
  for (int c = 1; c < levels->channel_count; c++)
    if (levels->peaks[c] > levels->peaks[loudest])
      loudest = c;
  float here = self->memories[levels->channel - 1];
  float there = levels->peaks[loudest];

  if (here >= PLAYING_LEVEL) {
    self->elsewhere_seconds = 0;
    levels->better_channel = 0;
  } else if (there > LOUDER_RATIO * here) {
    if (self->follows_guitar && there > SIGNAL_LEVEL)
      levels->channel = loudest + 1;
    else if (there > PLAYING_LEVEL && (self->elsewhere_seconds += seconds) > SUGGEST_SECONDS)
      levels->better_channel = loudest + 1;
  }
}

static void judge_level(RsInputMeter *self, float block_peak, double seconds) {
  self->since_clipping = block_peak >= CLIPPING_LEVEL ? 0 : self->since_clipping + seconds;
  self->since_signal = block_peak >= SIGNAL_LEVEL ? 0 : self->since_signal + seconds;
  self->levels.peak = self->levels.peaks[self->levels.channel - 1];
  self->levels.clipping = self->since_clipping < CLIPPING_SECONDS;
  self->levels.no_signal = self->since_signal >= NO_SIGNAL_SECONDS;
}

static void add_peaks(RsInputMeter *self, const float *samples, size_t count) {
  for (size_t i = 0; i < count; i++) {
    self->growing.low = MIN(self->growing.low, samples[i]);
    self->growing.high = MAX(self->growing.high, samples[i]);
    self->length++;
    if (self->length * RS_PEAKS_PER_SECOND >= (self->peak_count + 1) * self->sample_rate) {
      self->peaks[self->peak_count++ % KEPT_PEAKS] = self->growing;
      self->growing = (RsPeak){0};
    }
  }
}

void rs_input_meter_feed(RsInputMeter *self, const float *frames, size_t count, float *samples) {
  g_mutex_lock(&self->lock);
  double seconds = count / self->sample_rate;
  float block_peaks[RS_MAX_CHANNELS] = {0};
  move_needles(self, frames, count, block_peaks);
  look_for_guitar(self, seconds);

  int channel = self->levels.channel - 1;
  judge_level(self, block_peaks[channel], seconds);
  for (size_t i = 0; i < count; i++)
    samples[i] = tame(frames[i * self->levels.channel_count + channel]);
  add_peaks(self, samples, count);
  rs_resampler_feed(self->resampler, samples, count);
  g_mutex_unlock(&self->lock);
}

/* The hiss of an idle input wanders by a few decibels, which is not worth a redraw. */
static bool needle_moved(float now, float shown) {
  return now >= PLAYING_LEVEL || shown >= PLAYING_LEVEL ||
         MAX(now, shown) > 1.5f * MAX(MIN(now, shown), SIGNAL_LEVEL);
}

bool rs_input_meter_has_news(RsInputMeter *self) {
  RsLevels now = rs_input_meter_get_levels(self);
  const RsLevels *shown = &self->shown;
  bool news = now.channel_count != shown->channel_count || now.channel != shown->channel ||
              now.clipping != shown->clipping || now.no_signal != shown->no_signal ||
              now.better_channel != shown->better_channel;
  for (int c = 0; c < now.channel_count; c++)
    news = news || needle_moved(now.peaks[c], shown->peaks[c]);
  if (news)
    self->shown = now;
  return news;
}

RsLevels rs_input_meter_get_levels(RsInputMeter *self) {
  g_mutex_lock(&self->lock);
  RsLevels levels = self->levels;
  g_mutex_unlock(&self->lock);
  return levels;
}

double rs_input_meter_get_seconds(RsInputMeter *self) {
  g_mutex_lock(&self->lock);
  double seconds = self->length > 0 ? self->length / self->sample_rate : 0;
  g_mutex_unlock(&self->lock);
  return seconds;
}

gint64 rs_input_meter_get_peaks(RsInputMeter *self, RsPeak *peaks, size_t count) {
  g_mutex_lock(&self->lock);
  gint64 end = self->peak_count;
  for (size_t i = 0; i < count; i++) {
    gint64 index = end - (gint64)(count - i);
    bool kept = index >= 0 && index >= end - KEPT_PEAKS;
    peaks[i] = kept ? self->peaks[index % KEPT_PEAKS] : (RsPeak){0};
  }
  g_mutex_unlock(&self->lock);
  return end;
}

bool rs_input_meter_get_samples(RsInputMeter *self, float *samples, size_t count) {
  g_mutex_lock(&self->lock);
  bool open = self->recent != NULL;
  if (open)
    rs_signal_read(self->recent, rs_signal_length(self->recent) - (gint64)count, count, samples);
  g_mutex_unlock(&self->lock);
  return open;
}
