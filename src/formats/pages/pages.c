/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/pages/pages.h"

#include "formats/pages/page-stamp.h"
#include "notation/engrave/pagination.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <gio/gio.h>
#include <glib/gi18n.h>
#include <math.h>

/* 185 dots an inch. An even number keeps the lines of both staves on whole pixels. */
#define PNG_PIXELS_PER_SPACE 12

/* About five sheets. Viewers and messengers shrink or refuse pictures that are much taller. */
#define TALLEST_PNG 12000.0

/* The search for left-over pages goes on past this many that the user has deleted. */
#define MOST_MISSING_PAGES 20

typedef struct {
  double width, height;
} Sheet;

static const Sheet sheets_in_points[] = {
    [RS_EXPORT_A4] = {595.276, 841.89},
    [RS_EXPORT_LETTER] = {612, 792},
};

/* Where Cairo's bytes go, and why they could not. */
typedef struct {
  RsOutput *output;
  GError *error;
} Sink;

RsPageStyle rs_export_page_style(const RsExportOptions *options) {
  return (RsPageStyle){
      .staff = options->staves == RS_EXPORT_BOTH || options->staves == RS_EXPORT_SCORE,
      .tablature = options->staves == RS_EXPORT_BOTH || options->staves == RS_EXPORT_TABLATURE,
      .note_names = options->note_names,
      .chord_degrees = options->chord_degrees};
}

static RsPagination *paginate(const RsTake *take, const RsExportOptions *options) {
  Sheet sheet = sheets_in_points[options->paper];
  return rs_pagination_new(take, rs_export_page_style(options), sheet.width / RS_POINTS_PER_SPACE,
                           sheet.height / RS_POINTS_PER_SPACE);
}

static cairo_status_t write_to_sink(void *closure, const unsigned char *data, unsigned length) {
  Sink *sink = closure;
  bool written = !sink->error && rs_output_write(sink->output, data, length, &sink->error);
  return written ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_WRITE_ERROR;
}

static cairo_status_t write_to_memory(void *bytes, const unsigned char *data, unsigned length) {
  g_byte_array_append(bytes, data, length);
  return CAIRO_STATUS_SUCCESS;
}

/* Finishes and frees the surface. Returns the status of the drawing, or else the surface's. */
static cairo_status_t close_surface(cairo_surface_t *surface, cairo_status_t status) {
  cairo_surface_finish(surface);
  if (status == CAIRO_STATUS_SUCCESS)
    status = cairo_surface_status(surface);
  cairo_surface_destroy(surface);
  return status;
}

static bool check_status(cairo_status_t status, GError **error) {
  if (status != CAIRO_STATUS_SUCCESS)
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, _("The page could not be drawn: %s."),
                cairo_status_to_string(status));
  return status == CAIRO_STATUS_SUCCESS;
}

static cairo_status_t paint_page(RsPagination *pages, int page, cairo_surface_t *surface,
                                 double scale) {
  cairo_t *cr = cairo_create(surface);
  if (cairo_surface_get_content(surface) != CAIRO_CONTENT_ALPHA) {
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_paint(cr);
  }
  cairo_scale(cr, scale, scale);
  rs_pagination_paint(pages, page, cr);
  cairo_show_page(cr);
  cairo_status_t status = cairo_status(cr);
  cairo_destroy(cr);
  return status;
}

/* Cairo saves a surface of coverage alone as opaque greys, at a quarter of the memory of colour.
 * Full coverage is saved as white, so it is turned round first. */
static void turn_ink_black(cairo_surface_t *surface) {
  cairo_surface_flush(surface);
  unsigned char *pixels = cairo_image_surface_get_data(surface);
  size_t size =
      (size_t)cairo_image_surface_get_stride(surface) * cairo_image_surface_get_height(surface);
  for (size_t i = 0; i < size; i++)
    pixels[i] = 255 - pixels[i];
  cairo_surface_mark_dirty(surface);
}

static cairo_status_t draw_png(RsPagination *pages, int page, Sheet sheet, GByteArray *file) {
  cairo_surface_t *surface = cairo_image_surface_create(
      CAIRO_FORMAT_A8, (int)ceil(sheet.width / RS_POINTS_PER_SPACE * PNG_PIXELS_PER_SPACE),
      (int)ceil(rs_pagination_sheet_height(pages) * PNG_PIXELS_PER_SPACE));
  cairo_status_t status = paint_page(pages, page, surface, PNG_PIXELS_PER_SPACE);
  if (status == CAIRO_STATUS_SUCCESS) {
    turn_ink_black(surface);
    status = cairo_surface_write_to_png_stream(surface, write_to_memory, file);
  }
  return close_surface(surface, status);
}

static cairo_status_t draw_svg(RsPagination *pages, int page, Sheet sheet, GByteArray *file) {
  cairo_surface_t *surface =
      cairo_svg_surface_create_for_stream(write_to_memory, file, sheet.width, sheet.height);
  cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PT);
  return close_surface(surface, paint_page(pages, page, surface, RS_POINTS_PER_SPACE));
}

/* The pages from `first` on that a longer export of the same name has left. */
static void supersede_old_pages(RsOutput *output, RsPageKind kind, int first) {
  for (int page = first, missing = 0; missing <= MOST_MISSING_PAGES; page++) {
    g_autofree char *path = rs_output_page_path(output, page);
    missing = g_file_test(path, G_FILE_TEST_EXISTS) ? 0 : missing + 1;
    if (rs_page_is_stamped(kind, path))
      rs_output_supersede(output, path);
  }
}

static bool write_file_a_page(RsPagination *pages, RsPageKind kind, RsExportPaper paper,
                              RsOutput *output, GError **error) {
  int count = rs_pagination_page_count(pages);
  for (int page = 0; page < count; page++) {
    g_autoptr(GByteArray) file = g_byte_array_new();
    cairo_status_t status =
        (kind == RS_PAGE_PNG ? draw_png : draw_svg)(pages, page, sheets_in_points[paper], file);
    if (!check_status(status, error) || (page > 0 && !rs_output_next_page(output, error)))
      return false;
    g_autofree char *path = rs_output_page_path(output, page + 1);
    if (page > 0)
      rs_page_stamp(file, kind, path);
    if (!rs_output_write(output, file->data, file->len, error))
      return false;
  }
  supersede_old_pages(output, kind, count + 1);
  return true;
}

bool rs_png_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error) {
  g_autoptr(RsPagination) pages = paginate(take, options);
  rs_pagination_join(pages, TALLEST_PNG / PNG_PIXELS_PER_SPACE);
  return write_file_a_page(pages, RS_PAGE_PNG, options->paper, output, error);
}

bool rs_svg_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error) {
  g_autoptr(RsPagination) pages = paginate(take, options);
  return write_file_a_page(pages, RS_PAGE_SVG, options->paper, output, error);
}

bool rs_pdf_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error) {
  g_autoptr(RsPagination) pages = paginate(take, options);
  Sheet sheet = sheets_in_points[options->paper];
  Sink sink = {output};
  cairo_surface_t *surface =
      cairo_pdf_surface_create_for_stream(write_to_sink, &sink, sheet.width, sheet.height);
  cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE, take->title);
  cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "Riffscribe");
  cairo_status_t status = CAIRO_STATUS_SUCCESS;
  for (int page = 0; page < rs_pagination_page_count(pages) && status == CAIRO_STATUS_SUCCESS;
       page++)
    status = paint_page(pages, page, surface, RS_POINTS_PER_SPACE);
  status = close_surface(surface, status);
  if (!sink.error)
    return check_status(status, error);
  g_propagate_error(error, sink.error);
  return false;
}
