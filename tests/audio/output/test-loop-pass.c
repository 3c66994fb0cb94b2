/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/output/loop-pass.h"
#include "audio/output/mixer.h"
#include "formats/audio/recorder.h"
#include "formats/formats.h"
#include "support/partial.h"
#include "support/scratch.h"

#include <gio/gio.h>
#include <math.h>

#define RATE RS_MIXER_RATE
#define HERTZ 220
#define LEVEL 0.4

/* A second of a steady tone, which starts at a crest. */
static RsTake *record_tone(double hertz, int rate) {
  RsTake *take = rs_take_new();
  take->audio_path = rs_scratch_path("tone.wav");
  take->duration_seconds = 1;
  RsRecorder *file = rs_recorder_new(take->audio_path, rate, NULL);
  for (int i = 0; i < rate; i++)
    rs_recorder_write(file, &(float){LEVEL * cos(2 * G_PI * hertz * i / rate)}, 1, NULL);
  g_assert_true(rs_recorder_finish(file, NULL));
  return take;
}

/* Two passes, as floats. `lead` receives where the span starts in them. */
static GArray *render_twice(const RsTake *source, RsSpan span, double speed, double *lead) {
  g_autoptr(RsLoop) loop = rs_loop_new(source, span, speed, 0);
  g_autoptr(RsLoopPass) pass = rs_loop_pass_new(source, span, speed, loop, NULL);
  g_autoptr(GArray) once = g_array_new(FALSE, FALSE, sizeof(float));
  float block[333];
  for (size_t count; (count = rs_loop_pass_render(pass, block, G_N_ELEMENTS(block)));)
    g_array_append_vals(once, block, count);
  g_assert_cmpfloat_with_epsilon(once->len, (span.end_seconds - span.start_seconds) / speed * RATE,
                                 2);
  if (lead)
    *lead = rs_loop_get_lead_seconds(loop);
  return g_array_append_vals(g_array_copy(once), once->data, once->len);
}

static float peak(const float *samples, size_t count) {
  float most = 0;
  for (size_t i = 0; i < count; i++)
    most = fmaxf(most, fabsf(samples[i]));
  return most;
}

/* No step is much steeper than the tone's own, and no period is much quieter. */
static void assert_seamless(const GArray *twice, double steepest, double quietest) {
  const float *samples = &g_array_index(twice, float, 0);
  const size_t period = RATE / HERTZ;
  for (size_t i = 1; i < twice->len; i++)
    g_assert_cmpfloat(fabsf(samples[i] - samples[i - 1]), <, steepest * LEVEL * 2 * G_PI / period);
  for (size_t i = 0; i + period < twice->len; i += period / 8)
    g_assert_cmpfloat(peak(samples + i, period), >, quietest * LEVEL);
}

static void test_a_file_that_was_cut_to_loop_is_left_as_it_is(void) {
  for (int rate = 44100; rate <= 48000; rate += 3900) {
    g_autoptr(RsTake) source = record_tone(HERTZ, rate);
    g_autoptr(GArray) twice = render_twice(source, (RsSpan){0, 1}, 1, NULL);
    for (guint i = 0; i < twice->len; i++)
      g_assert_cmpfloat_with_epsilon(g_array_index(twice, float, i),
                                     LEVEL * cos(2 * G_PI * HERTZ * i / RATE), 0.002);
  }
}

static void test_ends_that_do_not_meet_make_no_click_or_gap(void) {
  g_autoptr(RsTake) source = record_tone(HERTZ + 0.5, 44100);
  const RsSpan spans[] = {{0, 1}, {0, 0.7}, {0.3, 1}, {0.2, 0.7011}};
  for (size_t i = 0; i < G_N_ELEMENTS(spans); i++) {
    g_autoptr(GArray) twice = render_twice(source, spans[i], 1, NULL);
    assert_seamless(twice, 1.5, 0.4);
  }
}

static void test_speed_keeps_the_pitch_and_the_seam(void) {
  g_autoptr(RsTake) source = record_tone(HERTZ, 44100);
  for (int half = 1; half <= 3; half += 2) {
    g_autoptr(GArray) twice = render_twice(source, (RsSpan){0, 1}, half / 2.0, NULL);
    assert_seamless(twice, 1.5, 0.3);
    double cents = rs_partial_cents((float *)twice->data, RATE / 2, RATE, HERTZ, 100);
    g_assert_cmpfloat(fabs(cents), <, 3);
  }
}

static double find_attack(const GArray *sound, double after) {
  const float *samples = &g_array_index(sound, float, (size_t)(after * RATE));
  float most = peak(samples, RATE / 5);
  size_t first = 0;
  while (fabsf(samples[first]) < most / 3)
    first++;
  return after + (double)first / RATE;
}

/* The first pluck is ahead of the span, as a player's often is of the bar line. */
static void test_plucks_keep_their_time_at_any_speed(void) {
  static const double onsets[] = {0.47, 1, 1.5};
  g_autoptr(RsTake) source = rs_take_new();
  for (size_t i = 0; i < G_N_ELEMENTS(onsets); i++) {
    RsNote note = rs_note_make(onsets[i], onsets[i] + 0.2, 57);
    rs_take_add_note(source, &note);
  }
  g_autofree char *path = rs_scratch_path("plucks.wav");
  g_assert_true(rs_export(source, path, &(RsExportOptions){0}, NULL));
  for (int round = 0; round < 6; round++) {
    double speed = 0.5 * (1 + round % 3);
    if (round == 3)
      source->audio_path = g_strdup(path);
    double lead;
    g_autoptr(GArray) twice = render_twice(source, (RsSpan){0.5, 2}, speed, &lead);
    for (size_t i = 0; i < G_N_ELEMENTS(onsets); i++) {
      double due = lead + (1.5 + onsets[i] - 0.5) / speed;
      g_assert_cmpfloat_with_epsilon(find_attack(twice, due - 0.06), due, 0.012);
    }
  }
}

static void assert_refused(const RsTake *source, const char *reason) {
  const RsSpan span = {2, 3};
  g_autoptr(GError) error = NULL;
  g_autoptr(RsLoop) loop = rs_loop_new(source, span, 1, 0);
  g_assert_null(rs_loop_pass_new(source, span, 1, loop, &error));
  g_assert_nonnull(strstr(error->message, reason));
}

static void test_nothing_to_play_is_explained(void) {
  g_autoptr(RsTake) source = record_tone(HERTZ, RATE);
  assert_refused(source, "lasts 1.0 seconds");
  g_assert_true(g_file_set_contents(source->audio_path, "RIFF", -1, NULL));
  assert_refused(source, "“tone.wav” is missing or damaged");
  g_clear_pointer(&source->audio_path, g_free);
  assert_refused(source, "no notes");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/loop-pass/a-file-that-was-cut-to-loop-is-left-as-it-is",
                  test_a_file_that_was_cut_to_loop_is_left_as_it_is);
  g_test_add_func("/loop-pass/ends-that-do-not-meet-make-no-click-or-gap",
                  test_ends_that_do_not_meet_make_no_click_or_gap);
  g_test_add_func("/loop-pass/speed-keeps-the-pitch-and-the-seam",
                  test_speed_keeps_the_pitch_and_the_seam);
  g_test_add_func("/loop-pass/plucks-keep-their-time-at-any-speed",
                  test_plucks_keep_their_time_at_any_speed);
  g_test_add_func("/loop-pass/nothing-to-play-is-explained", test_nothing_to_play_is_explained);
  return g_test_run();
}
