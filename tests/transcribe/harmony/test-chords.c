/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/render.h"
#include "transcribe/harmony/chord-namer.h"
#include "transcribe/harmony/chords.h"
#include "transcribe/harmony/key-finder.h"

#include <math.h>

#define BAR_SECONDS 2.0
#define HOP 256

/* The lowest pitch of each note of a chord, from its bass up. Returns how many. */
static int voice(const char *name, int lowest, int pitches[12]) {
  RsChord chord;
  g_assert_true(rs_chord_parse(name, &chord, NULL));
  int bass = lowest + rs_pitch_class(chord.bass - lowest);
  int count = 0;
  for (int pitch = bass; pitch < bass + 12; pitch++)
    if (rs_chord_pitch_classes(chord) >> pitch % 12 & 1)
      pitches[count++] = pitch;
  return count;
}

static void add(RsTake *take, double onset, double offset, int pitch) {
  RsNote note = rs_note_make(onset, offset, pitch);
  rs_take_add_note(take, &note);
}

/* A bar a chord: four strums, or eight picked notes that ring. */
static RsTake *play(const char *names, bool picked) {
  RsTake *take = rs_take_new();
  g_auto(GStrv) bars = g_strsplit(names, " ", -1);
  for (int bar = 0; bars[bar]; bar++) {
    int pitches[12];
    int count = voice(bars[bar], 43, pitches);
    for (int i = 0; i < (picked ? 8 : 4 * count); i++) {
      int strum = i / count;
      double start = picked ? i / 8.0 : strum / 4.0 + i % count * 0.005;
      double end = picked ? MIN((i + count) / 8.0, 1) : (strum + 0.9) / 4;
      add(take, (bar + start) * BAR_SECONDS, (bar + end) * BAR_SECONDS, pitches[i % count]);
    }
  }
  return take;
}

static RsSignal *render(const RsTake *take) {
  return rs_render_signal(rs_take_note(take, 0), take->notes->len);
}

static void append_name(GString *text, RsChord chord) {
  g_autofree char *name = rs_chord_name(chord, (RsKey){0}, RS_NOTE_NAMES_LETTERS);
  if (chord.quality != RS_CHORD_NONE)
    g_string_append_printf(text, "%s%s", text->len ? " " : "", name);
}

static const RsChordSpan *span(const RsTake *take, guint index) {
  return &g_array_index(take->chords, RsChordSpan, index);
}

static void assert_chords(RsTake *take, const RsSignal *signal, const char *expected) {
  g_assert_true(rs_chords_find(take, signal, &(RsJob){0}, NULL));
  g_autoptr(GString) text = g_string_new(NULL);
  double seconds = 0;
  for (guint i = 0; i < take->chords->len; i++) {
    g_assert_cmpfloat(span(take, i)->start_seconds, ==, seconds);
    seconds = span(take, i)->end_seconds;
    append_name(text, span(take, i)->chord);
  }
  g_assert_cmpfloat(seconds, ==, rs_take_end_seconds(take));
  g_assert_cmpstr(text->str, ==, expected);
}

static void test_every_type(void) {
  for (int i = 12; i < 12 * RS_CHORD_QUALITY_COUNT; i++) {
    g_autofree char *name =
        rs_chord_name((RsChord){i / 12, i % 12, i % 12}, (RsKey){0}, RS_NOTE_NAMES_LETTERS);
    g_autoptr(RsTake) take = play(name, false);
    assert_chords(take, NULL, name);
  }
}

static void test_progression(void) {
  const char *names = "C C/G Am7 Dm G7 Fmaj7 Dsus4 D E5";
  for (int picked = 0; picked < 2; picked++) {
    g_autoptr(RsTake) take = play(names, picked);
    g_autoptr(RsSignal) signal = render(take);
    assert_chords(take, NULL, names);
    assert_chords(take, signal, names);
    g_assert_cmpfloat_with_epsilon(span(take, 3)->start_seconds, 3 * BAR_SECONDS, 0.01);
  }
}

static void test_alternating_bass(void) {
  g_autoptr(RsTake) take = rs_take_new();
  for (int beat = 0; beat < 16; beat++) {
    add(take, beat / 2.0, beat / 2.0 + 0.45, beat % 2 ? 43 : 48);
    for (int i = 0; i < 3; i++)
      add(take, beat / 2.0 + 0.25, beat / 2.0 + 0.45, (const int[]){55, 60, 64}[i]);
  }
  assert_chords(take, NULL, "C");
}

