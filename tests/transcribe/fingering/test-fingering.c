/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "places.h"

#define GAP_SECONDS 0.25
#define STRUM_SECONDS 0.015

/* The pitches end with 0. */
static RsTake *play(const int *pitches, double gap_seconds, double seconds) {
  RsTake *take = rs_take_new();
  for (int i = 0; pitches[i]; i++)
    add(take, i * gap_seconds, seconds, pitches[i]);
  return take;
}

#define LINE(...) play((const int[]){__VA_ARGS__, 0}, GAP_SECONDS, GAP_SECONDS)
#define CHORD(...) play((const int[]){__VA_ARGS__, 0}, STRUM_SECONDS, 1)

static void pin(RsTake *take, guint index, int string) {
  rs_take_note(take, index)->string = string;
  rs_take_note(take, index)->edited |= RS_EDITED_STRING;
}

static void finger_live(RsTake *take) {
  g_autoptr(RsFingerer) fingerer = rs_fingerer_new(&take->instrument, NULL, NULL, move_note, take);
  for (guint i = 0, ended = 0; i < take->notes->len; i++) {
    RsNote *note = rs_take_note(take, i);
    while (rs_take_note(take, ended)->offset_seconds <= note->onset_seconds)
      rs_fingerer_end_note(fingerer, rs_take_note(take, ended++));
    rs_fingerer_begin_note(fingerer, note);
  }
}

typedef void (*Finger)(RsTake *take);

static void test_open_chords(const void *finger) {
  struct {
    RsTake *take;
    const char *places;
  } chords[] = {
      {CHORD(48, 52, 55, 60, 64), "5:3 4:2 3:0 2:1 1:0"},
      {CHORD(43, 47, 50, 55, 59, 67), "6:3 5:2 4:0 3:0 2:0 1:3"},
      {CHORD(64, 60, 57, 52, 45), "1:0 2:1 3:2 4:2 5:0"},
      {CHORD(50, 57, 62, 66), "4:0 3:2 2:3 1:2"},
      {CHORD(40, 47, 52, 56, 59, 64), "6:0 5:2 4:2 3:1 2:0 1:0"},
      {CHORD(45, 52, 57, 61, 64, 69), "6:5 5:7 4:7 3:6 2:5 1:5"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(chords); i++) {
    (*(const Finger *)finger)(chords[i].take);
    assert_places(chords[i].take, chords[i].places);
    rs_take_free(chords[i].take);
  }
}

static void test_capo(const void *finger) {
  g_autoptr(RsTake) take = CHORD(51, 55, 58, 63, 67);
  take->instrument.capo = 3;
  (*(const Finger *)finger)(take);
  assert_places(take, "5:3 4:2 3:0 2:1 1:0");
}

static void test_unplayable(const void *finger) {
  g_autoptr(RsTake) take = LINE(30, 40, 100);
  (*(const Finger *)finger)(take);
  assert_places(take, "0:0 6:0 0:0");
  g_assert_cmpint(rs_take_note(take, 0)->pitch, ==, 30);

  g_autoptr(RsTake) crowded = CHORD(40, 42);
  (*(const Finger *)finger)(crowded);
  assert_places(crowded, "6:0 0:0");
}

/* Adds a shape that a hand can hold, and returns how many notes it has. */
static guint add_shape(RsTake *take, GRand *random, double onset) {
  const RsInstrument *instrument = &take->instrument;
  int position = g_rand_int_range(random, 1, rs_instrument_last_fret(instrument) - 2);
  guint before = take->notes->len;
  for (int string = 1; string <= instrument->string_count; string++)
    if (g_rand_boolean(random))
      add(take, onset + g_rand_double(random) * STRUM_SECONDS, 0.4,
          rs_instrument_pitch_at(instrument, string, position + g_rand_int_range(random, 0, 4)));
  return take->notes->len - before;
}

static void assert_playable(const RsTake *take, guint first, guint count) {
  unsigned strings = 0;
  int low = RS_MAX_FRETS;
  int high = 0;
  for (guint i = first; i < first + count; i++) {
    const RsNote *note = rs_take_note(take, i);
    g_assert_cmpint(rs_instrument_fret_for(&take->instrument, note->string, note->pitch), ==,
                    note->fret);
    g_assert_false(strings & 1U << note->string);
    strings |= 1U << note->string;
    low = note->fret ? MIN(low, note->fret) : low;
    high = MAX(high, note->fret);
  }
  g_assert_cmpint(high - low, <=, 6);
}

static void test_any_instrument(const void *finger) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  size_t preset_count = 0;
  const RsTuningPreset *presets = rs_tuning_presets(&preset_count);
  for (size_t preset = 0; preset <= preset_count; preset++) {
    g_autoptr(RsTake) take = rs_take_new();
    const char *tuning = preset < preset_count ? presets[preset].id : "G4,C4,E4,A4";
    g_assert_true(rs_instrument_set_tuning(&take->instrument, tuning, NULL));
    take->instrument.capo = (int)preset % 3;
    take->instrument.frets = g_rand_int_range(random, 12, 25);
    guint sizes[150];
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++)
      sizes[i] = add_shape(take, random, (double)i / 2);
    (*(const Finger *)finger)(take);
    for (guint i = 0, first = 0; i < G_N_ELEMENTS(sizes); first += sizes[i++])
      assert_playable(take, first, sizes[i]);
  }
}

