/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/formats.h"
#include "notation/engrave/pagination.h"
#include "support/busy-take.h"
#include "support/scratch.h"

#include <gio/gio.h>
#include <string.h>

#define EDGE_PIXELS 40 /* of a picture, which stay blank */

static char *export_take(const RsTake *take, const char *name, RsExportOptions options) {
  char *path = rs_scratch_path(name);
  g_autoptr(GError) error = NULL;
  rs_export(take, path, &options, &error);
  g_assert_no_error(error);
  return path;
}

static char *page_path(const char *extension, int page) {
  g_autofree char *name = page == 1 ? g_strdup_printf("riff.%s", extension)
                                    : g_strdup_printf("riff-page-%d.%s", page, extension);
  return rs_scratch_path(name);
}

static int count_pages(const char *extension) {
  for (int count = 0;; count++) {
    g_autofree char *path = page_path(extension, count + 1);
    if (!g_file_test(path, G_FILE_TEST_EXISTS))
      return count;
  }
}

/* Opaque, with ink on it, and none near an edge. Returns its height over its width. */
static double assert_whole_picture(const char *path) {
  cairo_surface_t *picture = cairo_image_surface_create_from_png(path);
  g_assert_cmpint(cairo_surface_status(picture), ==, CAIRO_STATUS_SUCCESS);
  g_assert_cmpint(cairo_image_surface_get_format(picture), ==, CAIRO_FORMAT_RGB24);
  int width = cairo_image_surface_get_width(picture);
  int height = cairo_image_surface_get_height(picture);
  const guint32 *pixels = (const void *)cairo_image_surface_get_data(picture);
  int black = 0;
  int stray = 0;
  for (int y = 0; y < height; y++) {
    for (int x = 0; x < width; x++) {
      guint8 grey = pixels[y * width + x];
      black += grey == 0;
      stray += grey != 255 && MIN(MIN(x, width - x), MIN(y, height - y)) < EDGE_PIXELS;
    }
  }
  cairo_surface_destroy(picture);
  g_assert_cmpint(black, >, 2000);
  g_assert_cmpint(black, <, width * height / 5);
  g_assert_cmpint(stray, ==, 0);
  return (double)height / width;
}

static void test_a_short_take_is_one_tall_picture(void) {
  g_autoptr(RsTake) take = rs_busy_take_new(1, rs_instrument_standard(), 500);
  g_autofree char *path = export_take(take, "riff.png", (RsExportOptions){0});
  g_assert_cmpint(count_pages("png"), ==, 1);
  g_assert_cmpfloat(assert_whole_picture(path), >, 2);
}

static void test_a_long_take_is_a_picture_a_page(void) {
  g_autoptr(RsTake) take = rs_busy_take_new(2, rs_instrument_standard(), 1600);
  g_free(export_take(take, "riff.png", (RsExportOptions){.paper = RS_EXPORT_LETTER}));
  g_free(export_take(take, "riff.svg", (RsExportOptions){.paper = RS_EXPORT_LETTER}));
  int count = count_pages("png");
  g_assert_cmpint(count, >, 5);
  g_assert_cmpint(count_pages("svg"), ==, count);
  for (int page = 1; page <= count; page++) {
    g_autofree char *path = page_path("png", page);
    g_assert_cmpfloat_with_epsilon(assert_whole_picture(path), 11 / 8.5, 0.002);
  }
}

static bool has_page(const char *extension, int page) {
  g_autofree char *path = page_path(extension, page);
  return g_file_test(path, G_FILE_TEST_EXISTS);
}

/* Page 2 is edited, page 3 is deleted, and page 4 is renamed to a page that there never was. */
static void test_only_our_own_old_pages_are_removed(const void *extension) {
  g_autoptr(RsTake) take = rs_busy_take_new(2, rs_instrument_standard(), 1600);
  g_autofree char *name = g_strconcat("riff.", extension, NULL);
  g_free(export_take(take, name, (RsExportOptions){0}));
  int count = count_pages(extension);
  g_assert_cmpint(count, >, 5);
  g_autofree char *edited = page_path(extension, 2);
  g_autofree char *contents = NULL;
  gsize size;
  g_assert_true(g_file_get_contents(edited, &contents, &size, NULL));
  contents[size / 2] ^= 1;
  g_assert_true(g_file_set_contents(edited, contents, (gssize)size, NULL));
  g_autofree char *deleted = page_path(extension, 3);
  g_assert_cmpint(remove(deleted), ==, 0);
  g_autofree char *from = page_path(extension, 4);
  g_autofree char *to = page_path(extension, count + 1);
  g_assert_cmpint(rename(from, to), ==, 0);

  g_autoptr(RsTake) empty = rs_take_new();
  g_free(export_take(empty, name, (RsExportOptions){0}));
  for (int page = 1; page <= count + 1; page++)
    g_assert_cmpint(has_page(extension, page), ==, page <= 2 || page > count);
}

