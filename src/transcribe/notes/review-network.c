/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/review-network.h"

#include "dsp/float-layers.h"

#include <math.h>

/* As in tools/lab/train/notes/review.py. */
static const int gap_steps[] = {2, 4, 7, 11, 18, 30, 50, 85, 150, 260}; /* frames */
enum {
  WIDTH = 48,
  HIDDEN = 2 * WIDTH,
  BLOCKS = 2,
  HEADS = 4,
  HEAD_WIDTH = WIDTH / HEADS,
  WIDEST_INTERVAL = 25,
  INTERVALS = 2 * WIDEST_INTERVAL + 1,
  GAP_STEPS = G_N_ELEMENTS(gap_steps),
  RELATIONS = (2 * GAP_STEPS + 1) * INTERVALS,
};

#define NEGLIGIBLE_SCORE 10.0f /* under the best, where attention is not worth an exponential */

typedef struct {
  float widen[WIDTH + 1][HIDDEN], narrow[HIDDEN + 1][WIDTH];
  float project[WIDTH + 1][3 * WIDTH], merge[WIDTH + 1][WIDTH];
  float relations[RELATIONS][HEADS];
} Block;

typedef struct {
  float features[RS_CANDIDATE_FEATURES + 1][HIDDEN], stream[HIDDEN + 1][WIDTH];
  Block blocks[BLOCKS];
  float verdict[WIDTH + 1][1];
} Weights;

/* Each channel has one value for each head, so that a vector works on all heads at once. */
typedef struct {
  float query[HEAD_WIDTH][HEADS], key[HEAD_WIDTH][HEADS], value[HEAD_WIDTH][HEADS];
} Projection;

G_STATIC_ASSERT(HEADS == RS_LANES);

typedef struct {
  const RsCandidate *candidates;
  size_t count;
  Projection *projections;
  float (*scores)[HEADS];
} Context;

static RsTensor tensor(const char *name, int rows, int columns, void *values) {
  return (RsTensor){name, rows, columns, values};
}

#define TENSOR(name, matrix) tensor(name, G_N_ELEMENTS(matrix), G_N_ELEMENTS(*(matrix)), matrix)
#define BLOCK_TENSORS(block)                                                                       \
  TENSOR("project", (block).project), TENSOR("relations", (block).relations),                      \
      TENSOR("merge", (block).merge), TENSOR("widen", (block).widen),                              \
      TENSOR("narrow", (block).narrow)

static void *load_weights(void *unused) {
  static Weights weights;
  const RsTensor tensors[] = {TENSOR("features", weights.features),
                              TENSOR("stream", weights.stream), BLOCK_TENSORS(weights.blocks[0]),
                              BLOCK_TENSORS(weights.blocks[1]), TENSOR("verdict", weights.verdict)};
  rs_tensors_read_built_in("review.bin", "RSREVIEW1", tensors, G_N_ELEMENTS(tensors));
  return &weights;
}

static void add_two_layers(float *sums, const float *inputs, int count, const void *widen,
                           const void *narrow) {
  float hidden[HIDDEN] = {0};
  rs_layer_add(hidden, HIDDEN, inputs, count, widen);
  for (int i = 0; i < HIDDEN; i++)
    hidden[i] = MAX(hidden[i], 0);
  rs_layer_add(sums, WIDTH, hidden, HIDDEN, narrow);
}

static int relation_of(const RsCandidate *from, const RsCandidate *to) {
  int gap = (int)(to->frame - from->frame), step = 0;
  for (int i = 0; i < GAP_STEPS; i++)
    step += (gap >= gap_steps[i]) - (-gap >= gap_steps[i]);
  return (GAP_STEPS + step) * INTERVALS + WIDEST_INTERVAL +
         CLAMP(to->row - from->row, -WIDEST_INTERVAL, WIDEST_INTERVAL);
}

static void attend(const Context *context, const Block *block, size_t index, float *stream) {
  const Projection *own = &context->projections[index];
  float best[HEADS] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
  for (size_t other = 0; other < context->count; other++) {
    int relation = relation_of(&context->candidates[index], &context->candidates[other]);
    RsLanes score = rs_lanes_load(block->relations[relation]);
    for (int i = 0; i < HEAD_WIDTH; i++)
      score += rs_lanes_load(own->query[i]) * rs_lanes_load(context->projections[other].key[i]);
    for (int head = 0; head < HEADS; head++) {
      context->scores[other][head] = score[head];
      best[head] = MAX(best[head], score[head]);
    }
  }
  RsLanes total = {0}, mean[HEAD_WIDTH] = {0};
  for (size_t other = 0; other < context->count; other++) {
    RsLanes weight = rs_lanes_load(context->scores[other]) - rs_lanes_load(best);
    for (int head = 0; head < HEADS; head++)
      weight[head] = weight[head] < -NEGLIGIBLE_SCORE ? 0 : expf(weight[head]);
    total += weight;
    for (int i = 0; i < HEAD_WIDTH; i++)
      mean[i] += weight * rs_lanes_load(context->projections[other].value[i]);
  }
  for (int i = 0; i < HEAD_WIDTH; i++)
    mean[i] /= total;
  rs_layer_add(stream, WIDTH, (const float *)mean, WIDTH, block->merge);
}

void rs_review_network_run(const RsCandidate *candidates, size_t count, size_t first, size_t end,
                           float *chances) {
  static GOnce once = G_ONCE_INIT;
  const Weights *weights = g_once(&once, load_weights, NULL);
  g_autofree float(*streams)[WIDTH] = g_malloc0_n(count, sizeof *streams);
  g_autofree float(*scores)[HEADS] = g_malloc_n(count, sizeof *scores);
  g_autofree Projection *projections = g_new(Projection, count);
  Context context = {candidates, count, projections, scores};

  for (size_t i = 0; i < count; i++)
    add_two_layers(streams[i], candidates[i].features, RS_CANDIDATE_FEATURES, weights->features,
                   weights->stream);
  for (const Block *block = weights->blocks; block < weights->blocks + BLOCKS; block++) {
    bool last = block == &weights->blocks[BLOCKS - 1];
    for (size_t i = 0; i < count; i++) {
      projections[i] = (Projection){0};
      rs_layer_add((float *)&projections[i], 3 * WIDTH, streams[i], WIDTH, block->project);
    }
    for (size_t i = last ? first : 0; i < (last ? end : count); i++) {
      attend(&context, block, i, streams[i]);
      add_two_layers(streams[i], streams[i], WIDTH, block->widen, block->narrow);
    }
  }
  for (size_t i = first; i < end; i++) {
    float logit = candidates[i].features[0] + weights->verdict[WIDTH][0];
    for (int j = 0; j < WIDTH; j++)
      logit += streams[i][j] * weights->verdict[j][0];
    chances[i - first] = 1 / (1 + expf(-logit));
  }
}
