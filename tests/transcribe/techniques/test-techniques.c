/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/pitch.h"
#include "support/render.h"
#include "transcribe/techniques/technique-follower.h"
#include "transcribe/techniques/techniques.h"

#include <math.h>

#define BEND RS_TECHNIQUE_BEND
#define RELEASE RS_TECHNIQUE_RELEASE
#define HOP 256
/* As the detector has of a note that it is unsure about. */
#define CONFIDENCE 0.55f
#define DETECTOR_DELAY_SECONDS 0.07

static RsNote played(double onset, double offset, int pitch, unsigned techniques) {
  RsNote note = rs_note_make(onset, offset, pitch);
  note.techniques = techniques;
  return note;
}

static RsNote bent(int pitch, float cents, unsigned techniques) {
  RsNote note = played(0.2, 1.4, pitch, techniques);
  const RsBendPoint points[] = {{0, 0}, {0.1f, 0}, {0.25f, cents}, {0.6f, cents}, {0.75f, 0}};
  memcpy(note.bend_points, points, sizeof points);
  note.bend_point_count = techniques & RELEASE ? 5 : 3;
  return note;
}

/* Renders `truth`, and finds the techniques of notes that were `heard` in it. */
static GArray *find_in(const RsNote *truth, size_t count, const RsNote *heard, size_t heard_count,
                       int threads) {
  g_autoptr(RsSignal) signal = rs_render_signal(truth, count);
  GArray *notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
  for (size_t i = 0; i < heard_count; i++) {
    RsNote note = played(heard[i].onset_seconds, heard[i].offset_seconds, heard[i].pitch, 0);
    note.confidence = CONFIDENCE;
    g_array_append_val(notes, note);
  }
  g_assert_true(rs_techniques_find(notes, signal, RS_CONCERT_A_HZ, &(RsJob){threads}, NULL));
  return notes;
}

static void assert_found(const RsNote *truth, size_t count, const RsNote *heard,
                         size_t heard_count) {
  g_autoptr(GArray) notes = find_in(truth, count, heard, heard_count, 1);
  g_assert_cmpuint(notes->len, ==, count);
  for (size_t i = 0; i < count; i++) {
    const RsNote *note = &g_array_index(notes, RsNote, i);
    g_assert_cmpint(note->pitch, ==, truth[i].pitch);
    g_assert_cmphex(note->techniques, ==, truth[i].techniques);
    g_assert_cmpint(rs_note_bend_cents(note), ==, rs_note_bend_cents(&truth[i]));
    g_assert_cmpfloat_with_epsilon(note->onset_seconds, truth[i].onset_seconds, 0.04);
    g_assert_cmpfloat_with_epsilon(note->offset_seconds, truth[i].offset_seconds, 0.08);
  }
}

static void test_bends_of_every_height(void) {
  static const float heights[] = {50, 100, 200, 300};
  for (int i = 0; i < 8; i++) {
    RsNote note = bent(45 + 5 * i, heights[i / 2], i % 2 ? BEND | RELEASE : BEND);
    assert_found(&note, 1, &note, 1);
  }
}

static void test_curve_follows_the_bend(void) {
  RsNote note = bent(62, 200, BEND | RELEASE);
  g_autoptr(GArray) notes = find_in(&note, 1, &note, 1, 1);
  for (int i = 0; i <= 20; i++)
    g_assert_cmpfloat_with_epsilon(rs_note_bend_at(&g_array_index(notes, RsNote, 0), i / 20.0),
                                   rs_note_bend_at(&note, i / 20.0), 20);
}

static void test_bend_under_a_ringing_string(void) {
  RsNote notes[] = {played(0.1, 1.4, 71, 0), bent(62, 200, BEND)};
  assert_found(notes, 2, notes, 2);
}

