/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/pages/pages.h"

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
  return (RsPageStyle){.staff = options->staves != RS_EXPORT_TABLATURE,
                       .tablature = options->staves != RS_EXPORT_SCORE,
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

/* Finishes and frees the surface. `status` is that of the drawing. */
static bool close_surface(cairo_surface_t *surface, cairo_status_t status, Sink *sink,
                          GError **error) {
  cairo_surface_finish(surface);
  if (status == CAIRO_STATUS_SUCCESS)
    status = cairo_surface_status(surface);
  cairo_surface_destroy(surface);
  if (sink->error) {
    g_propagate_error(error, g_steal_pointer(&sink->error));
    return false;
  }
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

static bool write_png_page(RsPagination *pages, int page, Sheet sheet, Sink *sink, GError **error) {
  cairo_surface_t *surface = cairo_image_surface_create(
      CAIRO_FORMAT_A8, (int)ceil(sheet.width / RS_POINTS_PER_SPACE * PNG_PIXELS_PER_SPACE),
      (int)ceil(rs_pagination_sheet_height(pages) * PNG_PIXELS_PER_SPACE));
  cairo_status_t status = paint_page(pages, page, surface, PNG_PIXELS_PER_SPACE);
  if (status == CAIRO_STATUS_SUCCESS) {
    turn_ink_black(surface);
    status = cairo_surface_write_to_png_stream(surface, write_to_sink, sink);
  }
  return close_surface(surface, status, sink, error);
}

static bool write_svg_page(RsPagination *pages, int page, Sheet sheet, Sink *sink, GError **error) {
  cairo_surface_t *surface =
      cairo_svg_surface_create_for_stream(write_to_sink, sink, sheet.width, sheet.height);
  cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PT);
  return close_surface(surface, paint_page(pages, page, surface, RS_POINTS_PER_SPACE), sink, error);
}

typedef bool (*WritePageFunc)(RsPagination *pages, int page, Sheet sheet, Sink *sink,
                              GError **error);

static bool write_file_a_page(RsPagination *pages, WritePageFunc write_page, RsExportPaper paper,
                              RsOutput *output, GError **error) {
  Sink sink = {output};
  for (int page = 0; page < rs_pagination_page_count(pages); page++) {
    if (page > 0 && !rs_output_next_page(output, error))
      return false;
    if (!write_page(pages, page, sheets_in_points[paper], &sink, error))
      return false;
  }
  return true;
}

bool rs_png_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error) {
  g_autoptr(RsPagination) pages = paginate(take, options);
  rs_pagination_join(pages, TALLEST_PNG / PNG_PIXELS_PER_SPACE);
  return write_file_a_page(pages, write_png_page, options->paper, output, error);
}

bool rs_svg_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error) {
  g_autoptr(RsPagination) pages = paginate(take, options);
  return write_file_a_page(pages, write_svg_page, options->paper, output, error);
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
  return close_surface(surface, status, &sink, error);
}
