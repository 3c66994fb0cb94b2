/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/tuner/tuner.h"

#include "dsp/resampler.h"
#include "dsp/tuner/tuner-series.h"
#include "dsp/tuner/tuner-strum.h"

#include <math.h>

#define SAMPLES(seconds) ((int)(RS_SIGNAL_RATE * (seconds)))
enum { HOP = RS_SIGNAL_RATE / RS_TUNER_READINGS_PER_SECOND };

/* The window grows from the pluck to a length that is precise, yet keeps up with a peg. */
#define SHORTEST_WINDOW SAMPLES(0.06)
#define USUAL_WINDOW SAMPLES(0.3)
#define LONGEST_WINDOW 8192
#define USUAL_PERIODS 14
#define FEWEST_PERIODS 4.5

/* A pluck: the power, or that of the treble, leaps over the last hops, which span a low period. */
#define PLUCK_HOPS 3
#define PLUCK_RISE 3.0
#define SWELL_RISE 30.0
/* Plucks this close together are one gesture, and its note may still be reconsidered. */
#define GESTURE SAMPLES(0.3)

/* Powers, where a full-scale sine has 0.5. */
#define FAINTEST_NEW 2e-7  /* -67 dB */
#define FAINTEST_HELD 1e-9 /* -90 dB */
#define LOUDEST_HUM 2e-4   /* -37 dB */
#define HUM_TOLERANCE 0.012
/* With no new pluck, another note must be this strong beside the last: sympathy is weaker. */
#define TAKEOVER_POWER 0.05

/* The shares of the peaks' weight, and of all the power, that make a note and that keep it. */
#define NEW_SHARE 0.62
#define HELD_SHARE 0.2
#define NEW_POWER_SHARE 0.1
#define PLUCKED_CONFIRMATIONS 2
#define UNPLUCKED_CONFIRMATIONS 6
#define SAME_NOTE_CENTS 40.0

/* Each hop the reading moves at least this share of the way, and all of it for such a change. */
#define STEADY_RESPONSE 0.14
#define PROMPT_CENTS 4.0

/* A strum is read from ever more of its sound, and the last reading stays for a while. */
#define STRUM_FIRST SAMPLES(0.7)
#define STRUM_STEP SAMPLES(0.2)
#define STRUM_LONGEST 32768
#define STRUM_HELD SAMPLES(6.0)
/* The first quarter is left out, since a string is sharp while it swings widely. */
#define STRUM_ATTACK_PART 4
/* One string with others in sympathy has more than this share of the weight. */
#define STRUM_SHARE 0.78

typedef struct {
  double power;
  double treble;
} Energy;

struct RsTuner {
  RsTunerOptions options;
  RsResampler *resampler;
  RsSignal *signal;
  RsPeakFinder *finder;
  RsPeakFinder *strum_finder;
  RsPeaks peaks;
  RsPeaks before; /* what rang before the pluck */

  Energy energies[PLUCK_HOPS];
  double quietest; /* since the pluck */
  double loudest;
  gint64 pluck;

  double hertz; /* of the note since the pluck, or 0 */
  double shown_hertz;
  bool ringing;
  double rival_hertz;
  int rival_hops;

  bool strummed;
  RsTunerReading strum;
};

static double cents_between(double hertz, double from_hertz) {
  return 1200 * log2(hertz / from_hertz);
}

static bool same_note(double a_hertz, double b_hertz) {
  return a_hertz > 0 && b_hertz > 0 && fabs(cents_between(a_hertz, b_hertz)) < SAME_NOTE_CENTS;
}

static Energy measure_hop(const RsTuner *self, gint64 end) {
  float samples[HOP + 1];
  rs_signal_read(self->signal, end - HOP - 1, HOP + 1, samples);
  Energy energy = {0};
  double mean = 0;
  for (int i = 1; i <= HOP; i++) {
    mean += (double)samples[i] / HOP;
    energy.power += (double)samples[i] * samples[i] / HOP;
    energy.treble += pow(samples[i] - samples[i - 1], 2) / HOP;
  }
  energy.power -= mean * mean;
  return energy;
}