static void test_techniques(const void *finger) {
  g_autoptr(RsTake) take = LINE(57, 62, 57, 60, 65, 62, 64);
  rs_take_note(take, 1)->techniques = RS_TECHNIQUE_SLIDE;
  rs_take_note(take, 4)->techniques = RS_TECHNIQUE_HAMMER;
  rs_take_note(take, 5)->techniques = RS_TECHNIQUE_PULL;
  rs_take_note(take, 6)->techniques = RS_TECHNIQUE_BEND;
  (*(const Finger *)finger)(take);
  for (guint i = 1; i < take->notes->len; i++)
    if (rs_take_note(take, i)->techniques & RS_TECHNIQUES_LEGATO)
      g_assert_cmpint(rs_take_note(take, i)->string, ==, rs_take_note(take, i - 1)->string);

  g_autoptr(RsTake) open = CHORD(40, 47, 52, 55, 59, 64);
  add(open, 1.2, 0.5, 64);
  rs_take_note(open, 6)->techniques = RS_TECHNIQUE_BEND;
  (*(const Finger *)finger)(open);
  g_assert_cmpint(rs_take_note(open, 6)->fret, >, 0);
}

static void ignore_move(RsFingeringChange change, RsTimbre timbre, void *user_data) {
}

static RsNote bend_after_it_began(int pitch) {
  RsInstrument guitar = rs_instrument_standard();
  g_autoptr(RsFingerer) fingerer = rs_fingerer_new(&guitar, NULL, NULL, ignore_move, NULL);
  const int open_chord[] = {40, 47, 52, 55, 59, 64};
  for (int i = 0; i < 6; i++) {
    RsNote note = rs_note_make(i * STRUM_SECONDS, 0.5, open_chord[i]);
    note.id = i + 1;
    rs_fingerer_begin_note(fingerer, &note);
    rs_fingerer_end_note(fingerer, &note);
  }
  RsNote note = rs_note_make(0.6, 1, pitch);
  note.id = 7;
  rs_fingerer_begin_note(fingerer, &note);
  g_assert_cmpint(note.fret, ==, 0);
  note.techniques = RS_TECHNIQUE_BEND;
  rs_fingerer_end_note(fingerer, &note);
  return note;
}

static void test_late_bend(void) {
  RsNote moved = bend_after_it_began(59);
  g_assert_cmpint(moved.string, ==, 3);
  g_assert_cmpint(moved.fret, ==, 4);
  g_assert_cmphex(moved.techniques, ==, RS_TECHNIQUE_BEND);
  g_assert_cmphex(bend_after_it_began(40).techniques, ==, 0);
}

