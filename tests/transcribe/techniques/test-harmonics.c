/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/pitch.h"
#include "support/render.h"
#include "transcribe/techniques/harmonics.h"

#include <math.h>

#define SAMPLES ((size_t)8 * RS_SIGNAL_RATE)
#define PARTIALS 24
#define INHARMONICITY 6e-5
#define RING_SECONDS 1.5

/* An open string that is plucked, and touched at a node of `partial` then or later. */
typedef struct {
  double onset_seconds;
  int open_pitch;
  int partial; /* 1 when it is never touched, and 0 when it is stopped altogether */
  double touch_seconds;
} Pluck;

/* A stiff string's partials. Those that the finger damps fall within 20 ms to a faint ring. */
static void add_pluck(float *samples, const Pluck *pluck) {
  float *start = samples + (int)(pluck->onset_seconds * RS_SIGNAL_RATE);
  for (int k = 1; k <= PARTIALS; k++) {
    double hertz =
        k * rs_pitch_to_hertz(pluck->open_pitch, RS_CONCERT_A_HZ) * sqrt(1 + INHARMONICITY * k * k);
    double level = 0.2 * sin(0.11 * G_PI * k) / pow(k, 1.5);
    bool damped = pluck->partial == 0 || k % pluck->partial != 0;
    for (int i = 0; i < RING_SECONDS * RS_SIGNAL_RATE && hertz < 5000; i++) {
      double seconds = (double)i / RS_SIGNAL_RATE;
      double touched = damped ? fmax(seconds - pluck->touch_seconds, 0) : 0;
      start[i] +=
          (float)(level * exp(-seconds * (0.5 + hertz / 1000)) * (0.01 + exp(-touched / 0.015)) *
                  fmin((RING_SECONDS - seconds) / 0.02, 1) * sin(2 * G_PI * hertz * seconds));
    }
  }
}

static RsSignal *play(const Pluck *plucks, size_t count) {
  g_autofree float *samples = g_new(float, SAMPLES);
  g_autoptr(GRand) noise = g_rand_new_with_seed(1);
  for (size_t i = 0; i < SAMPLES; i++)
    samples[i] = (float)g_rand_double_range(noise, -1e-4, 1e-4);
  for (size_t i = 0; i < count; i++)
    add_pluck(samples, &plucks[i]);
  RsSignal *signal = rs_signal_new();
  g_assert_true(rs_signal_append(signal, samples, SAMPLES, NULL));
  return signal;
}

/* `expected` has each note's pitch, and for a harmonic its string and fret. (transfer full) */
static GArray *assert_marked(const RsSignal *signal, const RsNote *heard, guint count,
                             const char *tuning, const char *expected) {
  RsInstrument instrument = rs_instrument_standard();
  g_assert_true(rs_instrument_set_tuning(&instrument, tuning, NULL));
  GArray *notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
  g_array_append_vals(notes, heard, count);
  rs_harmonics_mark(notes, signal, &instrument, RS_CONCERT_A_HZ);
  g_autoptr(GString) written = g_string_new(NULL);
  for (guint i = 0; i < notes->len; i++) {
    const RsNote *note = &g_array_index(notes, RsNote, i);
    g_string_append_printf(written, "%s%d", i ? " " : "", note->pitch);
    if (note->techniques & RS_TECHNIQUE_HARMONIC)
      g_string_append_printf(written, "=%d<%d>", note->string, note->fret);
  }
  g_assert_cmpstr(written->str, ==, expected);
  return notes;
}

#define ASSERT_MARKED(signal, heard, tuning, expected)                                             \
  g_array_unref(assert_marked(signal, heard, G_N_ELEMENTS(heard), tuning, expected))

static RsNote ringing(double onset_seconds, int pitch) {
  return rs_note_make(onset_seconds, onset_seconds + RING_SECONDS, pitch);
}

/* A4 is a harmonic of two strings, and only the leak tells which was played. */
static void test_strings_and_frets(void) {
  const Pluck plucks[] = {{0.5, 55, 2}, {2, 50, 3}, {3.5, 45, 4}, {5, 59, 3}};
  g_autoptr(RsSignal) signal = play(plucks, G_N_ELEMENTS(plucks));
  const RsNote heard[] = {ringing(0.5, 67), ringing(2, 69), ringing(3.5, 69), ringing(5, 78)};
  ASSERT_MARKED(signal, heard, "standard", "67=3<12> 69=4<7> 69=5<5> 78=2<7>");
}

