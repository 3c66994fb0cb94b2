/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/describe.h"
#include "formats/io/input.h"
#include "formats/io/xml-reader.h"
#include "formats/musicxml/musicxml-import.h"
#include "support/scratch.h"

#include <archive.h>
#include <archive_entry.h>

#define PITCH(step, octave) "<pitch><step>" #step "</step><octave>" #octave "</octave></pitch>"
#define NOTE(step, octave, duration, more)                                                         \
  "<note>" PITCH(step, octave) "<duration>" #duration "</duration>" more "</note>"
#define FRET(string, fret, more)                                                                   \
  "<notations><technical><string>" #string "</string><fret>" #fret "</fret>" more                  \
  "</technical></notations>"
#define STRING(line, step, octave)                                                                 \
  "<staff-tuning line='" #line "'><tuning-step>" #step "</tuning-step><tuning-octave>" #octave     \
  "</tuning-octave></staff-tuning>"
#define DROP_D                                                                                     \
  STRING(1, D, 2) STRING(2, A, 2) STRING(3, D, 3) STRING(4, G, 3) STRING(5, B, 3) STRING(6, E, 4)
#define DIRECTION(type) "<direction><direction-type>" type "</direction-type></direction>"
#define BAR_LINE "</measure><measure>"
/* Durations are in eighths, which last a quarter of a second. */
#define SCORE(music)                                                                               \
  "<score-partwise><part id='1'><measure><attributes><divisions>2</divisions></attributes>" music  \
  "</measure></part></score-partwise>"

static RsTake *read_with(RsReadFunc read, const void *text, size_t size, GError **error) {
  g_autoptr(GBytes) bytes = g_bytes_new(text, size);
  g_auto(RsImportReport) report = rs_import_report_make();
  return read(bytes, &(RsImportOptions){0}, &report, error);
}

static RsTake *read_text(const char *text) {
  g_autoptr(GError) error = NULL;
  RsTake *take = read_with(rs_musicxml_read, text, strlen(text), &error);
  g_assert_no_error(error);
  return take;
}

static void assert_refused(RsReadFunc read, const void *text, size_t size, const char *cause) {
  g_autoptr(GError) error = NULL;
  g_assert_null(read_with(read, text, size, &error));
  rs_assert_mentions(error, cause);
}

/* clang-format off */
static void test_voices_ties_and_grace_notes(void) {
  g_autoptr(RsTake) take = read_text(SCORE(
      NOTE(E, 4, 4, "") "<note><chord/>" PITCH(G, 4) "<duration>4</duration></note>"
      "<note><grace/>" PITCH(B, 4) "</note>"
      NOTE(A, 4, 4, "<tie type='start'/>")
      "<backup><duration>8</duration></backup><forward><duration>2</duration></forward>"
      NOTE(A, 2, 2, "") "<note><cue/>" PITCH(C, 3) "<duration>4</duration></note>"
      BAR_LINE NOTE(A, 4, 2, "<tie type='stop'/>") "<note><rest/><duration>6</duration></note>"));
  rs_assert_reads(pitches, take, "64 67 45 71 69");
  rs_assert_reads(times, take, "0-1 0-1 0.5-1 0.938-1 1-2.5");
}

static void test_tablature_and_staff_are_one(void) {
  g_autoptr(RsTake) take = read_text(SCORE(
      "<attributes><clef number='2'><sign>TAB</sign></clef>"
      "<staff-details number='2'>" DROP_D "<capo>2</capo></staff-details></attributes>"
      NOTE(E, 3, 2, "<play><mute>palm</mute></play>") NOTE(E, 5, 2, "")
      NOTE(F, 5, 2, "") NOTE(B, 4, 2, "")
      "<backup><duration>8</duration></backup>"
      NOTE(E, 2, 2, "<staff>2</staff>" FRET(6, 0, ""))
      NOTE(E, 4, 2, "<staff>2</staff>" FRET(3, 7, "<hammer-on type='start'/>"))
      NOTE(F, 4, 2, "<staff>2</staff>" FRET(3, 8, "<bend><bend-alter>1</bend-alter></bend>"
                                                  "<bend><bend-alter>-1</bend-alter><release/></bend>"))
      NOTE(B, 3, 2, "<staff>2</staff>" FRET(4, 7, "<harmonic><natural/></harmonic>"))));
  rs_assert_reads(instrument, take, "D2,A2,D3,G3,B3,E4 capo 2");
  rs_assert_reads(places, take, "6:0(mute) 3:7 3:8(bend release hammer) 4:7(harmonic)");
  rs_assert_reads(pitches, take, "40 64 65 71");
  g_assert_cmpint(rs_note_bend_cents(rs_take_note(take, 2)), ==, 100);
}

