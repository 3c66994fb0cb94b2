/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The recording is first followed as it was live, which tells where the backing lies in it. Then
 * it is taken in passages. Each gets the path that fits the whole of it, by iteratively reweighted
 * least squares, and the alignment is smoothed with hindsight. */
#include "dsp/leak/leak-removal.h"

#include "dsp/leak/leak-follower.h"
#include "dsp/leak/leak-gate.h"

#include <math.h>

enum {
  HOP = RS_LEAK_HOP,
  PASSAGE_HOPS = 500,   /* at most: half a minute, in which a room changes little */
  SETTLING_HOPS = 250,  /* after which the follower knows the drift */
  LOSS_DELAY_HOPS = 50, /* that it takes to give up a leak that has gone */
  BACKDATED_HOPS = 320, /* a faint leak may be there for a while before it is found */
  JUMP_DELAY_HOPS = 24, /* at most, that the follower takes to notice one */
  OFFSET_REACH = 64,    /* hops either side, over which the drift is steady */
  GAIN_REACH = 3,
};
#define FIRST_FITS 4
#define LATER_FITS 1 /* a later passage starts from the path of the one before */

#define FOLLOWED 0.4 /* of the progress bar */
#define MOST_OFFSET_PRECISION 1e3
#define GAIN_TOLERANCE 0.15
#define LEAST_GAIN 0.01
#define TINY 1e-3 /* keeps a mean or a slope defined where nothing was measured */

typedef struct {
  const RsSignal *recording;
  const RsJob *job;
  gint64 hop_count;
  RsLeakState *states; /* for each hop */
  RsLeakPath *path;
  RsLeakGate *gate;
  RsSignal *cleaned;
  RsLeakFit fits[PASSAGE_HOPS]; /* of the frames of a passage */
} Removal;

static bool report(const Removal *self, double from, double to, gint64 hop, GError **error) {
  if (!self->job)
    return true;
  if (self->job->progress && hop % 64 == 0)
    self->job->progress(from + (to - from) * (double)hop / (double)self->hop_count,
                        self->job->user_data);
  return !g_cancellable_set_error_if_cancelled(self->job->cancellable, error);
}

/* Gives earlier hops a hop's state, with the offsets that its drift leads back to. A gain is kept
 * only where it was followed at this offset. */
static void backdate(RsLeakState *states, gint64 first, gint64 hop, double gain) {
  for (gint64 i = MAX(first, 0); i < hop; i++) {
    RsLeakState then = states[i];
    states[i] = states[hop];
    states[i].fits = then.fits;
    states[i].alignment.gain = then.jump == states[hop].jump ? then.alignment.gain : gain;
    states[i].alignment.offset -= states[hop].drift * (double)(hop - i);
  }
}

/* Where a jump that was noticed at a hop took place: after the last frame that fitted. */
static gint64 find_jump(const RsLeakState *states, gint64 first, gint64 hop) {
  gint64 at = hop - 1;
  while (at > hop - JUMP_DELAY_HOPS && at > first && !states[at].fits)
    at--;
  return MAX(at - 1, first);
}

static bool is_sure(const RsLeakState *state) {
  return state->presence == RS_LEAK_SURE;
}

static gint64 end_of_stretch(const Removal *self, gint64 first) {
  const RsLeakState *state = &self->states[first];
  gint64 end = first;
  while (end < self->hop_count && is_sure(&self->states[end]) == is_sure(state) &&
         (!is_sure(state) || self->states[end].path == state->path))
    end++;
  return end;
}

