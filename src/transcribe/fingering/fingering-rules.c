/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering-rules.h"

#include <math.h>

/* Costs in nats. The impossible outweighs anything that the network and the timbre say. */
#define IMPOSSIBLE_COST 40.0F
/* A technique that was only heard is more likely a mistake than a reason for an absurd place. */
#define HEARD_TECHNIQUE_COST 6.0F
/* A softly plucked note is often heard as a slur, so that yields sooner to the sound of the string.
 */
#define HEARD_SLUR_COST 4.0F
#define OPEN_VIBRATO_COST 3.0F
/* A note that is said to ring on may in truth have been cut short. */
#define CUT_SHORT_COST 2.0F
#define CUT_SHORT_SECONDS 0.12
#define OUT_OF_REACH_COST 8.0F
/* Live, a note may have ended without that being known yet. */
#define MAYBE_HELD_SHARE 0.3F

/* Going this far and straight back again. */
#define LEAP_FRETS 7
#define LEAP_SECONDS 1.0
#define LEAP_COST 14.0F

/* Moving a note to another string when its chord is struck again, or when its figure comes back. */
#define RESHAPE_COST 8.0F
#define REFINGER_COST 1.0F
/* A power chord is struck on neighbouring strings. */
#define SPLIT_POWER_CHORD_COST 8.0F
/* Its shape is moved this far along those strings sooner than across to others. */
#define POWER_CHORD_SHIFT_FRETS 3
#define CROSSING_POWER_CHORD_COST 4.0F
/* For each open string of a chord, and each fret by which the hand is above this one. */
#define OPEN_CHORD_FRETS 10
#define HIGH_OPEN_CHORD_COST 0.8F

/* No string is struck twice within this time. */
#define RESTRIKE_SECONDS 0.025
#define FINGERS 4

/* Some of the notes of a chord. */
typedef struct {
  unsigned taken;  /* a bit a string */
  guint64 stopped; /* a bit a fret */
  int open_count;
} Shape;

static Shape with_note(Shape shape, const RsStep *step, int string) {
  shape.taken |= 1U << string;
  shape.open_count += step->frets[string] == 0;
  if (step->frets[string] > 0)
    shape.stopped |= G_GUINT64_CONSTANT(1) << step->frets[string];
  return shape;
}

/* The notes of its chord that are played already, or whose strings are fixed. */
static Shape shape_around(const RsStep *step, const RsHand *hand) {
  Shape shape = {0};
  for (int i = -step->chord_index; i < step->chord_size - step->chord_index; i++)
    if (i < 0)
      shape = with_note(shape, &step[i], rs_hand_string(hand, &step[i]));
    else if (i > 0 && step[i].fixed != RS_STEP_FREE)
      shape = with_note(shape, &step[i], step[i].fixed);
  return shape;
}

static int highest_fret(Shape shape) {
  return shape.stopped ? 63 - __builtin_clzll(shape.stopped) : 0;
}

/* By how many frets and fingers a shape is beyond a hand. Frets are narrower up the neck. */
static int strain(Shape shape) {
  if (!(shape.stopped & (shape.stopped - 1)))
    return 0;
  int low = __builtin_ctzll(shape.stopped);
  int widest = 4 + (low >= 5) + (low >= 12);
  return MAX(highest_fret(shape) - low - widest, 0) +
         MAX(__builtin_popcountll(shape.stopped) - FINGERS, 0);
}

static float oddness(Shape shape) {
  return HIGH_OPEN_CHORD_COST * shape.open_count * MAX(highest_fret(shape) - OPEN_CHORD_FRETS, 0);
}

/* The least that the notes above a step in its chord must cost, for want of a string in reach. */
static float cost_to_finish(const RsStep *step, Shape shape) {
  if (step->chord_index + 1 == step->chord_size)
    return 0;
  const RsStep *next = step + 1;
  bool on_the_neck = false;
  float least = IMPOSSIBLE_COST;
  for (int string = 1; string <= RS_MAX_STRINGS && next->fixed == RS_STEP_FREE; string++) {
    on_the_neck |= next->frets[string] >= 0;
    if (next->frets[string] < 0 || shape.taken & 1U << string)
      continue;
    Shape fuller = with_note(shape, next, string);
    float cost = strain(fuller) == 0 ? cost_to_finish(next, fuller) : least;
    if (cost == 0)
      return 0;
    least = MIN(least, cost);
  }
  if (!on_the_neck)
    return cost_to_finish(next, shape);
  if (next->ghost_cost >= least)
    return least;
  return fminf(least, next->ghost_cost + cost_to_finish(next, shape));
}

static float technique_cost(const RsStep *step, const RsHand *hand, int string) {
  float impossible = step->heard ? HEARD_TECHNIQUE_COST : IMPOSSIBLE_COST;
  bool open = step->frets[string] == 0;
  float cost = 0;
  if (open && step->techniques & (RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE))
    cost += 2 * impossible;
  if (open && step->techniques & RS_TECHNIQUE_VIBRATO)
    cost += OPEN_VIBRATO_COST;
  if (step->slur) {
    const RsStep *from = rs_hand_last_on(hand, step, string);
    if (!from || from != step - step->slur)
      cost += step->heard ? HEARD_SLUR_COST : 2 * IMPOSSIBLE_COST;
    else if (step->techniques & RS_TECHNIQUE_SLIDE && (open || from->frets[string] == 0))
      cost += impossible;
  }
  return cost;
}

