/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/output/mixer.h"
#include "audio/output/playback.h"
#include "formats/formats.h"
#include "support/partial.h"
#include "support/scratch.h"

#include <gio/gio.h>
#include <math.h>

#define RATE RS_MIXER_RATE
#define PLAYED 57  /* A3, in the recording */
#define WRITTEN 60 /* C4, in the notes */
#define LEFT 0
#define RIGHT 1

static const double onsets[] = {0.2, 0.8};

/* Two plucks, recorded at 44.1 kHz and written down at the wrong pitch. */
static RsTake *make_take(int velocity) {
  RsTake *take = rs_take_new();
  for (size_t i = 0; i < G_N_ELEMENTS(onsets); i++) {
    RsNote note = rs_note_make(onsets[i], onsets[i] + 0.3, PLAYED);
    note.velocity = velocity;
    rs_take_add_note(take, &note);
  }
  g_autofree char *path = rs_scratch_path("audio.wav");
  g_assert_true(rs_export(take, path, &(RsExportOptions){0}, NULL));
  take->audio_path = g_steal_pointer(&path);
  for (guint i = 0; i < take->notes->len; i++)
    rs_take_note(take, i)->pitch = WRITTEN;
  return take;
}

typedef struct {
  float *ears[RS_MIXER_CHANNELS];
  size_t count;
  bool ended;
  GError *warning;
} Capture;

static void capture_clear(Capture *self) {
  g_free(self->ears[LEFT]);
  g_free(self->ears[RIGHT]);
  g_clear_error(&self->warning);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Capture, capture_clear)

static Capture capture(const RsTake *take, RsPlaybackOptions options, double from, double seconds) {
  Capture self = {.count = (size_t)(seconds * RATE)};
  g_autoptr(RsPlayback) playback = rs_playback_new(take, &options, from, &self.warning);
  g_autofree float *frames = g_new(float, 2 * self.count);
  const size_t block = 300;
  for (size_t at = 0; at < self.count; at += block)
    self.ended = !rs_playback_render(playback, frames + 2 * at, MIN(block, self.count - at));
  for (int ear = LEFT; ear <= RIGHT; ear++) {
    self.ears[ear] = g_new(float, self.count);
    for (size_t i = 0; i < self.count; i++)
      self.ears[ear][i] = frames[2 * i + ear];
  }
  return self;
}

static double level(const Capture *self, int ear, double seconds, int pitch) {
  return rs_partial_amplitude(self->ears[ear] + (size_t)(seconds * RATE), RATE / 8, RATE,
                              rs_pitch_to_hertz(pitch, RS_CONCERT_A_HZ));
}

static void assert_hears(const Capture *self, int ear, double seconds, int pitch) {
  g_assert_cmpfloat(level(self, ear, seconds, pitch), >, 0.01);
  g_assert_cmpfloat(level(self, ear, seconds, PLAYED + WRITTEN - pitch), <, 0.001);
}

/* Where the sound first reaches a third of the peak that follows a time. */
static double find_attack(const Capture *self, int ear, double after) {
  size_t first = (size_t)(after * RATE);
  float peak = 0;
  for (size_t i = first; i < first + RATE / 4 && i < self->count; i++)
    peak = fmaxf(peak, fabsf(self->ears[ear][i]));
  g_assert_cmpfloat(peak, >, 0.05);
  while (fabsf(self->ears[ear][first]) < peak / 3)
    first++;
  return (double)first / RATE;
}

static void test_each_sound(void) {
  static const int heard[][2] = {[RS_SOUND_RECORDING] = {PLAYED, PLAYED},
                                 [RS_SOUND_NOTES] = {WRITTEN, WRITTEN},
                                 [RS_SOUND_BOTH] = {PLAYED, WRITTEN}};
  g_autoptr(RsTake) take = make_take(100);
  for (RsSound sound = RS_SOUND_RECORDING; sound <= RS_SOUND_BOTH; sound++) {
    g_auto(Capture) out = capture(take, (RsPlaybackOptions){sound, 1}, 0.6, 1);
    for (int ear = LEFT; ear <= RIGHT; ear++) {
      assert_hears(&out, ear, 0.22, heard[sound][ear]);
      g_assert_cmpfloat_with_epsilon(find_attack(&out, ear, 0.1), 0.2, 0.005);
    }
    g_assert_true(out.ended);
  }
}

