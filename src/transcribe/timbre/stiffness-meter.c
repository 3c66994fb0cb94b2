/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/timbre/stiffness-meter.h"

#include "dsp/peaks.h"
#include "music/pitch.h"
#include "transcribe/timbre/partial-votes.h"
#include "transcribe/timbre/stiffness-network.h"

#include <math.h>

/* Partials are measured in the longest window that the note fills. Its taper hides the pick. */
#define WINDOWS 6
#define LONGEST_WINDOW 4096
static const int window_sizes[WINDOWS] = {768, 1024, 1536, 2560, 3456, LONGEST_WINDOW};
/* The ends of a window are faint, so it may reach a little past the note's end, and begin before
 * its onset: the highest partials tell most, and die soonest. */
#define WINDOW_FILL 0.9F
#define WINDOW_LEAD 0.05F

#define HIGHEST_HZ 7000.0F

/* A series whose partials scatter by more than this has lost its way, and is put to the vote. It
 * takes this score to overrule it, which noise and a few partials do not reach. */
#define GREATEST_MISFIT 2.0F
#define OVERRULING_SCORE 25.0F

/* A fit of so many partials, this close and this exact, needs no second opinion. */
#define CERTAIN_PARTIALS 12
#define CERTAIN_MISFIT 1.0F
#define CERTAIN_ERROR 0.03F
/* Nor does one that is as harmonic as only a synthesiser is. */
#define SYNTHETIC_B 0.0000001F

struct RsStiffnessMeter {
  RsFft *ffts[WINDOWS];
  const RsStiffnessNetwork *network;
  RsPartialVotes *votes;
  gint64 first; /* of the samples whose spectrum this is */
  int window;
  RsPowerSpectrum spectrum;
};

static const float *get_window(int window) {
  static float windows[WINDOWS][LONGEST_WINDOW];
  static gsize made[WINDOWS];
  if (g_once_init_enter(&made[window])) {
    for (int i = 0; i < window_sizes[window]; i++)
      windows[window][i] = 1 - cosf(2 * (float)G_PI * i / window_sizes[window]);
    g_once_init_leave(&made[window], 1);
  }
  return windows[window];
}

RsStiffnessMeter *rs_stiffness_meter_new(void) {
  RsStiffnessMeter *self = g_new0(RsStiffnessMeter, 1);
  self->window = -1;
  self->network = rs_stiffness_network_get();
  self->votes = rs_partial_votes_new();
  for (int i = 0; i < WINDOWS; i++) {
    self->ffts[i] = rs_fft_new(window_sizes[i]);
    get_window(i);
  }
  return self;
}

void rs_stiffness_meter_free(RsStiffnessMeter *self) {
  if (!self)
    return;
  for (int i = 0; i < WINDOWS; i++)
    rs_fft_free(self->ffts[i]);
  rs_partial_votes_free(self->votes);
  g_free(self);
}

/* False when the note is too short for any window. */
static bool transform(RsStiffnessMeter *self, const RsSignal *signal,
                      const RsStiffnessQuery *query) {
  double samples = (query->end_seconds - query->start_seconds) * RS_SIGNAL_RATE;
  int window = WINDOWS - 1;
  while (window >= 0 && (WINDOW_FILL - WINDOW_LEAD) * window_sizes[window] > samples)
    window--;
  if (window < 0)
    return false;
  RsFft *fft = self->ffts[window];
  gint64 first = llround(query->start_seconds * RS_SIGNAL_RATE - WINDOW_LEAD * fft->size);
  if (self->first == first && self->window == window)
    return true;
  self->first = first;
  self->window = window;

  rs_signal_read(signal, first, fft->size, fft->samples);
  const float *taper = get_window(window);
  for (int i = 0; i < fft->size; i++)
    fft->samples[i] *= taper[i];
  rs_fft_forward(fft);
  float bin_hertz = (float)RS_SIGNAL_RATE / fft->size;
  self->spectrum = (RsPowerSpectrum){fft->samples, (int)(HIGHEST_HZ / bin_hertz), bin_hertz};
  rs_power_spectrum(fft, self->spectrum.bins + RS_SPECTRUM_MARGIN, fft->samples);
  rs_partial_votes_forget(self->votes);
  return true;
}

static void follow(const RsStiffnessMeter *self, const RsStiffnessQuery *query, RsPartialFit *fit) {
  rs_partial_fit_init(fit, (float)rs_pitch_to_hertz(query->pitch, query->reference_hz));
  rs_partial_series_follow(&self->spectrum, fit);
}

bool rs_stiffness_meter_describe(RsStiffnessMeter *self, const RsSignal *signal,
                                 const RsStiffnessQuery *query, RsStiffnessCues *cues,
                                 RsPartialCurve *curve) {
  if (!transform(self, signal, query))
    return false;
  RsPartialFit fit;
  follow(self, query, &fit);
  *curve = rs_partial_fit_solve(&fit);
  if (fit.count == 0)
    return false;
  rs_stiffness_cues_find(&self->spectrum, &fit, *curve, cues);
  return true;
}

static bool is_beyond_doubt(const RsPartialFit *fit, RsPartialCurve curve) {
  return fit->count >= CERTAIN_PARTIALS && curve.misfit < CERTAIN_MISFIT &&
         (curve.deviation < CERTAIN_ERROR * curve.inharmonicity ||
          fabsf(curve.inharmonicity) < SYNTHETIC_B);
}

static RsStiffness measure_alone(RsStiffnessMeter *self, const RsStiffnessQuery *query) {
  RsPartialFit fit;
  follow(self, query, &fit);
  if (fit.count == 0)
    return (RsStiffness){0};
  RsPartialCurve curve = rs_partial_fit_solve(&fit);
  if (is_beyond_doubt(&fit, curve))
    return rs_stiffness_from_estimate(curve.inharmonicity, curve.deviation);
  if (curve.deviation == 0 || curve.misfit > GREATEST_MISFIT) {
    RsVoteResult voted = rs_partial_votes_count(self->votes, &self->spectrum, query);
    if (voted.stiffness.inharmonicity > 0 && voted.score > OVERRULING_SCORE)
      return voted.stiffness;
  }
  RsStiffnessCues cues;
  rs_stiffness_cues_find(&self->spectrum, &fit, curve, &cues);
  return rs_stiffness_network_judge(self->network, &cues, curve);
}

RsStiffness rs_stiffness_meter_measure(RsStiffnessMeter *self, const RsSignal *signal,
                                       const RsStiffnessQuery *query) {
  if (!transform(self, signal, query))
    return (RsStiffness){0};
  if (query->other_count > 0)
    return rs_partial_votes_count(self->votes, &self->spectrum, query).stiffness;
  RsStiffness stiffness = measure_alone(self, query);
  stiffness.alone = true;
  return stiffness;
}

bool rs_stiffness_meter_hears_only(RsStiffnessMeter *self, const RsSignal *signal,
                                   const RsStiffnessQuery *query) {
  if (!transform(self, signal, query))
    return false;
  RsPartialFit fit;
  follow(self, query, &fit);
  return rs_partial_series_is_all(&self->spectrum, &fit);
}
