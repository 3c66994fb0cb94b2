/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering-search.h"

#include "transcribe/fingering/fingering-stiffness.h"

#include <math.h>

/* The weights of the network's two outputs, chosen on a player who was kept out of training. */
#define PLACE_WEIGHT 0.25F
#define MOVE_WEIGHT 0.75F

/* Costs in nats. Each of the rules outweighs anything that the network says, and leaving a note
 * off the neck outweighs them all. */
#define RULE_COST 40.0F
#define NO_STRING_COST 400.0F
/* A note that is said to ring on may in truth have been cut short, so that is no rule. */
#define CUT_SHORT_COST 2.0F
#define CUT_SHORT_SECONDS 0.12
#define OPEN_VIBRATO_COST 3.0F

/* Hands that are this far behind the best do not recover, unless a rule catches the best out. */
#define BEAM_COST 18.0F

/* No string is struck twice within this time. */
#define RESTRIKE_SECONDS 0.025
#define FINGERS 4

/* Hands that agree on this many notes, and on their place, have the same future. */
#define SIGNATURE_STEPS 3
#define SIGNATURE_FRETS 2.0F

typedef struct {
  float cost;
  guint8 parent;
  guint8 string;
} Move;

/* The frets between the first and the fourth finger: they are narrower up the neck. */
static int widest_stretch(int lowest_fret) {
  return 4 + (lowest_fret >= 5) + (lowest_fret >= 12);
}

/* What the notes of the chord in progress leave for this one. */
typedef struct {
  unsigned taken;  /* a bit a string */
  guint64 stopped; /* a bit a fret */
} Chord;

static void add_to_chord(Chord *chord, const RsStep *step, int string) {
  chord->taken |= 1U << string;
  if (step->frets[string] > 0)
    chord->stopped |= G_GUINT64_CONSTANT(1) << step->frets[string];
}

static Chord chord_around(const RsStep *step, const RsHand *hand) {
  Chord chord = {0};
  for (int i = -step->chord_index; i < step->chord_size - step->chord_index; i++)
    if (i < 0)
      add_to_chord(&chord, &step[i], rs_hand_string(hand, &step[i]));
    else if (i > 0 && step[i].fixed != RS_STEP_FREE)
      add_to_chord(&chord, &step[i], step[i].fixed);
  return chord;
}

/* By how many frets and fingers a shape is beyond a hand. */
static int strain(guint64 stopped) {
  if (!(stopped & (stopped - 1)))
    return 0;
  int low = __builtin_ctzll(stopped);
  int high = 63 - __builtin_clzll(stopped);
  return MAX(high - low - widest_stretch(low), 0) + MAX(__builtin_popcountll(stopped) - FINGERS, 0);
}

/* Whether the notes above a step in its chord can still be given strings within a hand's reach. */
static bool can_finish(const RsStep *step, Chord chord) {
  if (step->chord_index + 1 == step->chord_size)
    return true;
  const RsStep *next = step + 1;
  bool on_the_neck = false;
  for (int string = 1; string <= RS_MAX_STRINGS && next->fixed == RS_STEP_FREE; string++) {
    on_the_neck |= next->frets[string] >= 0;
    if (next->frets[string] < 0 || chord.taken & 1U << string)
      continue;
    Chord fuller = chord;
    add_to_chord(&fuller, next, string);
    if (strain(fuller.stopped) == 0 && can_finish(next, fuller))
      return true;
  }
  return !on_the_neck && can_finish(next, chord);
}

static float technique_cost(const RsStep *step, const RsHand *hand, int string) {
  bool open = step->frets[string] == 0;
  float cost = 0;
  if (open && step->techniques & (RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE))
    cost += RULE_COST;
  if (open && step->techniques & RS_TECHNIQUE_VIBRATO)
    cost += OPEN_VIBRATO_COST;
  if (step->slur) {
    const RsStep *from = step - step->slur;
    if (rs_hand_last_on(hand, step, string) != from)
      cost += 2 * RULE_COST;
    else if (step->techniques & RS_TECHNIQUE_SLIDE && (open || from->frets[string] == 0))
      cost += RULE_COST;
  }
  return cost;
}

/* Infinite when the string is taken. */
static float rule_cost(const RsStep *step, const RsHand *hand, Chord chord, int string) {
  const RsStep *last = rs_hand_last_on(hand, step, string);
  if (step->fixed == RS_STEP_FREE &&
      (chord.taken & 1U << string ||
       (last && fabs(step->onset_seconds - last->onset_seconds) < RESTRIKE_SECONDS)))
    return INFINITY;
  int strain_before = strain(chord.stopped);
  add_to_chord(&chord, step, string);
  float cost = RULE_COST * MIN(strain(chord.stopped) - strain_before, 4);
  if (!can_finish(step, chord))
    cost += RULE_COST;
  if (last && last->pitch != step->pitch && isfinite(last->offset_seconds) &&
      last->offset_seconds > step->onset_seconds + CUT_SHORT_SECONDS)
    cost += CUT_SHORT_COST;
  return cost + (step->techniques ? technique_cost(step, hand, string) : 0);
}