/* Two bars of eighths on a root, under one interval but for another on the backbeat. */
static RsTake *chug(int first, int second) {
  RsTake *take = rs_take_new();
  for (int i = 0; i < 16; i++) {
    add(take, i * 0.25, i * 0.25 + 0.22, 45);
    add(take, i * 0.25, i * 0.25 + 0.22, 45 + (i % 4 == 2 ? second : first));
  }
  return take;
}

static void test_shuffle(void) {
  g_autoptr(RsTake) shuffle = chug(7, 9);
  assert_chords(shuffle, NULL, "A");
  g_autoptr(RsTake) riff = chug(7, 7);
  assert_chords(riff, NULL, "A5");
}

/* Its roots and fifths all lie in E minor seventh. */
static RsTake *play_power_riff(double seconds) {
  RsTake *take = rs_take_new();
  for (int i = 0; i < 8; i++)
    for (int j = 0; j < 3; j++)
      add(take, i * seconds, (i + 0.92) * seconds,
          (const int[]){40, 43, 45, 46}[i % 4] + (const int[]){0, 7, 12}[j]);
  return take;
}

static void test_power_riff(void) {
  for (int eighths = 1; eighths <= 2; eighths++) {
    g_autoptr(RsTake) take = play_power_riff(0.25 * eighths);
    g_autoptr(RsSignal) signal = render(take);
    assert_chords(take, NULL, "E5 G5 A5 B♭5 E5 G5 A5 B♭5");
    assert_chords(take, signal, "E5 G5 A5 B♭5 E5 G5 A5 B♭5");
  }
}

/* A quarter of a second of a root and fifth through a clipping amplifier, heard as one low note. */
static void test_short_power_chord(void) {
  g_autoptr(RsSignal) signal = rs_signal_new();
  for (int i = 0; i < RS_SIGNAL_RATE / 4; i++) {
    double phase = 2 * G_PI * rs_pitch_to_hertz(48, RS_CONCERT_A_HZ) * i / RS_SIGNAL_RATE;
    float sample = 0.3 * tanh(sin(phase) + 0.5 * sin(phase * exp2(7 / 12.0)) + 0.3);
    rs_signal_append(signal, &sample, 1, NULL);
  }
  g_autoptr(RsTake) take = rs_take_new();
  RsNote difference = rs_note_make(0, 0.25, 36);
  difference.confidence = 0.7F;
  rs_take_add_note(take, &difference);
  assert_chords(take, signal, "C5");
}

/* B1 is too low for the guitar, and its second and third partials look like B5. */
static void assert_low_buzz(double decay_seconds, const char *expected) {
  g_autoptr(RsSignal) signal = rs_signal_new();
  for (int i = 0; i < 0.3 * RS_SIGNAL_RATE; i++) {
    double seconds = (double)i / RS_SIGNAL_RATE;
    double phase = 2 * G_PI * rs_pitch_to_hertz(35, RS_CONCERT_A_HZ) * seconds;
    float sample = exp(-seconds / decay_seconds) *
                   (0.1 * sin(phase) + 0.3 * sin(2 * phase) + 0.14 * sin(3 * phase) +
                    0.04 * sin(4 * phase) + 0.03 * sin(5 * phase));
    rs_signal_append(signal, &sample, 1, NULL);
  }
  g_autoptr(RsTake) take = rs_take_new();
  take->duration_seconds = 0.3;
  assert_chords(take, signal, expected);
}

static void test_power_chord_without_notes(void) {
  assert_low_buzz(0.15, "B5");
  assert_low_buzz(INFINITY, "");
}

static void test_late_low_note(void) {
  g_autoptr(RsTake) take = rs_take_new();
  const int pitches[] = {45, 53, 57, 60};
  for (int i = 0; i < 4; i++)
    add(take, 0, 2, pitches[i]);
  add(take, 1.6, 2, 41);
  assert_chords(take, NULL, "F/A");
}

static void test_single_line(void) {
  static const int line[] = {57, 60, 64, 69, 67, 64, 62, 60, 57, 64, 57, 64, 55, 57, 59, 60};
  g_autoptr(RsTake) take = rs_take_new();
  for (int i = 0; i < 16; i++)
    add(take, i * 0.3, i * 0.3 + (i < 15 ? 0.33 : 2), line[i]);
  g_autoptr(RsSignal) signal = render(take);
  assert_chords(take, signal, "");
  g_autoptr(RsTake) empty = rs_take_new();
  assert_chords(empty, NULL, "");
}