static bool is_pluck(RsTuner *self, gint64 now) {
  Energy recent = {0};
  for (int i = 0; i < PLUCK_HOPS; i++) {
    recent.power = fmax(recent.power, self->energies[i].power);
    recent.treble = fmax(recent.treble, self->energies[i].treble);
  }
  Energy energy = measure_hop(self, now);
  self->energies[now / HOP % PLUCK_HOPS] = energy;
  self->quietest = fmin(self->quietest, recent.power);
  bool pluck =
      energy.power > FAINTEST_NEW &&
      (energy.power > PLUCK_RISE * recent.power || energy.treble > PLUCK_RISE * recent.treble ||
       energy.power > SWELL_RISE * fmax(self->quietest, FAINTEST_NEW));
  if (pluck)
    self->quietest = INFINITY;
  return pluck;
}

static void begin_pluck(RsTuner *self, gint64 now) {
  if (now - self->pluck > GESTURE)
    rs_peak_finder_run(self->finder, self->signal, now - HOP, USUAL_WINDOW, &self->before);
  self->pluck = now - HOP;
  self->hertz = self->rival_hertz = self->loudest = 0;
  self->ringing = self->strummed = self->strum.strummed = false;
}

static bool is_hum(const RsSeries *series) {
  static const double mains_hertz[] = {50, 60, 100, 120, 150, 180};
  for (size_t i = 0; i < G_N_ELEMENTS(mains_hertz); i++)
    if (fabs(series->hertz / mains_hertz[i] - 1) < HUM_TOLERANCE / (1 + i / 2.0))
      return rs_series_power(series) < LOUDEST_HUM;
  return false;
}

static bool is_note(const RsTuner *self, const RsSeries *series) {
  double power = rs_series_power(series);
  return power > FAINTEST_NEW && power > NEW_POWER_SHARE * self->peaks.power &&
         series->hertz > FEWEST_PERIODS * self->peaks.bin_hertz && rs_series_is_rooted(series) &&
         rs_series_share(series, &self->peaks) > NEW_SHARE && !is_hum(series);
}

static void follow_note(RsTuner *self) {
  if (self->hertz == 0)
    return;
  RsSeries series = rs_series_follow(&self->peaks, self->hertz);
  double power = rs_series_power(&series);
  self->ringing = rs_series_is_rooted(&series) &&
                  power > (self->ringing ? FAINTEST_HELD : FAINTEST_NEW) &&
                  rs_series_share(&series, &self->peaks) > HELD_SHARE &&
                  (power > TAKEOVER_POWER * self->loudest || !is_hum(&series));
  if (!self->ringing)
    return;
  self->hertz = series.hertz;
  self->loudest = fmax(self->loudest, power);
  double change = fabs(cents_between(series.hertz, self->shown_hertz)) / PROMPT_CENTS;
  self->shown_hertz += CLAMP(change, STEADY_RESPONSE, 1) * (series.hertz - self->shown_hertz);
}

/* Takes up the best note of the spectrum, once it has been so for a few hops. */
static void consider_rival(RsTuner *self, const RsSeries *best, bool fresh) {
  bool eligible = is_note(self, best) && !(self->ringing && same_note(best->hertz, self->hertz)) &&
                  (fresh || rs_series_power(best) > TAKEOVER_POWER * self->loudest);
  self->rival_hops = same_note(best->hertz, self->rival_hertz) ? self->rival_hops + 1 : 1;
  self->rival_hertz = eligible ? best->hertz : 0;
  int needed = fresh && !self->ringing ? PLUCKED_CONFIRMATIONS : UNPLUCKED_CONFIRMATIONS;
  if (eligible && self->rival_hops >= needed) {
    self->hertz = self->shown_hertz = best->hertz;
    self->ringing = true;
  }
}

