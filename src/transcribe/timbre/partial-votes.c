/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/timbre/partial-votes.h"

#include "dsp/float-layers.h"
#include "dsp/peaks.h"
#include "music/pitch.h"

#include <math.h>

#define MOST_PEAKS 384
/* A peak is this much more powerful than the spectrum a few bins to either side. */
#define PROMINENCE 3.0F
#define LOBE_BINS 3
/* Beside the strongest. Anything fainter is rounding noise. */
#define FAINTEST_POWER 0.000000001F
/* A peak's rivals are those this near that have at least this share of its power. */
#define RIVAL_HERTZ 200.0F
#define RIVAL_POWER 0.1F

#define CENTS_RANGE 40
#define CENTS_STEP 2.0F
#define CENTS_STEPS 40
#define VOTE_WIDTH 8

/* A partial is out of place by so many bins, so many cents, and such a share of its stretch. */
#define SCATTER_BINS 0.1F
#define SCATTER_CENTS 1.0F
#define SCATTER_STRETCH 0.03F
#define WIDEST_SCATTER_CENTS 4.0F
/* The odds that a partial shows as a peak at all. */
#define VISIBLE_ODDS 0.5F
/* How far notes are out of tune. */
#define TUNING_CENTS 12.0F
/* The worth of a peak that another note has a partial near, and of one that it was fitted to. */
#define SHARED_WORTH 0.4F
#define SHARED_CENTS 15.0F
#define CLAIMED_WORTH 0.2F

/* A value stands out when it leads by so many votes all that are this many steps away, and that put
 * the highest partial this many cents away: votes cannot tell nearer ones apart. */
#define CLEAR_MARGIN 4.0F
#define RIVAL_STEPS 5
#define RIVAL_CENTS 8.0F
/* The partials this near the winning curve are fitted. */
#define INLIER_SCATTERS 2.5F

/* Votes are not independent witnesses: this many make a nat of likelihood. */
#define VOTES_PER_NAT 1.5F

typedef struct {
  float hertz;
  float cents; /* above 1 Hz */
  float power;
  int bin;
  float sharpness; /* 1 / (2 σ²), of its place in cents; 0 until it is weighed */
  float log_sharpness;
  float odds; /* the log odds of a perfect match, less half of `log_sharpness` */
  bool claimed;
} Peak;

typedef struct {
  Peak *peak;
  int number;
  float cents; /* above that multiple of the note's frequency */
  float worth;
} Partial;

/* By how much a partial is sharp at one step of B, and how sharply that step places it. */
typedef struct {
  float cents;
  float sharpness;
  float log_sharpness;
} Stretch;

typedef Stretch Stretches[RS_STIFFNESS_STEPS];

struct RsPartialVotes {
  const Stretches *stretches; /* by the partial's number */
  int peak_count;             /* -1 until they are needed */
  Peak peaks[MOST_PEAKS];     /* rising */
  int partial_count;
  Partial partials[MOST_PEAKS];
};

static const Stretches *get_stretches(void) {
  static Stretches stretches[RS_PARTIALS + 1];
  static gsize made;
  if (!g_once_init_enter(&made))
    return stretches;
  for (int number = 1; number <= RS_PARTIALS; number++) {
    for (int step = 0; step < RS_STIFFNESS_STEPS; step++) {
      float cents =
          RS_CENTS_PER_NEPER / 2 * log1pf(expf(rs_stiffness_log_b_at(step)) * number * number);
      float scatter = MIN(hypotf(SCATTER_CENTS, SCATTER_STRETCH * cents), WIDEST_SCATTER_CENTS);
      float sharpness = 1 / (2 * scatter * scatter);
      stretches[number][step] = (Stretch){cents, sharpness, logf(sharpness)};
    }
  }
  g_once_init_leave(&made, 1);
  return stretches;
}

RsPartialVotes *rs_partial_votes_new(void) {
  RsPartialVotes *self = g_new0(RsPartialVotes, 1);
  self->stretches = get_stretches();
  rs_partial_votes_forget(self);
  return self;
}

void rs_partial_votes_free(RsPartialVotes *self) {
  g_free(self);
}

void rs_partial_votes_forget(RsPartialVotes *self) {
  self->peak_count = -1;
}

