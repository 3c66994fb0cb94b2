/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/bar-lines.h"

#include <math.h>

/* Bars compared on either side of a point. */
#define LEAST_BARS 2
#define MOST_BARS 4
#define MOST_STEPS 10 /* in a bar of any metre that is found */
/* As correlations: how alike the two sides must be when shifted, and how much more than when not.
 * A shift by half a beat is more often a syncopation. */
#define ALIKE 0.45
#define ALIKE_OFF_THE_BEAT 0.6
#define MORE_ALIKE 0.4

enum { STRUCK, WAIT, DEPTH, SIZE, CHANGE, TRAITS };
typedef float Step[TRAITS];

/* From about `slot` on, the bar lines are later by `slots`. */
typedef struct {
  int slot;
  int slots;
  double likeness;
} Shift;

typedef struct {
  int step_slots;
  int per_beat; /* steps */
  int per_bar;
  int count;
  Step *steps;
} Sequence;

/* What repeats with every beat says nothing of the bars, and is taken out. */
static void centre(const Sequence *self, int first) {
  for (int phase = first; phase < first + self->per_beat; phase++) {
    for (int trait = 0; trait < TRAITS; trait++) {
      float sum = 0;
      float count = 0;
      for (int i = phase; i < self->count; i += self->per_beat, count++)
        sum += self->steps[i][trait];
      for (int i = phase; i < self->count; i += self->per_beat)
        self->steps[i][trait] -= sum / count;
    }
  }
}

static Sequence describe(const RsPlaying *playing, const RsReading *reading) {
  const RsTrack *track = reading->track;
  int step_slots = track->per_beat == 4 ? 2 : track->per_beat;
  int count = track->slots[playing->strikes->len - 1] / step_slots + 1;
  Sequence self = {step_slots, track->per_beat / step_slots, reading->bar_slots / step_slots, count,
                   g_new0(Step, count)};
  for (guint i = 0; i < playing->strikes->len; i++) {
    const float *traits = playing->accents[i].traits;
    float *step = self.steps[track->slots[i] / step_slots];
    step[STRUCK] += 1.5f;
    step[WAIT] += traits[RS_TRAIT_WAIT];
    step[DEPTH] += traits[RS_TRAIT_DEPTH];
    step[SIZE] += traits[RS_TRAIT_SIZE];
    step[CHANGE] += traits[RS_TRAIT_CHANGE] / 2;
  }
  centre(&self, track->slots[0] / step_slots);
  return self;
}

/* The mean bar of those from a step on, scaled so that products of two are correlations. */
static void fold(const Sequence *self, int first, int bars, Step *bar) {
  float energy = 0.5f; /* so that next to nothing is like nothing */
  for (int i = 0; i < bars * self->per_bar; i++) {
    for (int trait = 0; trait < TRAITS; trait++) {
      bar[i % self->per_bar][trait] += self->steps[first + i][trait];
      energy += self->steps[first + i][trait] * self->steps[first + i][trait];
    }
  }
  for (int i = 0; i < self->per_bar; i++)
    for (int trait = 0; trait < TRAITS; trait++)
      bar[i][trait] /= sqrtf(energy * (float)bars);
}

/* Has no `slots` when the bars run on through the step. */
static Shift shift_at(const Sequence *self, int first, int step) {
  int bars_before = MIN((step - first) / self->per_bar, MOST_BARS);
  int bars_after = MIN((self->count - step) / self->per_bar, MOST_BARS);
  Shift best = {step * self->step_slots};
  if (MIN(bars_before, bars_after) < LEAST_BARS)
    return best;
  Step before[MOST_STEPS] = {{0}};
  Step after[MOST_STEPS] = {{0}};
  fold(self, step - bars_before * self->per_bar, bars_before, before);
  fold(self, step, bars_after, after);
  double unshifted = 0;
  for (int by = 0; by < self->per_bar; by++) {
    double likeness = 0;
    for (int i = 0; i < self->per_bar; i++)
      likeness += rs_weigh(before[i], after[(i + by) % self->per_bar], TRAITS);
    if (by == 0)
      unshifted = likeness;
    double needed = MAX(by % self->per_beat ? ALIKE_OFF_THE_BEAT : ALIKE, unshifted + MORE_ALIKE);
    if (likeness > MAX(needed, best.likeness))
      best = (Shift){best.slot, by * self->step_slots, likeness};
  }
  return best;
}

