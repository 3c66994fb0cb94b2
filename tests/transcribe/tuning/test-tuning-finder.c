/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/pitch.h"
#include "support/render.h"
#include "transcribe/tuning/stray-ring.h"
#include "transcribe/tuning/tuning-finder.h"

#include <math.h>

#define CAMPFIRE "320003 x32010 xx0232 022000 x02210 320003 "
#define BARRES "355433 x35553 x57775 x79987 577555 "
#define DROP_RIFF "000xxx 333xxx 000xxx 555xxx 000xxx 666xxx x577xx x02xxx xx0xxx "

static RsInstrument tuned(const char *tuning, int capo) {
  RsInstrument instrument = rs_instrument_standard();
  g_assert_true(rs_instrument_set_tuning(&instrument, tuning, NULL));
  instrument.capo = capo;
  return instrument;
}

/* Strums each shape four times. The take itself is left in standard tuning. */
static RsTake *strum(const char *shapes, RsInstrument instrument) {
  RsTake *take = rs_take_new();
  for (int stroke = 0; shapes[stroke / 4 * 7]; stroke++)
    for (int i = 0; i < 6; i++) {
      char fret = shapes[stroke / 4 * 7 + i];
      if (fret == 'x')
        continue;
      RsNote note = rs_note_make(0.5 * stroke + 0.01 * i, 0.5 * stroke + 0.48,
                                 rs_instrument_pitch_at(&instrument, 6 - i, fret - '0'));
      rs_take_add_note(take, &note);
    }
  return take;
}

static void test_found(void) {
  const struct {
    const char *shapes, *tuning;
    int capo;
  } cases[] = {{CAMPFIRE, "half-step-down"}, {CAMPFIRE, "whole-step-down"},
               {CAMPFIRE, "standard", 1},    {CAMPFIRE, "standard", 3},
               {DROP_RIFF, "drop-d"},        {DROP_RIFF, "drop-c"}};
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    RsInstrument played = tuned(cases[i].tuning, cases[i].capo), found;
    g_autoptr(RsTake) take = strum(cases[i].shapes, played);
    g_assert_true(rs_tuning_find(take, &found));
    g_assert_cmpstr(rs_instrument_find_preset(&found)->id, ==, cases[i].tuning);
    g_assert_cmpint(found.capo, ==, cases[i].capo);
    take->instrument = played;
    g_assert_false(rs_tuning_find(take, &found));
  }
}

static void test_standard(void) {
  const char *const songs[] = {CAMPFIRE, BARRES, ""};
  for (size_t i = 0; i < G_N_ELEMENTS(songs); i++) {
    RsInstrument found;
    g_autoptr(RsTake) take = strum(songs[i], rs_instrument_standard());
    RsNote ghost = rs_note_make(1, 1.1, 38);
    ghost.confidence = 0.6f;
    rs_take_add_note(take, &ghost);
    g_assert_false(rs_tuning_find(take, &found));
  }
}

static void test_back_to_standard(void) {
  RsInstrument found, standard = rs_instrument_standard();
  g_autoptr(RsTake) take = strum(CAMPFIRE, standard);
  take->instrument.capo = 2;
  g_assert_true(rs_tuning_find(take, &found));
  g_assert_true(rs_instrument_equal(&found, &standard));
}

/* A line high on the neck, over open strings that ring 45 dB under it. */
static RsTake *solo(const RsInstrument *played) {
  const int line[] = {65, 68, 70, 72, 75, 72, 70, 68};
  RsTake *take = rs_take_new();
  for (int i = 0; i < 24; i++) {
    RsNote note = rs_note_make(0.3 * i, 0.3 * i + 0.25, line[i % G_N_ELEMENTS(line)]);
    rs_take_add_note(take, &note);
  }
  g_autoptr(GArray) sound =
      rs_render_notes(rs_take_note(take, 0), take->notes->len, RS_SIGNAL_RATE);
  float *samples = &g_array_index(sound, float, 0);
  for (int string = 1; played && string <= played->string_count; string++) {
    double hertz = rs_pitch_to_hertz(rs_instrument_pitch_at(played, string, 0), RS_CONCERT_A_HZ);
    for (guint i = 0; i < sound->len; i++)
      samples[i] += (float)(1e-3 * sin(2 * G_PI * hertz * i / RS_SIGNAL_RATE));
  }
  g_autoptr(RsSignal) signal = rs_signal_new();
  g_assert_true(rs_signal_append(signal, samples, sound->len, NULL));
  rs_stray_ring_measure(take, signal);
  return take;
}

static void test_idle_strings(void) {
  const RsInstrument cases[] = {tuned("standard", 0), tuned("half-step-down", 0),
                                tuned("whole-step-down", 0), tuned("standard", 3)};
  RsInstrument found;
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(RsTake) take = solo(&cases[i]);
    g_assert_cmpint(rs_tuning_find(take, &found), ==, i > 0);
    g_assert_true(rs_instrument_equal(&found, &cases[i]));
  }
  RsInstrument dropped = tuned("drop-c", 0);
  g_autoptr(RsTake) never_low = solo(&dropped);
  g_assert_true(rs_tuning_find(never_low, &found));
  g_assert_cmpstr(rs_instrument_find_preset(&found)->id, ==, "whole-step-down");
  g_autoptr(RsTake) silent = solo(NULL);
  g_assert_false(rs_tuning_find(silent, &found));
}

static void test_missed_notes(void) {
  g_autoptr(RsTake) take = strum(DROP_RIFF, tuned("drop-c", 0));
  g_autoptr(RsSignal) signal = rs_render_signal(rs_take_note(take, 0), take->notes->len);
  for (guint i = take->notes->len; i-- > 0;)
    if (rs_take_note(take, i)->pitch == 36)
      g_array_remove_index(take->notes, i);
  rs_stray_ring_measure(take, signal);
  const int partials[] = {36, 64, 70}; /* its 1st, 5th and 7th */
  for (size_t i = 0; i < G_N_ELEMENTS(partials); i++)
    g_assert_cmpint(take->stray_ring[partials[i]], <, RS_STRAY_RING_FULL / 5);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/tuning-finder/open-chords-and-riffs-give-their-tuning", test_found);
  g_test_add_func("/tuning-finder/barres-and-a-ghost-note-get-no-offer", test_standard);
  g_test_add_func("/tuning-finder/a-capo-that-was-taken-off-is-noticed", test_back_to_standard);
  g_test_add_func("/tuning-finder/idle-strings-give-the-tuning-of-a-solo", test_idle_strings);
  g_test_add_func("/tuning-finder/a-missed-note-is-no-ringing-string", test_missed_notes);
  return g_test_run();
}