static void test_speeds(void) {
  static const double speeds[] = {RS_SLOWEST_SPEED, 0.5, 0.75, RS_FASTEST_SPEED};
  g_autoptr(RsTake) take = make_take(100);
  for (size_t i = 0; i < G_N_ELEMENTS(speeds); i++) {
    double due = (onsets[1] - 0.1) / speeds[i];
    g_auto(Capture) out =
        capture(take, (RsPlaybackOptions){RS_SOUND_BOTH, speeds[i]}, 0.1, due + 0.4);
    for (int ear = LEFT; ear <= RIGHT; ear++) {
      double late = (find_attack(&out, ear, due - 0.12) - due) * speeds[i];
      double hertz = rs_pitch_to_hertz(ear == LEFT ? PLAYED : WRITTEN, RS_CONCERT_A_HZ);
      double cents = rs_partial_cents(out.ears[ear] + (size_t)((due + 0.04 / speeds[i]) * RATE),
                                      RATE / 7, RATE, hertz, 100);
      g_test_message("speed %.2f, ear %d: %+.1f ms of the take, %+.2f cents", speeds[i], ear,
                     1000 * late, cents);
      g_assert_cmpfloat(fabs(late), <, 0.015);
      g_assert_cmpfloat(fabs(cents), <, 2);
    }
  }
}

static void test_loop(void) {
  g_autoptr(RsTake) take = make_take(100);
  const RsPlaybackOptions options = {RS_SOUND_BOTH, 0.8, 0.7, 1.1};
  g_auto(Capture) out = capture(take, options, 0, 2);
  g_assert_false(out.ended);
  for (int round = 0; round < 4; round++) {
    for (int ear = LEFT; ear <= RIGHT; ear++) {
      double heard = find_attack(&out, ear, 0.5 * round + 0.02);
      g_assert_cmpfloat_with_epsilon(heard, 0.5 * round + 0.125, 0.015);
      g_assert_cmpfloat_with_epsilon(rs_playback_seconds_after(&options, 0, llround(heard * RATE)),
                                     onsets[1], 0.015);
      g_assert_cmpfloat(fabsf(out.ears[ear][RATE / 2 * (round + 1) - 1]), <, 0.005);
    }
  }
}

static void test_quiet_recording(void) {
  g_autoptr(RsTake) take = make_take(25);
  g_auto(Capture) out = capture(take, (RsPlaybackOptions){RS_SOUND_BOTH, 1}, 0, 0.5);
  g_assert_cmpfloat(level(&out, LEFT, 0.22, PLAYED), >, 3 * level(&out, RIGHT, 0.22, WRITTEN));
}

static void test_damaged_recording(void) {
  g_autoptr(RsTake) take = make_take(100);
  g_assert_true(g_file_set_contents(take->audio_path, "RIFF", -1, NULL));
  g_auto(Capture) out = capture(take, (RsPlaybackOptions){RS_SOUND_RECORDING, 1}, 0, 0.5);
  g_assert_error(out.warning, G_IO_ERROR, G_IO_ERROR_FAILED);
  assert_hears(&out, LEFT, 0.22, WRITTEN);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/playback/recording-notes-or-one-in-each-ear", test_each_sound);
  g_test_add_func("/playback/any-speed-keeps-pitch-and-time", test_speeds);
  g_test_add_func("/playback/loop-repeats-in-time-without-a-click", test_loop);
  g_test_add_func("/playback/quiet-recording-is-brought-up", test_quiet_recording);
  g_test_add_func("/playback/damaged-recording-gives-way-to-the-notes", test_damaged_recording);
  return g_test_run();
}
