/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/leak/leak-follower.h"

#include "dsp/leak/leak-finder.h"

#include <math.h>

enum {
  HOP = RS_LEAK_HOP,
  HOPS_BETWEEN_LOOKS = 4,
  RELEARNT_HOPS = 24, /* from before a leak was found */
  /* A new leak is fitted after every frame. Later a part of the bins is, in turn. */
  EAGER_HOPS = 160,
  SOLVED_PARTS = 4,
  HOPS_BETWEEN_FORGETTING = 8,
  /* While no leak is known, a path is tried from time to time. */
  FIRST_TRIAL_HOPS = 128,
  TRIAL_HOPS = 48,
  HOPS_BETWEEN_TRIALS = 144,
  LIKELY_HOPS = 48,
  /* Whether the taps cover the leak is seen this often, while the path is young. */
  HOPS_BETWEEN_CENTRING = 32,
  CENTRING_HOPS = 256,
  LEAST_JUMP = 3, /* samples; less is left to the Kalman filter */
};

/* After the time that the clocks give. */
#define USUAL_LATENESS (0.02 * RS_SIGNAL_RATE)
#define MOST_EARLINESS (0.15 * RS_SIGNAL_RATE)
#define MOST_LATENESS (0.4 * RS_SIGNAL_RATE)
#define LEAST_LIKENESS 0.4
#define LEAST_CLOCK_JUMP (0.1 * RS_SIGNAL_RATE)
#define ROOM_MEMORY_SECONDS 40.0

/* The Kalman filter of the offset, in samples and hops. Crystals are within 100 ppm or so. */
#define FIRST_DRIFT_VARIANCE pow(100e-6 * HOP, 2)
#define OFFSET_WANDER 1e-5
#define DRIFT_WANDER 1e-8
/* A young filter absorbs much of the drift, which would otherwise be settled too low. */
#define EARLY_WANDER 1e-4
#define EARLY_HOPS 40
#define MOST_DRIFT (1000e-6 * HOP)
/* Errors of the filter itself bound what one frame tells. */
#define LEAST_OFFSET_VARIANCE 1e-3

/* The gain stays until the frames agree that it is this far out, and is then followed a while. */
#define GAIN_TOLERANCE 0.12
#define GAIN_MEMORY 0.7
#define GAIN_STEP 0.5
#define HALF_STEP_PRECISION 10.0
#define GAIN_HOPS 12
#define SETTLING_HOPS 32
#define LEAST_GAIN 0.03
#define MOST_GAIN 30.0

/* The leak is lost when subtracting it has done next to nothing for two seconds or so. */
#define FIRST_BENEFIT 0.5
#define GOOD_BENEFIT 0.3
#define LEAST_BENEFIT 0.05
#define BENEFIT_STEP 0.05

/* When the misfit stays this many times over its best, something in the room has moved. */
#define MOVED_MISFIT 4.0
#define KEPT_AFTER_MOVE 0.1f
#define MISFIT_STEP 0.1
#define BEST_MISFIT_RISE 1.005 /* a hop */

struct RsLeakFollower {
  RsLeakSource source;
  const RsSignal *recording;
  RsLeakFinder *finder;
  RsLeakPath *path;
  gint64 hop;          /* the next */
  double clock_offset; /* by the source's clocks, at the last look */
  RsLeakState state;   /* at that hop */
  gint64 age;          /* hops learnt from */
  double offset_variance, drift_variance, covariance;
  RsLeakEstimate gain_error;
  double sound_gain; /* when the prediction last fitted */
  int gain_hops;     /* for which the gain is still followed */
  double benefit;
  double misfit, best_misfit;
  double likeness;      /* summed over the hops learnt from */
  gint64 next_centring; /* an age */
  int trial_hops;
  gint64 next_trial;
  gint64 unseen_hop; /* from here on, no prediction in view was made with hindsight */
  float known[RS_LEAK_FINDER_KNOWN];
};

RsLeakFollower *rs_leak_follower_new(const RsLeakSource *source, const RsSignal *recording) {
  RsLeakFollower *self = g_new0(RsLeakFollower, 1);
  self->source = *source;
  self->recording = recording;
  self->finder = rs_leak_finder_new();
  self->trial_hops = FIRST_TRIAL_HOPS;
  self->path = rs_leak_path_new(source, recording);
  return self;
}

void rs_leak_follower_free(RsLeakFollower *self) {
  if (!self)
    return;
  rs_leak_finder_free(self->finder);
  rs_leak_path_free(self->path);
  g_free(self);
}

const RsLeakPath *rs_leak_follower_get_path(const RsLeakFollower *self) {
  return self->path;
}

static double read_clocks(const RsLeakFollower *self, gint64 hop) {
  double seconds = (double)hop * RS_LEAK_HOP_SECONDS;
  return round((self->source.locate(seconds, self->source.user_data) - seconds) * RS_SIGNAL_RATE);
}

