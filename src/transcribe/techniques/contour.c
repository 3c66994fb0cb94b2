/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/contour.h"

#include "dsp/peaks.h"

#include <math.h>

#define WINDOW (2 * RS_CONTOUR_REACH)
#define BINS 288 /* up to 4.5 kHz */
#define BINS_PER_HERTZ ((float)WINDOW / RS_SIGNAL_RATE)
/* Most of a frame's weight is this near to its centre. */
#define EDGE_SECONDS 0.016

#define PARTIALS 7
/* A partial moves at most 85 cents in a frame, which is a very quick bend. */
#define MOVE 0.05f
/* Partials agree within 17 cents, and a little more where a bin is wide. */
#define AGREEMENT 0.01f
#define AGREEMENT_BINS 0.08f
/* A peak this near to another note's partial may be that note's. */
#define SHARED_BINS 1.5f
#define SHARED_WEIGHT 0.12f
/* The note is heard while most of the weight agrees, and it is within 36 dB of its loudest. */
#define HEARD_AGREEMENT 0.55f
#define HEARD_LEVEL 0.016f
/* A note that was lost for longer than this counts only if it is back within 45 cents. */
#define LOST_FRAMES 2
#define RETURN 0.026f
/* A string that is let ring fades more slowly than this a frame, and a damped one much faster. */
#define LEVEL_FALL 0.93f
#define FAINT_SHARE 0.3f

/* A glide covers at least so many cents in so many frames, and none of them has most of it. */
#define GLIDE_FRAMES 4
#define GLIDE_CENTS 14.0f
#define GLIDE_STEEPEST 0.62f
#define BENT_CENTS 60.0f

/* On a fret the pitch stays this near to it, for so many frames. A slide takes up to a quarter of
 * a second from one to another. */
#define FRET_CENTS 28.0f
#define SETTLED_FRAMES 5
#define STEP_FRAMES 16

struct RsContourTracker {
  const RsSignal *signal;
  RsFft *fft;
  float window[WINDOW];
  int kept;
  gint64 *frames; /* which one each row of `powers` holds */
  float (*powers)[BINS];
};

typedef struct {
  float ratio; /* to where the partial would be at 0 cents */
  float tolerance;
  float weight;
  float amplitude;
} Partial;

RsContourTracker *rs_contour_tracker_new(const RsSignal *signal, int kept_frames) {
  g_return_val_if_fail(kept_frames > 0, NULL);
  RsContourTracker *self = g_new(RsContourTracker, 1);
  self->signal = signal;
  self->fft = rs_fft_new(WINDOW);
  for (int i = 0; i < WINDOW; i++)
    self->window[i] = 1 - cosf(2 * (float)G_PI * i / WINDOW);
  self->kept = kept_frames;
  self->frames = g_new(gint64, kept_frames);
  for (int i = 0; i < kept_frames; i++)
    self->frames[i] = -1;
  self->powers = g_malloc_n(kept_frames, sizeof *self->powers);
  return self;
}

void rs_contour_tracker_free(RsContourTracker *self) {
  if (!self)
    return;
  rs_fft_free(self->fft);
  g_free(self->frames);
  g_free(self->powers);
  g_free(self);
}

static void apply_window(float *restrict samples, const float *restrict window) {
  for (int i = 0; i < WINDOW; i++)
    samples[i] *= window[i];
}

static const float *spectrum_of(RsContourTracker *self, gint64 frame) {
  gint64 row = frame % self->kept;
  if (self->frames[row] != frame) {
    self->frames[row] = frame;
    rs_signal_read(self->signal, frame * RS_CONTOUR_HOP - RS_CONTOUR_REACH, WINDOW,
                   self->fft->samples);
    apply_window(self->fft->samples, self->window);
    rs_fft_forward(self->fft);
    rs_power_spectrum(self->fft, BINS, self->powers[row]);
  }
  return self->powers[row];
}

/* The highest peak near `place`, between bins. Returns 0 when there is none. */
static float find_peak(const float *powers, float place, float reach, float *amplitude) {
  int best = MAX((int)(place - reach + 0.5f), 1);
  int last = (int)(place + reach + 0.5f);
  for (int bin = best + 1; bin <= last; bin++)
    best = powers[bin] > powers[best] ? bin : best;
  if (!rs_is_local_maximum(powers, best))
    return 0;
  *amplitude = sqrtf(powers[best]);
  return (float)best + rs_peak_offset_hann(powers, best);
}

static bool is_shared(float bin, const float *others_hertz, int other_count) {
  for (int i = 0; i < other_count; i++) {
    float spacing = others_hertz[i] * BINS_PER_HERTZ;
    float number = (float)(int)(bin / spacing + 0.5f);
    if (fabsf(bin - number * spacing) < SHARED_BINS)
      return true;
  }
  return false;
}

static int find_partials(const float *powers, const RsContour *contour, const float *others_hertz,
                         int other_count, Partial *partials) {
  float spacing = (float)contour->hertz * BINS_PER_HERTZ;
  int count = 0;
  for (int number = 1; number <= PARTIALS; number++) {
    float place = spacing * (float)number * contour->ratio;
    float reach = place * MOVE + 0.4f;
    if (place + reach >= BINS - 2)
      break;
    float amplitude = 0;
    float bin = find_peak(powers, place, reach, &amplitude);
    if (bin <= 0)
      continue;
    /* Higher partials are weaker, but each of their bins is fewer cents. */
    float weight = amplitude * (float)number;
    partials[count++] = (Partial){
        .ratio = bin / (spacing * (float)number),
        .tolerance = AGREEMENT + AGREEMENT_BINS / bin,
        .weight = is_shared(bin, others_hertz, other_count) ? weight * SHARED_WEIGHT : weight,
        .amplitude = amplitude,
    };
  }
  return count;
}

