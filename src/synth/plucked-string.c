/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "synth/plucked-string.h"

#include <math.h>

/* Fifth order: the phase error stays under 0.3 cent with only six samples to a period. */
#define TAPS 6
#define SHORTEST_PERIOD 5.0

/* The fundamental of a string at 110 Hz falls by 60 dB in this time, and higher ones sooner. */
#define RING_SECONDS 7.0
#define RING_HERTZ 110.0
/* Partials at TREBLE_HERTZ fall by a further 60 dB in this time, as on fresh steel strings. */
#define TREBLE_SECONDS 1.1
#define TREBLE_HERTZ 3000.0
#define SIXTY_DB 6.908 /* in nepers */

/* A neck pickup: it hears the wave twice, this share of a period apart. */
#define PICKUP_POSITION 0.23
#define PICKUP_ECHO 0.4
/* The pick scrapes for a moment before the string leaves it. */
#define SCRAPE_SECONDS 0.004
#define SCRAPE_LEVEL 0.35

#define INAUDIBLE 1e-4f
#define NO_DENORMALS 1e-15f

/* One period of the wave that a pluck sets going, made a sample at a time. */
typedef struct {
  RsPluck pluck;
  double period;
  int age;
  int length;
  float smoothing;
  float smoothed[2];
} Excitation;

struct RsPluckedString {
  double rate;
  float *line;
  unsigned mask;
  unsigned head;

  double delay; /* of the line alone, in samples */
  double delay_step;
  int glide_samples;
  unsigned nearest_tap;
  float taps[TAPS];

  float gain;
  float loss_pole;
  float loss_state;
  float stiffness_pole;
  float stiffness_state;

  Excitation excitation;
  float envelope; /* 0 when silent */
  float fade;     /* of the envelope, each sample */
};

RsPluckedString *rs_plucked_string_new(double sample_rate) {
  g_return_val_if_fail(sample_rate >= SHORTEST_PERIOD * RS_STRING_LOWEST_HERTZ, NULL);
  RsPluckedString *self = g_new0(RsPluckedString, 1);
  self->rate = sample_rate;
  self->mask = (1U << g_bit_storage((gulong)(sample_rate / RS_STRING_LOWEST_HERTZ) + TAPS)) - 1;
  self->line = g_new0(float, self->mask + 1);
  return self;
}

void rs_plucked_string_free(RsPluckedString *self) {
  if (!self)
    return;
  g_free(self->line);
  g_free(self);
}

static double period_of(const RsPluckedString *self, double hertz) {
  return fmax(self->rate / fmax(hertz, RS_STRING_LOWEST_HERTZ), SHORTEST_PERIOD);
}

/* The phase delay, in samples, that a real pole adds at `omega` radians a sample. */
static double pole_delay(double pole, double omega) {
  return atan2(pole * sin(omega), 1 - pole * cos(omega)) / omega;
}

/* What the line must delay, so that with both filters the loop is one period long. */
static double line_delay(const RsPluckedString *self, double hertz) {
  double period = period_of(self, hertz);
  double omega = 2 * G_PI / period;
  double filters =
      pole_delay(self->loss_pole, omega) + 1 + 2 * pole_delay(self->stiffness_pole, omega);
  return fmax(period - filters, TAPS / 2.0);
}

static void set_delay(RsPluckedString *self, double delay) {
  self->delay = delay;
  self->nearest_tap = (unsigned)delay - (TAPS / 2 - 1);
  double fraction = delay - self->nearest_tap;
  static const double divisors[TAPS] = {-120, 24, -12, 12, -24, 120};
  for (int tap = 0; tap < TAPS; tap++) {
    double product = 1;
    for (int other = 0; other < TAPS; other++)
      product *= other == tap ? 1 : fraction - other;
    self->taps[tap] = (float)(product / divisors[tap]);
  }
}

static void design_filters(RsPluckedString *self, double period, double stiffness) {
  double hertz = self->rate / period;
  self->gain = (float)exp(-SIXTY_DB / (RING_SECONDS * sqrt(RING_HERTZ * hertz)));

  /* A one-pole filter loses p / (1 - p)² ω² / 2 nepers at low frequencies. */
  double omega = 2 * G_PI * TREBLE_HERTZ / self->rate;
  double ratio = 2 * SIXTY_DB / (TREBLE_SECONDS * hertz) / (omega * omega);
  self->loss_pole = (float)(1 + (1 - sqrt(1 + 4 * ratio)) / (2 * ratio));

  /* An all-pass filter's delay falls by p (1 + p) / (3 (1 - p)³) ω², which is solved for p. */
  double fall = stiffness * pow(period, 3) / (8 * G_PI * G_PI);
  double pole = 0;
  for (int bit = 1; bit <= 20; bit++) {
    double trial = pole + ldexp(1, -bit);
    if (trial * (1 + trial) < 3 * fall * pow(1 - trial, 3))
      pole = trial;
  }
  self->stiffness_pole = (float)pole;
}