static void seek(RsLeakFollower *self, gint64 hop) {
  self->state.alignment.offset += self->state.drift * (double)(hop - self->hop);
  self->hop = hop;
  rs_leak_path_seek(self->path, hop, self->state.alignment, self->state.drift);
}

/* Returns the correction of the offset. */
static double follow_offset(RsLeakFollower *self, RsLeakEstimate error) {
  self->offset_variance += 2 * self->covariance + self->drift_variance + OFFSET_WANDER;
  self->covariance += self->drift_variance;
  self->drift_variance += DRIFT_WANDER + EARLY_WANDER * exp(-(double)self->age / EARLY_HOPS);
  if (error.precision == 0)
    return 0;
  double variance = self->offset_variance + 1 / error.precision + LEAST_OFFSET_VARIANCE;
  double offset_step = self->offset_variance / variance, drift_step = self->covariance / variance;
  double late = CLAMP(error.value, -1, 1);
  self->state.drift = CLAMP(self->state.drift + drift_step * late, -MOST_DRIFT, MOST_DRIFT);
  self->drift_variance -= drift_step * self->covariance;
  self->covariance *= 1 - offset_step;
  self->offset_variance *= 1 - offset_step;
  return offset_step * late;
}

/* Returns the factor for the gain. */
static double follow_gain(RsLeakFollower *self, RsLeakEstimate error) {
  if (self->age < SETTLING_HOPS || error.precision == 0)
    return 1;
  RsLeakEstimate *mean = &self->gain_error;
  double weight = MIN(error.precision, RS_LEAK_MOST_GAIN_PRECISION);
  mean->precision = GAIN_MEMORY * mean->precision + weight;
  mean->value += (error.value - mean->value) * weight / mean->precision;
  if (fabs(mean->value) > GAIN_TOLERANCE + 3 / sqrt(mean->precision))
    self->gain_hops = GAIN_HOPS;
  if (self->gain_hops == 0)
    return 1;
  self->gain_hops--;
  double gain = self->state.alignment.gain;
  double change = GAIN_STEP * CLAMP(error.value, -1, 2) * error.precision /
                  (error.precision + HALF_STEP_PRECISION);
  return CLAMP(gain * (1 + change), LEAST_GAIN, MOST_GAIN) / gain;
}

static void follow_room(RsLeakFollower *self, double misfit) {
  self->misfit *= pow(misfit / self->misfit, MISFIT_STEP);
  self->best_misfit = fmin(BEST_MISFIT_RISE * self->best_misfit, self->misfit);
  if (self->misfit > MOVED_MISFIT * self->best_misfit) {
    rs_leak_path_forget(self->path, KEPT_AFTER_MOVE);
    self->best_misfit = self->misfit;
  }
}

static void learn(RsLeakFollower *self) {
  RsLeakFit fit = rs_leak_path_learn(self->path);
  double offset = follow_offset(self, fit.offset), gain = follow_gain(self, fit.gain);
  self->state.alignment.offset += offset;
  self->state.alignment.gain *= gain;
  rs_leak_path_adjust(self->path, offset, gain);
  self->state.fits = fit.benefit > GOOD_BENEFIT;
  if (self->state.fits && self->gain_hops == 0)
    self->sound_gain = self->state.alignment.gain;
  if (fit.gain.precision > 0) {
    self->benefit += BENEFIT_STEP * (fit.benefit - self->benefit);
    follow_room(self, fit.misfit);
  }
  if (fit.likeness != 0) { /* neither is silent */
    self->likeness += fit.likeness;
    if (++self->age % HOPS_BETWEEN_FORGETTING == 0)
      rs_leak_path_forget(self->path, (float)exp(-HOPS_BETWEEN_FORGETTING * RS_LEAK_HOP_SECONDS /
                                                 ROOM_MEMORY_SECONDS));
  }
  int parts = self->age < EAGER_HOPS ? 1 : SOLVED_PARTS;
  rs_leak_path_solve(self->path, (int)((self->hop % parts + parts) % parts), parts);
}

static void predict(RsLeakFollower *self) {
  RsLeakAlignment ahead = self->state.alignment;
  ahead.offset += RS_LEAK_LEAD * self->state.drift;
  rs_leak_path_predict(self->path, ahead);
  self->state.alignment.offset += self->state.drift;
  self->hop++;
}

/* Learns a new path from the moments before `end_hop`, and comes back to the same hop. */
static void begin(RsLeakFollower *self, double offset, gint64 end_hop) {
  gint64 hop = self->hop;
  self->state =
      (RsLeakState){RS_LEAK_TRIED, self->state.path + 1, self->state.jump + 1, {offset, 1}};
  self->age = self->gain_hops = 0;
  self->misfit = self->best_misfit = self->sound_gain = 1;
  self->likeness = self->offset_variance = self->covariance = 0;
  self->drift_variance = FIRST_DRIFT_VARIANCE;
  self->gain_error = (RsLeakEstimate){0};
  self->next_centring = HOPS_BETWEEN_CENTRING;
  rs_leak_finder_reset(self->finder);
  rs_leak_path_reset(self->path);
  seek(self, MAX(end_hop - RELEARNT_HOPS, 1));
  while (self->hop <= end_hop) {
    learn(self);
    predict(self);
  }
  seek(self, hop);
  self->benefit = FIRST_BENEFIT;
  self->unseen_hop = end_hop + RS_LEAK_FINDER_HEARD / HOP;
}

