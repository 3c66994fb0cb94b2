/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/pitch.h"
#include "support/partial.h"
#include "support/render.h"
#include "synth/demo-riff.h"
#include "synth/synth.h"

#include <math.h>

#define RATE 44100
#define SPAN_SECONDS 0.04

static const float *at(const GArray *samples, double seconds) {
  return &g_array_index(samples, float, (int)(seconds * RATE));
}

static double cents_at(const GArray *samples, double seconds, int pitch) {
  return rs_partial_cents(at(samples, seconds - SPAN_SECONDS / 2), (size_t)(SPAN_SECONDS * RATE),
                          RATE, rs_pitch_to_hertz(pitch, RS_CONCERT_A_HZ), 300);
}

static double peak(const float *samples, size_t count) {
  double highest = 0;
  for (size_t i = 0; i < count; i++) {
    g_assert_true(isfinite(samples[i]));
    highest = fmax(highest, fabsf(samples[i]));
  }
  return highest;
}

static RsNote played(double onset, double offset, int pitch, unsigned techniques) {
  RsNote note = rs_note_make(onset, offset, pitch);
  note.techniques = techniques;
  return note;
}

/* How much of its first peak a note has left at a time. */
static double left_at(unsigned techniques, double seconds) {
  RsNote note = played(0, 1, 45, techniques);
  g_autoptr(GArray) samples = rs_render_notes(&note, 1, RATE);
  return peak(at(samples, seconds), RATE / 50) / peak(at(samples, 0), RATE / 50);
}

static void test_muted_notes_die_early(void) {
  g_assert_cmpfloat(left_at(0, 0.3), >, 0.25);
  g_assert_cmpfloat(left_at(RS_TECHNIQUE_HARMONIC, 0.3), >, 0.25);
  g_assert_cmpfloat(left_at(RS_TECHNIQUE_MUTE, 0.06), >, 0.2);
  g_assert_cmpfloat(left_at(RS_TECHNIQUE_MUTE, 0.3), <, 0.05);
  g_assert_cmpfloat(left_at(RS_TECHNIQUE_DEAD, 0.06), <, 0.01);
}

static void test_note_starts_and_stops_on_time(void) {
  RsNote note = played(0.5, 1, 57, 0);
  g_autoptr(GArray) samples = rs_render_notes(&note, 1, RATE);
  g_assert_cmpfloat(peak(at(samples, 0), RATE / 2), ==, 0);
  g_assert_cmpfloat(peak(at(samples, 0.5), RATE / 500), >, 0.05);
  g_assert_cmpfloat(peak(at(samples, 0.95), RATE / 50), >, 0.02);
  g_assert_cmpfloat(peak(at(samples, 1.15), RATE / 4), ==, 0);
}

static void test_bend_follows_its_curve(void) {
  RsNote note = played(0, 2, 62, RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE);
  g_autoptr(GArray) samples = rs_render_notes(&note, 1, RATE);
  for (int i = 1; i < 10; i++)
    g_assert_cmpfloat_with_epsilon(cents_at(samples, i * 0.2, 62), rs_note_bend_at(&note, i * 0.1),
                                   5);
}

static void test_vibrato_wavers(void) {
  RsNote note = played(0, 1, 69, RS_TECHNIQUE_VIBRATO);
  g_autoptr(GArray) samples = rs_render_notes(&note, 1, RATE);
  double lowest = INFINITY;
  double highest = -INFINITY;
  for (int i = 0; i < 12; i++) {
    double cents = cents_at(samples, 0.4 + 0.02 * i, 69);
    lowest = fmin(lowest, cents);
    highest = fmax(highest, cents);
  }
  g_assert_cmpfloat_with_epsilon(lowest, 0, 8);
  g_assert_cmpfloat_with_epsilon(highest, 55, 8);
}

static void test_slide_passes_between_its_notes(void) {
  RsNote notes[] = {played(0, 0.5, 64, 0), played(0.5, 1, 66, RS_TECHNIQUE_SLIDE)};
  g_autoptr(GArray) samples = rs_render_notes(notes, 2, RATE);
  g_assert_cmpfloat_with_epsilon(cents_at(samples, 0.3, 64), 0, 2);
  g_assert_cmpfloat_with_epsilon(cents_at(samples, 0.478, 64), 100, 10);
  g_assert_cmpfloat_with_epsilon(cents_at(samples, 0.6, 64), 200, 2);
}