static void test_signatures_and_pickup(void) {
  g_autoptr(RsTake) take = read_text(SCORE(
      "<attributes><key><fifths>-1</fifths><mode>minor</mode></key>"
      "<transpose><chromatic>0</chromatic><octave-change>-1</octave-change></transpose></attributes>"
      "<sound tempo='60'/>" NOTE(A, 4, 2, "")
      BAR_LINE NOTE(D, 4, 8, "")
      BAR_LINE "<attributes><time><beats>3+2</beats><beat-type>8</beat-type></time></attributes>"
      DIRECTION("<rehearsal>B</rehearsal>")
      DIRECTION("<metronome><beat-unit>quarter</beat-unit><beat-unit-dot/>"
                "<per-minute>c. 50</per-minute></metronome>")
      NOTE(F, 4, 5, "")));
  rs_assert_reads(pitches, take, "57 50 53");
  rs_assert_reads(bars, take, "Idea 1 D:minor 4/4@60 4/4@60; B D:minor 5/8@150");
  const RsBeatGrid *grid = &rs_take_idea(take, 0)->grid;
  g_assert_cmpint(rs_beat_grid_pickup_beats(grid, rs_beat_grid_position_at(grid, 0)), ==, 1);
}

static void test_swing_and_let_ring(void) {
  g_autoptr(RsTake) take = read_text(SCORE(
      DIRECTION("<words>Swing</words>") NOTE(E, 3, 1, "") NOTE(F, 3, 1, "") NOTE(G, 3, 6, "")
      BAR_LINE DIRECTION("<words>Straight</words>")
      DIRECTION("<words>let ring</words></direction-type><direction-type><dashes type='start'/>")
      NOTE(A, 2, 1, "") NOTE(E, 3, 1, "") DIRECTION("<dashes type='stop'/>")
      NOTE(A, 3, 2, "") NOTE(B, 3, 4, "")));
  rs_assert_reads(times, take, "0-0.333 0.333-0.5 0.5-2 2-3 2.25-3 2.5-3 3-4");
}

static void test_a_line_starts_at_its_place_in_every_voice(void) {
  g_autoptr(RsTake) take = read_text(SCORE(
      NOTE(E, 4, 4, "")
      DIRECTION("<words>let ring</words></direction-type><direction-type><dashes type='start'/>")
      NOTE(G, 4, 4, "") "<backup><duration>8</duration></backup>"
      NOTE(A, 2, 4, "") NOTE(B, 2, 2, "") NOTE(D, 3, 2, "")));
  rs_assert_reads(times, take, "0-1 0-1 1-2 1-2 1.5-2");
}

#define HARMONY(step, kind, more) \
  "<harmony><root><root-step>" #step "</root-step></root><kind>" kind "</kind>" more "</harmony>" \
  NOTE(E, 3, 2, "")
#define DEGREE(value, alter) \
  "<degree><degree-value>" #value "</degree-value><degree-alter>" #alter "</degree-alter>" \
  "<degree-type>add</degree-type></degree>"

static void test_chord_names(void) {
  g_autoptr(RsTake) take = read_text(SCORE(
      HARMONY(C, "major", "<bass><bass-step>G</bass-step></bass>")
      HARMONY(C, "major", DEGREE(9, 0)) HARMONY(E, "dominant", DEGREE(9, 1))
      HARMONY(A, "minor-ninth", "") BAR_LINE HARMONY(C, "major", DEGREE(5, -1))));
  rs_assert_reads(chords, take, "0 C:maj/5, 0.5 C:maj(9), 1 E:7, 1.5 A:min7, 2 C:maj");
}

static void test_timewise(void) {
  g_autoptr(RsTake) take = read_text(
      "<score-timewise><part-list><score-part id='a'><part-name>Flute</part-name></score-part>"
      "<score-part id='b'><part-name>Guitar</part-name></score-part></part-list>"
      "<measure><part id='a'>" NOTE(C, 6, 2, "") NOTE(D, 6, 2, "") "</part>"
      "<part id='b'>" NOTE(E, 3, 4, "") "</part></measure>"
      "<measure><part id='a'>" NOTE(C, 6, 4, "") "</part>"
      "<part id='b'>" NOTE(G, 3, 4, "") "</part></measure></score-timewise>");
  rs_assert_reads(pitches, take, "52 55");
  rs_assert_reads(times, take, "0-2 2-4");
}
/* clang-format on */

static void test_encodings(void) {
  static const char *const encodings[][2] = {
      {"UTF-16", "UTF-16"}, {"UTF-8", "UTF-16"}, {"UTF-16BE", "UTF-8"}, {"CP1251", "windows-1251"}};
  for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
    g_autofree char *text = g_strdup_printf(
        "<?xml version='1.0' encoding='%s'?><score-partwise><movement-title>Ночь &amp; день"
        "</movement-title><part><measure>" NOTE(E, 3, 1, "") "</measure></part></score-partwise>",
        encodings[i][1]);
    gsize size = 0;
    g_autofree char *bytes = g_convert(text, -1, encodings[i][0], "UTF-8", NULL, &size, NULL);
    g_autoptr(RsTake) take = read_with(rs_musicxml_read, bytes, size, NULL);
    g_assert_cmpstr(take->title, ==, "Ночь & день");
  }
}

