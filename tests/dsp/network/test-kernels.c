/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Prints its own TAP and links no library, so that it also runs cross-compiled. */
#include "dsp/network/kernels.h"

#include <stdio.h>
#include <string.h>

enum { TAPS = 3, MOST_PAIRS = 24, STRIDE = 50, SIZE = RS_KERNEL_ROWS * RS_KERNEL_MAX_OUTPUTS };

static int16_t values[RS_KERNEL_ROWS * STRIDE + 4 * MOST_PAIRS];
static int16_t weights[TAPS * MOST_PAIRS * RS_KERNEL_MAX_OUTPUTS * 2];
static int16_t residual[SIZE], result[SIZE];
static int32_t bias[SIZE];

static int32_t draw(int bits) {
  static uint64_t state = 1;
  state = state * 6364136223846793005u + 1442695040888963407u;
  return (int32_t)((int64_t)(state >> (64 - bits)) - ((int64_t)1 << (bits - 1)));
}

static void fill(int16_t *numbers, size_t bytes, int bits) {
  for (size_t i = 0; i < bytes / sizeof *numbers; i++)
    numbers[i] = (int16_t)draw(bits);
}

static int64_t clamp(int64_t value, int64_t least) {
  return value < least ? least : value > INT16_MAX ? INT16_MAX : value;
}

static int64_t expected(const RsKernelTask *task, int row, int output) {
  int64_t sum = task->bias[row * task->bias_stride + output];
  int input = 0;
  for (int t = 0; t < task->tap_count; t++)
    for (int i = 0; i < 2 * task->taps[t].pairs; i++, input++)
      sum += (int64_t)task->taps[t].values[row * task->taps[t].stride + i] *
             task->weights[(input / 2 * task->outputs + output) * 2 + input % 2];
  int64_t value = clamp((int32_t)(uint32_t)sum >> RS_KERNEL_WEIGHT_BITS, INT16_MIN);
  return clamp(value + (task->residual ? task->residual[row * task->outputs + output] : 0),
               task->floor);
}

/* The bits of `variant` choose a bias for each row, rectifying, a residual, only some rows,
 * inputs that are mostly zero, and taps that suit the kernels for those. */
static bool agrees(const RsKernel *kernel, int outputs, int variant, int bits) {
  fill(values, sizeof values, bits);
  fill(weights, sizeof weights, bits);
  fill(residual, sizeof residual, bits);
  for (int i = 0; i < SIZE; i++)
    bias[i] = draw(2 * bits);
  memset(result, 0x55, sizeof result);
  RsKernelTap taps[TAPS] = {{values, STRIDE, MOST_PAIRS}, {values + 7, 12, 1}, {values + 2, 0, 4}};
  if (variant & 16) {
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
      values[i] = draw(8) > 64 ? values[i] : 0;
    taps[1].pairs = variant & 32 ? 44 : taps[1].pairs;
  }
  int32_t scores[RS_KERNEL_ROWS];
  for (int row = 0; row < RS_KERNEL_ROWS; row++)
    scores[row] = variant & 8 ? draw(8) : 128;
  RsKernelRows rows;
  rs_kernel_rows_select(&rows, scores, 80);
  RsKernelTask task = {.rows = &rows,
                       .taps = taps,
                       .tap_count = TAPS,
                       .sparse = variant & 16,
                       .outputs = outputs,
                       .weights = weights,
                       .bias = bias,
                       .bias_stride = variant & 1 ? outputs : 0,
                       .floor = variant & 2 ? 0 : INT16_MIN,
                       .residual = variant & 4 ? residual : NULL,
                       .result = result};
  kernel->run(&task);
  for (int i = 0; i < SIZE; i++) {
    bool listed = i < RS_KERNEL_ROWS * outputs && scores[i / outputs] > 80;
    if (result[i] != (listed ? expected(&task, i / outputs, i % outputs) : 0x5555))
      return false;
  }
  return true;
}

static bool agrees_in_every_shape(const RsKernel *kernel, int bits) {
  for (int outputs = RS_KERNEL_LANES; outputs <= RS_KERNEL_MAX_OUTPUTS; outputs += RS_KERNEL_LANES)
    for (int variant = 0; variant < 64; variant++)
      if (!agrees(kernel, outputs, variant, bits))
        return false;
  return true;
}

int main(void) {
  int count, failures = 0;
  const RsKernel *kernels = rs_kernels_list(&count);
  printf("1..%d\n", 2 * count);
  for (int i = 0; i < 2 * count; i++) {
    bool overflowing = i % 2,
         passed = agrees_in_every_shape(&kernels[i / 2], overflowing ? 16 : 12);
    printf("%s %d /kernels/%s: %s\n", passed ? "ok" : "not ok", i + 1,
           overflowing ? "overflow-as-specified" : "match-plain-arithmetic", kernels[i / 2].name);
    failures += !passed;
  }
  return failures > 0;
}
