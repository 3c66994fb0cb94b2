/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One layer of the note network for one frame, in 16-bit integers, for each kind of processor.
 *
 * Sums are exact and wrap round in the same way everywhere, so all kernels give the same bits. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
  RS_KERNEL_ROWS = 66,     /* one for each pitch */
  RS_KERNEL_TILE_ROWS = 6, /* the most that a kernel works on at once; it divides the rows */
  RS_KERNEL_LANES = 16,    /* outputs come in multiples of this */
  RS_KERNEL_MAX_OUTPUTS = 64,
  RS_KERNEL_VALUE_BITS = 8,   /* binary places of inputs and results */
  RS_KERNEL_WEIGHT_BITS = 12, /* and of weights; a bias has those of both */
};

/* A run of inputs: row r reads `pairs` pairs of values from `values + r * stride`. */
typedef struct {
  const int16_t *values;
  int stride;
  int pairs;
} RsKernelTap;

/* The rows to work on. The last is repeated up to a whole tile. */
typedef struct {
  int count;
  uint8_t rows[RS_KERNEL_ROWS];
} RsKernelRows;

/* For the listed rows: result = bias + taps · weights, rounded down and saturated; then plus
 * `residual`, saturated, unless that is NULL; then no less than `floor`. */
typedef struct {
  const RsKernelRows *rows;
  const RsKernelTap *taps;
  int tap_count;
  bool sparse; /* a hint that most inputs are zero */
  int outputs;
  const int16_t *weights; /* [pair][output][2] */
  const int32_t *bias;    /* [row][output] */
  int bias_stride;        /* 0 when the rows share it */
  int16_t floor;
  const int16_t *residual; /* [row][output] */
  int16_t *result;         /* [row][output] */
} RsKernelTask;

typedef struct {
  const char *name;
  void (*run)(const RsKernelTask *task);
} RsKernel;

/* Lists the rows whose score is above `least`, or all of them when `scores` is NULL. */
void rs_kernel_rows_select(RsKernelRows *self, const int32_t *scores, int32_t least);

/* The kernels that this processor can run, fastest first. The last is the portable one. */
const RsKernel *rs_kernels_list(int *count);