static double treble_at(const GArray *samples, double seconds) {
  const float *from = at(samples, seconds);
  double energy = 0;
  for (int i = 0; i < RATE / 100; i++)
    energy += pow(from[i + 1] - 2 * from[i] + from[i - 1], 2);
  return energy;
}

static void test_hammer_on_has_no_pick(void) {
  RsNote notes[] = {played(0.1, 0.5, 57, 0), played(0.5, 1, 59, RS_TECHNIQUE_HAMMER)};
  g_autoptr(GArray) samples = rs_render_notes(notes, 2, RATE);
  g_assert_cmpfloat_with_epsilon(cents_at(samples, 0.55, 59), 0, 3);
  g_assert_cmpfloat(treble_at(samples, 0.51), <, treble_at(samples, 0.11) / 4);
}

static void test_tremolo_keeps_picking(void) {
  RsNote note = played(0, 2, 64, RS_TECHNIQUE_TREMOLO);
  g_autoptr(GArray) samples = rs_render_notes(&note, 1, RATE);
  g_assert_cmpfloat(peak(at(samples, 1.8), RATE / 10), >, 0.7 * peak(at(samples, 0), RATE / 10));
}

static void test_any_blocks_give_the_same_sound(void) {
  g_autoptr(RsTake) take = rs_demo_riff_new();
  g_autoptr(GArray) whole = rs_render_notes(rs_take_note(take, 0), take->notes->len, RATE);
  g_autoptr(RsSynth) synth =
      rs_synth_new(rs_take_note(take, 0), take->notes->len, RATE, RS_CONCERT_A_HZ);
  g_autofree float *parts = g_new(float, whole->len);
  rs_synth_render(synth, parts, RATE);
  rs_synth_seek(synth, 0);
  for (size_t done = 0, size = 1; done < whole->len; done += size, size = size * 7 % 1013)
    rs_synth_render(synth, parts + done, MIN(size, whole->len - done));
  g_assert_cmpmem(parts, whole->len * sizeof(float), whole->data, whole->len * sizeof(float));
  g_assert_cmpfloat(peak(parts, whole->len), >, 0.3);
}

static void test_seek_lands_in_a_note(void) {
  RsNote notes[] = {played(0, 1, 50, 0), played(1, 3, 69, 0)};
  g_autoptr(RsSynth) synth = rs_synth_new(notes, 2, RATE, 432);
  float samples[RATE / 10];
  rs_synth_seek(synth, 2 * RATE);
  rs_synth_render(synth, samples, RATE / 10);
  g_assert_cmpint(rs_synth_get_position(synth), ==, 2 * RATE + RATE / 10);
  g_assert_cmpfloat_with_epsilon(rs_partial_cents(samples, RATE / 10, RATE, 432, 60), 0, 1);
}

static void test_every_pitch_at_once_does_not_clip(void) {
  RsNote notes[RS_MAX_PITCH + 1];
  for (int pitch = 0; pitch <= RS_MAX_PITCH; pitch++) {
    notes[pitch] = played(pitch % 8 * 0.05, pitch % 3 * 0.3, pitch, (unsigned)pitch);
    notes[pitch].velocity = 127;
  }
  g_autoptr(GArray) samples = rs_render_notes(notes, G_N_ELEMENTS(notes), 8000);
  g_assert_cmpfloat(peak(at(samples, 0), samples->len), <, 1);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/synth/note-starts-and-stops-on-time", test_note_starts_and_stops_on_time);
  g_test_add_func("/synth/bend-follows-its-curve", test_bend_follows_its_curve);
  g_test_add_func("/synth/vibrato-wavers", test_vibrato_wavers);
  g_test_add_func("/synth/slide-passes-between-its-notes", test_slide_passes_between_its_notes);
  g_test_add_func("/synth/muted-and-dead-notes-die-early", test_muted_notes_die_early);
  g_test_add_func("/synth/hammer-on-has-no-pick", test_hammer_on_has_no_pick);
  g_test_add_func("/synth/tremolo-keeps-picking", test_tremolo_keeps_picking);
  g_test_add_func("/synth/any-blocks-give-the-same-sound", test_any_blocks_give_the_same_sound);
  g_test_add_func("/synth/seek-lands-in-a-note", test_seek_lands_in_a_note);
  g_test_add_func("/synth/every-pitch-at-once-does-not-clip",
                  test_every_pitch_at_once_does_not_clip);
  return g_test_run();
}
