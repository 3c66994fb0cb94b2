/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Files that other programs wrote, in studies/, and our own exports read back. */
#include "formats/describe.h"
#include "formats/formats.h"
#include "formats/import.h"
#include "support/busy-take.h"
#include "support/scratch.h"

static RsTake *open_file(const char *path, int track) {
  g_autoptr(GError) error = NULL;
  RsTake *take = rs_import_file(path, &(RsImportOptions){.track = track}, NULL, &error);
  g_assert_no_error(error);
  return take;
}

static RsTake *open_study(const char *name, int track) {
  return open_file(g_test_get_filename(G_TEST_DIST, "formats", "studies", name, NULL), track);
}

#define PLAIN_BAR "6:0 5:0 4:2 4:4(hammer) 3:2 3:4 3:6(slide) "
#define MUTED_BAR "6:0(mute) 5:0(mute) 4:2 4:4(hammer) 3:2 3:4 3:6(slide) 2:8(bend) "
#define FIRST_ENDING "1:10(vibrato) 6:5(dead) "
#define LAST_BARS "4:12(harmonic) 5:7 5:9 5:10 5:5"

/* Each has all that its program wrote: TuxGuitar leaves endings out of the older versions, and
 * repeats and techniques out of MusicXML. */
static void test_other_programs_tabs(void) {
  static const char *const studies[][3] = {
      {"tuxguitar.gp5", MUTED_BAR FIRST_ENDING MUTED_BAR LAST_BARS,
       "Intro C:major 4/4@100 4/4@100 4/4@100 3/4@100; Verse C:major 7/8@280"},
      {"tuxguitar.gp4", MUTED_BAR FIRST_ENDING MUTED_BAR FIRST_ENDING LAST_BARS,
       "Intro C:major 4/4@100 4/4@100 4/4@100 4/4@100 3/4@100; Verse C:major 7/8@280"},
      {"tuxguitar.gp3",
       PLAIN_BAR "2:8(bend) " FIRST_ENDING PLAIN_BAR "2:8(bend) " FIRST_ENDING LAST_BARS,
       "Intro C:major 4/4@100 4/4@100 4/4@100 4/4@100 3/4@100; Verse C:major 7/8@280"},
      {"tuxguitar.musicxml", "6:0 5:0 4:2 4:4 3:2 3:4 3:6 2:8 1:10 6:5 4:12 5:7 5:9 5:10 5:5",
       "Idea 1 D:major 4/4@100 4/4@100 3/4@100 7/8@280"},
      {"musescore.mxl", PLAIN_BAR "2:8 1:10 6:5(dead) " PLAIN_BAR "2:8 4:12 5:7 5:9 5:10 5:5",
       "Intro C:major 4/4@100 4/4@100 4/4@100 3/4@100; Verse C:major 7/8@280"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(studies); i++) {
    g_test_message("%s", studies[i][0]);
    g_autoptr(RsTake) take = open_study(studies[i][0], 0);
    g_autofree char *times = rs_describe_times(take);
    g_assert_cmpstr(take->title, ==, "Canção");
    rs_assert_reads(instrument, take, "D2,A2,D3,G3,B3,E4 capo 0");
    rs_assert_reads(places, take, studies[i][1]);
    rs_assert_reads(bars, take, studies[i][2]);
    g_assert_true(g_str_has_prefix(
        times, "0-0.6 0-0.6 0.6-0.9 0.9-1.2 1.2-1.4 1.4-1.6 1.6-1.8 1.8-2.4 2.4-4.2 4.2-4.8"));
    g_autoptr(RsTake) bass = open_study(studies[i][0], 3);
    rs_assert_reads(instrument, bass, "E1,A1,D2,G2 capo 0");
    g_assert_cmpint(rs_take_note(bass, 0)->pitch, ==, 38);
  }
  g_autoptr(RsTake) take = open_study("tuxguitar.gp5", 0);
  rs_assert_reads(chords, take, "0 D:5, 4.8 D:5, 9 E:min7");
  g_assert_cmpint(rs_note_bend_cents(rs_take_note(take, 7)), ==, 200);
}

static void test_musescores_midi(void) {
  g_autoptr(RsTake) take = open_study("musescore.mid", 0);
  g_autofree char *pitches = rs_describe_pitches(take);
  g_assert_true(g_str_has_prefix(pitches, "38 45 52 54 57"));
  rs_assert_reads(bars, take, "Idea 1 C:major 4/4@100 4/4@100 4/4@100 3/4@100 7/8@280");
}

static char *export_text(const RsTake *take, const char *name) {
  g_autofree char *path = rs_scratch_path(name);
  char *contents = NULL;
  g_assert_true(rs_export(take, path, &(RsExportOptions){0}, NULL));
  g_assert_true(g_file_get_contents(path, &contents, NULL, NULL));
  return contents;
}

static RsTake *export_and_open(const RsTake *take, const char *name) {
  g_autofree char *path = rs_scratch_path(name);
  g_assert_true(rs_export(take, path, &(RsExportOptions){0}, NULL));
  return open_file(path, 0);
}

static RsTake *busy_take(guint32 seed) {
  static const char *const tunings[] = {"standard", "dadgad", "bass", "eight-string"};
  RsInstrument instrument = rs_instrument_standard();
  rs_instrument_set_tuning(&instrument, tunings[seed % G_N_ELEMENTS(tunings)], NULL);
  instrument.capo = (int)(seed % 3);
  RsTake *take = rs_busy_take_new(seed, instrument, 120);
  /* It marks harmonics at any fret with that fret's pitch, which is true only of the twelfth. */
  for (guint i = 0; i < take->notes->len; i++)
    if (rs_take_note(take, i)->fret != 12)
      rs_take_note(take, i)->techniques &= ~RS_TECHNIQUE_HARMONIC;
  return take;
}

/* The text tablature has the title, tuning, key, tempo, bars, rhythm, frets, techniques and chords.
 */
static void test_tabs_come_back_the_same(const void *name) {
  for (guint32 seed = 0; seed < 8; seed++) {
    g_autoptr(RsTake) take = busy_take(seed);
    g_autoptr(RsTake) again = export_and_open(take, name);
    g_autofree char *before = export_text(take, "before.txt");
    g_autofree char *after = export_text(again, "after.txt");
    g_assert_cmpstr(after, ==, before);
  }
}

/* The tune is played over one ringing bass note, and between it and the next. */
static void test_only_ringing_notes_come_back_ringing(const void *name) {
  g_autoptr(RsTake) take = rs_take_new();
  for (int beat = 0; beat < 8; beat++)
    if (beat % 4 == 0)
      rs_take_play(take, beat, 3, 6, 0);
    else
      rs_take_play(take, beat, 1, beat % 4, 5);
  g_autoptr(RsTake) again = export_and_open(take, name);
  g_assert_cmpuint(again->notes->len, ==, 8);
  for (guint i = 0; i < 8; i++) {
    const RsNote *note = rs_take_note(again, i);
    g_assert_cmpint(note->offset_seconds - note->onset_seconds > 0.51, ==, i % 4 == 0);
  }
}

static void test_midi_comes_back_on_its_strings(void) {
  for (guint32 seed = 0; seed < 8; seed++) {
    g_autoptr(RsTake) take = busy_take(seed);
    g_autoptr(RsTake) again = export_and_open(take, "study.mid");
    g_autofree char *instrument = rs_describe_instrument(take);
    g_autofree char *bars = rs_describe_bars(take);
    rs_assert_reads(instrument, again, instrument);
    rs_assert_reads(bars, again, bars);
    g_assert_cmpuint(again->notes->len, ==, take->notes->len);
    for (guint i = 0; i < take->notes->len; i++) {
      const RsNote *note = rs_take_note(take, i);
      const RsNote *back = rs_take_note(again, i);
      g_assert_cmpfloat_with_epsilon(back->onset_seconds, note->onset_seconds, 0.002);
      g_assert_cmpint(back->pitch, ==, note->pitch);
      /* Two strings in unison come back in either order. */
      bool unison = (i > 0 && note[-1].pitch == note->pitch) ||
                    (i + 1 < take->notes->len && note[1].pitch == note->pitch);
      g_assert_true(back->string == note->string || unison);
    }
  }
}

static void test_other_files_are_told_what_is_read(void) {
  static const char *const cases[][3] = {
      {"take.json", "// my riff\n{}", "Those are audio, takes (JSON), MIDI, MusicXML"},
      {"song.mp3", "Dear diary, today", "Those are audio, takes (JSON), MIDI, MusicXML"},
      {"notes.csv", "0,1,40\n", "No line names the columns"},
      {"song.gpx", "BCFZ....", "Guitar Pro 6 or later"},
      {"song.mscx", "<museScore><Score/></museScore>", "MuseScore’s own file"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = rs_scratch_file(cases[i][0], cases[i][1], -1);
    g_autoptr(GError) error = NULL;
    g_assert_true(rs_import_recognises(path));
    g_assert_null(rs_import_file(path, NULL, NULL, &error));
    rs_assert_mentions(error, cases[i][2]);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/import/other-programs-tabs", test_other_programs_tabs);
  g_test_add_func("/import/musescores-midi", test_musescores_midi);
  g_test_add_func("/import/other-files-are-told-what-is-read",
                  test_other_files_are_told_what_is_read);
  g_test_add_data_func("/import/guitar-pro-comes-back-the-same", "study.gp5",
                       test_tabs_come_back_the_same);
  g_test_add_data_func("/import/musicxml-comes-back-the-same", "study.musicxml",
                       test_tabs_come_back_the_same);
  g_test_add_data_func("/import/guitar-pro-keeps-which-notes-ring", "study.gp5",
                       test_only_ringing_notes_come_back_ringing);
  g_test_add_data_func("/import/musicxml-keeps-which-notes-ring", "study.musicxml",
                       test_only_ringing_notes_come_back_ringing);
  g_test_add_func("/import/midi-comes-back-on-its-strings", test_midi_comes_back_on_its_strings);
  return g_test_run();
}
