/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/output/playback.h"
#include "formats/audio/backing-reader.h"
#include "formats/audio/mixdown.h"
#include "formats/audio/recorder.h"
#include "formats/audio/recording.h"
#include "support/partial.h"
#include "support/scratch.h"

#include <glib/gstdio.h>
#include <math.h>

#define RATE 48000
#define RECORDED_RATE 44100
#define SOLO_HERTZ 1000
#define PASS 24000
#define LEAD 480

/* The backing is one slow wave a pass, so each sample tells its own place. */
static float backing_at(double seconds) {
  return (float)(0.5 * sin(4 * G_PI * seconds));
}

static RsRecorder *write_backing(RsRecorder *file, int first, int end) {
  for (int i = first; i < end; i++)
    rs_recorder_write(file, &(float){backing_at((double)(i - LEAD) / RATE)}, 1, NULL);
  return file;
}

/* Three seconds of a tone. The backing starts at 0.5 s, slips by 0.1 s at 1.5 s, and ends at 2.5.
 */
static RsTake *make_take(double solo_level) {
  RsTake *take = rs_take_new();
  take->audio_path = rs_scratch_path("audio.wav");
  take->duration_seconds = 3;
  RsRecorder *file = rs_recorder_new(take->audio_path, RECORDED_RATE, NULL);
  for (int i = 0; i < 3 * RECORDED_RATE; i++)
    rs_recorder_write(file, &(float){solo_level * sin(2 * G_PI * SOLO_HERTZ * i / RECORDED_RATE)},
                      1, NULL);
  rs_recorder_finish(file, NULL);
  take->backing = rs_backing_new("Vamp", (double)PASS / RATE, (double)LEAD / RATE);
  take->backing->audio_path = rs_scratch_path("backing.wav");
  take->backing->level = 1;
  take->backing->end_seconds = 2.5;
  rs_backing_note_anchor(take->backing, (RsAnchor){0, -0.5});
  rs_backing_note_anchor(take->backing, (RsAnchor){1.5, 0.9});
  rs_recorder_finish(write_backing(rs_recorder_new(take->backing->audio_path, RATE, NULL), 0, PASS),
                     NULL);
  return take;
}

static double expected_at(double seconds) {
  return seconds < 0.49 || seconds > 2.5 ? 0 : backing_at(seconds - (seconds < 1.5 ? 0.5 : 0.6));
}

static const double moments[] = {0.3, 0.6, 1.2, 1.7, 2.3, 2.7};

static void test_a_backing_is_read_while_it_is_written(void) {
  g_autoptr(RsTake) take = make_take(0);
  RsRecorder *file = rs_recorder_new(take->backing->audio_path, RATE, NULL);
  g_autoptr(RsBackingReader) reader = rs_backing_reader_open(take->backing, NULL);
  g_assert_false(rs_backing_reader_reaches(reader, 1000));
  write_backing(file, 0, PASS / 2 + 100);
  g_assert_true(rs_backing_reader_reaches(reader, 1000));
  g_assert_false(rs_backing_reader_reaches(reader, PASS));
  rs_recorder_finish(write_backing(file, PASS / 2 + 100, PASS), NULL);

  const gint64 after_an_hour = G_GINT64_CONSTANT(3600) * RATE - 1000;
  float samples[2000];
  g_assert_true(rs_backing_reader_reaches(reader, after_an_hour));
  rs_backing_reader_read(reader, after_an_hour, G_N_ELEMENTS(samples), samples);
  for (int i = 0; i < 2000; i++)
    g_assert_cmpfloat_with_epsilon(samples[i], backing_at((i - 1000.0) / RATE), 1e-6);
}

