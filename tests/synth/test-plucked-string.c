/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/pitch.h"
#include "support/partial.h"
#include "synth/plucked-string.h"

#include <math.h>

#define RATE 44100
#define PERIODS 60

static RsPluckedString *pluck(double hertz) {
  RsPluckedString *string = rs_plucked_string_new(RATE);
  rs_plucked_string_pluck(
      string,
      &(RsPluck){
          .hertz = hertz, .level = 0.5, .position = 0.15, .brightness = 0.8, .stiffness = 3e-5});
  return string;
}

static double error_cents(RsPluckedString *string, double hertz) {
  size_t attack = RATE / 20;
  size_t count = (size_t)(PERIODS * RATE / hertz);
  g_autofree float *samples = g_new0(float, attack + count);
  rs_plucked_string_mix(string, samples, attack + count);
  return fabs(rs_partial_cents(samples + attack, count, RATE, hertz, 40));
}

static void assert_in_tune(int lowest, int highest, double limit_cents) {
  double worst = 0;
  for (int pitch = lowest; pitch <= highest; pitch++) {
    double hertz = rs_pitch_to_hertz(pitch, RS_CONCERT_A_HZ);
    g_autoptr(RsPluckedString) string = pluck(hertz);
    worst = fmax(worst, error_cents(string, hertz));
  }
  g_test_message("Worst error: %.3f cent", worst);
  g_assert_cmpfloat(worst, <, limit_cents);
}

static void test_in_tune_on_the_neck(void) {
  assert_in_tune(28, 88, 0.5);
}

static void test_in_tune_to_7040_hertz(void) {
  assert_in_tune(89, 117, 0.7);
}

static void test_glide_arrives_in_tune(void) {
  g_autoptr(RsPluckedString) string = pluck(330);
  rs_plucked_string_glide(string, 392, RATE / 25);
  g_assert_cmpfloat(error_cents(string, 392), <, 0.5);
}

static void test_treble_dies_first(void) {
  g_autoptr(RsPluckedString) string = pluck(220);
  g_autofree float *samples = g_new0(float, RATE);
  rs_plucked_string_mix(string, samples, RATE);
  size_t span = RATE / 20;
  const float *late = samples + RATE - span;
  double bass =
      rs_partial_amplitude(late, span, RATE, 220) / rs_partial_amplitude(samples, span, RATE, 220);
  double treble = rs_partial_amplitude(late, span, RATE, 2200) /
                  rs_partial_amplitude(samples, span, RATE, 2200);
  g_assert_cmpfloat(bass, >, 0.1);
  g_assert_cmpfloat(bass, <, 0.9);
  g_assert_cmpfloat(treble, <, bass / 4);
}

static void test_muted_string_stops(void) {
  g_autoptr(RsPluckedString) string = pluck(110);
  g_autofree float *samples = g_new0(float, RATE / 5);
  rs_plucked_string_mute(string, 0.1);
  g_assert_true(rs_plucked_string_is_ringing(string));
  rs_plucked_string_mix(string, samples, RATE / 5);
  g_assert_false(rs_plucked_string_is_ringing(string));
}

static void test_too_high_is_silent(void) {
  g_autoptr(RsPluckedString) string = pluck(RATE / 4.0);
  g_assert_false(rs_plucked_string_is_ringing(string));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/plucked-string/in-tune-from-e1-to-e6", test_in_tune_on_the_neck);
  g_test_add_func("/plucked-string/in-tune-to-7040-hertz", test_in_tune_to_7040_hertz);
  g_test_add_func("/plucked-string/glide-arrives-in-tune", test_glide_arrives_in_tune);
  g_test_add_func("/plucked-string/treble-dies-first", test_treble_dies_first);
  g_test_add_func("/plucked-string/muted-string-stops", test_muted_string_stops);
  g_test_add_func("/plucked-string/too-high-is-silent", test_too_high_is_silent);
  return g_test_run();
}
