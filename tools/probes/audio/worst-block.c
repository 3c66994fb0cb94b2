/* SPDX-License-Identifier: GPL-3.0-or-later */
/* audio-worst-block AUDIO…
 *
 * Prints four times in seconds: the length of a block of a stereo sound card, and the processor
 * time that the live path takes for the mean block, the worst block and the worst of any one run.
 * That is metering, writing the WAVs and hearing, one after another, although the program spreads
 * them over two threads. Each file is run three times. A block's least time is its cost without
 * the interrupts and cold caches that other programs cause. */
#include "audio/input/input-meter.h"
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
  const RsStreamFormat stereo = {RATE, 2};
  RsTakeRecorder *recorder =
      transcriber ? rs_take_recorder_new(wav_path, stereo, (RsChannelChoice){1, true}, &error)
                  : NULL;
  if (!recorder)
    quit(error);
  g_autoptr(RsInputMeter) meter = rs_input_meter_new();
  rs_input_meter_set_format(meter, stereo);

  double worst = 0;
  for (size_t i = 0; i < samples->len / RS_BLOCK_FRAMES; i++) {
    const float *block = (float *)samples->data + i * RS_BLOCK_FRAMES;
    float frames[2 * RS_BLOCK_FRAMES];
    float clean[2 * RS_BLOCK_FRAMES];
    for (int j = 0; j < 2 * RS_BLOCK_FRAMES; j++)
      frames[j] = block[j / 2];
    double start = thread_seconds();
    rs_input_meter_feed(meter, frames, RS_BLOCK_FRAMES, clean);
    if (!rs_take_recorder_write(recorder, clean, RS_BLOCK_FRAMES, &error))
      quit(error);
    rs_transcriber_feed(transcriber, block, RS_BLOCK_FRAMES);
    double seconds = thread_seconds() - start;
    costs[i] = fmin(costs[i], seconds);
    worst = fmax(worst, seconds);
  }
  rs_take_recorder_finish(recorder, &(RsRecordedAudio){0}, NULL);
  return worst;
}

int main(int argc, char **argv) {
  if (argc < 2) {
    g_printerr("Usage: %s AUDIO...\n", argv[0]);
    return 2;
  }
  g_autofree char *folder = g_dir_make_tmp("worst-block-XXXXXX", NULL);
  g_autofree char *wav_path = g_build_filename(folder, "audio.wav", NULL);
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
  g_rmdir(folder);
  g_print("%f %f %f %f\n", BLOCK_SECONDS, total / MAX(blocks, 1), worst, worst_seen);
  return 0;
}
