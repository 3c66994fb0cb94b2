/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/network/kernels-x86.h"

#ifdef __x86_64__

#include <cpuid.h>
#include <immintrin.h>
#include <stdbool.h>
#include <string.h>

/* A tile's sums stay in registers, which takes every loop over them unrolled. */
#define FOR_UNROLLED(index, count)                                                                 \
  _Pragma("GCC unroll 8") for (int(index) = 0; (index) < (count); (index)++)
#define AVX2 __attribute__((target("avx2,bmi")))
#define AVX512 __attribute__((target("avx2,bmi,avx512f,avx512bw,avx512vnni")))
#define INLINE static inline __attribute__((always_inline))

enum { TILE_ROWS = RS_KERNEL_TILE_ROWS, MAX_VECTORS = RS_KERNEL_MAX_OUTPUTS / RS_KERNEL_LANES };

/* The type that the instructions sum in; with __m512i, GCC copies each sum at every step. */
typedef int32_t Sums256 __attribute__((vector_size(32)));
typedef int32_t Sums512 __attribute__((vector_size(64)));

INLINE int32_t load_pair(const int16_t *values) {
  int32_t pair;
  memcpy(&pair, values, sizeof pair);
  return pair;
}

AVX2 INLINE __m256i load256(const void *from) {
  return _mm256_loadu_si256(from);
}

AVX2 INLINE void store_lanes(const RsKernelTask *task, int at, __m256i values) {
  if (task->residual)
    values = _mm256_adds_epi16(values, load256(task->residual + at));
  values = _mm256_max_epi16(values, _mm256_set1_epi16(task->floor));
  _mm256_storeu_si256((void *)(task->result + at), values);
}

/* In assembly, so that one tile serves processors with the instruction and without. */
AVX2 INLINE Sums256 add_products(Sums256 sums, __m256i pair, __m256i weights, bool vnni) {
  if (vnni)
    __asm__("%{vex%} vpdpwssd %2, %1, %0" : "+x"(sums) : "x"(pair), "x"(weights));
  else /* left to itself, GCC puts off the additions and runs out of registers */
    __asm__("vpaddd %1, %0, %0" : "+x"(sums) : "x"(_mm256_madd_epi16(pair, weights)));
  return sums;
}

AVX2 INLINE void store_sums(const RsKernelTask *task, int at, const Sums256 *sums, int vectors) {
  FOR_UNROLLED (v, vectors / 2) {
    __m256i packed = _mm256_packs_epi32((__m256i)(sums[2 * v] >> RS_KERNEL_WEIGHT_BITS),
                                        (__m256i)(sums[2 * v + 1] >> RS_KERNEL_WEIGHT_BITS));
    store_lanes(task, at + v * RS_KERNEL_LANES,
                _mm256_permute4x64_epi64(packed, _MM_SHUFFLE(3, 1, 2, 0)));
  }
}

/* Up to twelve sums, as `count` rows of `vectors` each. */
typedef struct {
  int count, vectors, outputs;
  bool vnni;
} Tile;

AVX2 INLINE void add_pair(Tile tile, Sums256 sums[][MAX_VECTORS * 2], const int16_t *values,
                          const long *starts, const int16_t *weights) {
  FOR_UNROLLED (r, tile.count) {
    __m256i pair = _mm256_set1_epi32(load_pair(values + starts[r]));
    FOR_UNROLLED (v, tile.vectors)
      sums[r][v] = add_products(sums[r][v], pair, load256(weights + 16 * v), tile.vnni);
  }
}

AVX2 INLINE void run_tile_avx2(const RsKernelTask *task, const uint8_t *rows, int column,
                               Tile tile) {
  const int16_t *weights = task->weights + 2 * column;
  Sums256 sums[TILE_ROWS][MAX_VECTORS * 2];
  FOR_UNROLLED (r, tile.count)
    FOR_UNROLLED (v, tile.vectors)
      sums[r][v] = (Sums256)load256(task->bias + rows[r] * task->bias_stride + column + 8 * v);
  for (const RsKernelTap *tap = task->taps; tap < task->taps + task->tap_count; tap++) {
    const int16_t *values = tap->values, *end = values + 2 * tap->pairs;
    long starts[TILE_ROWS];
    FOR_UNROLLED (r, tile.count)
      starts[r] = rows[r] * tap->stride;
    /* Two pairs at a time are a tenth quicker, unless the rows' addresses fill the registers. */
    for (; tile.count < TILE_ROWS && values + 2 < end; values += 4, weights += 4 * tile.outputs) {
      add_pair(tile, sums, values, starts, weights);
      add_pair(tile, sums, values + 2, starts, weights + 2 * tile.outputs);
    }
    for (; values < end; values += 2, weights += 2 * tile.outputs)
      add_pair(tile, sums, values, starts, weights);
  }
  FOR_UNROLLED (r, tile.count)
    store_sums(task, rows[r] * tile.outputs + column, sums[r], tile.vectors);
}