/* The follower notices everything late, and takes seconds to learn the drift. */
static void use_hindsight(Removal *self) {
  RsLeakState *states = self->states;
  gint64 kept = 0; /* the hops before this belong to another path */
  for (gint64 first = 0, end; first < self->hop_count; first = end) {
    end = end_of_stretch(self, first);
    if (!is_sure(&states[first]))
      continue;
    gint64 settled = first;
    while (settled + 1 < MIN(end, first + SETTLING_HOPS) &&
           states[settled + 1].jump == states[first].jump)
      settled++;
    gint64 from = MAX(first - BACKDATED_HOPS, kept);
    backdate(states, from, settled, 1);
    for (gint64 hop = settled + 1; hop < end; hop++)
      if (states[hop].jump != states[hop - 1].jump)
        backdate(states, find_jump(states, from, hop), hop, states[hop].alignment.gain);
    /* A path that gave way at once to another was only badly centred. */
    bool was_lost = end < self->hop_count && !is_sure(&states[end]);
    if (was_lost || end - from >= BACKDATED_HOPS)
      kept = was_lost ? MAX(end - LOSS_DELAY_HOPS, from) : end;
  }
}

static bool follow(Removal *self, const RsLeakSource *source, GError **error) {
  g_autoptr(RsLeakFollower) follower = rs_leak_follower_new(source, self->recording);
  for (gint64 hop = 0; hop < self->hop_count; hop++) {
    if (!report(self, 0, FOLLOWED, hop, error))
      return false;
    self->states[hop] = rs_leak_follower_step(follower);
  }
  use_hindsight(self);
  return true;
}

/* Moves to a hop if it is the passage's first or follows a jump. */
static void arrive(Removal *self, gint64 hop, gint64 first) {
  const RsLeakState *state = &self->states[hop];
  if (hop > first && state->jump == state[-1].jump)
    return;
  rs_leak_path_seek(self->path, hop, state->alignment, state->drift);
}

static void predict(Removal *self, gint64 hop) {
  gint64 ahead = MIN(hop + RS_LEAK_LEAD, self->hop_count - 1);
  bool goes_on = self->states[ahead].jump == self->states[hop].jump;
  rs_leak_path_predict(self->path, self->states[goes_on ? ahead : hop].alignment);
}

/* A weighted straight line through the offsets that the frames around one ask for. */
static double smooth_offset(const Removal *self, gint64 first, int count, int at) {
  const RsLeakState *states = self->states + first;
  double sum = 0, sum_x = 0, sum_xx = 0, sum_y = 0, sum_xy = 0;
  for (int i = MAX(at - OFFSET_REACH, 0); i < MIN(at + OFFSET_REACH, count); i++) {
    if (states[i].jump != states[at].jump)
      continue;
    RsLeakEstimate error = self->fits[i].offset;
    double x = i - at, weight = (MIN(error.precision, MOST_OFFSET_PRECISION) + TINY) *
                                (1 - fabs(x) / (OFFSET_REACH + 1));
    double y = states[i].alignment.offset - states[at].alignment.offset + CLAMP(error.value, -1, 1);
    sum += weight;
    sum_x += weight * x;
    sum_xx += weight * (x * x + TINY);
    sum_y += weight * y;
    sum_xy += weight * x * y;
  }
  return states[at].alignment.offset +
         (sum_y * sum_xx - sum_x * sum_xy) / (sum * sum_xx - sum_x * sum_x);
}

/* The gain changes only where the frames around are sure that it is wrong. */
static double smooth_gain(const Removal *self, gint64 first, int count, int at) {
  const RsLeakState *states = self->states + first;
  double sum = TINY, asked = 0, gain = states[at].alignment.gain;
  for (int i = MAX(at - GAIN_REACH, 0); i <= MIN(at + GAIN_REACH, count - 1); i++) {
    RsLeakEstimate error = self->fits[i].gain;
    double weight = MIN(error.precision, RS_LEAK_MOST_GAIN_PRECISION);
    sum += weight;
    asked += weight * (states[i].alignment.gain * (1 + CLAMP(error.value, -1, 2)) / gain - 1);
  }
  bool is_wrong = fabs(asked / sum) > GAIN_TOLERANCE + 3 / sqrt(sum);
  return is_wrong ? MAX(gain * (1 + asked / sum), LEAST_GAIN) : gain;
}

static void realign(Removal *self, gint64 first, int count) {
  RsLeakAlignment alignments[PASSAGE_HOPS];
  for (int i = 0; i < count; i++)
    alignments[i] =
        (RsLeakAlignment){smooth_offset(self, first, count, i), smooth_gain(self, first, count, i)};
  for (int i = 0; i < count; i++)
    self->states[first + i].alignment = alignments[i];
}

