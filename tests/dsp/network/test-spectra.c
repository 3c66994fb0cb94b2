/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/network/spectra.h"

#include <math.h>

#define A4_BIN ((69 - RS_SPECTRA_LOWEST_PITCH) * RS_SPECTRA_BINS_PER_SEMITONE)
#define HOPS 30

typedef struct {
  double hertz, amplitude, offset;
  int flip_hop; /* where its phase turns over, as when a string is struck again; 0 for never */
} Tone;

static void push_tone(RsSpectra *spectra, Tone tone, int hop) {
  float samples[RS_SPECTRA_HOP];
  double amplitude = tone.flip_hop && hop >= tone.flip_hop ? -tone.amplitude : tone.amplitude;
  for (int i = 0; i < RS_SPECTRA_HOP; i++) {
    double seconds = (double)(hop * RS_SPECTRA_HOP + i) / RS_SIGNAL_RATE;
    samples[i] = tone.offset + amplitude * sin(2 * G_PI * tone.hertz * seconds);
  }
  rs_spectra_push(spectra, samples);
}

static RsSpectraFrame last_frame(Tone tone, double reference_hz) {
  g_autoptr(RsSpectra) spectra = rs_spectra_new(reference_hz);
  RsSpectraFrame frame;
  for (int hop = 0; hop < HOPS; hop++) {
    push_tone(spectra, tone, hop);
    rs_spectra_compute(spectra, &frame);
  }
  return frame;
}

static void test_axis(void) {
  const double references[] = {403, 440, 480};
  for (size_t i = 0; i < G_N_ELEMENTS(references); i++) {
    RsSpectraFrame frame = last_frame((Tone){references[i], 0.5}, references[i]);
    for (int bin = 0; bin < RS_SPECTRA_BINS; bin++)
      if (bin != A4_BIN)
        g_assert_cmpint(frame.values[bin][RS_VIEW_LONG], <, frame.values[A4_BIN][RS_VIEW_LONG]);
    g_assert_cmpfloat_with_epsilon(rs_spectra_frame_decibels(&frame, 69), 3, 1.5);
  }
}

static void test_gain(void) {
  RsSpectraFrame loud = last_frame((Tone){440, 0.5}, 440);
  RsSpectraFrame quiet = last_frame((Tone){440, 0.005, 0.2}, 440);
  for (int bin = 0; bin < RS_SPECTRA_BINS; bin++)
    for (int view = 0; view < RS_VIEW_COUNT; view++)
      g_assert_cmpint(abs(loud.values[bin][view] - quiet.values[bin][view]), <=, 2);
}

static void test_surprise(void) {
  RsSpectraFrame steady = last_frame((Tone){440, 0.5}, 440);
  RsSpectraFrame struck = last_frame((Tone){440, 0.5, 0, HOPS - 2}, 440);
  g_assert_cmpint(steady.values[A4_BIN][RS_VIEW_SURPRISE], <, 20);
  g_assert_cmpint(struck.values[A4_BIN][RS_VIEW_SURPRISE], >, 150);
}

static void test_memory(void) {
  g_autoptr(RsSpectra) whole = rs_spectra_new(440), piece = rs_spectra_new(440);
  RsSpectraFrame frames[2];
  for (int hop = 0; hop < HOPS; hop++)
    push_tone(whole, (Tone){200, 1}, hop);
  for (int hop = 0; hop < RS_SPECTRA_MEMORY_HOPS; hop++)
    for (int i = 0; i < 2; i++) {
      push_tone(i ? whole : piece, (Tone){330, 0.01}, hop);
      rs_spectra_compute(i ? whole : piece, &frames[i]);
    }
  g_assert_cmpmem(frames[0].values, sizeof frames[0].values, frames[1].values,
                  sizeof frames[1].values);
}

static void test_not_numbers(void) {
  const double faults[] = {NAN, INFINITY, 1e30};
  static const RsSpectraFrame silence;
  for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
    RsSpectraFrame frame = last_frame((Tone){.offset = faults[i]}, 440);
    g_assert_cmpmem(frame.values, sizeof frame.values, silence.values, sizeof silence.values);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/spectra/the-axis-follows-the-reference", test_axis);
  g_test_add_func("/spectra/gain-and-offset-change-nothing", test_gain);
  g_test_add_func("/spectra/only-a-new-pluck-is-a-surprise", test_surprise);
  g_test_add_func("/spectra/the-distant-past-is-forgotten", test_memory);
  g_test_add_func("/spectra/what-is-not-a-number-is-silence", test_not_numbers);
  return g_test_run();
}
