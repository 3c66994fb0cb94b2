/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/network/kernels-arm.h"

#ifdef __aarch64__

#include <arm_neon.h>

/* A tile's 24 sums stay in registers, which takes every loop over them unrolled. */
#define FOR_UNROLLED(index, count)                                                                 \
  _Pragma("GCC unroll 8") for (int(index) = 0; (index) < (count); (index)++)

enum { TILE_ROWS = RS_KERNEL_TILE_ROWS, HALVES = RS_KERNEL_LANES / 8 };

static inline void store_lanes(const RsKernelTask *task, int at, const int32x4_t sums[2]) {
  int16x8_t values = vcombine_s16(vqshrn_n_s32(sums[0], RS_KERNEL_WEIGHT_BITS),
                                  vqshrn_n_s32(sums[1], RS_KERNEL_WEIGHT_BITS));
  if (task->residual)
    values = vqaddq_s16(values, vld1q_s16(task->residual + at));
  vst1q_s16(task->result + at, vmaxq_s16(values, vdupq_n_s16(task->floor)));
}

/* Widening multiply-adds: the dot-product instructions take only bytes. */
static inline void run_tile(const RsKernelTask *task, const uint8_t *rows, int column) {
  const int16_t *weights = task->weights + 2 * column;
  int32x4_t sums[TILE_ROWS][HALVES][2];
  FOR_UNROLLED (r, TILE_ROWS)
    FOR_UNROLLED (v, 2 * HALVES)
      sums[r][v / 2][v % 2] = vld1q_s32(task->bias + rows[r] * task->bias_stride + column + 4 * v);
  for (const RsKernelTap *tap = task->taps; tap < task->taps + task->tap_count; tap++)
    for (int i = 0; i < 2 * tap->pairs; i += 2, weights += 2 * task->outputs) {
      int16x8x2_t columns[HALVES] = {vld2q_s16(weights), vld2q_s16(weights + 16)};
      FOR_UNROLLED (r, TILE_ROWS) {
        int32_t bits;
        __builtin_memcpy(&bits, tap->values + rows[r] * tap->stride + i, sizeof bits);
        int16x4_t pair = vreinterpret_s16_s32(vdup_n_s32(bits));
        FOR_UNROLLED (h, HALVES) {
          int32x4_t *sum = sums[r][h];
          sum[0] = vmlal_lane_s16(sum[0], vget_low_s16(columns[h].val[0]), pair, 0);
          sum[1] = vmlal_high_lane_s16(sum[1], columns[h].val[0], pair, 0);
          sum[0] = vmlal_lane_s16(sum[0], vget_low_s16(columns[h].val[1]), pair, 1);
          sum[1] = vmlal_high_lane_s16(sum[1], columns[h].val[1], pair, 1);
        }
      }
    }
  FOR_UNROLLED (r, TILE_ROWS)
    FOR_UNROLLED (h, HALVES)
      store_lanes(task, rows[r] * task->outputs + column + 8 * h, sums[r][h]);
}

static void run_neon(const RsKernelTask *task) {
  const RsKernelTask local = *task; /* so that stores cannot alias it */
  for (int i = 0; i < local.rows->count; i += TILE_ROWS)
    for (int column = 0; column < local.outputs; column += RS_KERNEL_LANES)
      run_tile(&local, local.rows->rows + i, column);
}

int rs_kernels_list_arm(RsKernel kernels[RS_KERNELS_ARM]) {
  kernels[0] = (RsKernel){"NEON", run_neon};
  return 1;
}

#else

int rs_kernels_list_arm(RsKernel kernels[RS_KERNELS_ARM]) {
  (void)kernels;
  return 0;
}

#endif
