/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The note network over a whole clip, for tools/lab/train/notes/passes.py, which owns every array.
 *
 * The forward pass is the program's own, in its integers. The backward pass is two matrix products
 * for each layer, which NumPy takes; here their rows are chosen, gathered and scattered. */
#include "dsp/network/layer.h"
#include "dsp/network/spectra.h"

#include <math.h>

enum { ROWS = RS_KERNEL_ROWS, LANES = 8 };

typedef float Floats __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));
typedef int32_t Whole __attribute__((vector_size(sizeof(Floats)), aligned(4), may_alias));

/* Frames with zeros before the first and between neighbours, so that taps need no bounds. */
typedef struct {
  int16_t *values;
  float *gradient;
  long frame_stride, width;
} Plane;

typedef struct {
  const RsWeights *weights;
  long frames, listen_for;
  RsKernelRows *gates; /* of each frame, with closed ones before the first */
  Plane *planes;       /* layer i reads plane i and writes the next */
  int32_t (*scores)[ROWS];
} Clip;

/* The rows that one layer's backward pass works on. */
typedef struct {
  int32_t *places;  /* frame * ROWS + row */
  float *inputs;    /* [place][input]; then the gradient of those */
  float *gradients; /* [place][output] */
  double least_norm, norm_sum, square_sum;
  uint64_t random;
} Sample;

void compute_frames(const float *samples, int frame_count, uint8_t *values);
void forward(const Clip *clip, int gate_least);
int gather(const Clip *clip, int index, Sample *sample);
void scatter(const Clip *clip, int index, const Sample *sample, int count);

void compute_frames(const float *samples, int frame_count, uint8_t *values) {
  g_autoptr(RsSpectra) spectra = rs_spectra_new(440);
  for (int i = 0; i < frame_count; i++) {
    RsSpectraFrame frame;
    rs_spectra_push(spectra, samples + i * RS_SPECTRA_HOP);
    rs_spectra_compute(spectra, &frame);
    memcpy(values + i * sizeof frame.values, frame.values, sizeof frame.values);
  }
}

/* Not a function, which could not return so wide a vector on every processor. */
#define WIDEN(v) ((Whole){(v)[0], (v)[1], (v)[2], (v)[3], (v)[4], (v)[5], (v)[6], (v)[7]})

static int16_t *frame_of(const Plane *plane, long frame) {
  return plane->values + frame * plane->frame_stride;
}

static const RsKernelRows *rows_of(const Clip *clip, const RsWeightsLayer *layer, long frame) {
  static RsKernelRows all;
  if (all.count == 0)
    rs_kernel_rows_select(&all, NULL, 0);
  return layer->gate_delay < 0 ? &all : &clip->gates[frame - layer->gate_delay];
}

void forward(const Clip *clip, int gate_least) {
  int kernel_count;
  const RsKernel *kernel = rs_kernels_list(&kernel_count);
  for (int index = 0; index < clip->weights->layer_count; index++) {
    const RsWeightsLayer *layer = &clip->weights->layers[index];
    const Plane *source = &clip->planes[index];
    const int32_t *bias =
        layer->bias + (layer->bias_rows > 1 ? clip->listen_for * ROWS * layer->outputs : 0);
    for (long at = 0; at < clip->frames; at++) {
      RsLayerFrame frame = {.source_width = source->width,
                            .residual = layer->residual_delay < 0
                                            ? NULL
                                            : frame_of(source - 1, at - layer->residual_delay),
                            .rows = rows_of(clip, layer, at),
                            .bias = bias,
                            .result = frame_of(source + 1, at)};
      for (int i = 0; i < layer->tap_count; i++)
        frame.sources[i] = frame_of(source, at - layer->taps[i].delay);
      rs_layer_frame_run(&frame, layer, kernel);
      if (index == clip->weights->gate.layer) {
        rs_gate_score(clip->weights, frame.result, clip->scores[at]);
        rs_kernel_rows_select(&clip->gates[at], clip->scores[at], gate_least);
      }
    }
  }
}

/* The row that has the largest value of each pooled channel. */
static void find_largest(const int16_t *values, long width, const RsKernelRows *rows,
                         int largest[RS_WEIGHTS_POOLED_LENGTH]) {
  int32_t best[RS_WEIGHTS_POOLED_LENGTH] = {0};
  for (int r = 0; r < rows->count; r++)
#pragma GCC unroll 1
    for (int i = 0; i < RS_WEIGHTS_POOLED_LENGTH; i++)
      best[i] = MAX(best[i], values[rows->rows[r] * width + i] * 256 + rows->rows[r]);
  for (int i = 0; i < RS_WEIGHTS_POOLED_LENGTH; i++)
    largest[i] = best[i] < 256 ? rows->rows[0] : best[i] % 256;
}

