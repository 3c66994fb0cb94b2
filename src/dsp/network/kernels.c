/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/network/kernels.h"

#include "dsp/network/kernels-arm.h"
#include "dsp/network/kernels-x86.h"

#include <glib.h>
#include <pthread.h>

static int16_t saturate(int32_t value) {
  return (int16_t)CLAMP(value, INT16_MIN, INT16_MAX);
}

/* Unsigned sums, as only those may wrap round. Compilers vectorise the loop over the lanes. */
static void add_tap(uint32_t *restrict sums, const int16_t *values, int pairs,
                    const int16_t *weights, int outputs) {
  for (int pair = 0; pair < pairs; pair++, values += 2, weights += 2 * outputs) {
    int16_t first = values[0], second = values[1];
#pragma GCC unroll 2 /* unrolled in full, it is not vectorised */
    for (int lane = 0; lane < RS_KERNEL_LANES; lane++)
      sums[lane] +=
          (uint32_t)(first * weights[2 * lane]) + (uint32_t)(second * weights[2 * lane + 1]);
  }
}

static void run_portable_tile(const RsKernelTask *task, int row, int column) {
  const int16_t *weights = task->weights + 2 * column;
  uint32_t sums[RS_KERNEL_LANES];
  memcpy(sums, task->bias + row * task->bias_stride + column, sizeof sums);
  for (const RsKernelTap *tap = task->taps; tap < task->taps + task->tap_count; tap++) {
    add_tap(sums, tap->values + row * tap->stride, tap->pairs, weights, task->outputs);
    weights += 2 * tap->pairs * task->outputs;
  }
  for (int lane = 0; lane < RS_KERNEL_LANES; lane++) {
    int at = row * task->outputs + column + lane;
    int16_t value = saturate((int32_t)sums[lane] >> RS_KERNEL_WEIGHT_BITS);
    if (task->residual)
      value = saturate(value + task->residual[at]);
    task->result[at] = MAX(value, task->floor);
  }
}

static void run_portable(const RsKernelTask *task) {
  for (int i = 0; i < task->rows->count; i++)
    for (int column = 0; column < task->outputs; column += RS_KERNEL_LANES)
      run_portable_tile(task, task->rows->rows[i], column);
}

void rs_kernel_rows_select(RsKernelRows *self, const int32_t *scores, int32_t least) {
  int count = 0;
  for (int row = 0; row < RS_KERNEL_ROWS; row++) {
    self->rows[count] = row;
    count += !scores || scores[row] > least;
  }
  self->count = count;
  for (; count % RS_KERNEL_TILE_ROWS != 0; count++)
    self->rows[count] = self->rows[count - 1];
}

static RsKernel kernels[RS_KERNELS_X86 + RS_KERNELS_ARM + 1];
static int kernel_count;

static void find_kernels(void) {
  kernel_count = rs_kernels_list_x86(kernels);
  kernel_count += rs_kernels_list_arm(kernels + kernel_count);
  kernels[kernel_count++] = (RsKernel){"portable", run_portable};
}

const RsKernel *rs_kernels_list(int *count) {
  static pthread_once_t once = PTHREAD_ONCE_INIT; /* not GLib's: this is cross-built without it */
  pthread_once(&once, find_kernels);
  *count = kernel_count;
  return kernels;
}