static int list_moves(const RsBeam *self, int parent, const RsStep *step, const float *move_costs,
                      const RsFingeringReading *reading, Move *moves) {
  const RsHand *hand = &self->hands[parent];
  Chord chord = chord_around(step, hand);
  int count = 0;
  for (int string = 1; string <= RS_MAX_STRINGS; string++) {
    if (step->frets[string] < 0 || (step->fixed != RS_STEP_FREE && step->fixed != string))
      continue;
    float cost = rule_cost(step, hand, chord, string) + step->costs[string] +
                 PLACE_WEIGHT * reading->place_costs[string] + MOVE_WEIGHT * move_costs[string];
    if (isfinite(cost))
      moves[count++] = (Move){self->costs[parent] + cost, parent, string};
  }
  if (count == 0)
    moves[count++] = (Move){self->costs[parent] + NO_STRING_COST, parent, 0};
  return count;
}

static guint64 signature(const RsHand *hand, const RsStep *step) {
  guint32 steps = MIN(MAX((int)SIGNATURE_STEPS, step->chord_index + 1U), step->number + 1);
  guint64 value = (guint64)(hand->fret_now / SIGNATURE_FRETS);
  for (guint32 back = 0; back < steps; back++)
    value = value << 4 | rs_hand_string(hand, step - back);
  return value;
}

static Move take_cheapest(Move *moves, int *count) {
  int best = 0;
  for (int i = 1; i < *count; i++)
    best = moves[i].cost < moves[best].cost ? i : best;
  Move move = moves[best];
  moves[best] = moves[--*count];
  return move;
}

/* Keeps the cheapest moves that lead to different hands. */
static void keep_best(RsBeam *self, const RsStep *step, Move *moves, int count, float margin,
                      RsBeamLinks *links) {
  RsBeam next;
  next.count = 0;
  guint64 signatures[RS_BEAM_WIDTH];
  float least = 0;
  while (count > 0 && next.count < RS_BEAM_WIDTH) {
    Move move = take_cheapest(moves, &count);
    if (next.count == 0)
      least = move.cost;
    if (move.cost > least + margin)
      break;
    RsHand *hand = &next.hands[next.count];
    *hand = self->hands[move.parent];
    rs_hand_play(hand, step, move.string);
    signatures[next.count] = signature(hand, step);
    int twin = 0;
    while (signatures[twin] != signatures[next.count])
      twin++;
    if (twin < next.count)
      continue;
    links->parents[next.count] = move.parent;
    links->strings[next.count] = move.string;
    next.costs[next.count++] = move.cost - least;
  }
  self->count = next.count;
  memcpy(self->costs, next.costs, next.count * sizeof *next.costs);
  memcpy(self->hands, next.hands, next.count * sizeof *next.hands);
}

void rs_beam_init(RsBeam *self) {
  *self = (RsBeam){.count = 1};
}

void rs_beam_advance(RsBeam *self, const RsFingeringNetwork *network, RsFingeringView view,
                     const RsStep *step, const RsFingeringReading *reading, RsBeamLinks *links) {
  Move moves[RS_BEAM_WIDTH * RS_MAX_STRINGS];
  int count = 0;
  for (int parent = 0; parent < self->count; parent++) {
    float move_costs[RS_MAX_STRINGS + 1];
    rs_fingering_network_moves(network, view, step, reading, &self->hands[parent], move_costs);
    count += list_moves(self, parent, step, move_costs, reading, moves + count);
  }
  bool chord_goes_on = step->chord_index + 1 < step->chord_size;
  keep_best(self, step, moves, count, chord_goes_on ? INFINITY : BEAM_COST, links);
}

static RsFingeringReading *read_steps(const RsFingeringNetwork *network, RsFingeringView view,
                                      const RsStep *steps, guint count) {
  g_autofree RsFingeringMemory *backwards = g_new0(RsFingeringMemory, count + 1);
  for (guint i = count; i-- > 0;) {
    backwards[i] = backwards[i + 1];
    rs_fingering_network_advance(network, view, RS_FINGERING_BACKWARDS, &steps[i], &backwards[i]);
  }
  RsFingeringReading *readings = g_new(RsFingeringReading, count);
  RsFingeringMemory forwards = {0};
  for (guint i = 0; i < count; i++) {
    rs_fingering_network_advance(network, view, RS_FINGERING_FORWARDS, &steps[i], &forwards);
    rs_fingering_network_read(network, view, &steps[i], &forwards, &backwards[i], &readings[i]);
  }
  return readings;
}

guint8 *rs_fingering_search(RsStep *steps, guint count, const RsInstrument *instrument) {
  const RsFingeringNetwork *network = rs_fingering_network_get(false);
  RsFingeringView view = rs_fingering_view(instrument, false);
  g_autofree RsFingeringReading *readings = read_steps(network, view, steps, count);
  rs_stiffness_add_costs(steps, readings, count, instrument);

  g_autofree RsBeamLinks *links = g_new(RsBeamLinks, count);
  RsBeam beam;
  rs_beam_init(&beam);
  for (guint i = 0; i < count; i++)
    rs_beam_advance(&beam, network, view, &steps[i], &readings[i], &links[i]);

  guint8 *strings = g_new(guint8, count);
  for (guint i = count, hand = 0; i-- > 0; hand = links[i].parents[hand])
    strings[i] = links[i].strings[hand];
  return strings;
}
