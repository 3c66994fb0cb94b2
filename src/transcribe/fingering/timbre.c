/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/timbre.h"

#include "dsp/fft.h"

#include <math.h>

/* Partials are measured after the noise of the pick, in the longest window that the note fills. */
#define ATTACK_SECONDS 0.012
#define WINDOWS 4
#define LONGEST_WINDOW 4096
static const int window_sizes[WINDOWS] = {1024, 1536, 2560, LONGEST_WINDOW};
/* The tail of a window is faint, so it may reach a little past the note's end. */
#define WINDOW_FILL 0.9
/* The notes of a strum share the spectrum that starts after the last of them. */
#define STRUM_SECONDS 0.04
#define NOTES_PER_PART 256

#define HIGHEST_HZ 7000.0F
#define MOST_PEAKS 384
/* A peak is this much more powerful than the spectrum a few bins to either side. */
#define PROMINENCE 10.0F
#define LOBE_BINS 3

/* Each partial votes for every pair of B and tuning that would put it where it is. B ranges from
 * a thin open string to a thick one at the top of the neck. */
#define PARTIALS 28
#define LEAST_B 0.000006F
#define B_RATIO 1.13F
#define B_STEPS 48
#define CENTS_RANGE 40
#define CENTS_STEP 2.5F
#define CENTS_STEPS 32
#define CENTS_PER_NEPER (1200 / (float)G_LN2)

/* The partials that lie this near the winning curve are fitted exactly. The fit must have this
 * many, and know B to within this share of itself. */
#define INLIER_CENTS 3.0F
#define LEAST_PARTIALS 6
#define LEAST_SCATTER_CENTS 0.5F
#define GREATEST_ERROR 0.2F

typedef struct {
  RsTake *take;
  const RsSignal *signal;
  float windows[WINDOWS][LONGEST_WINDOW];
  float stretches[PARTIALS + 1][B_STEPS]; /* the cents by which a partial is sharp */
} Work;

typedef struct {
  RsFft *ffts[WINDOWS];
  gint64 first; /* of the samples whose peaks these are */
  int window;
  int count;
  float cents[MOST_PEAKS]; /* above 1 Hz, rising */
} Peaks;

typedef struct {
  int number;
  float cents; /* above that multiple of the note's frequency */
} Partial;

static void find_peaks(Peaks *self, const Work *work, gint64 first, int window) {
  if (self->first == first && self->window == window)
    return;
  RsFft *fft = self->ffts[window];
  rs_signal_read(work->signal, first, fft->size, fft->samples);
  for (int i = 0; i < fft->size; i++)
    fft->samples[i] *= work->windows[window][i];
  rs_fft_forward(fft);
  float bin_hertz = (float)RS_SIGNAL_RATE / fft->size;
  int bins = (int)(HIGHEST_HZ / bin_hertz);
  float *power = fft->samples;
  for (int bin = 0; bin < bins + LOBE_BINS; bin++)
    power[bin] = rs_fft_power(fft->bins[bin]);

  self->first = first;
  self->window = window;
  self->count = 0;
  for (const float *at = power + LOBE_BINS; at < power + bins && self->count < MOST_PEAKS; at++) {
    if (!((*at > at[-1]) & (*at >= at[1]) &
          (2 * *at > PROMINENCE * (at[-LOBE_BINS] + at[LOBE_BINS]))))
      continue;
    /* Exact for a steady sine under a Hann window. */
    float below = sqrtf(at[-1]);
    float above = sqrtf(at[1]);
    float offset = 2 * (above - below) / (below + 2 * sqrtf(*at) + above);
    self->cents[self->count++] = CENTS_PER_NEPER * logf((at - power + offset) * bin_hertz);
  }
}

/* Every peak that could be each partial. Returns how many. */
static int list_partials(const Work *work, const Peaks *peaks, float hertz, Partial *partials,
                         int capacity) {
  int count = 0;
  int first = 0;
  for (int number = 1; number <= PARTIALS; number++) {
    float harmonic = CENTS_PER_NEPER * logf(number * hertz);
    float highest = harmonic + work->stretches[number][B_STEPS - 1] + CENTS_RANGE;
    /* A partial that is stretched past the next harmonic would be anybody's guess. */
    highest = MIN(highest, harmonic + 1.5F * CENTS_PER_NEPER / number);
    while (first < peaks->count && peaks->cents[first] < harmonic - CENTS_RANGE)
      first++;
    for (int i = first; i < peaks->count && peaks->cents[i] < highest && count < capacity; i++)
      partials[count++] = (Partial){number, peaks->cents[i] - harmonic};
  }
  return count;
}

