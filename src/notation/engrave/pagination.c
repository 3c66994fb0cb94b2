/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/pagination.h"

#include "notation/draw/paint.h"

#include <glib/gi18n.h>
#include <math.h>

#define SIDE_MARGIN 9.0 /* 15 mm */
#define TOP_MARGIN 8.0
#define BOTTOM_MARGIN 10.0
#define FOOTER_BASELINE 7.0 /* above the sheet's edge */

/* Rows are this far apart, or further to fill a page. */
#define ROW_GAP 1.0
#define WIDEST_ROW_GAP 7.0
#define EASY_ROW_GAP 2.5 /* where there is no page to fill */

typedef struct {
  int first_row, end_row;
  double gap;
} Page;

struct RsPagination {
  RsScore *score;
  RsLayout *layout;
  GArray *pages; /* Page */
  double sheet_height;
};

/* Only the height is kept, so that memory does not grow with the take. */
static double row_height(RsPagination *self, int index) {
  const RsRow *row = rs_layout_peek_row(self->layout, index);
  if (!row->measured) {
    rs_layout_engrave_row(self->layout, index);
    rs_layout_keep_rows(self->layout, 0, 0);
  }
  return row->height;
}

static void fill_pages(RsPagination *self) {
  int count = rs_layout_row_count(self->layout);
  for (int first = 0, end = 1; first < count; first = end++) {
    double room = self->sheet_height - TOP_MARGIN - BOTTOM_MARGIN - row_height(self, first);
    while (end < count && ROW_GAP + row_height(self, end) <= room)
      room -= ROW_GAP + row_height(self, end++);
    double gap = ROW_GAP + fmax(room, 0) / MAX(end - first - 1, 1);
    Page page = {first, end, fmin(gap, end < count ? WIDEST_ROW_GAP : EASY_ROW_GAP)};
    g_array_append_val(self->pages, page);
  }
}

RsPagination *rs_pagination_new(const RsTake *take, RsPageStyle style, double sheet_width,
                                double sheet_height) {
  RsPagination *self = g_new(RsPagination, 1);
  *self = (RsPagination){rs_score_new(take), rs_layout_new(),
                         g_array_new(FALSE, FALSE, sizeof(Page)), sheet_height};
  rs_score_fold_silences(self->score);
  style.medium = RS_MEDIUM_PAPER;
  style.width = sheet_width - 2 * SIDE_MARGIN;
  rs_layout_update(self->layout, self->score, &style);
  fill_pages(self);
  return self;
}

void rs_pagination_free(RsPagination *self) {
  g_array_unref(self->pages);
  rs_layout_free(self->layout);
  rs_score_free(self->score);
  g_free(self);
}

void rs_pagination_join(RsPagination *self, double limit) {
  Page all = {0, rs_layout_row_count(self->layout), EASY_ROW_GAP};
  double height = rs_layout_height(self->layout) + (all.end_row - 1) * all.gap + 2 * TOP_MARGIN;
  if (height > limit)
    return;
  self->sheet_height = height;
  g_array_set_size(self->pages, 0);
  g_array_append_val(self->pages, all);
}

int rs_pagination_page_count(const RsPagination *self) {
  return (int)self->pages->len;
}

double rs_pagination_sheet_height(const RsPagination *self) {
  return self->sheet_height;
}

static void paint_at(cairo_t *cr, const RsDrawing *drawing, double y) {
  cairo_save(cr);
  cairo_translate(cr, SIDE_MARGIN, y);
  rs_paint(cr, drawing, NULL, NULL);
  cairo_restore(cr);
}

/* So that loose sheets can be put back in order. */
static void paint_footer(const RsPagination *self, int page, cairo_t *cr) {
  const RsEngraver *engraver = rs_layout_get_engraver(self->layout);
  /* Translators: at the foot of a page: its number, and the number of pages. */
  g_autofree char *number =
      g_strdup_printf(_("%d of %d"), page + 1, rs_pagination_page_count(self));
  g_autoptr(RsDrawing) footer = rs_drawing_new(engraver->lettering);
  double width = engraver->style.width;
  const RsText *text = rs_lettering_text(engraver->lettering, RS_TYPEFACE_ITALIC, number);
  rs_drawing_text(footer, RS_ROLE_LABEL, text, (RsPoint){width - text->width, 0});
  if (page > 0) {
    text = rs_lettering_paragraph(engraver->lettering, RS_TYPEFACE_ITALIC, self->score->title,
                                  width / 2, 1);
    rs_drawing_text(footer, RS_ROLE_LABEL, text, (RsPoint){width / 4, 0});
  }
  paint_at(cr, footer, self->sheet_height - FOOTER_BASELINE);
}

void rs_pagination_paint(RsPagination *self, int page, cairo_t *cr) {
  g_return_if_fail(page >= 0 && page < rs_pagination_page_count(self));
  const Page *rows = &g_array_index(self->pages, Page, page);
  double y = TOP_MARGIN;
  for (int i = rows->first_row; i < rows->end_row; i++) {
    const RsRow *row = rs_layout_engrave_row(self->layout, i);
    paint_at(cr, row->drawing, y + row->origin);
    y += row->height + rows->gap;
  }
  rs_layout_keep_rows(self->layout, 0, 0);
  if (rs_pagination_page_count(self) > 1)
    paint_footer(self, page, cr);
}