/* What all the strings for one step are judged against. */
typedef struct {
  Shape shape;
  int held_low, held_high; /* frets that stay down under this note; high is 0 for none */
  float held_share;        /* how surely they do */
  int leapt_to;            /* the fret that the hand has just leapt to, or 0 */
} Situation;

static void find_held(Situation *self, const RsStep *step, const RsHand *hand) {
  self->held_low = RS_MAX_FRETS;
  double until = step->onset_seconds + RS_SHIFT_SECONDS;
  for (int string = 1; string <= RS_MAX_STRINGS && step->offset_seconds > until; string++) {
    const RsStep *last = rs_hand_last_on(hand, step, string);
    if (!last || last->frets[string] <= 0 || last->offset_seconds < until)
      continue;
    self->held_low = MIN(self->held_low, last->frets[string]);
    self->held_high = MAX(self->held_high, last->frets[string]);
    self->held_share = isinf(last->offset_seconds) ? MAYBE_HELD_SHARE : 1;
  }
}

/* Compares the highest frets of the last two chords that had any. */
static void find_leap(Situation *self, const RsStep *step, const RsHand *hand) {
  int frets[2] = {0};
  int found = 0;
  for (guint32 back = step->chord_index + 1; back <= MIN(step->number, RS_HAND_MEMORY - 1);
       back++) {
    const RsStep *earlier = step - back;
    if (step->onset_seconds - earlier->onset_seconds > LEAP_SECONDS)
      return;
    frets[found] = MAX(frets[found], rs_hand_fret(hand, earlier));
    if (earlier->chord_index == 0 && frets[found] > 0 && ++found == 2) {
      self->leapt_to = abs(frets[0] - frets[1]) >= LEAP_FRETS ? frets[0] : 0;
      return;
    }
  }
}

static float leap_cost(const Situation *situation, Shape shape) {
  return situation->leapt_to && shape.stopped &&
                 abs(highest_fret(shape) - situation->leapt_to) >= LEAP_FRETS
             ? LEAP_COST
             : 0;
}

/* For a power chord's root, that of a power chord just before it and a few frets away; or NULL. */
static const RsStep *find_nearby_root(const RsStep *step) {
  if (!step->power || step->chord_index > 0 || step->number == 0 || !step[-1].power)
    return NULL;
  const RsStep *root = step - step[-1].chord_size;
  return abs(root->pitch - step->pitch) <= POWER_CHORD_SHIFT_FRETS ? root : NULL;
}

/* Also for the fifth of one that is played over its root's lower octave, as E5 is in 079. */
static bool continues_power_chord(const RsStep *step) {
  if (step->power)
    return step->chord_index > 0;
  return step->chord_size == 3 && step->chord_index == 2 && step->pitch == step[-1].pitch + 7 &&
         step[-1].pitch == step[-2].pitch + 12;
}

static float habit_cost(const RsStep *step, const RsHand *hand, int string) {
  float cost = 0;
  int before = step->twin ? rs_hand_string(hand, step - step->twin) : 0;
  if (before && before != string)
    cost += step->held ? RESHAPE_COST : REFINGER_COST;
  int below = continues_power_chord(step) ? rs_hand_string(hand, step - 1) : 0;
  if (below && below != string + 1)
    cost += SPLIT_POWER_CHORD_COST;
  const RsStep *root = find_nearby_root(step);
  if (root && rs_hand_string(hand, root) != string && step->frets[rs_hand_string(hand, root)] >= 0)
    cost += CROSSING_POWER_CHORD_COST;
  return cost;
}

static float judge(const Situation *situation, const RsStep *step, const RsHand *hand, int string) {
  int fret = step->frets[string];
  if (fret < 0 || (step->fixed != RS_STEP_FREE && step->fixed != string))
    return INFINITY;
  const RsStep *last = rs_hand_last_on(hand, step, string);
  if (step->fixed == RS_STEP_FREE &&
      (situation->shape.taken & 1U << string ||
       (last && fabs(step->onset_seconds - last->onset_seconds) < RESTRIKE_SECONDS)))
    return INFINITY;

  Shape shape = with_note(situation->shape, step, string);
  float cost = IMPOSSIBLE_COST * MIN(strain(shape) - strain(situation->shape), 4) + oddness(shape) -
               oddness(situation->shape) + cost_to_finish(step, shape) +
               habit_cost(step, hand, string) + leap_cost(situation, shape);
  if (last && last->pitch != step->pitch && isfinite(last->offset_seconds) &&
      last->offset_seconds > step->onset_seconds + CUT_SHORT_SECONDS)
    cost += CUT_SHORT_COST;
  if (fret > 0 && situation->held_high > 0 &&
      MAX(fret - situation->held_low, situation->held_high - fret) >= RS_OUT_OF_REACH_FRETS)
    cost += OUT_OF_REACH_COST * situation->held_share;
  return cost + (step->techniques ? technique_cost(step, hand, string) : 0);
}

void rs_rules_judge(const RsStep *step, const RsHand *hand, float costs[RS_MAX_STRINGS + 1]) {
  Situation situation = {shape_around(step, hand)};
  find_held(&situation, step, hand);
  if (step->chord_index + 1 == step->chord_size)
    find_leap(&situation, step, hand);
  for (int string = 1; string <= RS_MAX_STRINGS; string++)
    costs[string] = judge(&situation, step, hand, string);
  costs[0] = cost_to_finish(step, situation.shape) + leap_cost(&situation, situation.shape);
}