static void vote(const Work *work, const Partial *partials, int count, int *b_step, float *cents) {
  float votes[B_STEPS][CENTS_STEPS + 1] = {0};
  for (const Partial *partial = partials; partial < partials + count; partial++) {
    const float *stretches = work->stretches[partial->number];
    for (int step = 0; step < B_STEPS; step++) {
      float place = (partial->cents - stretches[step] + CENTS_RANGE) * (1 / CENTS_STEP);
      if (place < 0)
        break;
      if (place >= CENTS_STEPS)
        continue;
      int below = (int)place;
      votes[step][below] += below + 1 - place;
      votes[step][below + 1] += place - below;
    }
  }
  float most = -1;
  for (int step = 0; step < B_STEPS; step++) {
    for (int i = 0; i < CENTS_STEPS; i++) {
      float pair = votes[step][i] + votes[step][i + 1];
      if (pair > most) {
        most = pair;
        *b_step = step;
        *cents = (i + (pair > 0 ? votes[step][i + 1] / pair : 0)) * CENTS_STEP - CENTS_RANGE;
      }
    }
  }
}

/* Least squares on how far the partials near a curve lie from it. Returns 0 for a poor fit. */
static float fit(const Work *work, const Partial *partials, int count, int b_step, float cents) {
  double n = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
  for (int i = 0; i < count; i++) {
    float stretch = work->stretches[partials[i].number][b_step];
    float off = partials[i].cents - cents - stretch;
    if (fabsf(off) > INLIER_CENTS + stretch * (B_RATIO - 1) / 4)
      continue;
    n++;
    x += stretch;
    y += off;
    xx += stretch * stretch;
    xy += stretch * off;
    yy += off * off;
  }
  if (n < LEAST_PARTIALS || xx - x * x / n <= 0)
    return 0;
  double spread = xx - x * x / n;
  double slope = (xy - x * y / n) / spread;
  double scatter = sqrt(MAX(yy - y * y / n - slope * slope * spread, 0) / (n - 2));
  if (MAX(scatter, LEAST_SCATTER_CENTS) / sqrt(spread) > GREATEST_ERROR * (1 + slope))
    return 0;
  return LEAST_B * powf(B_RATIO, b_step) * (1 + slope);
}

static float measure_note(const Work *work, Peaks *peaks, guint index) {
  const RsNote *note = rs_take_note(work->take, index);
  double start = note->onset_seconds;
  for (guint i = index + 1; i < MIN(work->take->notes->len, index + RS_MAX_STRINGS); i++)
    if (rs_take_note(work->take, i)->onset_seconds < start + STRUM_SECONDS)
      start = rs_take_note(work->take, i)->onset_seconds;
  start += ATTACK_SECONDS;
  int window = WINDOWS - 1;
  while (window >= 0 &&
         start + WINDOW_FILL * window_sizes[window] / RS_SIGNAL_RATE > note->offset_seconds)
    window--;
  if (window < 0 || note->techniques & RS_TECHNIQUE_BEND)
    return 0;

  find_peaks(peaks, work, llround(start * RS_SIGNAL_RATE), window);
  Partial partials[MOST_PEAKS];
  int count = list_partials(work, peaks, rs_pitch_to_hertz(note->pitch, work->take->reference_hz),
                            partials, G_N_ELEMENTS(partials));
  int b_step = 0;
  float cents = 0;
  vote(work, partials, count, &b_step, &cents);
  return fit(work, partials, count, b_step, cents);
}

static void measure_part(size_t part, void *data) {
  const Work *work = data;
  Peaks peaks = {.window = -1};
  for (int i = 0; i < WINDOWS; i++)
    peaks.ffts[i] = rs_fft_new(window_sizes[i]);
  guint end = MIN((part + 1) * NOTES_PER_PART, work->take->notes->len);
  for (guint i = part * NOTES_PER_PART; i < end; i++)
    rs_take_note(work->take, i)->timbre.inharmonicity = measure_note(work, &peaks, i);
  for (int i = 0; i < WINDOWS; i++)
    rs_fft_free(peaks.ffts[i]);
}

bool rs_timbre_measure(RsTake *take, const RsSignal *signal, const RsJob *job, GError **error) {
  g_autofree Work *work = g_new(Work, 1);
  work->take = take;
  work->signal = signal;
  for (int window = 0; window < WINDOWS; window++)
    for (int i = 0; i < window_sizes[window]; i++)
      work->windows[window][i] = 1 - cosf(2 * (float)G_PI * i / window_sizes[window]);
  for (int number = 1; number <= PARTIALS; number++)
    for (int step = 0; step < B_STEPS; step++)
      work->stretches[number][step] =
          CENTS_PER_NEPER / 2 * log1pf(LEAST_B * powf(B_RATIO, step) * number * number);
  return rs_job_run(job, (take->notes->len + NOTES_PER_PART - 1) / NOTES_PER_PART, measure_part,
                    work, error);
}
