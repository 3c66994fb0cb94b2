/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/note-decoder.h"

#define FRAMES 100

/* What the network is to have said of one pitch, in frames. */
typedef struct {
  int pitch, first, end;
  float settled_onset, early_onset;
} Sound;

static const RsDetectorOptions guitar = {440, 0.5, 6, 40};

static void keep(RsDetected what, const RsNote *note, void *notes) {
  if (what == RS_DETECTED_OFFSET)
    g_array_append_vals(notes, note, 1);
}

static void draw(RsChances *chances, const Sound *sound, int frame, float onset) {
  int row = sound->pitch - RS_NETWORK_LOWEST_PITCH, distance = abs(frame - sound->first);
  if (distance <= 1)
    chances->onset[row] = distance == 0 ? onset : onset / 2;
  if (frame >= sound->first && frame < sound->end)
    chances->sounding[row] = 1;
}

/* The list of sounds ends with a pitch of 0. */
static GArray *decode(RsHead head, RsDetectorOptions options, const Sound *sounds) {
  const RsWeights *weights = rs_weights_get_default(NULL);
  GArray *notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
  g_autoptr(RsNoteDecoder) decoder = rs_note_decoder_new(weights, head, &options, keep, notes);
  gint64 frames = rs_note_decoder_set_length(decoder, FRAMES * RS_SPECTRA_HOP);
  for (int frame = 1; frame <= frames; frame++) {
    RsEvidence evidence = {0};
    for (const Sound *sound = sounds; sound->pitch; sound++) {
      draw(&evidence.early, sound, frame - weights->heads[RS_HEAD_EARLY].delay, sound->early_onset);
      draw(&evidence.settled, sound, frame - weights->heads[head].delay, sound->settled_onset);
    }
    rs_note_decoder_push(decoder, &evidence);
  }
  rs_note_decoder_finish(decoder);
  g_array_sort(notes, rs_note_compare);
  return notes;
}

/* Live: a sure note, and five seconds later another that is softer. */
static guint count_after_a_pause(float softer_decibels, float chance) {
  const RsWeights *weights = rs_weights_get_default(NULL);
  g_autoptr(GArray) notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
  g_autoptr(RsNoteDecoder) decoder =
      rs_note_decoder_new(weights, RS_HEAD_LATE, &guitar, keep, notes);
  for (int frame = 1; frame < 400; frame++) {
    RsEvidence evidence = {.hidden_decibels = frame < 100 ? 0 : -softer_decibels};
    draw(&evidence.settled, &(Sound){64, 20, 50}, frame, 1);
    draw(&evidence.settled, &(Sound){64, 330, 360}, frame, chance);
    rs_note_decoder_push(decoder, &evidence);
  }
  return notes->len;
}

static void test_faint_tail(void) {
  g_assert_cmpuint(count_after_a_pause(20, 0.85f), ==, 2);
  g_assert_cmpuint(count_after_a_pause(50, 0.85f), ==, 1);
  g_assert_cmpuint(count_after_a_pause(50, 1), ==, 2);
}

static void assert_note(const GArray *notes, guint index, int pitch, int first, int end) {
  g_assert_cmpint(index, <, notes->len);
  const RsNote *note = &g_array_index(notes, RsNote, index);
  g_assert_cmpint(note->pitch, ==, pitch);
  g_assert_cmpfloat_with_epsilon(note->onset_seconds / RS_SPECTRA_HOP_SECONDS, first, 0.5);
  g_assert_cmpfloat_with_epsilon(note->offset_seconds / RS_SPECTRA_HOP_SECONDS, end, 1.01);
}

static void test_struck_again(void) {
  g_autoptr(GArray) notes =
      decode(RS_HEAD_FINAL, guitar, (Sound[]){{60, 10, 20, 1}, {60, 20, 999, 1}, {0}});
  g_assert_cmpint(notes->len, ==, 2);
  assert_note(notes, 0, 60, 10, 20);
  assert_note(notes, 1, 60, 20, FRAMES);
}

static void test_bend(void) {
  g_autoptr(GArray) notes =
      decode(RS_HEAD_FINAL, guitar, (Sound[]){{60, 10, 20, 1}, {61, 20, 24}, {62, 24, 50}, {0}});
  g_assert_cmpint(notes->len, ==, 1);
  assert_note(notes, 0, 60, 10, 50);
}

static void test_slur(void) {
  g_autoptr(GArray) notes =
      decode(RS_HEAD_FINAL, guitar, (Sound[]){{60, 10, 20, 1}, {61, 20, 40, 0.8f}, {0}});
  assert_note(notes, 0, 60, 10, 20);
  assert_note(notes, 1, 61, 20, 40);
}

