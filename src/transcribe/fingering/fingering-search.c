/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering-search.h"

#include "transcribe/fingering/fingering-repeats.h"
#include "transcribe/fingering/fingering-rules.h"
#include "transcribe/fingering/fingering-stiffness.h"

#include <math.h>

/* The weights of the network's two outputs, chosen on a player who was kept out of training. */
#define PLACE_WEIGHT 0.25F
#define MOVE_WEIGHT 0.75F

/* In nats: leaving a note off the neck outweighs all the rules. */
#define NO_STRING_COST 400.0F

/* Hands that are this far behind the best do not recover, unless a rule catches the best out. */
#define BEAM_COST 18.0F

/* Hands that agree on this many notes, and on their place, have the same future. */
#define SIGNATURE_STEPS 3
#define SIGNATURE_FRETS 2.0F

/* Longer than most takes, which are then read backwards only once. */
#define STRETCH_STEPS 2048

typedef struct {
  float cost;
  guint8 parent;
  guint8 string;
} Move;

static int list_moves(const RsBeam *self, int parent, const RsStep *step, const float *move_costs,
                      const RsFingeringReading *reading, Move *moves) {
  float rule_costs[RS_MAX_STRINGS + 1];
  rs_rules_judge(step, &self->hands[parent], rule_costs);
  int count = 0;
  for (int string = 1; string <= RS_MAX_STRINGS; string++) {
    if (isinf(rule_costs[string]))
      continue;
    float cost = rule_costs[string] + step->costs[string] + step->timbre_costs[string] +
                 PLACE_WEIGHT * reading->place_costs[string] + MOVE_WEIGHT * move_costs[string];
    moves[count++] = (Move){self->costs[parent] + cost, parent, string};
  }
  if (count == 0 || isfinite(step->ghost_cost))
    moves[count++] = (Move){
        self->costs[parent] + rule_costs[0] + MIN(step->ghost_cost, NO_STRING_COST), parent, 0};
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
  Move moves[RS_BEAM_WIDTH * (RS_MAX_STRINGS + 1)];
  int count = 0;
  for (int parent = 0; parent < self->count; parent++) {
    float move_costs[RS_MAX_STRINGS + 1];
    rs_fingering_network_moves(network, view, step, reading, &self->hands[parent], move_costs);
    count += list_moves(self, parent, step, move_costs, reading, moves + count);
  }
  bool chord_goes_on = step->chord_index + 1 < step->chord_size;
  keep_best(self, step, moves, count, chord_goes_on ? INFINITY : BEAM_COST, links);
}

/* The backward memory is kept only at the end of each stretch, and worked out again within it, so
 * that a long take needs little room. */
static RsFingeringReading *read_steps(const RsFingeringNetwork *network, RsFingeringView view,
                                      const RsStep *steps, guint count) {
  g_autofree RsFingeringMemory *ends = g_new0(RsFingeringMemory, count / STRETCH_STEPS + 1);
  RsFingeringMemory memory = {0};
  for (guint i = count; i-- > STRETCH_STEPS;) {
    rs_fingering_network_advance(network, view, RS_FINGERING_BACKWARDS, &steps[i], &memory);
    if (i % STRETCH_STEPS == 0)
      ends[i / STRETCH_STEPS - 1] = memory;
  }
  RsFingeringReading *readings = g_new(RsFingeringReading, count);
  RsFingeringMemory forwards = {0};
  g_autofree RsFingeringMemory *backwards = g_new(RsFingeringMemory, MIN(count, STRETCH_STEPS));
  for (guint first = 0; first < count; first += STRETCH_STEPS) {
    guint end = MIN(first + STRETCH_STEPS, count);
    memory = ends[first / STRETCH_STEPS];
    for (guint i = end; i-- > first;) {
      rs_fingering_network_advance(network, view, RS_FINGERING_BACKWARDS, &steps[i], &memory);
      backwards[i - first] = memory;
    }
    for (guint i = first; i < end; i++) {
      rs_fingering_network_advance(network, view, RS_FINGERING_FORWARDS, &steps[i], &forwards);
      rs_fingering_network_read(network, view, &steps[i], &forwards, &backwards[i - first],
                                &readings[i]);
    }
  }
  return readings;
}

static void weigh_timbre(RsStep *steps, const RsFingeringReading *readings, guint count,
                         const RsInstrument *instrument, const RsStringSet *known) {
  g_autoptr(RsCalibration) calibration = rs_calibration_new(instrument, known);
  rs_calibration_add_all(calibration, steps, readings, count);
  rs_calibration_solve(calibration);
  for (guint i = 0; i < count; i++)
    rs_calibration_judge(calibration, &steps[i]);
}

guint8 *rs_fingering_search(RsStep *steps, guint count, const RsInstrument *instrument,
                            const RsStringSet *known) {
  const RsFingeringNetwork *network = rs_fingering_network_get(false);
  RsFingeringView view = rs_fingering_view(instrument, false);
  g_autofree RsFingeringReading *readings = read_steps(network, view, steps, count);
  weigh_timbre(steps, readings, count, instrument, known);
  rs_repeats_pool(steps, readings, count);

  g_autofree RsBeamLinks *links = g_new0(RsBeamLinks, count);
  RsBeam beam;
  rs_beam_init(&beam);
  for (guint i = 0; i < count; i++)
    rs_beam_advance(&beam, network, view, &steps[i], &readings[i], &links[i]);

  guint8 *strings = g_new(guint8, count);
  for (guint i = count, hand = 0; i-- > 0; hand = links[i].parents[hand])
    strings[i] = links[i].strings[hand];
  return strings;
}
