/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/tuner/tuner.h"
#include "music/pitch.h"
#include "synth/synth.h"

#include <math.h>

#define RATE 44100
#define PARTIALS 10

static const RsTunerOptions standard = {RS_CONCERT_A_HZ, 0, 6, {64, 59, 55, 50, 45, 40}};

typedef struct {
  double rate;
  double fundamental; /* its amplitude, beside the usual */
  double stiffness;
  double noise; /* RMS, beside the tone's */
  double limit_cents;
} Tone;

typedef struct {
  double seconds;
  RsTunerReading reading;
} Row;

static GArray *silence(double seconds, double rate) {
  GArray *samples = g_array_new(FALSE, TRUE, sizeof(float));
  return g_array_set_size(samples, (guint)(seconds * rate));
}

static void add_tone(GArray *samples, const Tone *tone, double pitch, double level,
                     double cents_per_second) {
  double hertz = rs_pitch_to_hertz(pitch, RS_CONCERT_A_HZ);
  g_autoptr(GRand) random = g_rand_new_with_seed((guint32)pitch);
  double phase = 0;
  for (guint i = 0; i < samples->len; i++) {
    double sample = tone->noise * 1.5 * g_rand_double_range(random, -1, 1);
    for (int n = 1; n <= PARTIALS; n++)
      sample += (n == 1 ? tone->fundamental : 1.0 / n) *
                sin(n * (phase * sqrt((1 + tone->stiffness * n * n) / (1 + tone->stiffness)) + n));
    g_array_index(samples, float, i) += (float)(level * sample);
    phase += 2 * G_PI * hertz * exp2(cents_per_second * i / tone->rate / 1200) / tone->rate;
  }
}

static void add_pluck(GArray *samples, double seconds, int pitch, double cents) {
  RsNote note = rs_note_make(seconds, 10, pitch);
  g_autoptr(RsSynth) synth = rs_synth_new(&note, 1, RATE, RS_CONCERT_A_HZ * exp2(cents / 1200));
  g_autofree float *sound = g_new(float, samples->len);
  rs_synth_render(synth, sound, samples->len);
  for (guint i = 0; i < samples->len; i++)
    g_array_index(samples, float, i) += sound[i];
}

static GArray *listen(const GArray *samples, double rate, const RsTunerOptions *options) {
  g_autoptr(RsTuner) tuner = rs_tuner_new(rate, options->reference_hz);
  rs_tuner_set_options(tuner, options);
  GArray *rows = g_array_new(FALSE, FALSE, sizeof(Row));
  guint block = (guint)(rate / RS_TUNER_READINGS_PER_SECOND);
  for (guint at = 0; at + block <= samples->len; at += block) {
    rs_tuner_feed(tuner, &g_array_index(samples, float, at), block);
    Row row = {.seconds = (at + block) / rate};
    if (rs_tuner_read(tuner, &row.reading))
      g_array_append_val(rows, row);
  }
  return rows;
}

static const Row *row_at(const GArray *rows, int index) {
  g_assert_cmpuint(rows->len, >, 0);
  return &g_array_index(rows, Row, index < 0 ? (int)rows->len + index : index);
}

static void test_precision(const void *data) {
  const Tone *tone = data;
  for (int pitch = 23; pitch <= 88; pitch += 13) {
    double cents = pitch * 7 % 61 - 30.3;
    g_autoptr(GArray) samples = silence(1.5, tone->rate);
    add_tone(samples, tone, pitch + cents / 100, 0.2, 0);
    g_autoptr(GArray) rows = listen(samples, tone->rate, &standard);
    for (int i = -25; i < 0; i++) {
      g_assert_cmpint(row_at(rows, i)->reading.pitch, ==, pitch);
      g_assert_cmpfloat_with_epsilon(row_at(rows, i)->reading.cents, cents, tone->limit_cents);
    }
  }
}

static void test_pluck_is_named_quickly_and_for_good(void) {
  for (int i = 0; i < standard.string_count; i++) {
    g_autoptr(GArray) samples = silence(6, RATE);
    add_pluck(samples, 0.5, standard.open_pitches[i], 0);
    g_autoptr(GArray) rows = listen(samples, RATE, &standard);
    g_assert_cmpfloat(row_at(rows, 0)->seconds, <, 0.65);
    g_assert_cmpfloat(row_at(rows, -1)->seconds, >, 3);
    for (int row = 0; row < (int)rows->len; row++)
      g_assert_cmpint(row_at(rows, row)->reading.pitch, ==, standard.open_pitches[i]);
  }
}

static void test_new_string_is_read_over_ringing_ones(void) {
  g_autoptr(GArray) samples = silence(6.2, RATE);
  for (int i = 0; i < 6; i++)
    add_pluck(samples, 0.2 + i, standard.open_pitches[5 - i], 10 * i - 20);
  g_autoptr(GArray) rows = listen(samples, RATE, &standard);
  int checked = 0;
  for (int i = 0; i < (int)rows->len; i++) {
    const Row *row = row_at(rows, i);
    int turn = (int)row->seconds;
    if (row->seconds - turn > 0.59) {
      g_assert_cmpint(row->reading.pitch, ==, standard.open_pitches[5 - turn]);
      g_assert_cmpfloat_with_epsilon(row->reading.cents, 10 * turn - 20, 2);
      checked++;
    }
  }
  g_assert_cmpint(checked, >=, 6 * 19);
}