static void test_unstruck(void) {
  g_autoptr(GArray) notes =
      decode(RS_HEAD_FINAL, guitar, (Sound[]){{60, 10, 20, 1}, {67, 30, 60}, {72, 70, 75}, {0}});
  g_assert_cmpint(notes->len, ==, 2);
  assert_note(notes, 1, 67, 29, 60);
}

static void test_late(void) {
  g_autoptr(GArray) notes =
      decode(RS_HEAD_LATE, guitar, (Sound[]){{52, 10, 40, 1, 1}, {64, 10, 40, 1, 0.3f}, {0}});
  g_assert_cmpint(notes->len, ==, 2);
  assert_note(notes, 1, 64, 10, 40);
  g_assert_cmpfloat(g_array_index(notes, RsNote, 0).known_at_seconds, <,
                    g_array_index(notes, RsNote, 1).known_at_seconds);
}

static void test_strings_run_out(void) {
  RsDetectorOptions two_strings = {440, 0.5, 2, 40};
  g_autoptr(GArray) notes = decode(
      RS_HEAD_FINAL, two_strings,
      (Sound[]){{40, 10, 60, 0.7f}, {50, 10, 60, 1}, {55, 10, 60, 0.9f}, {64, 30, 60, 1}, {0}});
  g_assert_cmpint(notes->len, ==, 3);
  assert_note(notes, 0, 50, 10, 30);
  assert_note(notes, 1, 55, 10, 60);
  assert_note(notes, 2, 64, 30, 60);
}

static void test_sensitivity(void) {
  const Sound sounds[] = {{50, 10, 17, 0.25f}, {55, 10, 17, 0.6f}, {60, 10, 17, 1}, {0}};
  for (int step = 0; step < 3; step++) {
    g_autoptr(GArray) notes = decode(RS_HEAD_FINAL, (RsDetectorOptions){440, step / 2.0}, sounds);
    g_assert_cmpint(notes->len, ==, step + 1);
  }
}

static void test_below_instrument(void) {
  g_autoptr(GArray) notes =
      decode(RS_HEAD_FINAL, guitar, (Sound[]){{33, 10, 30, 0.55f}, {38, 10, 30, 1}, {0}});
  g_assert_cmpint(notes->len, ==, 1);
  assert_note(notes, 0, 38, 10, 30);
}

static void test_reviewed(void) {
  const RsWeights *weights = rs_weights_get_default(NULL);
  g_autoptr(GArray) notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
  g_autoptr(RsNoteDecoder) decoder =
      rs_note_decoder_new(weights, RS_HEAD_FINAL, &guitar, keep, notes);
  for (int frame = 1; frame < FRAMES; frame++) {
    int heard = frame - weights->heads[RS_HEAD_FINAL].delay;
    RsEvidence evidence = {0};
    float strengths[RS_NETWORK_PITCHES] = {0};
    draw(&evidence.settled, &(Sound){50, 10, 18}, heard, 0.9f);
    draw(&evidence.settled, &(Sound){60, 10, 18}, heard, 0.1f);
    strengths[50 - RS_NETWORK_LOWEST_PITCH] = heard == 11 ? 0.1f : 0;
    strengths[60 - RS_NETWORK_LOWEST_PITCH] = heard == 11 ? 0.9f : 0;
    rs_note_decoder_push_reviewed(decoder, &evidence, strengths);
  }
  g_assert_cmpint(notes->len, ==, 1);
  assert_note(notes, 0, 60, 10, 18);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/note-decoder/a-pitch-struck-again-is-a-new-note", test_struck_again);
  g_test_add_func("/note-decoder/the-review-overrules-the-network", test_reviewed);
  g_test_add_func("/note-decoder/a-bend-is-one-note", test_bend);
  g_test_add_func("/note-decoder/a-slur-is-two", test_slur);
  g_test_add_func("/note-decoder/a-pitch-that-is-slid-into-is-a-note", test_unstruck);
  g_test_add_func("/note-decoder/a-doubtful-note-waits-for-the-late-head", test_late);
  g_test_add_func("/note-decoder/no-more-notes-than-strings", test_strings_run_out);
  g_test_add_func("/note-decoder/sensitivity-admits-fainter-notes", test_sensitivity);
  g_test_add_func("/note-decoder/a-clear-note-below-the-instrument-is-kept", test_below_instrument);
  g_test_add_func("/note-decoder/a-dying-string-is-not-plucked-again", test_faint_tail);
  return g_test_run();
}