static void test_an_empty_take_with_an_endless_title_fits(void) {
  g_autoptr(RsTake) take = rs_take_new();
  g_autofree char *title = g_strnfill(2000, 'W');
  rs_take_set_title(take, title);
  for (RsExportStaves staves = RS_EXPORT_BOTH; staves <= RS_EXPORT_CHART; staves++) {
    g_autofree char *path = export_take(take, "riff.png", (RsExportOptions){staves});
    g_assert_cmpfloat(assert_whole_picture(path), <, 1);
  }
}

static void test_svg_is_well_formed_and_needs_no_font(void) {
  g_autoptr(RsTake) take = rs_busy_take_new(3, rs_instrument_standard(), 50);
  rs_take_set_title(take, "Rock & <Roll> ção");
  g_autofree char *path = export_take(take, "riff.svg", (RsExportOptions){0});
  g_autofree char *text = NULL;
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  static const GMarkupParser anything;
  g_autoptr(GMarkupParseContext) parser = g_markup_parse_context_new(&anything, 0, NULL, NULL);
  g_assert_true(g_markup_parse_context_parse(parser, text, -1, NULL));
  g_assert_true(g_markup_parse_context_end_parse(parser, NULL));
  g_assert_nonnull(strstr(text, "height=\"841.89pt\""));
  g_assert_null(strstr(text, "font-family"));
  g_assert_null(strstr(text, "<image"));
}

static char *run_poppler(const char *program, const char *path, const char *output) {
  g_autoptr(GSubprocess) reader =
      g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE, NULL, program, path, output, NULL);
  g_assert_nonnull(reader);
  char *text = NULL;
  g_assert_true(g_subprocess_communicate_utf8(reader, NULL, NULL, &text, NULL, NULL));
  g_assert_true(g_subprocess_get_successful(reader));
  return text;
}

static void test_poppler_reads_the_pdf(void) {
  RsInstrument instrument = rs_instrument_standard();
  g_assert_true(rs_instrument_set_tuning(&instrument, "drop-d", NULL));
  instrument.capo = 2;
  g_autoptr(RsTake) take = rs_busy_take_new(4, instrument, 800);
  rs_take_set_title(take, "Rock & <Roll> ção");
  g_autofree char *path = export_take(take, "riff.pdf", (RsExportOptions){0});
  g_autoptr(RsPagination) pages =
      rs_pagination_new(take, (RsPageStyle){.staff = true, .tablature = true},
                        595.276 / RS_POINTS_PER_SPACE, 841.89 / RS_POINTS_PER_SPACE);
  int count = rs_pagination_page_count(pages);
  g_assert_cmpint(count, >, 2);

  g_autofree char *facts = run_poppler("pdfinfo", path, NULL);
  g_autofree char *pattern =
      g_strdup_printf("Title: +Rock & <Roll> ção\n.*Pages: +%d\n.*\\(A4\\)", count);
  g_assert_true(g_regex_match_simple(pattern, facts, G_REGEX_DOTALL, 0));
  g_autofree char *text = run_poppler("pdftotext", path, "-");
  g_autofree char *last_footer = g_strdup_printf("%d of %d", count, count);
  g_assert_nonnull(strstr(text, "Rock & <Roll> ção"));
  g_assert_nonnull(strstr(text, "Capo on fret 2"));
  g_assert_nonnull(strstr(text, last_footer));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/pages/a-short-take-is-one-tall-picture", test_a_short_take_is_one_tall_picture);
  g_test_add_func("/pages/a-long-take-is-a-picture-a-page", test_a_long_take_is_a_picture_a_page);
  g_test_add_data_func("/pages/only-our-own-old-pictures-are-removed", "png",
                       test_only_our_own_old_pages_are_removed);
  g_test_add_data_func("/pages/only-our-own-old-drawings-are-removed", "svg",
                       test_only_our_own_old_pages_are_removed);
  g_test_add_func("/pages/an-empty-take-with-an-endless-title-fits",
                  test_an_empty_take_with_an_endless_title_fits);
  g_test_add_func("/pages/svg-is-well-formed-and-needs-no-font",
                  test_svg_is_well_formed_and_needs_no_font);
  g_test_add_func("/pages/poppler-reads-the-pdf", test_poppler_reads_the_pdf);
  return g_test_run();
}