static void test_follows_a_peg(void) {
  g_autoptr(GArray) samples = silence(3, RATE);
  add_tone(samples, &(Tone){RATE, 1}, 44, 0.2, 40);
  g_autoptr(GArray) rows = listen(samples, RATE, &standard);
  g_assert_cmpuint(rows->len, >, 140);
  for (int i = 0; i < (int)rows->len; i++) {
    const Row *row = row_at(rows, i);
    double lag = row->seconds - (100 * (row->reading.pitch - 44) + row->reading.cents) / 40;
    g_assert_cmpfloat(fabs(lag), <, 0.3);
  }
}

static void test_silence_hiss_and_hum_show_nothing(void) {
  static const double mains_hertz[] = {50, 59.9, 100, 120.1};
  g_autoptr(GArray) samples = silence(2, RATE);
  g_autoptr(GArray) of_silence = listen(samples, RATE, &standard);
  g_assert_cmpuint(of_silence->len, ==, 0);
  add_tone(samples, &(Tone){RATE, .noise = 1e6}, 60, 1e-7, 0);
  g_autoptr(GArray) of_hiss = listen(samples, RATE, &standard);
  g_assert_cmpuint(of_hiss->len, ==, 0);
  for (size_t i = 0; i < G_N_ELEMENTS(mains_hertz); i++) {
    g_autoptr(GArray) hum = silence(2, RATE);
    add_tone(hum, &(Tone){RATE, 1, .noise = 0.1}, rs_hertz_to_pitch(mains_hertz[i], 440), 0.005, 0);
    g_autoptr(GArray) of_hum = listen(hum, RATE, &standard);
    g_assert_cmpuint(of_hum->len, ==, 0);
  }
}

static void test_locked_string_and_reference(void) {
  g_autoptr(GArray) samples = silence(1, RATE);
  add_tone(samples, &(Tone){RATE, 1}, 45, 0.2, 0);
  g_autoptr(GArray) rows = listen(samples, RATE, &(RsTunerOptions){415, .locked_pitch = 50});
  g_assert_cmpint(row_at(rows, -1)->reading.pitch, ==, 50);
  g_assert_cmpfloat_with_epsilon(row_at(rows, -1)->reading.cents, -398.73, 0.1);
  g_assert_cmpfloat_with_epsilon(row_at(rows, -1)->reading.hertz, 110, 0.01);
}

static void test_strum_reads_every_string(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (int strum = 0; strum < 12; strum++) {
    g_autoptr(GArray) samples = silence(2.5, RATE);
    double cents[6];
    for (int i = 0; i < 6; i++) {
      cents[i] = g_rand_double_range(random, -3, 3) * strum;
      add_pluck(samples, 0.3 - 0.02 * i, standard.open_pitches[i], cents[i]);
    }
    g_autoptr(GArray) rows = listen(samples, RATE, &standard);
    const RsTunerReading *reading = &row_at(rows, -1)->reading;
    g_assert_true(reading->strummed);
    for (int i = 0; i < 6; i++) {
      g_assert_true(reading->string_heard[i]);
      g_assert_cmpfloat_with_epsilon(reading->string_cents[i], cents[i], 2);
    }
  }
}

static void test_any_blocks_give_the_same_reading(void) {
  g_autoptr(GArray) samples = silence(1, RATE);
  add_pluck(samples, 0.1, 55, 7);
  g_autoptr(RsTuner) whole = rs_tuner_new(RATE, RS_CONCERT_A_HZ);
  g_autoptr(RsTuner) parts = rs_tuner_new(RATE, RS_CONCERT_A_HZ);
  rs_tuner_feed(whole, (const float *)samples->data, samples->len);
  for (guint at = 0; at < samples->len; at += 7)
    rs_tuner_feed(parts, &g_array_index(samples, float, at), 7);
  RsTunerReading readings[2];
  g_assert_true(rs_tuner_read(whole, &readings[0]));
  g_assert_true(rs_tuner_read(parts, &readings[1]));
  g_assert_cmpfloat(readings[0].hertz, ==, readings[1].hertz);
}

int main(int argc, char **argv) {
  static const Tone steady = {44100, 1, 0, 0, 0.1};
  static const Tone weak = {48000, 0.02, 0, 0, 0.1};
  static const Tone missing = {96000, 0, 0, 0, 0.1};
  static const Tone noisy = {44100, 1, 0, 0.1, 0.5};
  static const Tone stiff = {44100, 0.3, 4e-4, 0, 0.5};
  g_test_init(&argc, &argv, NULL);
  g_test_add_data_func("/tuner/precise-on-steady-tones", &steady, test_precision);
  g_test_add_data_func("/tuner/precise-with-a-weak-fundamental", &weak, test_precision);
  g_test_add_data_func("/tuner/precise-with-no-fundamental", &missing, test_precision);
  g_test_add_data_func("/tuner/precise-in-noise", &noisy, test_precision);
  g_test_add_data_func("/tuner/precise-on-stiff-strings", &stiff, test_precision);
  g_test_add_func("/tuner/pluck-is-named-quickly-and-for-good",
                  test_pluck_is_named_quickly_and_for_good);
  g_test_add_func("/tuner/new-string-is-read-over-ringing-ones",
                  test_new_string_is_read_over_ringing_ones);
  g_test_add_func("/tuner/follows-a-peg", test_follows_a_peg);
  g_test_add_func("/tuner/silence-hiss-and-hum-show-nothing",
                  test_silence_hiss_and_hum_show_nothing);
  g_test_add_func("/tuner/locked-string-and-reference", test_locked_string_and_reference);
  g_test_add_func("/tuner/strum-reads-every-string", test_strum_reads_every_string);
  g_test_add_func("/tuner/any-blocks-give-the-same-reading", test_any_blocks_give_the_same_reading);
  return g_test_run();
}