static void gather_inputs(const Clip *clip, int index, long at, int row, float *restrict to) {
  const RsWeightsLayer *layer = &clip->weights->layers[index];
  const Plane *source = &clip->planes[index];
  for (const RsWeightsTap *tap = layer->taps; tap < layer->taps + layer->tap_count; tap++) {
    const int16_t *from = frame_of(source, at - tap->delay) + tap->offset;
    int largest[RS_WEIGHTS_POOLED_LENGTH];
    if (tap->pooled) {
      find_largest(from, source->width, rows_of(clip, layer, at), largest);
      for (int i = 0; i < RS_WEIGHTS_POOLED_LENGTH; i++)
        to[i] = from[largest[i] * source->width + i];
    } else { /* whole vectors: the next tap overwrites what is too much */
      for (int i = 0; i < tap->length; i += LANES)
        *(Floats *)(to + i) =
            __builtin_convertvector(WIDEN(from + row * source->width + i), Floats);
    }
    to += tap->length;
  }
}

/* Copies a row's gradient, and returns its norm. A residual stream's
 * gradient stays where it is for the layers before; any other is used up. */
static float take_gradient(const RsWeightsLayer *layer, float *restrict gradient,
                           float *restrict to) {
  Floats squares = {0};
  for (int i = 0; i < layer->outputs; i += LANES) {
    Floats part = *(Floats *)(to + i) = *(Floats *)(gradient + i);
    squares += part * part;
    if (layer->rectified)
      *(Floats *)(gradient + i) = (Floats){0};
  }
  return sqrtf(((squares[0] + squares[1]) + (squares[2] + squares[3])) +
               ((squares[4] + squares[5]) + (squares[6] + squares[7])));
}

/* Nearly all rows have next to no gradient. One whose norm is under `least_norm` is kept with a
 * chance in proportion, and made that much larger, so that the mean is the whole gradient. */
int gather(const Clip *clip, int index, Sample *sample) {
  const RsWeightsLayer *layer = &clip->weights->layers[index];
  const Plane *result = &clip->planes[index + 1];
  int count = 0;
  float credit = (float)(sample->random >> 40) / (1 << 24) * sample->least_norm;
  for (long at = 0; at < clip->frames; at++) {
    const RsKernelRows *rows = rows_of(clip, layer, at);
    for (int r = 0; r < rows->count; r++) {
      long start = at * result->frame_stride + rows->rows[r] * result->width;
      float *gradient = sample->gradients + count * layer->outputs;
      float norm = take_gradient(layer, result->gradient + start, gradient);
      sample->norm_sum += norm;
      sample->square_sum += norm * norm;
      if (norm <= sample->least_norm) { /* systematic sampling, from a random start */
        credit += norm;
        if (credit <= sample->least_norm)
          continue;
        credit -= sample->least_norm;
        for (int i = 0; i < layer->outputs; i++)
          gradient[i] *= (float)sample->least_norm / norm;
      }
      gather_inputs(clip, index, at, rows->rows[r], sample->inputs + count * layer->inputs);
      sample->places[count++] = at * ROWS + rows->rows[r];
    }
  }
  return count;
}

/* Taps past the first layer read whole vectors. Where the source was rectified to zero there is no
 * gradient, which also keeps it out of the margins and the rows that the gate left out. */
static void add_gradient(const int16_t *restrict values, bool rectified, const float *restrict from,
                         float *restrict to) {
  Whole passed = ~(Whole){0};
  if (rectified)
    passed = WIDEN(values) > 0;
  *(Floats *)to += (Floats)(*(const Whole *)from & passed);
}

void scatter(const Clip *clip, int index, const Sample *sample, int count) {
  const RsWeightsLayer *layer = &clip->weights->layers[index];
  const Plane *source = &clip->planes[index];
  const float *from = sample->inputs;
  for (int k = 0; k < count; k++) {
    long at = sample->places[k] / ROWS, row = sample->places[k] % ROWS;
    for (const RsWeightsTap *tap = layer->taps; tap < layer->taps + layer->tap_count; tap++) {
      long start = (at - tap->delay) * source->frame_stride + tap->offset;
      int largest[RS_WEIGHTS_POOLED_LENGTH];
      if (tap->pooled) {
        find_largest(source->values + start, source->width, rows_of(clip, layer, at), largest);
        for (int i = 0; i < RS_WEIGHTS_POOLED_LENGTH; i++)
          if (source->values[start + largest[i] * source->width + i] > 0)
            source->gradient[start + largest[i] * source->width + i] += from[i];
      } else {
        start += row * source->width;
        for (int i = 0; i < tap->length; i += LANES)
          add_gradient(source->values + start + i, layer[-1].rectified, from + i,
                       source->gradient + start + i);
      }
      from += tap->length;
    }
  }
}