static void test_tuning(void) {
  const Pluck plucks[] = {{0.5, 54, 2}, {2, 49, 3}, {3.5, 58, 3}};
  g_autoptr(RsSignal) signal = play(plucks, G_N_ELEMENTS(plucks));
  const RsNote heard[] = {ringing(0.5, 66), ringing(2, 68), ringing(3.5, 77)};
  ASSERT_MARKED(signal, heard, "half-step-down", "66=3<12> 68=4<7> 77=2<7>");
  ASSERT_MARKED(signal, heard, "standard", "66 68 77");
}

static void test_fretted_notes(void) {
  const RsNote heard[] = {ringing(0.5, 67), ringing(1, 69),   ringing(1.5, 62),
                          ringing(2, 78),   ringing(2.5, 50), ringing(3, 55)};
  g_autoptr(RsSignal) signal = rs_render_signal(heard, G_N_ELEMENTS(heard));
  ASSERT_MARKED(signal, heard, "standard", "67 69 62 78 50 55");
}

static void test_leak(void) {
  const Pluck plucks[] = {{0.5, 55, 3}, {2, 50, 3}, {3.5, 45, 3}};
  g_autoptr(RsSignal) signal = play(plucks, G_N_ELEMENTS(plucks));
  const RsNote heard[] = {rs_note_make(0.5, 0.6, 55), ringing(0.5, 74), rs_note_make(2, 2.2, 50),
                          ringing(3.5, 64)};
  g_autoptr(GArray) notes =
      assert_marked(signal, heard, G_N_ELEMENTS(heard), "standard", "74=3<7> 69=4<7> 64=5<7>");
  g_assert_cmpfloat_with_epsilon(g_array_index(notes, RsNote, 1).offset_seconds, 3.5, 0.1);
}

static void test_touch(void) {
  g_autoptr(RsSignal) signal = play(&(Pluck){0.5, 50, 2, 0.5}, 1);
  const RsNote missed[] = {rs_note_make(0.5, 1, 50)}, held[] = {ringing(0.5, 50)};
  const RsNote late[] = {rs_note_make(0.5, 1, 50), rs_note_make(1.2, 2, 62)};
  ASSERT_MARKED(signal, missed, "standard", "50 62=4<12>");
  ASSERT_MARKED(signal, late, "standard", "50 62=4<12>");
  g_autoptr(GArray) notes = assert_marked(signal, held, 1, "standard", "50 62=4<12>");
  g_assert_cmpfloat_with_epsilon(g_array_index(notes, RsNote, 0).offset_seconds, 1, 0.05);
  g_assert_cmpfloat_with_epsilon(g_array_index(notes, RsNote, 1).onset_seconds, 1, 0.05);
  g_assert_cmpfloat_with_epsilon(g_array_index(notes, RsNote, 1).offset_seconds, 2, 0.1);
}

static void test_octave_is_no_touch(void) {
  const Pluck plucks[] = {{0.5, 50, 0, 0.5}, {1, 62, 1}};
  g_autoptr(RsSignal) signal = play(plucks, G_N_ELEMENTS(plucks));
  const RsNote heard[] = {rs_note_make(0.5, 1, 50), ringing(1, 62)};
  ASSERT_MARKED(signal, heard, "standard", "50 62");
}

static void test_silence(void) {
  g_autoptr(RsSignal) signal = rs_signal_new();
  const RsNote heard[] = {ringing(0, 50), ringing(0, 127)};
  ASSERT_MARKED(signal, heard, "standard", "50 127");
  g_array_unref(assert_marked(signal, heard, 0, "standard", ""));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/harmonics/get-their-strings-and-frets", test_strings_and_frets);
  g_test_add_func("/harmonics/follow-the-tuning", test_tuning);
  g_test_add_func("/harmonics/fretted-notes-of-the-same-pitches-are-not-marked",
                  test_fretted_notes);
  g_test_add_func("/harmonics/the-open-string-s-leak-is-no-note", test_leak);
  g_test_add_func("/harmonics/a-ringing-string-that-is-touched-becomes-one", test_touch);
  g_test_add_func("/harmonics/a-leap-of-an-octave-is-no-touch", test_octave_is_no_touch);
  g_test_add_func("/harmonics/silence-has-none", test_silence);
  return g_test_run();
}
