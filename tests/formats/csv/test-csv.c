/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/csv/csv.h"
#include "formats/formats.h"
#include "formats/import.h"
#include "support/scratch.h"

static RsTake *read_text(const char *text, const char *encoding, GError **error) {
  gsize size = 0;
  char *encoded = g_convert(text, -1, encoding, "UTF-8", NULL, &size, NULL);
  g_assert_nonnull(encoded);
  g_autoptr(GBytes) bytes = g_bytes_new_take(encoded, size);
  return rs_csv_read(bytes, &(RsImportOptions){0}, NULL, error);
}

static void test_spreadsheet_forms_give_the_same_notes(void) {
  static const char *const forms[] = {
      "onset,offset,pitch\n0.5,1.25,40\n1200,1200.5,64\n",
      "onset,offset,pitch\r\n0.5,1.25,40\r\n1200,1200.5,64",
      "onset,offset,pitch\r0.5,1.25,40\r1200,1200.5,64\r",
      "onset;offset;pitch\n0,5;1,25;40\n1200;1.200,5;64,0\n",
      "sep=;\nonset;offset;pitch;\n0,5;1,25;40;\n;;;\n1200;1200,5;64;\n",
      "Pitch\tOFFSET\tOnset (s)\n40\t1.25\t0.5\n64\t1200.5\t1.2E+03\n",
      ("Canção, à noite\n\nonset, offset, pitch, remark\n\n0.5 ,1.25,E2,\"a, \"\"b\"\"\nc\"\n"
       "1200,1200.5,E4\n"),
      "\"onset\",\"offset\",\"pitch\"\n\"1200\",\"1200,5\",\"64\"\n\"0,5\",\"1,25\",\"40\"\n",
  };
  static const char *const encodings[] = {"WINDOWS-1252", "UTF-8", "UTF-16LE", "UTF-16BE",
                                          "UTF-32LE"};
  for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
    for (size_t way = 1; way < 2 * G_N_ELEMENTS(encodings); way++) {
      g_autoptr(GError) error = NULL;
      g_autofree char *text = g_strconcat(way % 2 ? "" : "\xef\xbb\xbf", forms[i], NULL);
      g_autoptr(RsTake) take = read_text(text, encodings[way / 2], &error);
      g_assert_no_error(error);
      g_assert_cmpuint(take->notes->len, ==, 2);
      g_assert_cmpfloat(rs_take_note(take, 0)->onset_seconds, ==, 0.5);
      g_assert_cmpfloat(rs_take_note(take, 1)->offset_seconds, ==, 1200.5);
      g_assert_cmpint(rs_take_note(take, 0)->pitch, ==, 40);
      g_assert_cmpint(rs_take_note(take, 1)->pitch, ==, 64);
    }
  }
}

static void test_faults_name_the_line_and_cause(void) {
  static const char *const faults[][2] = {
      {"0,1,40\n", "No line names the columns"},
      {"title\nonset,offset,note\n", "line 2, the header has no “pitch”"},
      {"onset,offset,pitch,Pitch\n", "line 1, two columns are named “pitch”"},
      {"onset,offset,pitch\n\n0,1,high\n", "line 3, “high” in the column “pitch” is not a number"},
      {"onset,offset,pitch\n# remark\n#REF!,1,40\n", "line 3, “#REF!”"},
      {"onset,offset,pitch\nnan,1,40\n", "line 2, “nan”"},
      {"onset,offset,pitch\n0,1e9,40\n", "line 2, “1e9” in the column “offset” is not from 0"},
      {"onset,offset,pitch\n0,1\n", "line 2, the column “pitch” is empty"},
      {"onset,offset,pitch\n2,1,40\n", "line 2, the offset comes before"},
      {"onset,offset,pitch\n0,5,1,5,40\n", "line 2, there are more values"},
      {"onset;offset;pitch\n0,5;1.200;40\n", "line 2, “1.200” has another decimal mark"},
      {"onset,offset,pitch,x\n0,1,40,\"a\n1,2,41,b\n", "line 2, a quotation mark"},
      {"onset,offset,pitch,techniques\n0,1,40,bend tap\n", "line 2, “tap”"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(read_text(faults[i][0], "UTF-8", &error));
    if (!strstr(error->message, faults[i][1]))
      g_assert_cmpstr(error->message, ==, faults[i][1]);
  }
}

static void test_techniques_may_have_a_no_break_space(void) {
  g_autoptr(RsTake) take =
      read_text("onset,offset,pitch,techniques\n0,1,50,bend\u00a0release", "UTF-8", NULL);
  g_assert_cmpuint(rs_take_note(take, 0)->techniques, ==, RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE);
}

static void test_what_is_written_reads_back(void) {
  const char *text = "onset,offset,pitch,string,fret,velocity,techniques\n"
                     "0.1000,0.5000,38,6,0,100,\n"
                     "0.5000,1.0000,62,3,7,64,bend release\n"
                     "2.0000,2.5000,20,,,80,\n";
  g_autofree char *path = rs_scratch_file("in.csv", text, -1);
  g_autofree char *out = rs_scratch_path("out.csv");
  g_autofree char *written = NULL;
  g_autoptr(RsTake) take = rs_import_file(path, NULL, NULL, NULL);
  g_assert_cmpstr(rs_instrument_find_preset(&take->instrument)->id, ==, "drop-d");
  g_assert_true(rs_export(take, out, &(RsExportOptions){0}, NULL));
  g_assert_true(g_file_get_contents(out, &written, NULL, NULL));
  g_assert_cmpstr(written, ==, text);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/csv/spreadsheet-forms-give-the-same-notes",
                  test_spreadsheet_forms_give_the_same_notes);
  g_test_add_func("/csv/faults-name-the-line-and-cause", test_faults_name_the_line_and_cause);
  g_test_add_func("/csv/what-is-written-reads-back", test_what_is_written_reads_back);
  g_test_add_func("/csv/techniques-may-have-a-no-break-space",
                  test_techniques_may_have_a_no_break_space);
  return g_test_run();
}
