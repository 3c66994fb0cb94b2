/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/click.h"

#include <math.h>

#define RATE 44100

typedef struct {
  RsClickBeat beat;
  int count;
} Pattern;

static RsClickBeat next_beat(size_t offset, void *user_data) {
  Pattern *pattern = user_data;
  RsClickBeat beat = pattern->beat;
  beat.accent = beat.accent && pattern->count % 4 == 0;
  pattern->count++;
  return beat;
}

/* Listens to the sound itself. A click starts from 0, so it is heard from its second sample. */
static void test_no_drift_in_an_hour(void) {
  Pattern pattern = {{.tempo = 137, .clicks = 3, .gain = 1}};
  g_autoptr(RsClickTrack) track = rs_click_track_new(RATE, next_beat, &pattern);
  g_autofree float *samples = g_new(float, RATE);
  const double spacing = RATE * 60.0 / 137 / 3;
  int clicks = 0;
  gint64 next = 0;
  for (gint64 start = 0; start < 3600 * RATE; start += RATE) {
    rs_click_track_render(track, samples, RATE);
    for (; next < start + RATE; next = llround(++clicks * spacing)) {
      gint64 at = next - start;
      g_assert_true(samples[at] == 0 && (at == 0 || samples[at - 1] == 0));
      g_assert_true(at + 1 == RATE || samples[at + 1] > 0.01f);
    }
  }
  g_assert_cmpint(clicks, ==, 60 * 137 * 3);
  g_assert_cmpint(pattern.count, ==, 60 * 137);
}

static float *render(RsClickBeat beat, size_t block) {
  Pattern pattern = {beat};
  g_autoptr(RsClickTrack) track = rs_click_track_new(RATE, next_beat, &pattern);
  float *samples = g_new(float, RATE);
  for (size_t done = 0; done < RATE; done += block)
    rs_click_track_render(track, samples + done, MIN(block, RATE - done));
  return samples;
}

static void test_blocks_of_any_size_agree(void) {
  RsClickBeat beat = {.tempo = 300, .clicks = 6, .accent = true, .gain = 1};
  g_autofree float *whole = render(beat, RATE);
  g_autofree float *in_pieces = render(beat, 7);
  g_assert_cmpmem(whole, RATE * sizeof(float), in_pieces, RATE * sizeof(float));
}

static float peak_near(const float *samples, double seconds) {
  float peak = 0;
  for (int i = 0; i < RATE / 100; i++)
    peak = fmaxf(peak, fabsf(samples[(int)(seconds * RATE) + i]));
  return peak;
}

static void test_accent_is_loudest_and_subdivision_softest(void) {
  g_autofree float *samples = render((RsClickBeat){120, 2, true, 1}, RATE);
  g_assert_cmpfloat(peak_near(samples, 0), <, 1);
  g_assert_cmpfloat(peak_near(samples, 0), >, 1.3 * peak_near(samples, 0.5));
  g_assert_cmpfloat(peak_near(samples, 0.5), >, 2 * peak_near(samples, 0.25));
  g_assert_cmpfloat(peak_near(samples, 0.25), >, 0.1);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/click/no-drift-in-an-hour", test_no_drift_in_an_hour);
  g_test_add_func("/click/blocks-of-any-size-agree", test_blocks_of_any_size_agree);
  g_test_add_func("/click/accent-is-loudest-and-subdivision-softest",
                  test_accent_is_loudest_and_subdivision_softest);
  return g_test_run();
}
