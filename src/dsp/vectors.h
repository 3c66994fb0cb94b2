/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Vector arithmetic that builds for every processor. */
#pragma once

#include <stdint.h>
#include <string.h>

/* Marks a function whose loops the compiler vectorises. It is built twice, with all that it calls
 * in the same file, and the AVX2 version runs where it can. Multiplications and additions are not
 * fused, so both give the same bits. Clang 14 cannot link such functions, and they are chosen
 * before ThreadSanitizer has started. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define RS_VECTORISED __attribute__((target_clones("avx2", "default"), flatten))
#else
#define RS_VECTORISED
#endif

/* As wide as every 64-bit processor's vectors. */
#define RS_LANES 4
typedef float RsLanes __attribute__((vector_size(RS_LANES * sizeof(float))));

static inline RsLanes rs_lanes_load(const float *values) {
  RsLanes lanes;
  memcpy(&lanes, values, sizeof lanes);
  return lanes;
}

static inline void rs_lanes_store(float *values, RsLanes lanes) {
  memcpy(values, &lanes, sizeof lanes);
}

/* What a comparison gives: all bits set where it holds. */
typedef int32_t RsLaneMask __attribute__((vector_size(sizeof(RsLanes))));

static inline RsLanes rs_lanes_max(RsLanes one, RsLanes other) {
  RsLaneMask larger = one > other;
  return (RsLanes)(((RsLaneMask)one & larger) | ((RsLaneMask)other & ~larger));
}

static inline float rs_lanes_greatest(RsLanes lanes) {
  lanes = rs_lanes_max(lanes, __builtin_shufflevector(lanes, lanes, 2, 3, 0, 1));
  return lanes[0] > lanes[1] ? lanes[0] : lanes[1];
}

static inline RsLanes rs_lanes_rectify(RsLanes lanes) {
  return (RsLanes)((RsLaneMask)lanes & (lanes > 0));
}

/* As wide as AVX2's, for sums in an RS_VECTORISED function. It may point anywhere in
 * an array of floats. Without AVX2, anything else is slow on it. */
#define RS_WIDE_LANES 8
typedef float RsWideLanes
    __attribute__((vector_size(RS_WIDE_LANES * sizeof(float)), aligned(4), may_alias));
