/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/input-meter.h"

#include "audio/input/guitar-finder.h"
#include "dsp/resampler.h"
#include "dsp/signal.h"

#include <math.h>

#define KEPT_PEAKS (60 * RS_PEAKS_PER_SECOND)
#define KEPT_SECONDS 1.0

#define NEEDLE_FALL_DB_PER_SECOND 30.0

#define CLIPPING_LEVEL 0.99f
#define CLIPPING_SECONDS 2.0
#define PLAYING_LEVEL 0.01f /* -40 dB */
/* A noise gate makes every rest silent, so once there has been a signal the wait is longer. */
#define NO_SIGNAL_SECONDS 4.0
#define LOST_SIGNAL_SECONDS 30.0

/* Long, so that a rest does not make the guitar's channel look unused. */
#define PLAYING_MEMORY_SECONDS 10.0
#define SOME_PLAYING_SECONDS 0.15
#define SURE_PLAYING_SECONDS 0.7
#define LOUDER_RATIO 8.0f /* 18 dB: more than between the two sides of a stereo microphone */

struct RsInputMeter {
  GMutex lock;
  RsStreamFormat format;
  RsGuitarFinder *finder;
  bool follows_guitar;
  bool in_take;
  RsLevels levels;
  RsLevels shown;
  double since_clipping;
  double since_signal;
  double waited_seconds; /* for a signal, since one could be expected */

  gint64 length;
  gint64 peak_count;
  RsPeak growing;
  RsPeak peaks[KEPT_PEAKS];

  gint64 samples_wanted; /* how many more to resample, unless somebody asks for them again */
  RsResampler *resampler;
  RsSignal *recent;
};

RsInputMeter *rs_input_meter_new(void) {
  RsInputMeter *self = g_new0(RsInputMeter, 1);
  g_mutex_init(&self->lock);
  return self;
}

void rs_input_meter_free(RsInputMeter *self) {
  rs_input_meter_set_format(self, (RsStreamFormat){0});
  g_mutex_clear(&self->lock);
  g_free(self);
}

static void keep_resampled(const float *samples, size_t count, void *recent) {
  rs_signal_append(recent, samples, count, NULL);
}

void rs_input_meter_set_format(RsInputMeter *self, RsStreamFormat format) {
  g_mutex_lock(&self->lock);
  g_clear_pointer(&self->finder, rs_guitar_finder_free);
  g_clear_pointer(&self->resampler, rs_resampler_free);
  g_clear_pointer(&self->recent, rs_signal_free);
  self->levels = (RsLevels){.channel_count = format.channels, .channel = 1};
  if (format.channels > 0) {
    self->format = format;
    self->finder =
        rs_guitar_finder_new(format.channels, format.sample_rate, PLAYING_MEMORY_SECONDS);
    self->recent = rs_signal_new_recent(KEPT_SECONDS);
    self->resampler =
        rs_resampler_new(format.sample_rate, RS_SIGNAL_RATE, keep_resampled, self->recent);
  }
  g_mutex_unlock(&self->lock);
  rs_input_meter_set_channel(self, 0);
  rs_input_meter_restart(self, false);
}

static int count_candidates(const RsInputMeter *self) {
  return self->format.channels - self->format.loopback_channels;
}

void rs_input_meter_set_channel(RsInputMeter *self, int channel) {
  g_mutex_lock(&self->lock);
  self->follows_guitar = channel < 1 || channel > self->levels.channel_count;
  if (!self->follows_guitar)
    self->levels.channel = channel;
  else if (self->levels.channel > count_candidates(self))
    self->levels.channel = 1;
  self->levels.better_channel = 0;
  self->since_clipping = CLIPPING_SECONDS;
  self->since_signal = LOST_SIGNAL_SECONDS;
  self->waited_seconds = 0;
  g_mutex_unlock(&self->lock);
}

RsChannelChoice rs_input_meter_get_choice(RsInputMeter *self) {
  g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&self->lock);
  return (RsChannelChoice){self->levels.channel, self->follows_guitar};
}

void rs_input_meter_restart(RsInputMeter *self, bool in_take) {
  g_mutex_lock(&self->lock);
  self->in_take = in_take;
  self->length = self->peak_count = 0;
  self->growing = (RsPeak){0};
  g_mutex_unlock(&self->lock);
  rs_input_meter_excuse_silence(self);
}

void rs_input_meter_excuse_silence(RsInputMeter *self) {
  g_mutex_lock(&self->lock);
  self->waited_seconds = 0;
  self->levels.no_signal = false;
  g_mutex_unlock(&self->lock);
}

static float tame(float sample) {
  return isfinite(sample) ? CLAMP(sample, -1.0f, 1.0f) : 0;
}

static void move_needles(RsInputMeter *self, const float *frames, size_t count,
                         float *block_peaks) {
  int channels = self->levels.channel_count;
  float fall = powf(10, -NEEDLE_FALL_DB_PER_SECOND * count / self->format.sample_rate / 20);
  for (int c = 0; c < channels; c++) {
    float peak = 0;
    for (size_t i = 0; i < count; i++)
      peak = MAX(peak, fabsf(frames[i * channels + c]));
    block_peaks[c] = peak;
    float *needle = &self->levels.peaks[c];
    *needle = MAX(peak, *needle < RS_SIGNAL_LEVEL / 10 ? 0 : *needle * fall);
  }
}

