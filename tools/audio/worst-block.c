/* SPDX-License-Identifier: GPL-3.0-or-later */
/* audio-worst-block AUDIO…
 *
 * Prints the processor time that the live path takes for each block of the sound card: metering,
 * writing the WAV and hearing, one after another, although the program spreads them over two
 * threads. Each file is run three times. A block's least time is its cost without the interrupts
 * and cold caches that other programs cause. */
#include "audio/device/host.h"
#include "audio/input/input-meter.h"
#include "audio/input/recorder.h"
#include "dsp/resampler.h"
#include "formats/audio/audio-reader.h"
#include "transcribe/transcriber.h"

#include <glib/gstdio.h>
#include <math.h>

#define RATE 48000.0
#define BLOCK_SECONDS (RS_BLOCK_FRAMES / RATE)
#define RUNS 3

static void G_GNUC_NORETURN quit(const GError *error) {
  g_printerr("%s\n", error->message);
  exit(1);
}

static void append(const float *samples, size_t count, void *array) {
  g_array_append_vals(array, samples, count);
}

static GArray *load(const char *path) {
  g_autoptr(GError) error = NULL;
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(path, RS_CHANNEL_AUTO, &error);
  if (!reader)
    quit(error);
  GArray *samples = g_array_new(FALSE, FALSE, sizeof(float));
  g_autoptr(RsResampler) resampler =
      rs_resampler_new(rs_audio_reader_get_rate(reader), RATE, append, samples);
  float block[RS_BLOCK_FRAMES];
  for (size_t count; (count = rs_audio_reader_read(reader, block, RS_BLOCK_FRAMES));)
    rs_resampler_feed(resampler, block, count);
  return samples;
}

static double thread_seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static void ignore_event(const RsEvent *event, void *user_data) {
}

/* Lowers each of `costs` to this run's time. Returns the highest time of the run. */
static double run(const GArray *samples, const char *wav_path, double *costs) {
  g_autoptr(GError) error = NULL;
  RsHearingOptions options = rs_hearing_options_default();
  g_autoptr(RsTranscriber) transcriber =
      rs_transcriber_new(RATE, &options, ignore_event, NULL, &error);
  RsRecorder *recorder = transcriber ? rs_recorder_new(wav_path, RATE, &error) : NULL;
  if (!recorder)
    quit(error);
  g_autoptr(RsInputMeter) monitor = rs_input_meter_new();
  rs_input_meter_set_format(monitor, 1, RATE);

  double worst = 0;
  for (size_t i = 0; i < samples->len / RS_BLOCK_FRAMES; i++) {
    float block[RS_BLOCK_FRAMES];
    double start = thread_seconds();
    rs_input_meter_feed(monitor, (float *)samples->data + i * RS_BLOCK_FRAMES, RS_BLOCK_FRAMES,
                        block);
    if (!rs_recorder_write(recorder, block, RS_BLOCK_FRAMES, &error))
      quit(error);
    rs_transcriber_feed(transcriber, block, RS_BLOCK_FRAMES);
    double seconds = thread_seconds() - start;
    costs[i] = fmin(costs[i], seconds);
    worst = fmax(worst, seconds);
  }
  rs_recorder_finish(recorder, NULL);
  return worst;
}

static void print_row(const char *name, double seconds) {
  g_print("%-28s %6.3f ms  %5.1f%% of the block\n", name, 1000 * seconds,
          100 * seconds / BLOCK_SECONDS);
}

int main(int argc, char **argv) {
  if (argc < 2) {
    g_printerr("Usage: %s AUDIO...\n", argv[0]);
    return 2;
  }
  g_autofree char *wav_path = NULL;
  g_close(g_file_open_tmp("worst-block-XXXXXX.wav", &wav_path, NULL), NULL);
  double total = 0, worst = 0, worst_seen = 0;
  size_t blocks = 0;
  for (int file = 1; file < argc; file++) {
    g_autoptr(GArray) samples = load(argv[file]);
    size_t count = samples->len / RS_BLOCK_FRAMES;
    g_autofree double *costs = g_new(double, count);
    for (size_t i = 0; i < count; i++)
      costs[i] = INFINITY;
    for (int i = 0; i < RUNS; i++)
      worst_seen = fmax(worst_seen, run(samples, wav_path, costs));
    for (size_t i = 0; i < count; i++) {
      total += costs[i];
      worst = fmax(worst, costs[i]);
    }
    blocks += count;
  }
  g_unlink(wav_path);
  g_print("%zu blocks of %.2f ms\n", blocks, 1000 * BLOCK_SECONDS);
  print_row("mean block", total / MAX(blocks, 1));
  print_row("worst block", worst);
  print_row("worst block of any one run", worst_seen);
  return 0;
}