static void follow_strum(RsTuner *self, gint64 now) {
  gint64 age = now - self->pluck;
  if (age >= STRUM_FIRST && age <= STRUM_LONGEST && (age - STRUM_FIRST) % STRUM_STEP == 0) {
    rs_peak_finder_run(self->strum_finder, self->signal, now, (int)(age - age / STRUM_ATTACK_PART),
                       &self->peaks);
    self->strum = rs_strum_read(&self->peaks, &self->options);
  }
  if (age > STRUM_HELD)
    self->strummed = self->strum.strummed = false;
}

static void analyse(RsTuner *self, gint64 now) {
  if (is_pluck(self, now))
    begin_pluck(self, now);
  gint64 age = now - self->pluck;
  if (self->strummed) {
    follow_strum(self, now);
    return;
  }
  if (age < SHORTEST_WINDOW)
    return;
  double wanted = self->hertz > 0 ? USUAL_PERIODS * RS_SIGNAL_RATE / self->hertz : 0;
  int length = (int)MIN(age, CLAMP((int)wanted, USUAL_WINDOW, LONGEST_WINDOW));
  rs_peak_finder_run(self->finder, self->signal, now, length, &self->peaks);
  rs_peaks_discount(&self->peaks, &self->before);

  follow_note(self);
  bool fresh = age <= GESTURE;
  if (self->ringing && !fresh)
    return;
  RsSeries best = rs_series_identify(&self->peaks);
  consider_rival(self, &best, fresh);
  if (age == GESTURE && self->options.locked_pitch == 0 &&
      rs_series_share(&best, &self->peaks) < STRUM_SHARE &&
      rs_strum_is_heard(&self->peaks, &self->options)) {
    self->strummed = true;
    self->ringing = false;
  }
}

static void receive(const float *samples, size_t count, void *user_data) {
  RsTuner *self = user_data;
  while (count > 0) {
    size_t part = MIN(count, (size_t)(HOP - rs_signal_length(self->signal) % HOP));
    rs_signal_append(self->signal, samples, part, NULL);
    if (rs_signal_length(self->signal) % HOP == 0)
      analyse(self, rs_signal_length(self->signal));
    samples += part;
    count -= part;
  }
}

RsTuner *rs_tuner_new(double sample_rate, double reference_hz) {
  g_return_val_if_fail(sample_rate > 0 && reference_hz > 0, NULL);
  RsTuner *self = g_new0(RsTuner, 1);
  self->options.reference_hz = reference_hz;
  self->resampler = rs_resampler_new(sample_rate, RS_SIGNAL_RATE, receive, self);
  self->signal = rs_signal_new_recent((double)(STRUM_LONGEST + HOP) / RS_SIGNAL_RATE);
  self->finder = rs_peak_finder_new(LONGEST_WINDOW, RS_PEAKS_CLEAN);
  self->strum_finder = rs_peak_finder_new(STRUM_LONGEST, RS_PEAKS_SHARP);
  return self;
}

void rs_tuner_free(RsTuner *self) {
  if (!self)
    return;
  rs_resampler_free(self->resampler);
  rs_signal_free(self->signal);
  rs_peak_finder_free(self->finder);
  rs_peak_finder_free(self->strum_finder);
  g_free(self);
}

void rs_tuner_set_options(RsTuner *self, const RsTunerOptions *options) {
  g_return_if_fail(options->reference_hz > 0 && options->string_count <= RS_TUNER_MAX_STRINGS);
  self->options = *options;
  self->strummed = self->strum.strummed = false;
}

void rs_tuner_feed(RsTuner *self, const float *samples, size_t count) {
  rs_resampler_feed(self->resampler, samples, count);
}

bool rs_tuner_read(const RsTuner *self, RsTunerReading *reading) {
  if (self->strum.strummed) {
    *reading = self->strum;
    return true;
  }
  if (!self->ringing)
    return false;
  double pitch = RS_TUNER_A4 + cents_between(self->shown_hertz, self->options.reference_hz) / 100;
  int note = self->options.locked_pitch ? self->options.locked_pitch : (int)lround(pitch);
  *reading =
      (RsTunerReading){.pitch = note, .cents = 100 * (pitch - note), .hertz = self->shown_hertz};
  return true;
}