/* A match says more where peaks as strong as this one are few. */
static void weigh_peak(const RsPartialVotes *self, Peak *peak, float bin_hertz) {
  int rivals = 1;
  for (const Peak *other = peak; other-- > self->peaks && peak->hertz - other->hertz < RIVAL_HERTZ;)
    rivals += other->power > RIVAL_POWER * peak->power;
  for (const Peak *other = peak + 1;
       other < self->peaks + self->peak_count && other->hertz - peak->hertz < RIVAL_HERTZ; other++)
    rivals += other->power > RIVAL_POWER * peak->power;
  float cents_per_hertz = RS_CENTS_PER_NEPER / peak->hertz;
  float scatter = MIN(SCATTER_BINS * bin_hertz * cents_per_hertz, WIDEST_SCATTER_CENTS);
  peak->sharpness = 1 / (2 * (scatter * scatter + SCATTER_CENTS * SCATTER_CENTS));
  peak->log_sharpness = logf(peak->sharpness);
  peak->odds =
      logf(VISIBLE_ODDS * 2 * RIVAL_HERTZ * cents_per_hertz / (rivals * sqrtf((float)G_PI)));
}

static void find_peaks(RsPartialVotes *self, const RsPowerSpectrum *spectrum) {
  const float *powers = spectrum->powers;
  const int first = RS_SPECTRUM_MARGIN;
  int end = spectrum->bins;
  const RsPeakRule rule = {FAINTEST_POWER * rs_greatest_power(powers, first, end), PROMINENCE,
                           LOBE_BINS, RS_PEAK_OVER_MEAN_SIDE};
  self->peak_count = 0;
  for (int bin = rs_next_peak(powers, first, end, &rule);
       bin < end && self->peak_count < MOST_PEAKS;
       bin = rs_next_peak(powers, bin + 2, end, &rule)) {
    float hertz = ((float)bin + rs_peak_offset_hann(powers, bin)) * spectrum->bin_hertz;
    self->peaks[self->peak_count++] =
        (Peak){hertz, RS_CENTS_PER_NEPER * logf(hertz), powers[bin], bin};
  }
}

/* `ratios` are of the note's frequency to each other note's. */
static bool is_shared(int number, const float *ratios, int count) {
  for (int i = 0; i < count; i++) {
    float theirs = number * ratios[i];
    if (fabsf(theirs - (int)(theirs + 0.5F)) < theirs * SHARED_CENTS / RS_CENTS_PER_NEPER &&
        theirs < RS_PARTIALS / 2.0F)
      return true;
  }
  return false;
}

/* Lists every peak that could be each partial. */
static void list_partials(RsPartialVotes *self, const RsPowerSpectrum *spectrum,
                          const RsStiffnessQuery *query) {
  float ratios[8];
  int others = MIN(query->other_count, (int)G_N_ELEMENTS(ratios));
  for (int i = 0; i < others; i++)
    ratios[i] = exp2f((query->pitch - query->other_pitches[i]) / 12.0F);
  float hertz = rs_pitch_to_hertz(query->pitch, query->reference_hz);
  float highest_hertz = (float)spectrum->bins * spectrum->bin_hertz;
  Peak *first = self->peaks;
  const Peak *end = self->peaks + self->peak_count;
  self->partial_count = 0;
  for (int number = 1; number <= RS_PARTIALS && number * hertz < highest_hertz; number++) {
    float harmonic = RS_CENTS_PER_NEPER * logf(number * hertz);
    /* A partial that is stretched past the next harmonic would be anybody's guess. */
    float highest =
        harmonic + MIN(self->stretches[number][RS_STIFFNESS_STEPS - 1].cents + CENTS_RANGE,
                       1.5F * RS_CENTS_PER_NEPER / number);
    float worth = is_shared(number, ratios, others) ? SHARED_WORTH : 1;
    while (first < end && first->cents < harmonic - CENTS_RANGE)
      first++;
    for (Peak *peak = first; peak < end && peak->cents < highest; peak++) {
      if (peak->sharpness == 0)
        weigh_peak(self, peak, spectrum->bin_hertz);
      if (self->partial_count < MOST_PEAKS)
        self->partials[self->partial_count++] =
            (Partial){peak, number, peak->cents - harmonic, peak->claimed ? CLAIMED_WORTH : worth};
    }
  }
}

/* By B, and by tuning with room for a vote's width on either side. */
typedef float Votes[RS_STIFFNESS_STEPS][CENTS_STEPS + VOTE_WIDTH];

static float cents_at(int column) {
  return (column + 0.5F - VOTE_WIDTH / 2.0F) * CENTS_STEP - CENTS_RANGE;
}

static void vote(const Partial *partial, const Stretch *stretches, Votes votes) {
  const Peak *peak = partial->peak;
  for (int step = 0; step < RS_STIFFNESS_STEPS; step++) {
    float cents = partial->cents - stretches[step].cents;
    if (cents < -CENTS_RANGE)
      break;
    if (cents >= CENTS_RANGE)
      continue;
    int column = (int)((cents + CENTS_RANGE) * (1 / CENTS_STEP) + 0.5F);
    float sharpness = MIN(peak->sharpness, stretches[step].sharpness);
    float height = peak->odds + MIN(peak->log_sharpness, stretches[step].log_sharpness) / 2;
    RsLanes off = (RsLanes){0, 1, 2, 3} * CENTS_STEP + (cents_at(column) - cents);
    for (int i = 0; i < VOTE_WIDTH; i += RS_LANES, off += RS_LANES * CENTS_STEP) {
      RsLanes sums = rs_lanes_load(&votes[step][column + i]) +
                     partial->worth * rs_lanes_rectify(height - sharpness * off * off);
      memcpy(&votes[step][column + i], &sums, sizeof sums);
    }
  }
}

