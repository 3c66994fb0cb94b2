/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/stiffness-meter.h"

#include "dsp/float-layers.h"
#include "dsp/peaks.h"
#include "music/pitch.h"
#include "transcribe/fingering/partial-fit.h"

#include <math.h>

/* Partials are measured in the longest window that the note fills. Its taper hides the pick. */
#define WINDOWS 6
#define LONGEST_WINDOW 4096
static const int window_sizes[WINDOWS] = {768, 1024, 1536, 2560, 3456, LONGEST_WINDOW};
/* The tail of a window is faint, so it may reach a little past the note's end. */
#define WINDOW_FILL 0.9F

#define HIGHEST_HZ 7000.0F
#define MOST_PEAKS 384
/* A peak is this much more powerful than the spectrum a few bins to either side. */
#define PROMINENCE 3.0F
#define LOBE_BINS 3
/* Beside the strongest. Anything fainter is rounding noise. */
#define FAINTEST_POWER 0.000000001F
/* A peak's rivals are those this near that have at least this share of its power. */
#define RIVAL_HERTZ 200.0F
#define RIVAL_POWER 0.1F

#define PARTIALS 28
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
/* Under this the partials are harmonic, as no string's are. */
#define LEAST_STRING_B 0.000006F
/* The partials this near the winning curve are fitted, and must give B to this share of itself. */
#define INLIER_SCATTERS 2.5F
#define GREATEST_ERROR 0.2F

/* A lone note's partial has this many times the power of any peak near it, and is within so many
 * cents of the one before. The series is over when this many in a row are missing. */
#define LONE_PROMINENCE 4.0F
#define LONE_STEP_CENTS 12.0F
#define LONE_MISSES 2

/* Votes are not independent witnesses: this many make a nat of likelihood. */
#define VOTES_PER_NAT 1.5F

