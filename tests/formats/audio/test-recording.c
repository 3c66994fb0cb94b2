/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/recording.h"
#include "support/scratch.h"

#include <math.h>
#include <signal.h>
#include <sndfile.h>
#include <sys/resource.h>

#define RATE 44100
#define SECONDS 3

/* A tone whose loudness tells which second it is: 0.2, 0.4 and 0.6. */
static RsTake *make_take(void) {
  RsTake *take = rs_take_new();
  rs_take_set_title(take, "Canção");
  take->audio_path = rs_scratch_path("audio.wav");
  SF_INFO info = {.samplerate = RATE, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
  SNDFILE *file = sf_open(take->audio_path, SFM_WRITE, &info);
  for (int second = 0; second < SECONDS; second++) {
    static float samples[RATE];
    for (int i = 0; i < RATE; i++)
      samples[i] = (float)(0.2 * (second + 1) * cos(2 * G_PI * 441 * i / RATE));
    sf_write_float(file, samples, RATE);
  }
  sf_close(file);
  return take;
}

static float peak(const float *samples, double from_seconds, double to_seconds, int rate) {
  float highest = 0;
  for (int i = (int)(from_seconds * rate); i < (int)(to_seconds * rate); i++)
    highest = fmaxf(highest, fabsf(samples[i]));
  return highest;
}

static void test_spans_are_written_end_to_end(const void *name) {
  static const RsSpan spans[] = {{0.25, 0.75}, {2.5, 3.25}};
  g_autoptr(RsTake) take = make_take();
  g_autofree char *path = rs_scratch_path(name);
  g_assert_true(rs_recording_export(take, spans, G_N_ELEMENTS(spans), path, NULL));

  SF_INFO info = {0};
  SNDFILE *file = sf_open(path, SFM_READ, &info);
  g_autofree float *samples = g_new(float, info.frames);
  g_assert_cmpint(sf_read_float(file, samples, info.frames), ==, info.frames);
  g_assert_cmpstr(sf_get_string(file, SF_STR_TITLE), ==, take->title);
  sf_close(file);
  int rate = info.samplerate;
  g_assert_cmpfloat_with_epsilon((double)info.frames / rate, 1.25, 0.001);
  g_assert_cmpfloat_with_epsilon(peak(samples, 0.05, 0.45, rate), 0.2, 0.02);
  g_assert_cmpfloat(peak(samples, 0.4998, 0.5002, rate), <, 0.08);
  g_assert_cmpfloat_with_epsilon(peak(samples, 0.55, 0.95, rate), 0.6, 0.03);
  g_assert_cmpfloat(peak(samples, 1.1, 1.2, rate), <, 0.01);
}

static void test_full_disk_leaves_no_file(const void *name) {
  g_autoptr(RsTake) take = make_take();
  g_autofree char *path = rs_scratch_path(name);
  g_autoptr(GError) error = NULL;
  struct rlimit usual;
  getrlimit(RLIMIT_FSIZE, &usual);
  signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){2000, usual.rlim_max});
  bool written = rs_recording_export(take, &(RsSpan){0, 0.5}, 1, path, &error);
  setrlimit(RLIMIT_FSIZE, &usual);
  g_assert_false(written);
  g_assert_nonnull(strstr(error->message, name));
  g_assert_false(g_file_test(path, G_FILE_TEST_EXISTS));
}

static void test_needs_a_recording_and_spares_it(void) {
  g_autoptr(RsTake) take = make_take();
  g_autofree char *path = g_strdup(take->audio_path);
  g_assert_false(rs_recording_export(take, NULL, 0, path, NULL));
  g_clear_pointer(&take->audio_path, g_free);
  g_autoptr(GError) error = NULL;
  g_assert_false(rs_recording_export(take, NULL, 0, path, &error));
  g_assert_nonnull(strstr(error->message, "no recording"));
}

int main(int argc, char **argv) {
  static const char *const names[] = {"riff.wav", "riff.flac", "riff.opus"};
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
    g_autofree char *spans = g_strconcat("/recording/spans-are-end-to-end/", names[i], NULL);
    g_autofree char *full = g_strconcat("/recording/full-disk-leaves-no-file/", names[i], NULL);
    g_test_add_data_func(spans, names[i], test_spans_are_written_end_to_end);
    g_test_add_data_func(full, names[i], test_full_disk_leaves_no_file);
  }
  g_test_add_func("/recording/needs-a-recording-and-spares-it",
                  test_needs_a_recording_and_spares_it);
  return g_test_run();
}
