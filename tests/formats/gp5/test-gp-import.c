/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Version 5.10, which Guitar Pro itself writes, made here field by field. test-import.c reads files
 * of the earlier versions. */
#include "formats/describe.h"
#include "formats/gp5/gp-import.h"
#include "formats/gp5/gp5-fields.h"

#define PUT(file, ...)                                                                             \
  g_byte_array_append(file, (guint8[]){__VA_ARGS__}, sizeof((guint8[]){__VA_ARGS__}))

static void put_texts(GByteArray *file, int count) {
  while (count-- > 0)
    rs_gp5_put_text(file, "");
}

static void put_ints(GByteArray *file, const int *values, size_t count) {
  for (size_t i = 0; i < count; i++)
    rs_gp5_put_int(file, values[i]);
}

#define PUT_INTS(file, ...)                                                                        \
  put_ints(file, (int[]){__VA_ARGS__}, G_N_ELEMENTS(((int[]){__VA_ARGS__})))

static void put_preamble(GByteArray *file) {
  rs_gp5_put_fixed_text(file, "FICHIER GUITAR PRO v5.10", 30);
  PUT(file, 6, 0, 0, 0, 5, 0xc1, 'g', 'u', 'a', 's');
  put_texts(file, 8);
  PUT_INTS(file, 1); /* a line of notice */
  put_texts(file, 1);
  rs_gp5_put_repeated(file, 0, 44 + 19 + 30); /* lyrics, equaliser and page */
  put_texts(file, 11);
  PUT_INTS(file, 60);
  PUT(file, 0, 0, 0, 0, 0, 0);
  for (int channel = 0; channel < 64; channel++)
    PUT_INTS(file, 25, 0, 0);
  for (int sign = 0; sign < 19; sign++)
    rs_gp5_put_short(file, sign == 4 ? 1 : sign == 8 ? 3 : -1); /* fine, and da capo al fine */
  PUT_INTS(file, 0, 3, 1);
  PUT(file, 0x47, 1, 4, 1, 1, 2, 0, 0, 0, 0, 1); /* 1/4 in E minor, swung, a repeat starts */
  PUT(file, 0, 0x1b, 2, 4, 2, 2, 2, 0, 0, 1, 0); /* 2/4, first ending, the repeat ends */
  PUT(file, 0, 0x10, 2, 0);                      /* second ending */
  PUT(file, 0, 8);
  rs_gp5_put_fixed_text(file, "Steel", 40);
  PUT_INTS(file, 6, 64, 59, 55, 50, 45, 40, 0, 1, 1, 2, 24, 3, 0);
  PUT(file, 3);
  rs_gp5_put_repeated(file, 0, 48);
  put_texts(file, 2);
  PUT(file, 0);
}

static GByteArray *write_song(void) {
  GByteArray *file = g_byte_array_new();
  put_preamble(file);
  PUT_INTS(file, 2); /* two eighths, the second with fingers and a length */
  PUT(file, 0, 1, 0x02, 0x20, 1, 0, 0, 0, 0);
  PUT(file, 0, 1, 0x02, 0xa1, 1, 2, 1, 1, 0, 0, 0, 0, 0, 0, 0xf0, 0x3f, 0, 0, 8, 1);
  PUT_INTS(file, 0);
  PUT(file, 0);

  PUT_INTS(file, 1); /* a half note with a grace note that slides to it */
  PUT(file, 0, -1, 0x10, 0x28, 1, 7, 0, 0x10, 0, 5, 6, 1, 1, 0, 0, 0);
  PUT_INTS(file, 2); /* under it, a rest and a quarter */
  PUT(file, 0x40, 2, 0, 0, 0, 0);
  PUT(file, 0, 0, 0x04, 0x20, 1, 3, 0, 0, 0);
  PUT(file, 0);

  PUT_INTS(file, 1); /* a half note, with a new volume and tempo */
  PUT(file, 0x10, -1);
  rs_gp5_put_repeated(file, -1, 17);
  PUT(file, 9, -1, -1, -1, -1, -1);
  put_texts(file, 1);
  PUT_INTS(file, 120);
  PUT(file, 0, 0, 0, 0, -1);
  put_texts(file, 2);
  PUT(file, 0x40, 0x20, 1, 12, 0, 0, 0);
  PUT_INTS(file, 0);
  return file;
}

static RsTake *read_bytes(const guint8 *data, size_t size, GError **error) {
  g_autoptr(GBytes) bytes = g_bytes_new(data, size);
  g_auto(RsImportReport) report = rs_import_report_make();
  return rs_gp_read(bytes, &(RsImportOptions){0}, &report, error);
}

static void test_version_5_10(void) {
  g_autoptr(GByteArray) file = write_song();
  g_autoptr(GError) error = NULL;
  g_autoptr(RsTake) take = read_bytes(file->data, file->len, &error);
  g_assert_no_error(error);
  g_assert_cmpstr(take->title, ==, "Águas");
  rs_assert_reads(instrument, take, "E2,A2,D3,G3,B3,E4 capo 3");
  rs_assert_reads(bars, take, "Idea 1 E:minor 1/4@60 2/4@60 1/4@60 2/4@120 1/4@60");
  rs_assert_reads(places, take, "6:0 6:2 3:5 3:7(slide) 5:3 6:0 6:2 1:12 6:0 6:2");
  rs_assert_reads(times, take, "0-0.667 0.667-1 0.875-1 1-3 2-3 3-3.67 3.67-4 4-5 5-5.67 5.67-6");
  g_assert_cmpint(rs_take_note(take, 0)->pitch, ==, 43);
}

static void test_a_cut_file_is_refused(void) {
  g_autoptr(GByteArray) file = write_song();
  for (guint size = 0; size < file->len; size++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(read_bytes(file->data, size, &error));
    rs_assert_mentions(error, size <= 30 ? "not a file of Guitar Pro" : "cut off");
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/gp-import/version-5-10", test_version_5_10);
  g_test_add_func("/gp-import/a-cut-file-is-refused", test_a_cut_file_is_refused);
  return g_test_run();
}
