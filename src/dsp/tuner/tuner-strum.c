/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/tuner/tuner-strum.h"

#include "dsp/tuner/tuner-series.h"

#include <math.h>

/* A string is looked for this far from its pitch. */
#define RANGE_CENTS 70
/* A struck string's first two partials have this share of the heaviest peak's weight. */
#define STRUCK_WEIGHT 0.2

#define COMB_PARTIALS 13
/* How near to the comb a partial lies: a share of its frequency (1.2 cents), and of a bin. */
#define COMB_WIDTH 7e-4
#define COMB_WIDTH_BINS 0.15
#define USUAL_STIFFNESS 3e-5
#define STIFFNESS_SPREAD 2e-4
static const double stiffnesses[] = {0, 1.5e-5, 3e-5, 5e-5, 8e-5, 1.2e-4, 1.7e-4, 2.4e-4, 3.5e-4};

/* Two partials within this many bins make one peak, which lies true for neither. */
#define MERGING_BINS 2.0
#define MERGED_ERROR_BINS 0.4
#define MERGED_WEIGHT 0.45
/* A peak this near a lower string's partial may be that alone. */
#define SAME_BINS 0.5
#define EXPLAINED_WEIGHT 0.1
#define REVISIONS 3
/* A partial that lies on a higher string's, within this share, is usually the weaker of the two. */
#define COVERED_TOLERANCE 0.01
#define COVERED_WEIGHT 0.15

static double open_hertz(const RsTunerOptions *options, int string) {
  return options->reference_hz * exp2((options->open_pitches[string] - RS_TUNER_A4) / 12.0);
}

static double weight_near(const RsPeaks *peaks, double hertz) {
  const RsSpectralPeak *peak =
      rs_peaks_find(peaks, hertz, hertz * (exp2(RANGE_CENTS / 1200.0) - 1));
  return peak ? peak->weight : 0;
}

static bool is_struck(const RsPeaks *peaks, double hertz) {
  double heaviest = 0;
  for (int i = 0; i < peaks->count; i++)
    heaviest = fmax(heaviest, peaks->peaks[i].weight);
  double first = weight_near(peaks, hertz);
  return first > 0 && first + weight_near(peaks, 2 * hertz) / 2 > STRUCK_WEIGHT * heaviest;
}

bool rs_strum_is_heard(const RsPeaks *peaks, const RsTunerOptions *options) {
  int struck = 0;
  for (int i = 0; i < options->string_count; i++)
    struck += is_struck(peaks, open_hertz(options, i));
  return struck > 0 && struck >= options->string_count - options->string_count / 5;
}

static double amplitude_of(const RsPeaks *peaks, const RsSeries *string, int number) {
  const RsSpectralPeak *peak =
      rs_peaks_find(peaks, rs_series_partial_hertz(string, number), peaks->bin_hertz);
  return peak ? peak->amplitude : 0;
}

/* How much of a peak is not a string's partial, which is about as strong as its neighbours. */
static double share_left(const RsPeaks *peaks, const RsSpectralPeak *peak, const RsSeries *string,
                         int number) {
  if (number < 2)
    return MERGED_WEIGHT;
  double most = amplitude_of(peaks, string, number - 1) + amplitude_of(peaks, string, number + 1);
  return CLAMP(1 - most / peak->amplitude, EXPLAINED_WEIGHT, MERGED_WEIGHT);
}

/* Trusts less each peak that a partial of another string lies in. */
static void mark_shared(RsPeaks *peaks, const RsSeries *strings, int count, int own, double hertz) {
  for (RsSpectralPeak *peak = peaks->peaks; peak < peaks->peaks + peaks->count; peak++) {
    for (int i = 0; i < count; i++) {
      if (i == own || strings[i].hertz == 0)
        continue;
      int number = (int)lround(peak->hertz / strings[i].hertz);
      double distance = fabs(rs_series_partial_hertz(&strings[i], number) - peak->hertz);
      if (number <= RS_SERIES_PARTIALS && distance < MERGING_BINS * peaks->bin_hertz) {
        peak->error_hertz += MERGED_ERROR_BINS * peaks->bin_hertz;
        bool under = strings[i].hertz < hertz && distance < SAME_BINS * peaks->bin_hertz;
        peak->weight *= under ? share_left(peaks, peak, &strings[i], number) : MERGED_WEIGHT;
        break;
      }
    }
  }
}

static double trust_partial(const RsTunerOptions *options, int string, int number) {
  for (int i = 0; i < options->string_count; i++) {
    double ratio = number * open_hertz(options, string) / open_hertz(options, i);
    if (options->open_pitches[i] > options->open_pitches[string] &&
        fabs(round(ratio) / ratio - 1) < COVERED_TOLERANCE)
      return COVERED_WEIGHT;
  }
  return 1;
}

/* Gives the comb the peaks that lie on it, and returns how well they do. */
static double lay_comb(RsSeries *comb, const RsPeaks *peaks, const double *trust) {
  double score = 0;
  for (int number = 1; number <= COMB_PARTIALS; number++) {
    double place = rs_series_partial_hertz(comb, number);
    double width = COMB_WIDTH * place + COMB_WIDTH_BINS * peaks->bin_hertz;
    const RsSpectralPeak *peak = rs_peaks_find(peaks, place, 3 * width);
    comb->partials[number - 1] = peak;
    if (peak)
      score += trust[number - 1] * peak->weight / (1 + pow((peak->hertz - place) / width, 2));
  }
  return score;
}

static RsSeries find_string(const RsPeaks *peaks, const RsTunerOptions *options, int string) {
  double hertz = open_hertz(options, string);
  double trust[COMB_PARTIALS];
  for (int i = 0; i < COMB_PARTIALS; i++)
    trust[i] = trust_partial(options, string, i + 1);
  RsSeries best = {0};
  double best_score = 0;
  for (int cents = -RANGE_CENTS; cents <= RANGE_CENTS; cents++) {
    for (size_t i = 0; i < G_N_ELEMENTS(stiffnesses); i++) {
      RsSeries comb = {.hertz = hertz * exp2(cents / 1200.0), .stiffness = stiffnesses[i]};
      double score = lay_comb(&comb, peaks, trust);
      if (score > best_score) {
        best = comb;
        best_score = score;
      }
    }
  }
  rs_series_fit(&best, USUAL_STIFFNESS, STIFFNESS_SPREAD);
  return (RsSeries){.hertz = best.hertz, .stiffness = best.stiffness};
}

RsTunerReading rs_strum_read(const RsPeaks *peaks, const RsTunerOptions *options) {
  RsSeries strings[RS_TUNER_MAX_STRINGS] = {0};
  for (int pass = 0; pass < REVISIONS; pass++) {
    for (int i = options->string_count - 1; i >= 0; i--) {
      if (!is_struck(peaks, open_hertz(options, i)))
        continue;
      RsPeaks marked = *peaks;
      mark_shared(&marked, strings, options->string_count, i, open_hertz(options, i));
      strings[i] = find_string(&marked, options, i);
    }
  }
  RsTunerReading reading = {.strummed = true};
  for (int i = 0; i < options->string_count; i++) {
    reading.string_heard[i] = strings[i].hertz > 0;
    if (reading.string_heard[i])
      reading.string_cents[i] = 1200 * log2(strings[i].hertz / open_hertz(options, i));
  }
  return reading;
}