/* An organ's sound, and no notes at all. */
static void test_spectrum_alone(void) {
  static const char *const names[] = {"C", "Am/C", "Bdim", "F/C", "Gaug"};
  g_autoptr(RsSignal) signal = rs_signal_new();
  for (size_t bar = 0; bar < G_N_ELEMENTS(names); bar++) {
    int pitches[12];
    int count = voice(names[bar], 55, pitches);
    for (int i = 0; i < BAR_SECONDS * RS_SIGNAL_RATE; i++) {
      float sample = 0;
      for (int partial = 0; partial < 5 * count; partial++) {
        int number = partial % 5 + 1;
        int pitch = pitches[partial / 5];
        double hertz = number * rs_pitch_to_hertz(pitch, RS_CONCERT_A_HZ);
        sample += 0.1 / number * sin(2 * G_PI * hertz * i / RS_SIGNAL_RATE);
      }
      rs_signal_append(signal, &sample, 1, NULL);
    }
  }
  g_autoptr(RsTake) take = rs_take_new();
  take->duration_seconds = (double)rs_signal_length(signal) / RS_SIGNAL_RATE;
  assert_chords(take, signal, "C Am/C Bdim F/C Gaug");
}

static void test_edits_stay(void) {
  g_autoptr(RsTake) take = play("C F G", false);
  RsChordSpan edited = {1, 3, {RS_CHORD_7, 2, 2}, true};
  g_array_append_val(take->chords, edited);
  rs_take_idea(take, 0)->key = (RsKey){3, true};
  rs_take_idea(take, 0)->key_edited = true;
  assert_chords(take, NULL, "C D7 F G");
  g_assert_true(span(take, 1)->edited && span(take, 1)->end_seconds == 3);
  rs_key_find(take);
  g_assert_cmpint(rs_take_idea(take, 0)->key.tonic, ==, 3);
}

static void test_threads_and_cancelling(void) {
  g_autoptr(RsTake) take = play("C F G Am", true);
  g_autoptr(RsSignal) signal = render(take);
  for (guint i = 0; i < 640; i++)
    add(take, rs_take_note(take, i)->onset_seconds + 8, rs_take_note(take, i)->offset_seconds + 8,
        rs_take_note(take, i)->pitch);
  g_autoptr(RsTake) other = rs_take_copy(take);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_cancellable_cancel(cancellable);
  g_assert_false(rs_chords_find(take, signal, &(RsJob){.cancellable = cancellable}, NULL));
  g_assert_cmpuint(take->chords->len, ==, 0);

  g_assert_true(rs_chords_find(take, NULL, &(RsJob){.threads = 1}, NULL));
  g_assert_true(rs_chords_find(other, NULL, &(RsJob){.threads = 3}, NULL));
  g_assert_cmpuint(take->chords->len, ==, 84);
  g_assert_cmpuint(other->chords->len, ==, 84);
  for (guint i = 0; i < take->chords->len; i++)
    g_assert_true(rs_chord_equal(span(take, i)->chord, span(other, i)->chord));
}

static void test_readings(void) {
  g_autoptr(RsTake) take = play("G Am7", false);
  RsChord readings[3];
  g_assert_cmpint(rs_chords_readings(take, 2, 4, readings, 3), ==, 3);
  g_assert_true(rs_chord_equal(readings[0], (RsChord){RS_CHORD_MINOR_7, 9, 9}));
  g_assert_true(rs_chord_equal(readings[1], (RsChord){RS_CHORD_MINOR, 9, 9}));
  g_assert_true(rs_chord_equal(readings[2], (RsChord){RS_CHORD_6, 0, 9}));
  g_assert_cmpint(rs_chords_readings(take, 5, 6, readings, 2), ==, 0);
}