static void find_shifts(const RsPlaying *playing, const RsReading *reading, GArray *shifts) {
  Sequence sequence = describe(playing, reading);
  int first = reading->track->slots[0] / sequence.step_slots;
  Shift best = {0};
  for (int step = first; step < sequence.count; step++) {
    Shift shift = shift_at(&sequence, first, step);
    if (shift.likeness > best.likeness)
      best = shift;
    int best_step = best.slot / sequence.step_slots;
    if (best.slots > 0 && step >= best_step + LEAST_BARS * sequence.per_bar - 1) {
      g_array_append_val(shifts, best);
      first = best_step;
      best = (Shift){0};
    }
  }
  g_free(sequence.steps);
}

/* Judges the downbeat again, with each odd bar filled up with rests. */
static int find_first_downbeat(const RsRhythmModel *model, const RsPlaying *playing,
                               const RsReading *reading, const GArray *shifts) {
  RsTrack filled = *reading->track;
  g_autofree int *slots = g_new(int, playing->strikes->len);
  int rests = 0;
  for (guint i = 0, next = 0; i < playing->strikes->len; i++) {
    for (; next < shifts->len && g_array_index(shifts, Shift, next).slot <= filled.slots[i]; next++)
      rests += reading->bar_slots - g_array_index(shifts, Shift, next).slots;
    slots[i] = filled.slots[i] + rests;
  }
  filled.slots = slots;
  g_autoptr(GArray) readings = g_array_new(FALSE, FALSE, sizeof(RsReading));
  rs_readings_add(readings, model, playing, &filled, &(RsBeatHints){.meter = reading->meter});
  return rs_readings_choose(readings)->downbeat;
}

/* The length of the bar at a slot, when the next shift is near it. A single beat is added to a bar
 * and does not stand alone. */
static int count_bar_slots(const RsReading *reading, int slot, const Shift *shift) {
  bool lengthens = shift->slots <= reading->beat_slots;
  int middle = slot + (lengthens ? reading->bar_slots : 0) + shift->slots / 2;
  if (2 * (shift->slot - middle) > reading->bar_slots)
    return reading->bar_slots;
  return shift->slots + (lengthens ? reading->bar_slots : 0);
}

static void lay_bar(const RsReading *reading, int index, int slot, int slots, RsBeatGrid *grid) {
  RsMeter meter = reading->meter;
  int beat_slots = reading->beat_slots;
  if (slots % beat_slots != 0) {
    meter = (RsMeter){2 * slots / beat_slots, 2 * meter.denominator};
    beat_slots = slots / rs_meter_beats_per_bar(meter);
  } else {
    meter.numerator = meter.numerator * slots / reading->bar_slots;
  }
  rs_beat_grid_change_meter(grid, index, meter);
  for (int beat = beat_slots; beat <= slots; beat += beat_slots) {
    double seconds = rs_track_seconds_at(reading->track, slot + beat);
    g_array_append_val(grid->beat_seconds, seconds);
  }
}

void rs_bar_lines_lay(const RsRhythmModel *model, const RsPlaying *playing,
                      const RsReading *reading, bool with_odd_bars, RsBeatGrid *grid) {
  const RsTrack *track = reading->track;
  g_autoptr(GArray) shifts = g_array_new(FALSE, FALSE, sizeof(Shift));
  if (with_odd_bars && reading->beat_slots == track->per_beat)
    find_shifts(playing, reading, shifts);
  int slot =
      shifts->len > 0 ? find_first_downbeat(model, playing, reading, shifts) : reading->downbeat;
  slot += (int)floor((double)(track->slots[0] - slot) / reading->bar_slots) * reading->bar_slots;
  rs_beat_grid_set_steady(grid, RS_DEFAULT_TEMPO, rs_track_seconds_at(track, slot));
  g_array_set_size(grid->beat_seconds, 1);
  guint next = 0;
  for (int bar = 0; slot <= track->slots[playing->strikes->len - 1]; bar++) {
    int slots = next < shifts->len
                    ? count_bar_slots(reading, slot, &g_array_index(shifts, Shift, next))
                    : reading->bar_slots;
    next += slots != reading->bar_slots;
    lay_bar(reading, bar, slot, slots, grid);
    slot += slots;
  }
}
