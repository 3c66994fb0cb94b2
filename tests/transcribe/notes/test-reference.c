/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/reference.h"

#include "support/render.h"

#include <math.h>

static double estimate_cents(double detune_cents, double nominal_hz) {
  const int pitches[] = {40, 47, 52, 56, 59, 64, 69, 74};
  RsNote notes[G_N_ELEMENTS(pitches)];
  for (size_t i = 0; i < G_N_ELEMENTS(pitches); i++)
    notes[i] = rs_note_make(0.3 * i, 0.3 * i + 0.3, pitches[i]);
  double rate = RS_SIGNAL_RATE * exp2(-detune_cents / 1200);
  g_autoptr(GArray) samples = rs_render_notes(notes, G_N_ELEMENTS(notes), rate);
  g_autoptr(RsSignal) signal = rs_signal_new();
  rs_signal_append(signal, (float *)samples->data, samples->len, NULL);
  return 1200 * log2(rs_reference_estimate(signal, nominal_hz) / 440);
}

static void test_detuned(void) {
  for (int cents = -45; cents <= 45; cents += 15)
    g_assert_cmpfloat_with_epsilon(estimate_cents(cents, 440), cents, 2);
}

static void test_flat_chords(void) {
  const int pitches[] = {40, 47, 52};
  RsNote notes[G_N_ELEMENTS(pitches)];
  for (size_t i = 0; i < G_N_ELEMENTS(pitches); i++)
    notes[i] = rs_note_make(0.02 * i, 2.5, pitches[i]);
  g_autoptr(GArray) samples =
      rs_render_notes(notes, G_N_ELEMENTS(notes), RS_SIGNAL_RATE * exp2(45.0 / 1200));
  g_autoptr(RsSignal) signal = rs_signal_new();
  rs_signal_append(signal, (float *)samples->data, samples->len, NULL);
  g_assert_cmpfloat_with_epsilon(1200 * log2(rs_reference_estimate(signal, 440) / 440), -45, 2);
}

/* Returns the semitones by which a lone note moved. */
static int settle(int pitch, double cents) {
  g_autoptr(GArray) notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
  RsNote note = rs_note_make(0, 1, pitch);
  g_array_append_val(notes, note);
  double hertz = 440 * exp2(cents / 1200);
  double settled = rs_reference_settle(notes, hertz, 440, 40);
  int moved = g_array_index(notes, RsNote, 0).pitch - pitch;
  g_assert_cmpfloat_with_epsilon(12 * log2(hertz / settled), moved, 1e-6);
  return moved;
}

static void test_lowest_string(void) {
  g_assert_cmpint(settle(39, 54), ==, 1);
  g_assert_cmpint(settle(40, 54), ==, 0);
  g_assert_cmpint(settle(38, 54), ==, 0); /* tuned down, and not merely flat */
  g_assert_cmpint(settle(39, 10), ==, 0);
}

static void test_nominal(void) {
  g_assert_cmpfloat_with_epsilon(estimate_cents(-90, 415), -90, 2);
}

static void test_unpitched(void) {
  g_autoptr(RsSignal) signal = rs_signal_new();
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_assert_cmpfloat(rs_reference_estimate(signal, 442), ==, 442);
  for (int i = 0; i < 5 * RS_SIGNAL_RATE; i++)
    rs_signal_append(signal, &(float){g_rand_double_range(random, -0.1, 0.1)}, 1, NULL);
  g_assert_cmpfloat(rs_reference_estimate(signal, 442), ==, 442);
}

static void test_hum(void) {
  for (int hertz = 50; hertz <= 60; hertz += 10) {
    g_autoptr(RsSignal) signal = rs_signal_new();
    for (int i = 0; i < 2 * RS_SIGNAL_RATE; i++)
      rs_signal_append(signal, &(float){0.1 * fmod((double)i * hertz / RS_SIGNAL_RATE, 1)}, 1,
                       NULL);
    g_assert_cmpfloat(rs_reference_estimate(signal, 440), ==, 440);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/reference/finds-a-guitar-up-to-45-cents-off", test_detuned);
  g_test_add_func("/reference/overtones-of-a-flat-chord-do-not-make-it-sharp", test_flat_chords);
  g_test_add_func("/reference/the-lowest-string-settles-a-quarter-tone", test_lowest_string);
  g_test_add_func("/reference/stays-near-the-stated-pitch", test_nominal);
  g_test_add_func("/reference/silence-and-hiss-leave-it-as-stated", test_unpitched);
  g_test_add_func("/reference/mains-hum-is-not-a-tuning", test_hum);
  return g_test_run();
}