/* Sparse tasks. A row's inputs are gathered in chunks, and only the pairs that are not both zero
 * are multiplied. */
enum { CHUNK_PAIRS = 4, MOST_CHUNKS = 32, SPARSE_VECTORS = 6 };

typedef struct {
  int count;
  RsKernelTap chunks[MOST_CHUNKS];
} Chunks;

typedef struct {
  __m256i pairs[MOST_CHUNKS / 2];
  uint8_t zeros[MOST_CHUNKS / 2]; /* a bit for each pair */
} SparseRow;

/* Fails unless the taps make an even number of whole chunks, and they fit. */
static bool cut_into_chunks(const RsKernelTask *task, Chunks *self) {
  int count = 0;
  for (const RsKernelTap *tap = task->taps; tap < task->taps + task->tap_count; tap++)
    for (int pair = 0; pair < tap->pairs; pair += CHUNK_PAIRS) {
      if (count == MOST_CHUNKS || pair + CHUNK_PAIRS > tap->pairs)
        return false;
      self->chunks[count++] = (RsKernelTap){tap->values + 2 * pair, tap->stride, CHUNK_PAIRS};
    }
  self->count = count;
  return count % 2 == 0;
}

AVX2 INLINE __m128i load_chunk(const RsKernelTap *chunk, long row) {
  return _mm_loadu_si128((const void *)(chunk->values + row * chunk->stride));
}

AVX2 INLINE void gather_rows(const Chunks *chunks, const uint8_t *rows, SparseRow *inputs) {
  FOR_UNROLLED (r, TILE_ROWS)
    memset(inputs[r].zeros, 0xff, sizeof inputs[r].zeros);
  for (int i = 0, end = chunks->count / 2; i < end; i++) {
    const RsKernelTap low = chunks->chunks[2 * i], high = chunks->chunks[2 * i + 1];
    FOR_UNROLLED (r, TILE_ROWS) {
      __m256i pairs = _mm256_setr_m128i(load_chunk(&low, rows[r]), load_chunk(&high, rows[r]));
      inputs[r].pairs[i] = pairs;
      inputs[r].zeros[i] =
          _mm256_movemask_ps((__m256)_mm256_cmpeq_epi32(pairs, _mm256_setzero_si256()));
    }
  }
}

AVX2 INLINE void run_sparse_row(const RsKernelTask *task, int row, const SparseRow *inputs) {
  Sums256 sums[SPARSE_VECTORS];
  FOR_UNROLLED (v, SPARSE_VECTORS)
    sums[v] = (Sums256)load256(task->bias + row * task->bias_stride + 8 * v);
  FOR_UNROLLED (word, MOST_CHUNKS * CHUNK_PAIRS / 64) {
    uint64_t zeros;
    memcpy(&zeros, inputs->zeros + 8 * word, sizeof zeros);
    for (uint64_t left = ~zeros; left; left &= left - 1) {
      size_t index = 64 * word + _tzcnt_u64(left);
      const int16_t *weights = task->weights + index * 16 * SPARSE_VECTORS;
      __m256i pair = _mm256_set1_epi32(load_pair((const int16_t *)inputs->pairs + 2 * index));
      FOR_UNROLLED (v, SPARSE_VECTORS)
        sums[v] = add_products(sums[v], pair, load256(weights + 16 * v), false);
    }
  }
  store_sums(task, row * 8 * SPARSE_VECTORS, sums, SPARSE_VECTORS);
}

/* Does nothing and fails unless the task is sparse and has a shape that suits. */
AVX2 static bool run_sparse(const RsKernelTask *task) {
  const RsKernelTask local = *task;
  Chunks chunks;
  if (!local.sparse || local.outputs != 8 * SPARSE_VECTORS || !cut_into_chunks(task, &chunks))
    return false;
  for (int first = 0; first < local.rows->count; first += TILE_ROWS) {
    const uint8_t *rows = local.rows->rows + first;
    int count = local.rows->count - first < TILE_ROWS ? local.rows->count - first : TILE_ROWS;
    SparseRow inputs[TILE_ROWS];
    gather_rows(&chunks, rows, inputs);
    for (int r = 0; r < count; r++)
      run_sparse_row(&local, rows[r], &inputs[r]);
  }
  return true;
}