/* Gives each step of B its score at its best tuning. Returns the best step, and its tuning. */
static int count_votes(const RsPartialVotes *self, float scores[RS_STIFFNESS_STEPS], float *cents) {
  enum { COLUMNS = CENTS_STEPS + VOTE_WIDTH };
  Votes votes;
  for (int column = 0; column < COLUMNS; column++)
    votes[0][column] = -cents_at(column) * cents_at(column) / (2 * TUNING_CENTS * TUNING_CENTS);
  for (int step = 1; step < RS_STIFFNESS_STEPS; step++)
    memcpy(votes[step], votes[0], sizeof votes[0]);
  for (const Partial *partial = self->partials; partial < self->partials + self->partial_count;
       partial++)
    vote(partial, self->stretches[partial->number], votes);

  int best = 0;
  for (int step = 0; step < RS_STIFFNESS_STEPS; step++) {
    RsLanes most = rs_lanes_load(votes[step]);
    for (int column = RS_LANES; column < COLUMNS; column += RS_LANES)
      most += rs_lanes_rectify(rs_lanes_load(&votes[step][column]) - most);
    scores[step] = MAX(MAX(most[0], most[1]), MAX(most[2], most[3]));
    best = scores[step] > scores[best] ? step : best;
  }
  int best_column = 0;
  for (int column = 1; column < COLUMNS; column++)
    best_column = votes[best][column] > votes[best][best_column] ? column : best_column;
  *cents = cents_at(best_column);
  return best;
}

/* Fits the partials near a curve, and claims their peaks. */
static RsPartialCurve fit_curve(RsPartialVotes *self, const RsPowerSpectrum *spectrum, float hertz,
                                int step, float cents) {
  RsPartialFit fit;
  rs_partial_fit_init(&fit, hertz);
  for (Partial *partial = self->partials; partial < self->partials + self->partial_count;
       partial++) {
    const Stretch *stretch = &self->stretches[partial->number][step];
    Peak *peak = partial->peak;
    float off = partial->cents - cents - stretch->cents;
    if (2 * MIN(peak->sharpness, stretch->sharpness) * off * off >
        INLIER_SCATTERS * INLIER_SCATTERS)
      continue;
    peak->claimed = true;
    float variance = rs_partial_variance(peak->hertz, spectrum->bin_hertz,
                                         rs_power_spectrum_clearness(spectrum, peak->bin));
    rs_partial_fit_add(&fit, (RsPartial){partial->number, peak->hertz, variance / partial->worth});
  }
  return rs_partial_fit_solve(&fit);
}

RsVoteResult rs_partial_votes_count(RsPartialVotes *self, const RsPowerSpectrum *spectrum,
                                    const RsStiffnessQuery *query) {
  if (self->peak_count < 0)
    find_peaks(self, spectrum);
  list_partials(self, spectrum, query);
  float scores[RS_STIFFNESS_STEPS];
  float cents = 0;
  int best = count_votes(self, scores, &cents);

  RsVoteResult result = {.stiffness.measured = true, .score = scores[best]};
  int highest = self->partial_count ? self->partials[self->partial_count - 1].number : 0;
  const Stretch *stretches = self->stretches[highest];
  bool clear = true;
  for (int step = 0; step < RS_STIFFNESS_STEPS; step++) {
    float behind = scores[best] - scores[step];
    result.stiffness.likelihoods[step] = (guint8)(G_MAXUINT8 * expf(-behind / VOTES_PER_NAT));
    clear &= behind > CLEAR_MARGIN || abs(step - best) < RIVAL_STEPS ||
             fabsf(stretches[step].cents - stretches[best].cents) < RIVAL_CENTS;
  }
  if (clear) {
    float hertz = (float)rs_pitch_to_hertz(query->pitch, query->reference_hz);
    RsPartialCurve curve = fit_curve(self, spectrum, hertz, best, cents);
    RsStiffness fitted = rs_stiffness_from_estimate(curve.inharmonicity, curve.deviation);
    if (fitted.inharmonicity > 0 || fitted.distorted)
      result.stiffness = fitted;
  }
  if (best == 0 && result.stiffness.inharmonicity == 0)
    result.stiffness = (RsStiffness){.distorted = scores[best] > CLEAR_MARGIN};
  return result;
}