static double get_playing(const RsInputMeter *self, int channel) {
  return rs_guitar_finder_get_playing(self->finder, channel);
}

/* Until there is playing to go by, it moves within the block of a much louder sound, so that the
 * attack of the first note is not lost. */
static void follow_guitar(RsInputMeter *self) {
  RsLevels *levels = &self->levels;
  int here = levels->channel - 1;
  int best = rs_guitar_finder_choose(self->finder, count_candidates(self), here);
  int loudest = here;
  for (int c = 0; c < count_candidates(self); c++)
    if (levels->peaks[c] > MAX(levels->peaks[loudest], RS_SIGNAL_LEVEL))
      loudest = c;
  if (get_playing(self, here) < SOME_PLAYING_SECONDS &&
      levels->peaks[loudest] > LOUDER_RATIO * levels->peaks[here])
    levels->channel = loudest + 1;
  else if (get_playing(self, best) >= SOME_PLAYING_SECONDS)
    levels->channel = best + 1;
}

/* What may be a loopback channel is suggested only to a take that has nothing else. */
static void suggest_channel(RsInputMeter *self) {
  RsLevels *levels = &self->levels;
  int here = levels->channel - 1;
  bool last_resort = self->in_take && levels->no_signal;
  int best = rs_guitar_finder_choose(
      self->finder, last_resort ? levels->channel_count : count_candidates(self), here);
  if (get_playing(self, here) >= SOME_PLAYING_SECONDS ||
      (levels->better_channel > count_candidates(self) && !last_resort))
    levels->better_channel = 0;
  else if (get_playing(self, best) >= SURE_PLAYING_SECONDS)
    levels->better_channel = best + 1;
}

static void judge_level(RsInputMeter *self, float block_peak, double seconds) {
  self->since_clipping = block_peak >= CLIPPING_LEVEL ? 0 : self->since_clipping + seconds;
  self->since_signal = block_peak >= RS_SIGNAL_LEVEL ? 0 : self->since_signal + seconds;
  self->waited_seconds += seconds;
  self->levels.peak = self->levels.peaks[self->levels.channel - 1];
  self->levels.clipping = self->since_clipping < CLIPPING_SECONDS;
  self->levels.no_signal =
      self->waited_seconds >= NO_SIGNAL_SECONDS && self->since_signal >= LOST_SIGNAL_SECONDS;
}

static void add_peaks(RsInputMeter *self, const float *samples, size_t count) {
  for (size_t i = 0; i < count; i++) {
    self->growing.low = MIN(self->growing.low, samples[i]);
    self->growing.high = MAX(self->growing.high, samples[i]);
    self->length++;
    if (self->length * RS_PEAKS_PER_SECOND >= (self->peak_count + 1) * self->format.sample_rate) {
      self->peaks[self->peak_count++ % KEPT_PEAKS] = self->growing;
      self->growing = (RsPeak){0};
    }
  }
}

RsBlockReading rs_input_meter_feed(RsInputMeter *self, const float *frames, size_t count,
                                   float *clean) {
  g_assert(count <= RS_BLOCK_FRAMES);
  g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&self->lock);
  int channels = self->levels.channel_count;
  for (size_t i = 0; i < count * channels; i++)
    clean[i] = tame(frames[i]);
  float block_peaks[RS_MAX_DEVICE_CHANNELS] = {0};
  move_needles(self, clean, count, block_peaks);
  rs_guitar_finder_feed(self->finder, clean, count);
  if (self->follows_guitar)
    follow_guitar(self);
  int channel = self->levels.channel - 1;
  judge_level(self, block_peaks[channel], count / self->format.sample_rate);
  suggest_channel(self);

  float samples[RS_BLOCK_FRAMES];
  rs_frames_pick_channel(clean, count, channels, channel, samples);
  add_peaks(self, samples, count);
  if (self->samples_wanted > 0) {
    self->samples_wanted -= (gint64)count;
    rs_resampler_feed(self->resampler, samples, count);
  }
  return (RsBlockReading){{self->levels.channel, self->follows_guitar},
                          rs_guitar_finder_get_sounding(self->finder),
                          rs_guitar_finder_get_ringing(self->finder)};
}

/* The hiss of an idle input wanders by a few decibels, which is not worth a redraw. */
static bool needle_moved(float now, float shown) {
  return now >= PLAYING_LEVEL || shown >= PLAYING_LEVEL ||
         MAX(now, shown) > 1.5f * MAX(MIN(now, shown), RS_SIGNAL_LEVEL);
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
  double seconds = self->length > 0 ? self->length / self->format.sample_rate : 0;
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
  self->samples_wanted = llround(KEPT_SECONDS * self->format.sample_rate);
  if (open)
    rs_signal_read(self->recent, rs_signal_length(self->recent) - (gint64)count, count, samples);
  g_mutex_unlock(&self->lock);
  return open;
}