typedef struct {
  float hertz;
  float cents; /* above 1 Hz */
  float power;
  float sharpness; /* 1 / (2 σ²), of its place in cents */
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

typedef struct {
  float windows[WINDOWS][LONGEST_WINDOW];
  Stretch stretches[PARTIALS + 1][RS_STIFFNESS_STEPS];
} Tables;

struct RsStiffnessMeter {
  const Tables *tables;
  RsFft *ffts[WINDOWS];
  gint64 first; /* of the samples whose peaks these are */
  int window;
  int peak_count;
  Peak peaks[MOST_PEAKS]; /* rising */
  int partial_count;
  Partial partials[MOST_PEAKS];
};

static const Tables *get_tables(void) {
  static Tables tables;
  static gsize made;
  if (!g_once_init_enter(&made))
    return &tables;
  for (int window = 0; window < WINDOWS; window++)
    for (int i = 0; i < window_sizes[window]; i++)
      tables.windows[window][i] = 1 - cosf(2 * (float)G_PI * i / window_sizes[window]);
  for (int number = 1; number <= PARTIALS; number++) {
    for (int step = 0; step < RS_STIFFNESS_STEPS; step++) {
      float cents =
          RS_CENTS_PER_NEPER / 2 * log1pf(expf(rs_stiffness_log_b_at(step)) * number * number);
      float scatter = MIN(hypotf(SCATTER_CENTS, SCATTER_STRETCH * cents), WIDEST_SCATTER_CENTS);
      float sharpness = 1 / (2 * scatter * scatter);
      tables.stretches[number][step] = (Stretch){cents, sharpness, logf(sharpness)};
    }
  }
  g_once_init_leave(&made, 1);
  return &tables;
}

RsStiffnessMeter *rs_stiffness_meter_new(void) {
  RsStiffnessMeter *self = g_new0(RsStiffnessMeter, 1);
  self->tables = get_tables();
  self->window = -1;
  for (int i = 0; i < WINDOWS; i++)
    self->ffts[i] = rs_fft_new(window_sizes[i]);
  return self;
}

void rs_stiffness_meter_free(RsStiffnessMeter *self) {
  for (int i = 0; self && i < WINDOWS; i++)
    rs_fft_free(self->ffts[i]);
  g_free(self);
}

/* A match says more where peaks as strong as this one are few. */
static void weigh_peak(const RsStiffnessMeter *self, Peak *peak, float bin_hertz) {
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

static void find_peaks(RsStiffnessMeter *self, const RsSignal *signal, gint64 first, int window) {
  if (self->first == first && self->window == window)
    return;
  RsFft *fft = self->ffts[window];
  rs_signal_read(signal, first, fft->size, fft->samples);
  for (int i = 0; i < fft->size; i++)
    fft->samples[i] *= self->tables->windows[window][i];
  rs_fft_forward(fft);
  float bin_hertz = (float)RS_SIGNAL_RATE / fft->size;
  int bins = (int)(HIGHEST_HZ / bin_hertz);
  float *power = fft->samples;
  rs_power_spectrum(fft, bins + LOBE_BINS, power);

  self->first = first;
  self->window = window;
  self->peak_count = 0;
  const RsPeakRule rule = {FAINTEST_POWER * rs_greatest_power(power, LOBE_BINS, bins), PROMINENCE,
                           LOBE_BINS, RS_PEAK_OVER_MEAN_SIDE};
  for (int bin = rs_next_peak(power, LOBE_BINS, bins, &rule);
       bin < bins && self->peak_count < MOST_PEAKS;
       bin = rs_next_peak(power, bin + 1, bins, &rule)) {
    float hertz = (bin + rs_peak_offset_hann(power, bin)) * bin_hertz;
    self->peaks[self->peak_count++] = (Peak){hertz, RS_CENTS_PER_NEPER * logf(hertz), power[bin]};
  }
  for (int i = 0; i < self->peak_count; i++)
    weigh_peak(self, &self->peaks[i], bin_hertz);
}

/* `ratios` are of the note's frequency to each other note's. */
static bool is_shared(int number, const float *ratios, int count) {
  for (int i = 0; i < count; i++) {
    float theirs = number * ratios[i];
    if (fabsf(theirs - (int)(theirs + 0.5F)) < theirs * SHARED_CENTS / RS_CENTS_PER_NEPER &&
        theirs < PARTIALS / 2.0F)
      return true;
  }
  return false;
}

/* Lists every peak that could be each partial. */
static void list_partials(RsStiffnessMeter *self, const RsStiffnessQuery *query) {
  float ratios[8];
  int others = MIN(query->other_count, (int)G_N_ELEMENTS(ratios));
  for (int i = 0; i < others; i++)
    ratios[i] = exp2f((query->pitch - query->other_pitches[i]) / 12.0F);
  float hertz = rs_pitch_to_hertz(query->pitch, query->reference_hz);
  Peak *first = self->peaks;
  const Peak *end = self->peaks + self->peak_count;
  self->partial_count = 0;
  for (int number = 1; number <= PARTIALS && number * hertz < HIGHEST_HZ; number++) {
    float harmonic = RS_CENTS_PER_NEPER * logf(number * hertz);
    /* A partial that is stretched past the next harmonic would be anybody's guess. */
    float highest =
        harmonic + MIN(self->tables->stretches[number][RS_STIFFNESS_STEPS - 1].cents + CENTS_RANGE,
                       1.5F * RS_CENTS_PER_NEPER / number);
    float worth = is_shared(number, ratios, others) ? SHARED_WORTH : 1;
    while (first < end && first->cents < harmonic - CENTS_RANGE)
      first++;
    for (Peak *peak = first; peak < end && peak->cents < highest; peak++)
      if (self->partial_count < MOST_PEAKS)
        self->partials[self->partial_count++] =
            (Partial){peak, number, peak->cents - harmonic, peak->claimed ? CLAIMED_WORTH : worth};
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
static int count_votes(const RsStiffnessMeter *self, float scores[RS_STIFFNESS_STEPS],
                       float *cents) {
  enum { COLUMNS = CENTS_STEPS + VOTE_WIDTH };
  Votes votes;
  for (int column = 0; column < COLUMNS; column++)
    votes[0][column] = -cents_at(column) * cents_at(column) / (2 * TUNING_CENTS * TUNING_CENTS);
  for (int step = 1; step < RS_STIFFNESS_STEPS; step++)
    memcpy(votes[step], votes[0], sizeof votes[0]);
  for (const Partial *partial = self->partials; partial < self->partials + self->partial_count;
       partial++)
    vote(partial, self->tables->stretches[partial->number], votes);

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
static float fit(RsStiffnessMeter *self, int step, float cents, float *error) {
  RsPartialFit sums = {0};
  for (Partial *partial = self->partials; partial < self->partials + self->partial_count;
       partial++) {
    const Stretch *stretch = &self->tables->stretches[partial->number][step];
    float off = partial->cents - cents - stretch->cents;
    if (2 * MIN(partial->peak->sharpness, stretch->sharpness) * off * off <=
        INLIER_SCATTERS * INLIER_SCATTERS) {
      partial->peak->claimed = true;
      rs_partial_fit_add(&sums, partial->number, partial->cents,
                         partial->worth * partial->peak->sharpness);
    }
  }
  return rs_partial_fit_solve(&sums, error);
}

/* The peak that stands alone within half a harmonic of a frequency, or NULL. */
static const Peak *find_lone_peak(const RsStiffnessMeter *self, float hertz, float spacing) {
  const Peak *best = NULL;
  float second = 0;
  for (const Peak *peak = self->peaks;
       peak < self->peaks + self->peak_count && peak->hertz < hertz + spacing / 2; peak++) {
    if (peak->hertz < hertz - spacing / 2)
      continue;
    second = best ? MAX(second, MIN(best->power, peak->power)) : 0;
    best = !best || peak->power > best->power ? peak : best;
  }
  return best && best->power > LONE_PROMINENCE * second ? best : NULL;
}

/* Follows the partials up from the fundamental for as long as they stand out. */
static float fit_lone_note(const RsStiffnessMeter *self, float hertz, float *error) {
  RsPartialFit sums = {0};
  float cents = 0; /* of the last partial found */
  for (int number = 1, missed = 0; number <= PARTIALS && missed < LONE_MISSES; number++) {
    const Peak *peak =
        find_lone_peak(self, number * hertz * expf(cents / RS_CENTS_PER_NEPER), hertz);
    float off = peak ? peak->cents - RS_CENTS_PER_NEPER * logf(number * hertz) : 0;
    if (!peak || fabsf(off - cents) > (sums.count ? LONE_STEP_CENTS : CENTS_RANGE)) {
      missed++;
      continue;
    }
    missed = 0;
    cents = off;
    rs_partial_fit_add(&sums, number, cents, peak->sharpness);
  }
  return rs_partial_fit_solve(&sums, error);
}

RsStiffness rs_stiffness_meter_measure(RsStiffnessMeter *self, const RsSignal *signal,
                                       const RsStiffnessQuery *query) {
  double start = query->start_seconds;
  int window = WINDOWS - 1;
  while (window >= 0 &&
         start + WINDOW_FILL * window_sizes[window] / RS_SIGNAL_RATE > query->end_seconds)
    window--;
  if (window < 0)
    return (RsStiffness){0};
  find_peaks(self, signal, llround(start * RS_SIGNAL_RATE), window);
  list_partials(self, query);
  float scores[RS_STIFFNESS_STEPS];
  float cents = 0;
  int best = count_votes(self, scores, &cents);

  RsStiffness result = {.measured = true};
  int highest = self->partial_count ? self->partials[self->partial_count - 1].number : 0;
  const Stretch *stretches = self->tables->stretches[highest];
  bool clear = true;
  for (int step = 0; step < RS_STIFFNESS_STEPS; step++) {
    float behind = scores[best] - scores[step];
    result.likelihoods[step] = (guint8)(G_MAXUINT8 * expf(-behind / VOTES_PER_NAT));
    clear &= behind > CLEAR_MARGIN || abs(step - best) < RIVAL_STEPS ||
             fabsf(stretches[step].cents - stretches[best].cents) < RIVAL_CENTS;
  }
  result.inharmonicity = clear ? fit(self, best, cents, &result.error) : 0;
  if (result.inharmonicity == 0 && query->other_count == 0)
    result.inharmonicity = fit_lone_note(
        self, (float)rs_pitch_to_hertz(query->pitch, query->reference_hz), &result.error);
  if (result.error > GREATEST_ERROR)
    result.inharmonicity = 0;
  if (result.inharmonicity < LEAST_STRING_B && (best == 0 || result.inharmonicity > 0))
    return (RsStiffness){.harmonic = scores[best] > CLEAR_MARGIN};
  return result;
}
