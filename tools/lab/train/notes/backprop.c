/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The note network's forward and backward passes over one clip, for training.
 *
 * Layers this narrow leave a general framework waiting for memory. Here a frame stays in the
 * first-level cache from its gather to its activation, and products are taken in bfloat16 where the
 * processor has it. model.py describes the layers and owns every array. */
#include <stdint.h>
#include <string.h>
#ifdef __AVX512BF16__
#include <immintrin.h>
#endif

enum {
  PITCHES = 66,
  LANES = 16,
  TILE_ROWS = 6,
  MOST_INPUTS = 288,
  MOST_OUTPUTS = 96,
  GATHER_STRIDE = MOST_INPUTS + LANES, /* a copy may run one vector past its tap */
  FRAMES_AT_ONCE = 2,                  /* halves the traffic of the weights' gradient */
};

typedef uint16_t Half; /* bfloat16 */
typedef uint32_t __attribute__((may_alias)) Pair;
typedef float Floats __attribute__((vector_size(64), aligned(4), may_alias));
typedef float EightFloats __attribute__((vector_size(32), aligned(4), may_alias));
typedef uint32_t Pairs __attribute__((vector_size(64), aligned(4), may_alias));
typedef uint16_t Halves __attribute__((vector_size(32), aligned(2), may_alias));

typedef struct {
  int delay, offset, length, pooled;
} Tap;

/* Frames with zeros before the first and between neighbours, so that taps need no bounds. */
typedef struct {
  Half *values;
  float *gradient;
  long frame_stride, width;
} Plane;

typedef struct {
  Plane source, result, residual; /* `residual` is already delayed, or empty */
  const Tap *taps;
  const Pair *weights;    /* [inputs / 2][outputs] */
  const Pair *transposed; /* [outputs / 2][inputs] */
  const float *bias;      /* [PITCHES][outputs] */
  float *weight_gradient, *bias_gradient;
  long tap_count, inputs, rectified;
} Layer;

void forward(const Layer *layer, int frames);
void backward(const Layer *layer, int frames);

static inline Pairs load_wide(const Half *from) {
#ifdef __AVX512BF16__
  return (Pairs)_mm512_cvtepu16_epi32(_mm256_loadu_si256((const void *)from));
#else
  return __builtin_convertvector(*(const Halves *)from, Pairs);
#endif
}

static inline Floats load(const Half *from) {
  return (Floats)(load_wide(from) << 16);
}

static inline void store(Half *to, Floats value) {
  *(Halves *)to = __builtin_convertvector(((Pairs)value + 0x8000) >> 16, Halves);
}

static inline Floats where_positive(Floats test, Floats value) {
  return (Floats)((Pairs)value & (Pairs)(test > 0));
}

static inline Floats add_products(Floats sum, Pair left, Pairs right) {
#ifdef __AVX512BF16__
  return _mm512_dpbf16_ps(sum, (__m512bh)_mm512_set1_epi32((int)left), (__m512bh)right);
#else
  Pairs spread = left + (Pairs){0};

  return sum + (Floats)(spread << 16) * (Floats)(right << 16) +
         (Floats)(spread & 0xffff0000) * (Floats)(right & 0xffff0000);
#endif
}

/* out = start + left · right, where `left` is read through two strides and `start` may be NULL. */
typedef struct {
  const Pair *left, *right;
  const float *start;
  float *out;
  long row_stride, depth_stride, rows, depth, columns;
} Product;

static inline __attribute__((always_inline)) void multiply_tile(const Product *p, long row,
                                                                long column, int vectors) {
  Floats sums[TILE_ROWS][4];
  long corner = row * p->columns + column;
  const Pair *left = p->left + row * p->row_stride, *right = p->right + column;

  for (int r = 0; r < TILE_ROWS; r++)
    for (int v = 0; v < vectors; v++)
      sums[r][v] =
          p->start ? ((const Floats *)(p->start + corner + r * p->columns))[v] : (Floats){0};
  for (long k = 0; k < p->depth; k++, left += p->depth_stride, right += p->columns)
    for (int r = 0; r < TILE_ROWS; r++)
      for (int v = 0; v < vectors; v++)
        sums[r][v] = add_products(sums[r][v], left[r * p->row_stride], ((const Pairs *)right)[v]);
  for (int r = 0; r < TILE_ROWS; r++)
    for (int v = 0; v < vectors; v++)
      ((Floats *)(p->out + corner + r * p->columns))[v] = sums[r][v];
}

/* Columns are a multiple of 48, or 64. */
static inline __attribute__((always_inline)) void multiply(Product p) {
  for (long row = 0; row < p.rows; row += TILE_ROWS)
    if (p.columns == 4 * LANES)
      multiply_tile(&p, row, 0, 4);
    else
      for (long column = 0; column < p.columns; column += 3 * LANES)
        multiply_tile(&p, row, column, 3);
}

static long tap_start(const Layer *layer, const Tap *tap, long frame) {
  return (frame - tap->delay) * layer->source.frame_stride + tap->offset;
}

/* The largest of each channel over the pitches, with its pitch in the low half. Pooled planes are
 * rectified, so their bits compare as integers. */
static Pairs pool(const Half *from, long width) {
  Pairs best = {0};

  for (uint32_t pitch = 0; pitch < PITCHES; pitch++) {
    Pairs next = load_wide(from + pitch * width) << 16 | pitch;
    Pairs larger = (Pairs)(next > best);

    best = (next & larger) | (best & ~larger);
  }
  return best;
}