AVX2 INLINE void run_tiles_avx2(const RsKernelTask *task, bool vnni) {
  const RsKernelTask local = *task; /* so that stores cannot alias it */
  const uint8_t *rows = local.rows->rows, *end = rows + local.rows->count;
  if (local.outputs == 3 * RS_KERNEL_LANES) { /* short tiles waste nothing on a list of few rows */
    for (; rows + 1 < end; rows += 2)
      run_tile_avx2(&local, rows, 0, (Tile){2, 6, 3 * RS_KERNEL_LANES, vnni});
    if (rows < end)
      run_tile_avx2(&local, rows, 0, (Tile){1, 6, 3 * RS_KERNEL_LANES, vnni});
    return;
  }
  for (; rows < end; rows += TILE_ROWS)
    for (int column = 0; column < local.outputs; column += RS_KERNEL_LANES)
      run_tile_avx2(&local, rows, column, (Tile){TILE_ROWS, 2, local.outputs, vnni});
}

AVX2 static void run_avx2(const RsKernelTask *task) {
  if (!run_sparse(task))
    run_tiles_avx2(task, false);
}

AVX2 static void run_avx_vnni(const RsKernelTask *task) {
  if (!run_sparse(task))
    run_tiles_avx2(task, true);
}

AVX512 INLINE void run_tile_avx512(const RsKernelTask *task, const uint8_t *rows, int vectors) {
  const int16_t *weights = task->weights;
  Sums512 sums[TILE_ROWS][MAX_VECTORS];
  FOR_UNROLLED (r, TILE_ROWS)
    FOR_UNROLLED (v, vectors)
      sums[r][v] = (Sums512)_mm512_loadu_si512(task->bias + rows[r] * task->bias_stride + 16 * v);
  for (const RsKernelTap *tap = task->taps; tap < task->taps + task->tap_count; tap++) {
    const int16_t *values = tap->values, *end = values + 2 * tap->pairs;
    long starts[TILE_ROWS];
    FOR_UNROLLED (r, TILE_ROWS)
      starts[r] = rows[r] * tap->stride;
    do {
      __m512i columns[MAX_VECTORS];
      FOR_UNROLLED (v, vectors)
        columns[v] = _mm512_loadu_si512(weights + 32 * v);
      FOR_UNROLLED (r, TILE_ROWS) {
        __m512i pair = _mm512_set1_epi32(load_pair(values + starts[r]));
        FOR_UNROLLED (v, vectors)
          sums[r][v] = (Sums512)_mm512_dpwssd_epi32((__m512i)sums[r][v], pair, columns[v]);
      }
      weights += 32 * vectors;
      values += 2;
    } while (values < end);
  }
  FOR_UNROLLED (r, TILE_ROWS)
    FOR_UNROLLED (v, vectors)
      store_lanes(task, (rows[r] * vectors + v) * RS_KERNEL_LANES,
                  _mm512_cvtsepi32_epi16((__m512i)(sums[r][v] >> RS_KERNEL_WEIGHT_BITS)));
}

AVX512 static void run_avx512(const RsKernelTask *task) {
  const RsKernelTask local = *task;
  const uint8_t *rows = local.rows->rows, *end = rows + local.rows->count;
  if (local.outputs == 3 * RS_KERNEL_LANES)
    for (; rows < end; rows += TILE_ROWS)
      run_tile_avx512(&local, rows, 3);
  else if (local.outputs == 4 * RS_KERNEL_LANES)
    for (; rows < end; rows += TILE_ROWS)
      run_tile_avx512(&local, rows, 4);
  else /* too narrow to keep the wide units busy */
    run_avx2(task);
}

/* Clang 14's __builtin_cpu_supports() does not know it. */
static bool has_avx_vnni(void) {
  unsigned a, b, c, d;
  return __get_cpuid_count(7, 1, &a, &b, &c, &d) && a & bit_AVXVNNI;
}

int rs_kernels_list_x86(RsKernel kernels[RS_KERNELS_X86]) {
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi"))
    return 0;
  int count = 0;
  if (__builtin_cpu_supports("avx512vnni") && __builtin_cpu_supports("avx512bw"))
    kernels[count++] = (RsKernel){"AVX-512 VNNI", run_avx512};
  if (has_avx_vnni())
    kernels[count++] = (RsKernel){"AVX-VNNI", run_avx_vnni};
  kernels[count++] = (RsKernel){"AVX2", run_avx2};
  return count;
}

#else

int rs_kernels_list_x86(RsKernel kernels[RS_KERNELS_X86]) {
  (void)kernels;
  return 0;
}

#endif