static void test_the_backing_follows_its_anchors_without_a_click(void) {
  g_autoptr(RsTake) take = make_take(0);
  take->backing->level = 0.5;
  g_autoptr(RsMixdown) mixdown = rs_mixdown_new(RATE);
  g_assert_true(rs_mixdown_add_recording(mixdown, take, NULL));
  g_assert_true(rs_mixdown_add_backing(mixdown, take->backing, NULL));
  const size_t count = (size_t)3 * RECORDED_RATE;
  g_autofree float *samples = g_new(float, count);
  rs_mixdown_read(mixdown, 0, count, samples);
  for (size_t i = 1; i < count; i++)
    g_assert_cmpfloat(fabsf(samples[i] - samples[i - 1]), <, 0.002);
  for (size_t i = 0; i < G_N_ELEMENTS(moments); i++)
    g_assert_cmpfloat_with_epsilon(samples[lround(moments[i] * RECORDED_RATE)],
                                   expected_at(moments[i]) / 4, 0.001);
}

static void test_listening_back_plays_both(void) {
  g_autoptr(RsTake) take = make_take(0.3);
  g_autofree float *frames = g_new(float, (size_t)2 * RATE);
  for (RsSound sound = RS_SOUND_RECORDING; sound <= RS_SOUND_NOTES; sound++) {
    g_autoptr(RsPlayback) playback = rs_playback_new(take, &(RsPlaybackOptions){sound, 1}, 1, NULL);
    rs_playback_render(playback, frames, RATE);
    /* Both ears in turn are the same sound at twice the rate. At 1.7 s the tone crosses zero. */
    g_assert_cmpfloat_with_epsilon(rs_partial_amplitude(frames, RATE, 2 * RATE, SOLO_HERTZ),
                                   sound == RS_SOUND_RECORDING ? 0.3 : 0, 0.01);
    g_assert_cmpfloat_with_epsilon(frames[lround(0.7 * 2 * RATE)], expected_at(1.7), 0.01);
  }
  g_unlink(take->backing->audio_path);
  g_autoptr(GError) warning = NULL;
  g_autoptr(RsPlayback) playback =
      rs_playback_new(take, &(RsPlaybackOptions){RS_SOUND_RECORDING, 1}, 1, &warning);
  g_assert_nonnull(strstr(warning->message, "“Vamp” is missing"));
  rs_playback_render(playback, frames, RATE);
  g_assert_cmpfloat(rs_partial_amplitude(frames, RATE, 2 * RATE, SOLO_HERTZ), >, 0.29);
}

static void test_a_mixed_export_does_not_clip(void) {
  g_autoptr(RsTake) take = make_take(0.9);
  g_autofree char *path = rs_scratch_path("mixed.flac");
  g_assert_true(rs_recording_export_mixed(take, &(RsSpan){1, 2}, 1, path, NULL));
  g_autoptr(RsAudioReader) reader = rs_audio_reader_open(path, 1, NULL);
  g_autofree float *samples = g_new(float, RATE);
  size_t count = 0;
  for (size_t got; (got = rs_audio_reader_read(reader, samples + count, RATE - count));)
    count += got;
  g_assert_cmpuint(count, ==, RECORDED_RATE);
  const double gain = 0.98 / (0.9 + 0.5);
  g_assert_cmpfloat_with_epsilon(rs_partial_amplitude(samples, count, RECORDED_RATE, SOLO_HERTZ),
                                 0.9 * gain, 0.005);
  g_assert_cmpfloat_with_epsilon(samples[lround(0.7 * RECORDED_RATE)], expected_at(1.7) * gain,
                                 0.01);
  g_assert_false(rs_recording_export(take, NULL, 0, take->backing->audio_path, NULL));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/mixdown/a-backing-is-read-while-it-is-written",
                  test_a_backing_is_read_while_it_is_written);
  g_test_add_func("/mixdown/the-backing-follows-its-anchors-without-a-click",
                  test_the_backing_follows_its_anchors_without_a_click);
  g_test_add_func("/mixdown/listening-back-plays-both", test_listening_back_plays_both);
  g_test_add_func("/mixdown/a-mixed-export-does-not-clip", test_a_mixed_export_does_not_clip);
  return g_test_run();
}