static void give_up(RsLeakFollower *self) {
  /* A leak that was sure has most likely just taken another way. */
  bool was_sure = self->state.presence == RS_LEAK_SURE;
  self->next_trial = self->hop + (was_sure ? 0 : HOPS_BETWEEN_TRIALS);
  self->trial_hops = was_sure ? FIRST_TRIAL_HOPS : TRIAL_HOPS;
  self->state.presence = RS_LEAK_NONE;
}

/* A wireless loudspeaker is later than the clocks say. */
static void centre(RsLeakFollower *self) {
  int late = rs_leak_path_count_late_hops(self->path);
  self->next_centring += HOPS_BETWEEN_CENTRING;
  double offset = self->state.alignment.offset - HOP * (late > 0 ? late - 0.5 : late);
  double lateness = self->clock_offset - offset;
  if (late == 0 || lateness < -MOST_EARLINESS || lateness > MOST_LATENESS)
    return;
  begin(self, offset, self->hop);
  self->state.presence = RS_LEAK_SURE;
}

void rs_leak_follower_look_ahead(RsLeakFollower *self, gint64 end_hop) {
  if (self->state.presence == RS_LEAK_SURE)
    return;
  self->clock_offset = read_clocks(self, end_hop);
  self->trial_hops = FIRST_TRIAL_HOPS;
  begin(self, self->clock_offset - USUAL_LATENESS, end_hop);
  if (self->likeness > LEAST_LIKENESS * (double)self->age)
    self->state.presence = RS_LEAK_LIKELY;
}

static void jump(RsLeakFollower *self, double samples) {
  self->state.alignment.offset += samples;
  self->state.alignment.gain = self->sound_gain; /* it fell while nothing fitted */
  self->gain_hops = 0;
  self->gain_error = (RsLeakEstimate){0};
  self->misfit = self->best_misfit = 1;
  self->state.jump++;
  self->offset_variance += 1;
  self->benefit = MAX(self->benefit, FIRST_BENEFIT / 2);
  rs_leak_finder_reset(self->finder);
  seek(self, self->hop);
}

/* The prediction has the room in it, so it stands out far sooner than the backing. It confirms a
 * leak, and shows exactly where a dropout has moved it. */
static void look_for_prediction(RsLeakFollower *self) {
  gint64 end = self->hop * HOP;
  const int past = RS_LEAK_FINDER_HEARD + RS_LEAK_FINDER_REACH;
  rs_leak_path_read(self->path, end - past, RS_LEAK_FINDER_KNOWN, self->known);
  int ahead;
  if (self->hop < self->unseen_hop ||
      !rs_leak_finder_compare(self->finder, self->recording, end, self->known, &ahead))
    return;
  if (ABS(ahead) < LEAST_JUMP)
    self->state.presence = RS_LEAK_SURE;
  else if (self->state.presence == RS_LEAK_SURE)
    jump(self, ahead);
}

static void look(RsLeakFollower *self) {
  double moved = read_clocks(self, self->hop) - self->clock_offset;
  bool jumped = fabs(moved) > LEAST_CLOCK_JUMP;
  self->clock_offset += moved;
  if (self->state.presence == RS_LEAK_NONE && self->hop >= self->next_trial)
    begin(self, self->clock_offset - USUAL_LATENESS, self->hop);
  else if (self->state.presence != RS_LEAK_NONE && jumped)
    jump(self, moved);
  else if (self->state.presence != RS_LEAK_NONE)
    look_for_prediction(self);
  if (self->state.presence == RS_LEAK_SURE && self->age >= self->next_centring &&
      self->next_centring < CENTRING_HOPS)
    centre(self);
}

RsLeakState rs_leak_follower_step(RsLeakFollower *self) {
  RsLeakPresence *presence = &self->state.presence;
  if (*presence != RS_LEAK_NONE) {
    learn(self);
    if (*presence == RS_LEAK_SURE ? self->benefit < LEAST_BENEFIT : self->age > self->trial_hops)
      give_up(self);
    else if (*presence == RS_LEAK_LIKELY && self->age > LIKELY_HOPS)
      *presence = RS_LEAK_TRIED;
  }
  if (self->hop % HOPS_BETWEEN_LOOKS == 0)
    look(self);
  RsLeakState state = self->state;
  if (*presence != RS_LEAK_NONE)
    predict(self);
  else
    self->hop++;
  return state;
}
