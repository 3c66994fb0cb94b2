/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/survey.h"

#include "music/note.h"
#include "support/render.h"

#include <math.h>

#define RATE RS_SIGNAL_RATE
#define SECONDS 9

typedef struct {
  double seconds, level, feedback;
  double dullness; /* the pole of the repeats' low-pass filter */
} Pedal;

/* Unevenly timed, as a player's is, unless `step` is given. */
static GArray *play(double step, int pitch_spread) {
  g_autoptr(GRand) random = g_rand_new_with_seed(3);
  g_autoptr(GArray) notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
  for (double onset = 0.1; onset < SECONDS - 2;) {
    RsNote note = rs_note_make(onset, onset + 0.25, 52 + g_rand_int_range(random, 0, pitch_spread));
    g_array_append_val(notes, note);
    onset += step > 0 ? step : g_rand_double_range(random, 0.2, 0.6);
  }
  GArray *samples = rs_render_notes((RsNote *)notes->data, notes->len, RATE);
  guint length = samples->len;
  g_array_set_size(samples, SECONDS * RATE);
  for (guint i = length; i < samples->len; i++)
    g_array_index(samples, float, i) = 0;
  return samples;
}

static GArray *through(const GArray *dry, Pedal pedal) {
  GArray *wet = g_array_copy((GArray *)dry);
  g_autofree double *line = g_new0(double, dry->len);
  guint lag = (guint)(pedal.seconds * RATE);
  double repeat = 0;
  for (guint i = 0; i < dry->len; i++) {
    repeat = pedal.dullness * repeat + (1 - pedal.dullness) * (i < lag ? 0 : line[i - lag]);
    line[i] = g_array_index(dry, float, i) + pedal.feedback * repeat;
    g_array_index(wet, float, i) += pedal.level * repeat;
  }
  return wet;
}

/* The energy by which the survey's dry sound differs from `wanted`, as a share of the latter's. */
static double error_of(const GArray *recorded, const GArray *wanted) {
  g_autoptr(RsSignal) signal = rs_signal_new();
  rs_signal_append(signal, (float *)recorded->data, recorded->len, NULL);
  g_autoptr(RsSurvey) survey = rs_survey_new(signal, &(RsJob){.threads = 1});
  g_autofree float *dry = g_new(float, wanted->len);
  rs_survey_read_dry(survey, 0, wanted->len, dry);
  double error = 0, energy = 0;
  for (guint i = 0; i < wanted->len; i++) {
    error += pow(dry[i] - g_array_index(wanted, float, i), 2);
    energy += pow(g_array_index(wanted, float, i), 2);
  }
  return error / energy;
}

static void test_pedals(void) {
  const Pedal pedals[] = {{0.375, 0.4, 0.4},
                          {0.11, 0.45, 0},
                          {0.5, 0.5, 0.35, 0.5},
                          {0.8, 0.25, 0.3},
                          {0.3, -0.6, -0.6}};
  g_autoptr(GArray) dry = play(0, 20);
  for (size_t i = 0; i < G_N_ELEMENTS(pedals); i++) {
    g_autoptr(GArray) wet = through(dry, pedals[i]);
    double share = error_of(wet, dry) / pow(pedals[i].level, 2);
    g_test_message("%g s: %.1f dB", pedals[i].seconds, 10 * log10(share));
    g_assert_cmpfloat(share, <, 0.1);
  }
}

static void test_in_time(void) {
  g_autoptr(GArray) dry = play(0.375, 1);
  g_assert_cmpfloat(error_of(dry, dry), ==, 0);
}

static void test_sampler(void) {
  g_autoptr(GArray) line = play(0.25, 3), looped = g_array_copy(line);
  const guint lag = RATE / 4, start = RATE / 10;
  for (int accents = 0; accents < 2; accents++) {
    for (guint i = start; i < looped->len; i++)
      g_array_index(looped, float, i) = g_array_index(line, float, start + (i - start) % lag) *
                                        (accents && (i - start) / lag % 2 ? 0.5f : 1);
    g_assert_cmpfloat(error_of(looped, looped), ==, 0);
  }
}

static void test_switched_off(void) {
  g_autoptr(GArray) dry = play(0, 20), recorded = through(dry, (Pedal){0.375, 0.4, 0.4});
  g_autoptr(GArray) wanted = g_array_copy(dry);
  for (int i = 0; i < 3; i++) {
    g_array_append_vals(recorded, dry->data, dry->len);
    g_array_append_vals(wanted, dry->data, dry->len);
  }
  g_assert_cmpfloat(error_of(recorded, wanted), <, 0.012);
}

/* Long enough for several threads' parts, with the pedal on across the first seam. */
static void test_threads(void) {
  g_autoptr(GArray) dry = play(0, 20), wet = through(dry, (Pedal){0.375, 0.4, 0.4});
  g_autoptr(RsSignal) signal = rs_signal_new();
  for (int i = 0; i < 7; i++)
    rs_signal_append(signal, (float *)(i == 3 || i == 4 ? wet : dry)->data, dry->len, NULL);
  size_t length = rs_signal_length(signal);
  g_autofree float *results = g_new(float, 2 * length);
  for (int i = 0; i < 2; i++) {
    g_autoptr(RsSurvey) survey = rs_survey_new(signal, &(RsJob){.threads = 1 + i});
    g_assert_cmpint(rs_survey_get_delay(survey, (4 * SECONDS + 2) * RATE), ==, 0.375 * RATE);
    rs_survey_read_dry(survey, 0, length, results + i * length);
  }
  g_assert_cmpmem(results, length * sizeof(float), results + length, length * sizeof(float));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/echo/repeats-of-any-pedal-are-taken-out", test_pedals);
  g_test_add_func("/echo/a-note-repeated-in-time-stays", test_in_time);
  g_test_add_func("/echo/a-looped-sample-is-no-echo", test_sampler);
  g_test_add_func("/echo/playing-after-the-pedal-is-left-alone", test_switched_off);
  g_test_add_func("/echo/any-number-of-threads-finds-the-same", test_threads);
  return g_test_run();
}