static void test_slur_from_a_sounding_note(void) {
  g_autoptr(RsTake) take = rs_take_new();
  add(take, 0, 0.32, 56);
  add(take, 0.3, 0.15, 59); /* its end is reported after the slur begins */
  add(take, 0.4, 0.3, 61);
  rs_take_note(take, 2)->techniques = RS_TECHNIQUE_HAMMER;
  finger_live(take);
  g_assert_cmpint(rs_take_note(take, 0)->string, !=, rs_take_note(take, 1)->string);
  g_assert_cmpint(rs_take_note(take, 2)->string, ==, rs_take_note(take, 1)->string);
}

static void test_pinned(void) {
  g_autoptr(RsTake) take = LINE(64, 64, 45);
  pin(take, 0, 5);
  pin(take, 2, 1);
  rs_fingering_assign(take);
  g_assert_cmpint(rs_take_note(take, 0)->fret, ==, 19);
  g_assert_cmpint(rs_take_note(take, 2)->string, >=, 5);
}

static void test_complete(void) {
  g_autoptr(RsTake) take = CHORD(57, 61, 64);
  rs_take_note(take, 0)->string = 5;
  rs_take_note(take, 2)->string = 3;
  rs_fingering_complete(take);
  assert_places(take, "5:12 4:11 3:9");

  g_autoptr(RsTake) empty = rs_take_new();
  rs_fingering_complete(empty);
  g_assert_cmpuint(empty->notes->len, ==, 0);
}

static void test_follow(void) {
  g_autoptr(RsTake) take = LINE(58, 58, 58, 61, 63, 63);
  add(take, 10, 1, 64);
  rs_fingering_assign(take);
  int later = rs_take_note(take, 6)->string;
  pin(take, 2, 5);
  rs_fingering_follow(take, 2);
  g_assert_cmpint(rs_take_note(take, 6)->string, ==, later);
  g_array_set_size(take->notes, 6);
  assert_places(take, "5:13 5:13 5:13 4:11 4:13 4:13");
}

static void test_near_fret(void) {
  g_autoptr(RsTake) take = LINE(57, 60, 62, 64, 67, 69);
  rs_fingering_assign(take);
  RsNote last = *rs_take_note(take, 5);
  const guint32 ids[] = {1, 2, 3, 4, 5};
  rs_fingering_near_fret(take, ids, G_N_ELEMENTS(ids), 12);
  rs_fingering_near_fret(take, ids, G_N_ELEMENTS(ids), 5);
  g_assert_cmpint(rs_take_note(take, 5)->string, ==, last.string);
  g_assert_false(rs_take_note(take, 5)->edited);
  rs_fingering_assign(take);
  g_array_set_size(take->notes, 5);
  assert_places(take, "4:7 3:5 3:7 2:5 2:8");
}

static void add_both(const char *name, GTestDataFunc test) {
  static const Finger fingers[] = {rs_fingering_assign, finger_live};
  for (int live = 0; live < 2; live++) {
    g_autofree char *path = g_strconcat(live ? "/fingering/live/" : "/fingering/", name, NULL);
    g_test_add_data_func(path, &fingers[live], test);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_set_nonfatal_assertions();
  add_both("common-chords-keep-their-shapes", test_open_chords);
  add_both("frets-count-from-the-capo", test_capo);
  add_both("unplayable-notes-are-kept", test_unplayable);
  add_both("any-instrument-gets-playable-shapes", test_any_instrument);
  add_both("techniques-bind-the-strings", test_techniques);
  g_test_add_func("/fingering/live/a-bend-found-late-leaves-the-open-string", test_late_bend);
  g_test_add_func("/fingering/live/a-slur-comes-from-the-note-that-still-sounds",
                  test_slur_from_a_sounding_note);
  g_test_add_func("/fingering/placed-notes-stay-while-they-can", test_pinned);
  g_test_add_func("/fingering/completing-keeps-given-strings", test_complete);
  g_test_add_func("/fingering/a-correction-moves-its-phrase", test_follow);
  g_test_add_func("/fingering/near-fret-moves-only-its-notes", test_near_fret);
  return g_test_run();
}
