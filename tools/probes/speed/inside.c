/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Times what cannot be seen from outside the program, in this thread's CPU time:
 * bench-inside AUDIO prints the live path's worst block and each kernel's speed. */
#include "dsp/network/network.h"
#include "formats/audio/audio-reader.h"
#include "transcribe/transcriber.h"

#include <math.h>
#include <stdio.h>
#include <time.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

#define BLOCK_SAMPLES 512
#define MOST_BLOCKS 20000
#define ROUNDS 3 /* the least of them counts, as the rest is the machine's other work */
#define KERNEL_FRAMES 300
#define PEAK_STEPS 10000000
#define PEAK_CHAINS 12

static double cpu_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec + now.tv_nsec * 1e-9;
}

static void ignore_event(const RsEvent *event, void *user_data) {
}

static bool time_blocks(const char *path, double *shares, GError **error) {
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(path, 1, error);
  if (!reader)
    return false;
  double rate = rs_audio_reader_get_rate(reader);
  RsHearingOptions options = rs_hearing_options_default();
  g_autoptr(RsTranscriber) live = rs_transcriber_new(rate, &options, ignore_event, NULL, error);
  float block[BLOCK_SAMPLES];
  for (int i = 0; live && i < MOST_BLOCKS; i++) {
    size_t count = rs_audio_reader_read(reader, block, BLOCK_SAMPLES);
    double start = cpu_seconds();
    rs_transcriber_feed(live, block, count);
    double share = (cpu_seconds() - start) * rate / BLOCK_SAMPLES;
    shares[i] = shares[i] > 0 ? MIN(shares[i], share) : share;
  }
  return live != NULL;
}

/* Multiply-adds a second, with the gate held open so that their number is known. */
static double kernel_speed(const RsWeights *shipped, const RsKernel *kernel) {
  RsWeights open = *shipped, *weights = &open;
  memset(open.gate.weights, 0, sizeof open.gate.weights);
  open.gate.bias = 1;
  g_autoptr(RsNetwork) network = rs_network_new(weights, RS_HEAD_FINAL, 40, kernel);
  RsSpectraFrame frame = {0};
  memset(frame.values, 1, sizeof frame.values);
  double products = 0, seconds = INFINITY;
  for (int i = 0; i < weights->layer_count; i++)
    products += RS_NETWORK_PITCHES * weights->layers[i].inputs * weights->layers[i].outputs;
  for (int round = 0; round < ROUNDS; round++) {
    double start = cpu_seconds();
    for (int i = 0; i < KERNEL_FRAMES; i++)
      rs_network_step(network, &frame);
    seconds = fmin(seconds, cpu_seconds() - start);
  }
  return products * KERNEL_FRAMES / seconds;
}

#ifdef __x86_64__
/* The widest kernel's one instruction, on registers alone. */
__attribute__((target("avx512f,avx512vnni"))) static double peak_speed(void) {
  __m512i sums[PEAK_CHAINS] = {0}, factor = _mm512_set1_epi16(3);
  double start = cpu_seconds();
  for (int step = 0; step < PEAK_STEPS; step++)
#pragma GCC unroll 12
    for (int i = 0; i < PEAK_CHAINS; i++)
      __asm__ volatile("vpdpwssd %1, %1, %0" : "+v"(sums[i]) : "v"(factor));
  return 32.0 * PEAK_CHAINS * PEAK_STEPS / (cpu_seconds() - start);
}
#endif

int main(int argc, char **argv) {
  static double shares[MOST_BLOCKS];
  g_autoptr(GError) error = NULL;
  for (int round = 0; round < ROUNDS; round++)
    if (argc != 2 || !time_blocks(argv[1], shares, &error)) {
      g_printerr("%s\n", error ? error->message : "usage: bench-inside AUDIO");
      return 1;
    }
  double worst = 0;
  for (int i = 0; i < MOST_BLOCKS; i++)
    worst = MAX(worst, shares[i]);
  printf("block\t%g\n", worst);

  int count;
  const RsKernel *kernels = rs_kernels_list(&count);
  for (int i = 0; i < count; i++)
    printf("%s\t%g\n", kernels[i].name, kernel_speed(rs_weights_get_default(NULL), &kernels[i]));
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512vnni"))
    printf("peak\t%g\n", fmax(peak_speed(), peak_speed()));
#endif
  return 0;
}