static void gather(const Layer *layer, long frame, Half *to) {
  for (const Tap *tap = layer->taps; tap < layer->taps + layer->tap_count; tap++) {
    const Half *from = layer->source.values + tap_start(layer, tap, frame);
    long width = layer->source.width, length = tap->length;
    Half pooled[LANES];

    if (tap->pooled) {
      store(pooled, (Floats)pool(from, width));
      from = pooled;
      width = 0;
    }
    for (long i = 0; i < length; i += LANES)
      for (long pitch = 0; pitch < PITCHES; pitch++)
        *(Halves *)(to + pitch * GATHER_STRIDE + i) = *(const Halves *)(from + pitch * width + i);
    to += length;
  }
}

static void scatter(const Layer *layer, long frame, const float *from) {
  long width = layer->source.width, inputs = layer->inputs;

  for (const Tap *tap = layer->taps; tap < layer->taps + layer->tap_count; tap++) {
    long start = tap_start(layer, tap, frame), length = tap->length;
    float *to = layer->source.gradient + start;

    if (tap->pooled) {
      Pairs best = pool(layer->source.values + start, width);
      EightFloats total = {0};

      for (long pitch = 0; pitch < PITCHES; pitch++)
        total += *(const EightFloats *)(from + pitch * inputs);
      for (long i = 0; i < length; i++)
        to[(best[i] & 0xffff) * width + i] += total[i];
    } else if (length % LANES == 0) {
      for (long pitch = 0; pitch < PITCHES; pitch++)
        for (long i = 0; i < length; i += LANES)
          *(Floats *)(to + pitch * width + i) += *(const Floats *)(from + pitch * inputs + i);
    } else {
      for (long pitch = 0; pitch < PITCHES; pitch++)
        *(EightFloats *)(to + pitch * width) += *(const EightFloats *)(from + pitch * inputs);
    }
    from += length;
  }
}

void forward(const Layer *layer, int frames) {
  _Alignas(64) Half gathered[PITCHES * GATHER_STRIDE];
  _Alignas(64) float sums[PITCHES * MOST_OUTPUTS];
  const Layer l = *layer;

  for (long frame = 0; frame < frames; frame++) {
    gather(&l, frame, gathered);
    multiply((Product){(Pair *)gathered, l.weights, l.bias, sums, GATHER_STRIDE / 2, 1, PITCHES,
                       l.inputs / 2, l.result.width});
    for (long i = 0; i < PITCHES * l.result.width; i += LANES) {
      Floats sum = *(Floats *)(sums + i);

      if (l.residual.values)
        sum += load(l.residual.values + frame * l.residual.frame_stride + i);
      store(l.result.values + frame * l.result.frame_stride + i,
            l.rectified ? where_positive(sum, sum) : sum);
    }
  }
}

/* Takes a frame's gradient back through the activation, and leaves zeros in its place. */
static void take_gradient(const Layer *layer, long frame, Half *to) {
  const Layer l = *layer;
  long start = frame * l.result.frame_stride;

  for (long i = 0; i < PITCHES * l.result.width; i += LANES) {
    Floats gradient = *(Floats *)(l.result.gradient + start + i);

    *(Floats *)(l.result.gradient + start + i) = (Floats){0};
    if (l.rectified)
      gradient = where_positive(load(l.result.values + start + i), gradient);
    if (l.residual.values)
      *(Floats *)(l.residual.gradient + frame * l.residual.frame_stride + i) += gradient;
    *(Floats *)(l.bias_gradient + i) += gradient;
    store(to + i, gradient);
  }
}

/* Pairs each row with the next, for a product that sums over the rows. */
static void pair_rows(const Half *from, long stride, long columns, Pair *to, long to_stride) {
  for (long row = 0; row < PITCHES; row += 2, from += 2 * stride, to += to_stride)
    for (long i = 0; i < columns; i += LANES)
      *(Pairs *)(to + i) = load_wide(from + i) | load_wide(from + stride + i) << 16;
}

/* `frames` is a multiple of FRAMES_AT_ONCE. */
void backward(const Layer *layer, int frames) {
  enum { DEPTH = FRAMES_AT_ONCE * PITCHES / 2 };
  _Alignas(64) Half gathered[PITCHES * GATHER_STRIDE], gradient[PITCHES * MOST_OUTPUTS];
  _Alignas(64) Pair input_pairs[DEPTH * GATHER_STRIDE], gradient_pairs[DEPTH * MOST_OUTPUTS];
  _Alignas(64) float spread[PITCHES * MOST_INPUTS];
  const Layer l = *layer;
  long outputs = l.result.width;

  for (long frame = 0; frame < frames; frame++) {
    long row = frame % FRAMES_AT_ONCE * PITCHES / 2;

    take_gradient(&l, frame, gradient);
    pair_rows(gradient, outputs, outputs, gradient_pairs + row * outputs, outputs);
    if (l.source.gradient) {
      multiply((Product){(Pair *)gradient, l.transposed, NULL, spread, outputs / 2, 1, PITCHES,
                         outputs / 2, l.inputs});
      scatter(&l, frame, spread);
    }
    gather(&l, frame, gathered);
    pair_rows(gathered, GATHER_STRIDE, l.inputs, input_pairs + row * GATHER_STRIDE, GATHER_STRIDE);
    if ((frame + 1) % FRAMES_AT_ONCE == 0)
      multiply((Product){input_pairs, gradient_pairs, l.weight_gradient, l.weight_gradient, 1,
                         GATHER_STRIDE, l.inputs, DEPTH, outputs});
  }
}
