/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/audio-signal.h"
#include "support/scratch.h"

#include <math.h>
#include <sndfile.h>

#define RATE 48000
#define HERTZ 440

static char *write_tone(int frames) {
  char *path = rs_scratch_path("tone.wav");
  SF_INFO info = {.samplerate = RATE, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
  SNDFILE *file = sf_open(path, SFM_WRITE, &info);
  g_autofree float *samples = g_new(float, frames);
  for (int i = 0; i < frames; i++)
    samples[i] = sin(2 * G_PI * HERTZ * i / RATE);
  sf_writef_float(file, samples, frames);
  sf_close(file);
  return path;
}

static RsSignal *load(const char *path, const RsJob *job, GError **error) {
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(path, RS_CHANNEL_AUTO, NULL);
  return rs_audio_signal_load(reader, job, error);
}

static void test_any_threads_give_the_whole_tone(void) {
  const int lengths[] = {3000, 3 * 65536, 300000};
  for (size_t n = 0; n < G_N_ELEMENTS(lengths); n++) {
    g_autofree char *path = write_tone(lengths[n]);
    int count = lengths[n] / (RATE / RS_SIGNAL_RATE);
    g_autofree float *samples = g_new(float, 2 * (size_t)count);
    for (int i = 0; i < 2; i++) {
      g_autoptr(RsSignal) signal = load(path, &(RsJob){.threads = i + 1}, NULL);
      g_assert_cmpint(rs_signal_length(signal), ==, count);
      rs_signal_read(signal, 0, count, samples + i * count);
    }
    g_assert_cmpmem(samples, count * sizeof(float), samples + count, count * sizeof(float));
    for (int i = 100; i < count - 100; i++)
      g_assert_cmpfloat_with_epsilon(samples[i], sin(2 * G_PI * HERTZ * i / RS_SIGNAL_RATE), 0.02);
  }
}

static void cancel_half_way(double fraction, void *cancellable) {
  if (fraction > 0.5)
    g_cancellable_cancel(cancellable);
}

static void test_cancelling(void) {
  g_autofree char *path = write_tone(300000);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;
  g_assert_null(load(path, &(RsJob){2, cancellable, cancel_half_way, cancellable}, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/audio-signal/any-threads-give-the-whole-tone",
                  test_any_threads_give_the_whole_tone);
  g_test_add_func("/audio-signal/can-be-cancelled", test_cancelling);
  return g_test_run();
}