static void start_excitation(RsPluckedString *self, const RsPluck *pluck, double period) {
  double cutoff_hertz = 2 * pluck->hertz + 500 * exp2(3.5 * pluck->brightness);
  self->excitation = (Excitation){
      .pluck = *pluck,
      .period = period,
      .length = (int)(period + 4 * SCRAPE_SECONDS * self->rate),
      .smoothing = (float)(1 - exp(-2 * G_PI * cutoff_hertz / self->rate)),
  };
}

void rs_plucked_string_pluck(RsPluckedString *self, const RsPluck *pluck) {
  if (!(pluck->hertz * SHORTEST_PERIOD <= self->rate)) {
    self->envelope = 0;
    return;
  }
  float carry = (float)pluck->carry * self->envelope;
  for (unsigned i = 0; i <= self->mask; i++)
    self->line[i] *= carry;
  self->loss_state *= carry;
  self->stiffness_state *= carry;

  double period = period_of(self, pluck->hertz);
  design_filters(self, period, pluck->stiffness);
  set_delay(self, line_delay(self, pluck->hertz));
  start_excitation(self, pluck, period);
  self->glide_samples = 0;
  self->envelope = 1;
  self->fade = 1;
}

void rs_plucked_string_glide(RsPluckedString *self, double hertz, int samples) {
  self->glide_samples = MAX(samples, 1);
  self->delay_step = (line_delay(self, hertz) - self->delay) / self->glide_samples;
}

void rs_plucked_string_mute(RsPluckedString *self, double seconds) {
  if (seconds > 0)
    self->fade = (float)exp(-SIXTY_DB / (seconds * self->rate));
  else
    self->envelope = 0;
}

bool rs_plucked_string_is_ringing(const RsPluckedString *self) {
  return self->envelope > 0;
}

/* The shape of the string as the pick lets go, over a phase that repeats from 0 to 1. */
static double triangle(double phase, double apex) {
  phase -= floor(phase);
  return phase < apex ? phase * (1 - apex) : (1 - phase) * apex;
}

static double heard_shape(const Excitation *excitation, double age) {
  double phase = fmin(age / excitation->period, 1);
  double apex = excitation->pluck.position;
  return triangle(phase, apex) - PICKUP_ECHO * triangle(phase - PICKUP_POSITION, apex);
}

static float excite(Excitation *self, double rate) {
  /* Differences of the shape are the string's velocity, and add up to nothing. */
  double velocity =
      (heard_shape(self, self->age + 1) - heard_shape(self, self->age)) * self->period;
  self->pluck.seed = self->pluck.seed * 1664525U + 1013904223U;
  double noise = (gint32)self->pluck.seed / (double)G_MAXINT32;
  double scrape = SCRAPE_LEVEL * self->pluck.brightness * exp(-self->age / (SCRAPE_SECONDS * rate));
  self->age++;
  float sample = (float)(self->pluck.level * (velocity + scrape * noise));
  self->smoothed[0] += self->smoothing * (sample - self->smoothed[0]);
  self->smoothed[1] += self->smoothing * (self->smoothed[0] - self->smoothed[1]);
  return self->smoothed[1];
}

static float step(RsPluckedString *self) {
  if (self->glide_samples > 0) {
    self->glide_samples--;
    set_delay(self, fmax(self->delay + self->delay_step, TAPS / 2.0));
  }
  float wave = NO_DENORMALS;
  for (unsigned tap = 0; tap < TAPS; tap++)
    wave += self->taps[tap] * self->line[(self->head - self->nearest_tap - tap) & self->mask];

  self->loss_state = wave + self->loss_pole * (self->loss_state - wave);
  float damped = self->gain * self->loss_state;
  wave = self->stiffness_state - self->stiffness_pole * damped;
  self->stiffness_state = damped + self->stiffness_pole * wave;

  if (self->excitation.age < self->excitation.length)
    wave += excite(&self->excitation, self->rate);
  self->line[self->head++ & self->mask] = wave;
  return wave;
}

void rs_plucked_string_mix(RsPluckedString *self, float *samples, size_t count) {
  for (size_t i = 0; i < count && self->envelope > 0; i++) {
    samples[i] += self->envelope * step(self);
    self->envelope = self->envelope > INAUDIBLE ? self->envelope * self->fade : 0;
  }
}
