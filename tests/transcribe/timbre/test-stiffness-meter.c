/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/pitch.h"
#include "transcribe/timbre/stiffness-meter.h"

#define SAMPLES 4800

typedef struct {
  int pitch;
  double inharmonicity;
  double fall_db; /* from each partial to the next, besides that of a plucked string */
  double noise;   /* beside a fundamental of 1 */
  double drive;   /* into a clipping stage; 0 for none */
} Tone;

/* Each partial is a little off its place, as a real string's are. */
static RsSignal *sound(Tone tone, GRand *random) {
  float samples[SAMPLES] = {0};
  double fundamental = rs_pitch_to_hertz(tone.pitch + g_rand_double_range(random, -0.1, 0.1), 440);
  for (int n = 1; n <= 24; n++) {
    double hertz = n * fundamental * sqrt(1 + tone.inharmonicity * n * n) +
                   g_rand_double_range(random, -0.2, 0.2);
    double turn = 2 * G_PI * hertz / RS_SIGNAL_RATE;
    double level = pow(10, -tone.fall_db * (n - 1) / 20) / n;
    double fading = exp(-(2 + 0.3 * n) / RS_SIGNAL_RATE);
    double phase = g_rand_double_range(random, 0, 2 * G_PI);
    double now = level * sin(phase);
    double before = level * sin(phase - turn) / fading;
    double feedback = 2 * fading * cos(turn);
    for (int i = 0; hertz < 7500 && i < SAMPLES; i++) {
      double next = feedback * now - fading * fading * before;
      before = now;
      samples[i] += (float)(now = next);
    }
  }
  for (int i = 0; i < SAMPLES; i++) {
    double sample = samples[i] + tone.noise * g_rand_double_range(random, -1, 1);
    samples[i] = (float)(0.2 * (tone.drive > 0 ? tanh(tone.drive * sample + 0.2) : sample));
  }
  RsSignal *signal = rs_signal_new();
  g_assert_true(rs_signal_append(signal, samples, SAMPLES, NULL));
  return signal;
}

static RsStiffnessQuery ask(int pitch) {
  return (RsStiffnessQuery){pitch, RS_CONCERT_A_HZ, 0, (double)SAMPLES / RS_SIGNAL_RATE};
}

static RsStiffness measure(Tone tone, GRand *random) {
  g_autoptr(RsSignal) signal = sound(tone, random);
  g_autoptr(RsStiffnessMeter) meter = rs_stiffness_meter_new();
  RsStiffnessQuery query = ask(tone.pitch);
  return rs_stiffness_meter_measure(meter, signal, &query);
}

/* Whether the sound favours its own B over those of the strings two away. */
static bool favours_truth(const RsStiffness *stiffness, Tone tone) {
  float truth = logf((float)tone.inharmonicity);
  return rs_stiffness_likelihood(stiffness, truth, 0.3F) >
         MAX(rs_stiffness_likelihood(stiffness, truth - 1.5F, 0.3F),
             rs_stiffness_likelihood(stiffness, truth + 1.5F, 0.3F));
}

static void test_dull(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  const int count = 40;
  int valued = 0, within = 0, favoured = 0;
  for (int i = 0; i < count; i++) {
    Tone tone = {g_rand_int_range(random, 28, 60), g_rand_double_range(random, 1e-4, 4e-4),
                 g_rand_double_range(random, 3, 6), 0.001};
    RsStiffness stiffness = measure(tone, random);
    favoured += favours_truth(&stiffness, tone);
    if (stiffness.inharmonicity == 0)
      continue;
    valued++;
    within += fabs(log(stiffness.inharmonicity / tone.inharmonicity)) < 3 * stiffness.error;
  }
  g_assert_cmpint(favoured, >=, count - 2);
  g_assert_cmpint(valued, >=, count / 2);
  g_assert_cmpint(within, >=, valued - 2);
}

static void test_distorted(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(2);
  const int count = 20;
  const float strings[] = {5e-5F, 4e-4F}; /* a thin one and a thick one, at one pitch */
  int distorted = 0, favoured = 0;
  for (int i = 0; i < count; i++) {
    Tone tone = {g_rand_int_range(random, 55, 65), strings[i % 2], 0, 0.0003, 20};
    RsStiffness stiffness = measure(tone, random);
    distorted += stiffness.distorted;
    favoured += rs_stiffness_likelihood(&stiffness, logf(strings[i % 2]), 0.3F) >
                rs_stiffness_likelihood(&stiffness, logf(strings[1 - i % 2]), 0.3F);
  }
  g_assert_cmpint(distorted, >=, count * 3 / 4);
  g_assert_cmpint(favoured, >=, count * 3 / 4);
}

static void test_no_string(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(3);
  for (int pitch = 28; pitch <= 100; pitch += 6) {
    g_assert_cmpfloat(measure((Tone){pitch, 1e-4, 3, 1000}, random).inharmonicity, ==, 0);
    g_assert_cmpfloat(measure((Tone){pitch, 1e-4, 200, 0.001}, random).inharmonicity, ==, 0);
  }
  g_autoptr(RsSignal) silence = rs_signal_new();
  g_autoptr(RsStiffnessMeter) meter = rs_stiffness_meter_new();
  for (int pitch = 0; pitch <= RS_MAX_PITCH; pitch++) {
    RsStiffnessQuery query = ask(pitch);
    g_assert_false(rs_stiffness_meter_measure(meter, silence, &query).measured);
  }
}

static void test_hears_only(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(4);
  g_autoptr(RsSignal) signal = sound((Tone){52, 2e-4, 2, 0.001}, random);
  g_autoptr(RsStiffnessMeter) meter = rs_stiffness_meter_new();
  for (int pitch = 28; pitch <= 76; pitch++) {
    RsStiffnessQuery query = ask(pitch);
    g_assert_cmpint(rs_stiffness_meter_hears_only(meter, signal, &query) ? pitch : 0, ==,
                    pitch == 52 ? 52 : 0);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_set_nonfatal_assertions();
  g_test_add_func("/stiffness/a-dull-note-is-within-its-error", test_dull);
  g_test_add_func("/stiffness/distortion-is-noticed-and-heard-through", test_distorted);
  g_test_add_func("/stiffness/noise-a-sine-and-silence-have-no-value", test_no_string);
  g_test_add_func("/stiffness/a-note-is-told-from-its-neighbours-and-octaves", test_hears_only);
  return g_test_run();
}
