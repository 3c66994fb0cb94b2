/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/reference.h"

#include "dsp/network/spectra.h"
#include "dsp/peaks.h"

#include <complex.h>
#include <math.h>

/* Above mains hum's strongest partials, and below where stiffness makes a string's sharp. */
#define LOWEST_HZ 125
#define HIGHEST_HZ 1400
#define MOST_BINS 1024 /* up to there, in a transform of 8,192 samples or fewer */

#define PROMINENCE 8.0f       /* in power over the bins just outside a steady partial's peak */
#define PEAK_REACH 4          /* bins to those */
#define FAINTEST_POWER 0.003f /* of the strongest bin's */
#define LEAST_AGREEMENT 0.3   /* 1 when all partials are equally far off */
#define HUM_HZ 0.25           /* the error of a peak's frequency */
#define HUM_DRIFT 0.0007      /* of the mains from 50 or 60 Hz */

/* Fretting and plucking only ever make a string sharp. So a quarter tone is taken as sharp, the
 * more readily the more the partials scatter. From the first attacks alone, which are sharper
 * still, it cannot be told. */
#define FLATTEST_CENTS (-52.0)
#define SCATTER_SHARE 1.25
#define WIDEST_SCATTER_CENTS 8.0 /* more than this is bends and vibrato */
#define ATTACK_CENTS 9.0
#define ATTACK_TRANSFORMS 16

/* From this sharp on, the guitar may as well be flat, and its lowest string can tell. */
#define DOUBTFUL_CENTS 45.0
#define SURE_CONFIDENCE 0.8f

#define WINDOW_HOPS 12
#define MOST_WINDOWS 400 /* spread over a recording of any length; more change nothing */

/* Tuned to mains hum, the detector would take it for a note. */
static bool may_be_hum(double hertz) {
  return fmin(fabs(remainder(hertz, 50)), fabs(remainder(hertz, 60))) < HUM_HZ + HUM_DRIFT * hertz;
}

static void add_partial(RsReferenceMeter *self, double hertz, double weight) {
  double angle = 2 * G_PI * 12 * log2(hertz / self->nominal_hz);
  if (may_be_hum(hertz)) {
    self->hum += weight;
    return;
  }
  self->weight += weight;
  double complex turn = cexp(I * angle);
  self->turns += weight * turn;
  self->double_turns += weight * turn * turn;
}

void rs_reference_meter_add(RsReferenceMeter *self, const RsFft *fft, double memory) {
  int first = LOWEST_HZ * fft->size / RS_SIGNAL_RATE, end = HIGHEST_HZ * fft->size / RS_SIGNAL_RATE;
  g_return_if_fail(first >= PEAK_REACH && end + PEAK_REACH <= MOST_BINS);
  self->transforms++;
  self->turns *= memory;
  self->double_turns *= memory;
  self->weight *= memory;
  self->hum *= memory;

  float powers[MOST_BINS];
  rs_power_spectrum(fft, end + PEAK_REACH, powers);
  RsPeakRule rule = {FAINTEST_POWER * rs_greatest_power(powers, first, end) + FLT_MIN, PROMINENCE,
                     PEAK_REACH, RS_PEAK_OVER_BOTH_SIDES};
  for (int bin = rs_next_peak(powers, first, end, &rule); bin < end;
       bin = rs_next_peak(powers, bin + 1, end, &rule)) {
    double place = (double)bin + rs_peak_offset_parabola(powers, bin);
    add_partial(self, place * RS_SIGNAL_RATE / fft->size, sqrtf(powers[bin]));
  }
}

/* Of the notes themselves. Stray partials, such as seventh harmonics, shrink both sums alike,
 * while scatter shrinks the doubled one four times as fast. */
static double scatter_cents(const RsReferenceMeter *self) {
  double ratio = cabs(self->turns) / fmax(cabs(self->double_turns), DBL_MIN);
  return fmin(100 * sqrt(log(fmax(ratio, 1)) * 2 / 3) / (2 * G_PI), WIDEST_SCATTER_CENTS);
}

bool rs_reference_meter_read(const RsReferenceMeter *self, double *reference_hz) {
  if (cabs(self->turns) <= LEAST_AGREEMENT * (self->weight + self->hum))
    return false;
  double flattest = FLATTEST_CENTS + SCATTER_SHARE * scatter_cents(self);
  double cents = 100 * carg(self->turns) / (2 * G_PI);
  if (self->transforms < ATTACK_TRANSFORMS && cents >= flattest && cents < flattest + ATTACK_CENTS)
    return false;
  *reference_hz = self->nominal_hz * exp2((cents < flattest ? cents + 100 : cents) / 1200);
  return true;
}

double rs_reference_estimate(const RsSignal *signal, double nominal_hz) {
  g_return_val_if_fail(signal && nominal_hz > 0, nominal_hz);
  g_autoptr(RsSpectra) spectra = rs_spectra_new(440);
  RsReferenceMeter meter = {nominal_hz};
  float window[WINDOW_HOPS][RS_SPECTRA_HOP];
  gint64 length = rs_signal_length(signal);
  gint64 step = MAX(length / MOST_WINDOWS, WINDOW_HOPS * RS_SPECTRA_HOP / 2);
  for (gint64 first = 0; first < length; first += step) {
    RsSpectraFrame frame;
    rs_signal_read(signal, first, WINDOW_HOPS * RS_SPECTRA_HOP, (float *)window);
    for (int hop = 0; hop < WINDOW_HOPS; hop++)
      rs_spectra_push(spectra, window[hop]);
    rs_spectra_compute(spectra, &frame);
    rs_reference_meter_add(&meter, rs_spectra_get_long_transform(spectra), 1);
  }
  double reference_hz = nominal_hz;
  rs_reference_meter_read(&meter, &reference_hz);
  return reference_hz;
}

double rs_reference_settle(GArray *notes, double reference_hz, double nominal_hz,
                           int lowest_pitch) {
  if (1200 * log2(reference_hz / nominal_hz) < DOUBTFUL_CENTS)
    return reference_hz;
  int just_under = 0, far_under = 0;
  for (guint i = 0; i < notes->len; i++) {
    const RsNote *note = &g_array_index(notes, RsNote, i);
    just_under += note->confidence > SURE_CONFIDENCE && note->pitch == lowest_pitch - 1;
    far_under += note->confidence > SURE_CONFIDENCE && note->pitch < lowest_pitch - 1;
  }
  if (just_under <= far_under)
    return reference_hz;
  for (guint i = 0; i < notes->len; i++)
    g_array_index(notes, RsNote, i).pitch++;
  return reference_hz * exp2(-1.0 / 12);
}