static unsigned found_in_a_chord_of(size_t count, float cents) {
  RsNote notes[] = {bent(62, cents, BEND), played(0.21, 1.4, 69, 0), played(0.22, 1.4, 77, 0),
                    played(0.23, 1.4, 82, 0)};
  g_autoptr(GArray) found = find_in(notes, count, notes, count, 1);
  return g_array_index(found, RsNote, 0).techniques;
}

static void test_bend_in_a_full_chord(void) {
  g_assert_cmphex(found_in_a_chord_of(3, 200), ==, BEND);
  g_assert_cmphex(found_in_a_chord_of(3, 100), ==, 0);
  g_assert_cmphex(found_in_a_chord_of(4, 200), ==, 0);
}

static void test_run_of_semitones_becomes_one_bend(void) {
  RsNote note = bent(62, 200, BEND | RELEASE);
  RsNote heard[] = {played(0.2, 0.38, 62, 0), played(0.38, 0.46, 63, 0), played(0.46, 1.05, 64, 0),
                    played(1.05, 1.4, 62, 0)};
  assert_found(&note, 1, heard, G_N_ELEMENTS(heard));
}

static void test_note_lost_in_its_bend_goes_on(void) {
  RsNote note = bent(62, 200, BEND | RELEASE);
  RsNote heard = played(0.2, 0.38, 62, 0);
  assert_found(&note, 1, &heard, 1);
}

static void test_string_bent_beforehand(void) {
  RsNote note = played(0.2, 1, 62, RELEASE);
  RsNote heard = played(0.2, 1, 64, 0);
  assert_found(&note, 1, &heard, 1);
}

static void test_vibrato_is_one_note_and_no_bend(void) {
  RsNote note = played(0.2, 1.6, 67, RS_TECHNIQUE_VIBRATO);
  RsNote heard[] = {played(0.2, 0.85, 67, 0), played(0.85, 1.6, 67, 0)};
  assert_found(&note, 1, heard, 2);
  note = bent(67, 200, BEND | RS_TECHNIQUE_VIBRATO);
  assert_found(&note, 1, &note, 1);
}

static void test_slurs_and_slides(void) {
  RsNote notes[] = {played(0.2, 0.45, 60, 0),
                    played(0.45, 0.7, 62, RS_TECHNIQUE_HAMMER),
                    played(0.7, 0.95, 60, RS_TECHNIQUE_PULL),
                    played(1, 1.3, 62, 0),
                    played(1.3, 1.6, 64, RS_TECHNIQUE_SLIDE),
                    played(1.6, 2, 60, RS_TECHNIQUE_SLIDE)};
  assert_found(notes, G_N_ELEMENTS(notes), notes, G_N_ELEMENTS(notes));
}

static void test_slide_is_mended(void) {
  RsNote notes[] = {played(0.2, 0.6, 62, 0), played(0.6, 1.2, 64, RS_TECHNIQUE_SLIDE)};
  RsNote stepped[] = {played(0.2, 0.555, 62, 0), played(0.555, 0.6, 63, 0),
                      played(0.6, 1.2, 64, 0)};
  assert_found(notes, 2, stepped, 3);
  RsNote unbroken = played(0.2, 1.2, 62, 0);
  assert_found(notes, 2, &unbroken, 1);
}

static void test_picked_notes_stay_plain(void) {
  static const int scale[] = {45, 47, 48, 50, 52, 52, 53, 55, 57, 60, 59, 64, 69, 67, 76, 74};
  RsNote notes[G_N_ELEMENTS(scale)];
  for (size_t i = 0; i < G_N_ELEMENTS(scale); i++)
    notes[i] = played(0.2 * (double)(i + 1), 0.2 * (double)(i + 2) - 0.02, scale[i], 0);
  assert_found(notes, G_N_ELEMENTS(notes), notes, G_N_ELEMENTS(notes));
}

static void test_tremolo_is_one_note(void) {
  RsNote note = played(0.2, 1.2, 64, RS_TECHNIQUE_TREMOLO);
  RsNote strokes[14];
  for (int i = 0; i < 14; i++)
    strokes[i] = played(0.2 + i / 14.0, 0.2 + (i + 1) / 14.0, 64, 0);
  assert_found(&note, 1, strokes, 14);
}