static void test_keys(void) {
  static const char *const cases[][2] = {
      {"G D Em C G", "G:major"},           {"Am F C G Am", "A:minor"}, {"Dm7 G7 Cmaj7", "C:major"},
      {"A7 A7 D7 A7 E7 D7 A7", "A:major"}, {"Cm Fm G7 Cm", "C:minor"}, {"E5 G5 A5 E5", "E:minor"},
      {"Eb Ab Bb7 Eb", "Eb:major"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(RsTake) take = play(cases[i][0], false);
    rs_chords_find(take, NULL, NULL, NULL);
    rs_key_find(take);
    g_autofree char *key = rs_key_format(rs_take_idea(take, 0)->key);
    g_assert_cmpstr(key, ==, cases[i][1]);
  }
}

/* The line suits C major and A minor alike, so its last note decides. */
static void test_key_ignores_dead_notes(void) {
  for (int pitch = 48; pitch < 60; pitch++) {
    g_autoptr(RsTake) take = rs_take_new();
    const int line[] = {48, 50, 52, 55, 57, 52, 57, 55, 48, 57};
    for (size_t i = 0; i < G_N_ELEMENTS(line); i++)
      add(take, 0.5 * i, 0.5 * i + 0.4, line[i]);
    rs_key_find(take);
    RsKey key = rs_take_idea(take, 0)->key;
    add(take, 4.8, 4.85, pitch);
    rs_take_note(take, take->notes->len - 1)->techniques = RS_TECHNIQUE_DEAD;
    rs_key_find(take);
    g_assert_true(rs_key_equal(rs_take_idea(take, 0)->key, key));
  }
}

/* Tells the namer of what happened in the hop before a time. */
static void report_notes(RsChordNamer *namer, const RsTake *take, double seconds) {
  const double hop = (double)HOP / RS_SIGNAL_RATE;
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    if (note->onset_seconds < seconds && note->onset_seconds >= seconds - hop)
      rs_chord_namer_begin_note(namer, note);
    if (note->offset_seconds < seconds && note->offset_seconds >= seconds - hop)
      rs_chord_namer_end_note(namer, note);
  }
}

static void test_live(void) {
  const double detector_delay = 0.0801;
  g_autoptr(RsTake) take = play("C Am7 F G7", false);
  g_autoptr(RsSignal) whole = render(take);
  g_autoptr(RsSignal) recent = rs_signal_new_recent(RS_CHORD_NAMER_SECONDS);
  g_autoptr(RsChordNamer) namer = rs_chord_namer_new();
  g_autoptr(GString) text = g_string_new(NULL);
  RsChord readings[3];
  for (int first = 0, bar = 0; first < 6 * BAR_SECONDS * RS_SIGNAL_RATE; first += HOP) {
    float samples[HOP];
    rs_signal_read(whole, first, HOP, samples);
    rs_signal_append(recent, samples, HOP, NULL);
    double seconds = (double)(first + HOP) / RS_SIGNAL_RATE;
    report_notes(namer, take, seconds - detector_delay);
    if (!rs_chord_namer_update(namer, recent, RS_CONCERT_A_HZ) ||
        rs_chord_namer_read(namer, readings, 3) != 3)
      continue;
    append_name(text, readings[0]);
    g_assert_cmpfloat_with_epsilon(rs_chord_namer_get_start(namer), bar * BAR_SECONDS, 0.05);
    g_assert_cmpfloat(seconds, <, bar * BAR_SECONDS + 0.7);
    bar++;
  }
  g_assert_cmpstr(text->str, ==, "C Am7 F G7");
  g_assert_cmpint(rs_chord_namer_read(namer, readings, 3), ==, 0);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_set_nonfatal_assertions();
  g_test_add_func("/chords/every-type-on-every-root", test_every_type);
  g_test_add_func("/chords/strums-and-arpeggios-get-one-name", test_progression);
  g_test_add_func("/chords/an-alternating-bass-is-no-inversion", test_alternating_bass);
  g_test_add_func("/chords/a-shuffle-is-major-and-bare-fifths-are-not", test_shuffle);
  g_test_add_func("/chords/a-short-power-chord-has-a-name", test_short_power_chord);
  g_test_add_func("/chords/a-muted-fifth-needs-no-notes-but-hum-is-none",
                  test_power_chord_without_notes);
  g_test_add_func("/chords/a-late-low-note-does-not-undo-an-inversion", test_late_low_note);
  g_test_add_func("/chords/a-single-line-has-none", test_single_line);
  g_test_add_func("/chords/the-spectrum-alone-names-an-organ-s", test_spectrum_alone);
  g_test_add_func("/chords/edits-stay", test_edits_stay);
  g_test_add_func("/chords/threads-agree-and-cancelling-is-harmless", test_threads_and_cancelling);
  g_test_add_func("/chords/other-readings", test_readings);
  g_test_add_func("/chords/live-names-come-soon-and-hold", test_live);
  g_test_add_func("/chords/each-power-chord-of-a-riff-is-named", test_power_riff);
  g_test_add_func("/key/follows-the-progression", test_keys);
  g_test_add_func("/key/ignores-dead-notes", test_key_ignores_dead_notes);
  return g_test_run();
}