static void test_no_entity_is_loaded(void) {
  g_autofree char *path = rs_scratch_file("outside.dtd", "<!ENTITY name 'loaded'>", -1);
  const char *body =
      "<score-partwise><movement-title>not &name;</movement-title><part><measure>" NOTE(
          E, 3, 1, "") "</measure></part></score-partwise>";
  g_autofree char *external =
      g_strdup_printf("<!DOCTYPE score-partwise SYSTEM '%s'>%s", path, body);
  g_autoptr(RsTake) take = read_text(external);
  g_assert_cmpstr(take->title, ==, "not");
  g_autofree char *declared =
      g_strdup_printf("<!DOCTYPE score-partwise [<!ENTITY name SYSTEM '%s'>]>%s", path, body);
  assert_refused(rs_musicxml_read, declared, strlen(declared), "declares XML entities");
}

static void test_limits_and_faults_are_named(void) {
  static const struct {
    const char *start, *repeated;
    int count;
    const char *cause;
  } cases[] = {
      {"<score-partwise>", "<a>", RS_XML_MAX_NESTING, "nested deeper than the limit of 64"},
      {"<score-partwise><part><measure>", "<a/>", RS_XML_MAX_PIECE_ELEMENTS + 1, "limit of 200000"},
      {"<score-partwise a='", "12345678", RS_XML_MAX_TAG_BYTES / 4, "tag is larger than the limit"},
      {"<score-partwise><part>", "<measure/>", 30001, "limit of 30000 bars"},
      {"<score-partwise>\n<part>", "", 0, "cut off on line 2"},
      {"<svg><g/></svg>", "", 0, "not a MusicXML score"},
      {SCORE(""), "", 0, "no notes"},
      {SCORE("<sound tempo='5'/>" NOTE(
           E, 3, 8, "") "<barline><repeat direction='backward' times='999'/></barline>"),
       "", 0, "limit of 12 hours"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GString) text = g_string_new(cases[i].start);
    for (int j = 0; j < cases[i].count; j++)
      g_string_append(text, cases[i].repeated);
    assert_refused(rs_musicxml_read, text->str, text->len, cases[i].cause);
  }
}

/* The last file is padded with spaces. Returns the archive's size. */
static size_t pack(char *buffer, size_t size, const char *const *files, size_t padding) {
  static char spaces[1 << 16];
  size_t used = 0;
  struct archive *archive = archive_write_new();
  archive_write_set_format_zip(archive);
  archive_write_set_options(archive, "compression-level=1");
  archive_write_open_memory(archive, buffer, size, &used);
  memset(spaces, ' ', sizeof spaces);
  for (; *files; files += 2) {
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_pathname(entry, files[0]);
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_write_header(archive, entry);
    archive_write_data(archive, files[1], strlen(files[1]));
    archive_entry_free(entry);
  }
  for (size_t done = 0; done < padding; done += sizeof spaces)
    archive_write_data(archive, spaces, sizeof spaces);
  archive_write_free(archive);
  return used;
}

static void test_archives(void) {
  static char buffer[1 << 20];
  const char *const files[] = {
      "other.xml",
      SCORE(NOTE(C, 4, 1, "")),
      "META-INF/container.xml",
      "<container><rootfiles><rootfile full-path='a (1)/b.xml'/></rootfiles></container>",
      "a (1)/b.xml",
      SCORE(NOTE(E, 3, 1, "")),
      NULL};
  size_t size = pack(buffer, sizeof buffer, files, 0);
  g_autoptr(RsTake) take = read_with(rs_mxl_read, buffer, size, NULL);
  rs_assert_reads(pitches, take, "52");
  assert_refused(rs_mxl_read, buffer, size / 2, "cut off");
  size = pack(buffer, sizeof buffer, files + 4, RS_MAX_NOTES_FILE_BYTES);
  assert_refused(rs_mxl_read, buffer, size, "Unpacked, it is larger than the limit of 96 MB");
  size = pack(buffer, sizeof buffer, (const char *[]){"Content/score.gpif", "<GPIF/>", NULL}, 0);
  assert_refused(rs_mxl_read, buffer, size, "Guitar Pro 6 or later");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/musicxml-import/voices-ties-and-grace-notes", test_voices_ties_and_grace_notes);
  g_test_add_func("/musicxml-import/tablature-and-staff-are-one", test_tablature_and_staff_are_one);
  g_test_add_func("/musicxml-import/signatures-and-pickup", test_signatures_and_pickup);
  g_test_add_func("/musicxml-import/swing-and-let-ring", test_swing_and_let_ring);
  g_test_add_func("/musicxml-import/a-line-starts-at-its-place-in-every-voice",
                  test_a_line_starts_at_its_place_in_every_voice);
  g_test_add_func("/musicxml-import/chord-names", test_chord_names);
  g_test_add_func("/musicxml-import/timewise", test_timewise);
  g_test_add_func("/musicxml-import/encodings", test_encodings);
  g_test_add_func("/musicxml-import/no-entity-is-loaded", test_no_entity_is_loaded);
  g_test_add_func("/musicxml-import/limits-and-faults-are-named", test_limits_and_faults_are_named);
  g_test_add_func("/musicxml-import/archives", test_archives);
  return g_test_run();
}