/* With no path yet, the frames that weigh most would be those in which the leak is missing, as in a
 * dropout. So the first fit takes only frames that fitted the follower's. */
static void fit(Removal *self, gint64 first, gint64 end, bool is_first) {
  rs_leak_path_forget(self->path, 0);
  memset(self->fits, 0, sizeof self->fits);
  for (gint64 hop = first; hop < end; hop++) {
    arrive(self, hop, first);
    gint64 frame = hop - RS_LEAK_OVERLAP;
    RsLeakFit found = {0};
    if (!is_first || self->states[hop].fits)
      found = rs_leak_path_learn(self->path);
    if (frame >= first && self->states[frame].jump == self->states[hop].jump)
      self->fits[frame - first] = found;
    predict(self, hop);
  }
  rs_leak_path_solve(self->path, 0, 1);
  realign(self, first, (int)(end - first));
}

static bool clean(Removal *self, gint64 first, gint64 end, GError **error) {
  const RsLeakPath *path = is_sure(&self->states[first]) ? self->path : NULL;
  for (gint64 hop = first; hop < end; hop++) {
    if (path) {
      arrive(self, hop, first);
      predict(self, hop);
    }
    float samples[HOP];
    rs_signal_read(self->recording, hop * HOP, HOP, samples);
    size_t count = MIN(rs_signal_length(self->recording) - hop * HOP, HOP);
    for (size_t at = 0; at < count; at += RS_LEAK_BLOCK)
      rs_leak_gate_clean(self->gate, path, hop * HOP + (gint64)at, MIN(count - at, RS_LEAK_BLOCK),
                         samples + at);
    if (!rs_signal_append(self->cleaned, samples, count, error) ||
        !report(self, FOLLOWED, 1, hop, error))
      return false;
  }
  return true;
}

/* Cleans the hops from `first` to `end`, which have one leak or none, in passages of one length. */
static bool clean_stretch(Removal *self, gint64 first, gint64 end, GError **error) {
  gint64 count = (end - first + PASSAGE_HOPS - 1) / PASSAGE_HOPS;
  rs_leak_path_reset(self->path);
  for (gint64 i = 0; i < count; i++) {
    gint64 from = first + (end - first) * i / count, to = first + (end - first) * (i + 1) / count;
    int fit_count = !is_sure(&self->states[first]) ? 0 : i == 0 ? FIRST_FITS : LATER_FITS;
    for (int done = 0; done < fit_count; done++)
      fit(self, from, to, i == 0 && done == 0);
    if (!clean(self, from, to, error))
      return false;
  }
  return true;
}

static bool clean_all(Removal *self, GError **error) {
  for (gint64 first = 0, end = 0; first < self->hop_count; first = end) {
    end = end_of_stretch(self, first);
    if (!clean_stretch(self, first, end, error))
      return false;
  }
  return true;
}

RsSignal *rs_leak_remove(const RsSignal *recording, const RsLeakSource *source, const RsJob *job,
                         GError **error) {
  g_return_val_if_fail(recording && source && source->read && source->locate, NULL);
  gint64 length = rs_signal_length(recording);
  g_autofree Removal *self = g_new0(Removal, 1);
  self->recording = recording;
  self->job = job;
  self->hop_count = (length + HOP - 1) / HOP;
  g_autofree RsLeakState *states = g_new0(RsLeakState, self->hop_count);
  self->states = states;
  if (!follow(self, source, error))
    return NULL;

  g_autoptr(RsSignal) cleaned = self->cleaned = rs_signal_new_for((double)length / RS_SIGNAL_RATE);
  self->path = rs_leak_path_new(source, recording);
  self->gate = rs_leak_gate_new();
  bool done = clean_all(self, error);
  rs_leak_gate_free(self->gate);
  rs_leak_path_free(self->path);
  return done ? g_steal_pointer(&cleaned) : NULL;
}