static void test_repeated_sixteenths_are_no_tremolo(void) {
  RsNote notes[16];
  for (int i = 0; i < 16; i++)
    notes[i] = played(0.2 + i / 12.0, 0.18 + (i + 1) / 12.0, i < 12 ? 52 : 43 + i, 0);
  assert_found(notes, 16, notes, 16);
}

static void test_fast_strumming_is_no_tremolo(void) {
  RsNote notes[36];
  for (int i = 0; i < 36; i++) {
    int stroke = i / 3;
    notes[i] = played(0.2 + stroke / 14.0, 0.19 + (stroke + 1) / 14.0, 55 + i % 3 * 4, 0);
  }
  assert_found(notes, 36, notes, 36);
}

static void test_any_threads_give_the_same_notes(void) {
  RsNote notes[240];
  for (int i = 0; i < 240; i++) {
    int phrase = i / 20;
    double onset = 0.15 * i + 0.5 * phrase;
    notes[i] = played(onset, onset + 0.15, 57 + i % 2 * 2, i % 2 ? RS_TECHNIQUE_HAMMER : 0);
  }
  g_autoptr(GArray) one = find_in(notes, 240, notes, 240, 1);
  g_autoptr(GArray) three = find_in(notes, 240, notes, 240, 3);
  g_assert_cmpuint(one->len, ==, 240);
  g_assert_cmpuint(three->len, ==, 240);
  for (guint i = 0; i < one->len; i++) {
    g_assert_cmpint(
        rs_note_compare(&g_array_index(one, RsNote, i), &g_array_index(three, RsNote, i)), ==, 0);
    g_assert_cmphex(g_array_index(one, RsNote, i).techniques, ==,
                    g_array_index(three, RsNote, i).techniques);
  }
}

static void test_silence_and_any_pitch_are_safe(void) {
  RsNote heard[RS_MAX_PITCH + 1];
  for (int pitch = 0; pitch <= RS_MAX_PITCH; pitch++)
    heard[pitch] = played(0.1 * pitch, 0.1 * pitch + (pitch % 2 ? 0.1 : 9), pitch, 0);
  g_autoptr(GArray) notes = find_in(NULL, 0, heard, G_N_ELEMENTS(heard), 1);
  g_assert_cmpuint(notes->len, ==, G_N_ELEMENTS(heard));
  g_autoptr(GArray) none = find_in(NULL, 0, NULL, 0, 1);
  g_assert_cmpuint(none->len, ==, 0);
}

typedef struct {
  int reports;
  double highest_cents, last_cents;
} Wheel;

static void turn_wheel(guint32 id, double cents, void *data) {
  Wheel *wheel = data;
  wheel->reports++;
  wheel->highest_cents = fmax(wheel->highest_cents, cents);
  wheel->last_cents = cents;
}

static bool is_due(double seconds, gint64 position) {
  return (gint64)((seconds + DETECTOR_DELAY_SECONDS) * RS_SIGNAL_RATE) / HOP == position / HOP;
}

/* Reports `notes` as late as the detector would, and leaves in them what the follower found. */
static Wheel follow(const RsNote *truth, RsNote *notes, guint count) {
  g_autoptr(GArray) samples = rs_render_notes(truth, count, RS_SIGNAL_RATE);
  g_autoptr(RsSignal) signal = rs_signal_new_recent(RS_TECHNIQUE_FOLLOWER_SECONDS);
  Wheel wheel = {0};
  g_autoptr(RsTechniqueFollower) follower = rs_technique_follower_new(signal, turn_wheel, &wheel);
  for (guint at = 0; at + HOP <= samples->len; at += HOP) {
    rs_signal_append(signal, &g_array_index(samples, float, at), HOP, NULL);
    for (guint i = 0; i < count; i++) {
      notes[i].id = i + 1;
      if (is_due(notes[i].onset_seconds, at))
        g_assert_true(rs_technique_follower_begin(follower, &notes[i], RS_CONCERT_A_HZ));
      if (is_due(notes[i].offset_seconds, at) && !rs_technique_follower_holds(follower, &notes[i]))
        rs_technique_follower_end(follower, &notes[i]);
    }
    rs_technique_follower_advance(follower);
    for (RsNote note; rs_technique_follower_let_go(follower, false, &note);) {
      notes[note.id - 1] = note;
      rs_technique_follower_end(follower, &notes[note.id - 1]);
    }
  }
  return wheel;
}