/* The weighted mean of the partials that agree best, with the sums of the rest of their fields. */
static Partial find_consensus(const Partial *partials, int count) {
  Partial best = {0};
  for (int i = 0; i < count; i++) {
    Partial sum = {0};
    for (const Partial *other = partials; other < partials + count; other++) {
      float agrees = fabsf(other->ratio - partials[i].ratio) < other->tolerance;
      sum.ratio += agrees * other->weight * other->ratio;
      sum.weight += agrees * other->weight;
      sum.amplitude += agrees * other->amplitude;
    }
    if (sum.weight > best.weight)
      best = sum;
  }
  if (best.weight > 0)
    best.ratio /= best.weight;
  return best;
}

void rs_contour_tracker_step(RsContourTracker *self, RsContour *contour, const float *others_hertz,
                             int other_count) {
  Partial partials[PARTIALS];
  int count = find_partials(spectrum_of(self, contour->next_frame++), contour, others_hertz,
                            other_count, partials);
  float weight = 0;
  for (int i = 0; i < count; i++)
    weight += partials[i].weight;
  Partial consensus = find_consensus(partials, count);
  contour->loudest = MAX(contour->loudest, consensus.amplitude);
  bool heard =
      consensus.weight > HEARD_AGREEMENT * weight &&
      consensus.amplitude > HEARD_LEVEL * contour->loudest && consensus.ratio > 0.5f &&
      consensus.ratio < 2 &&
      (contour->lost_frames <= LOST_FRAMES || fabsf(consensus.ratio / contour->ratio - 1) < RETURN);
  contour->level = MAX(LEVEL_FALL * contour->level, consensus.amplitude);
  contour->lost_frames = heard ? 0 : contour->lost_frames + 1;
  bool strong = heard && consensus.amplitude > FAINT_SHARE * contour->level;
  contour->faint_frames = strong ? 0 : contour->faint_frames + 1;
  if (heard)
    contour->ratio = consensus.ratio;
  if (contour->count < RS_CONTOUR_FRAMES)
    contour->cents[contour->count++] = heard ? 1200 * log2f(contour->ratio) : NAN;
}

void rs_contour_start(RsContour *self, double onset_seconds, double hertz) {
  self->hertz = hertz;
  self->first_frame =
      (gint64)ceil((fmax(onset_seconds, 0) + EDGE_SECONDS) / RS_CONTOUR_FRAME_SECONDS);
  self->next_frame = self->first_frame;
  self->ratio = 1;
  self->loudest = self->level = 0;
  self->lost_frames = self->faint_frames = 0;
  self->count = 0;
}

double rs_contour_seconds(const RsContour *self, double index) {
  return ((double)self->first_frame + index) * RS_CONTOUR_FRAME_SECONDS;
}

int rs_contour_count_before(const RsContour *self, double seconds) {
  double count =
      ceil((seconds - EDGE_SECONDS - rs_contour_seconds(self, 0)) / RS_CONTOUR_FRAME_SECONDS);
  return (int)CLAMP(count, 0, self->count);
}

static bool glides_to(const float *cents, int last) {
  float span = fabsf(cents[last] - cents[last - GLIDE_FRAMES]);
  for (int i = last - GLIDE_FRAMES; i < last; i++)
    if (!(fabsf(cents[i + 1] - cents[i]) < GLIDE_STEEPEST * span))
      return false;
  return span >= GLIDE_CENTS;
}

bool rs_contour_is_bending(const RsContour *self, double seconds) {
  int end = rs_contour_count_before(self, seconds + 3 * RS_CONTOUR_FRAME_SECONDS);
  for (int i = MAX(end - GLIDE_FRAMES - 1, GLIDE_FRAMES); i < end; i++)
    if (glides_to(self->cents, i))
      return true;
  if (!(rs_contour_cents_before(self, seconds) > BENT_CENTS))
    return false;
  for (int i = GLIDE_FRAMES; i < end; i++)
    if (self->cents[i] > BENT_CENTS && glides_to(self->cents, i))
      return true;
  return false;
}

bool rs_contour_has_stepped(const RsContour *self, int *frets, double *seconds) {
  const float *cents = self->cents;
  int first = self->count - SETTLED_FRAMES;
  if (first < 2 || self->first_frame + self->count != self->next_frame ||
      !(fabsf(cents[first]) > BENT_CENTS))
    return false;
  float fret_cents = 100 * roundf(cents[first] / 100);
  for (int i = first - 1; i < self->count; i++)
    if ((fabsf(cents[i] - fret_cents) < FRET_CENTS) != (i >= first))
      return false;
  for (int i = first - 1; i > MAX(first - STEP_FRAMES, 0); i--) {
    if (fabsf(cents[i]) < FRET_CENTS && fabsf(cents[i - 1]) < FRET_CENTS) {
      *frets = (int)(fret_cents / 100);
      *seconds =
          rs_contour_seconds(self, first - (fabsf(cents[first - 1] - fret_cents) < 50 ? 1.2 : 0.6));
      return true;
    }
  }
  return false;
}

double rs_contour_cents_before(const RsContour *self, double seconds) {
  for (int i = rs_contour_count_before(self, seconds) - 1; i >= 0; i--)
    if (!isnan(self->cents[i]))
      return self->cents[i];
  return 0;
}