static void test_live_bend(void) {
  RsNote truth = played(0.2, 1.4, 62, BEND | RELEASE);
  RsNote note = played(0.2, 0.35, 62, 0);
  Wheel wheel = follow(&truth, &note, 1);
  g_assert_cmpfloat_with_epsilon(wheel.highest_cents, 200, 5);
  g_assert_cmpfloat_with_epsilon(wheel.last_cents, 0, 8);
  g_assert_cmphex(note.techniques, ==, BEND | RELEASE);
  g_assert_cmpfloat_with_epsilon(note.offset_seconds, 1.4, 0.08);
}

static void test_live_slur_and_steady_pitch(void) {
  RsNote truth[] = {played(0.2, 0.6, 57, 0), played(0.6, 1, 60, RS_TECHNIQUE_HAMMER)};
  RsNote notes[] = {played(0.2, 0.6, 57, 0), played(0.6, 1, 60, 0)};
  g_assert_cmpint(follow(truth, notes, 2).reports, ==, 0);
  g_assert_cmphex(notes[0].techniques, ==, 0);
  g_assert_cmphex(notes[1].techniques, ==, RS_TECHNIQUE_HAMMER);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/techniques/bends-of-every-height", test_bends_of_every_height);
  g_test_add_func("/techniques/curve-follows-the-bend", test_curve_follows_the_bend);
  g_test_add_func("/techniques/bend-under-a-ringing-string", test_bend_under_a_ringing_string);
  g_test_add_func("/techniques/only-a-wide-bend-counts-in-a-full-chord", test_bend_in_a_full_chord);
  g_test_add_func("/techniques/run-of-semitones-becomes-one-bend",
                  test_run_of_semitones_becomes_one_bend);
  g_test_add_func("/techniques/note-lost-in-its-bend-goes-on", test_note_lost_in_its_bend_goes_on);
  g_test_add_func("/techniques/string-bent-beforehand-is-fretted-lower",
                  test_string_bent_beforehand);
  g_test_add_func("/techniques/vibrato-is-one-note-and-no-bend",
                  test_vibrato_is_one_note_and_no_bend);
  g_test_add_func("/techniques/slurs-and-slides", test_slurs_and_slides);
  g_test_add_func("/techniques/slide-with-a-note-too-many-or-few-is-mended", test_slide_is_mended);
  g_test_add_func("/techniques/picked-notes-stay-plain", test_picked_notes_stay_plain);
  g_test_add_func("/techniques/tremolo-is-one-note", test_tremolo_is_one_note);
  g_test_add_func("/techniques/repeated-sixteenths-are-no-tremolo",
                  test_repeated_sixteenths_are_no_tremolo);
  g_test_add_func("/techniques/fast-strumming-is-no-tremolo", test_fast_strumming_is_no_tremolo);
  g_test_add_func("/techniques/any-threads-give-the-same-notes",
                  test_any_threads_give_the_same_notes);
  g_test_add_func("/techniques/silence-and-any-pitch-are-safe",
                  test_silence_and_any_pitch_are_safe);
  g_test_add_func("/techniques/live-bend-turns-the-wheel-and-is-held", test_live_bend);
  g_test_add_func("/techniques/live-slur-is-found-and-leaves-the-wheel",
                  test_live_slur_and_steady_pitch);
  return g_test_run();
}
