/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/score/row-picture.h"

#include "app/widgets/paint.h"
#include "notation/score/hash.h"

#include <math.h>

#define STRIP_PIXELS 96

struct RsRowPicture {
  GskRenderNode *node; /* a container of the strips */
  int count;
  guint64 hashes[]; /* strips with the same hash look the same */
};

static guint64 mix_numbers(guint64 hash, const double *numbers, size_t count) {
  for (size_t i = 0; i < count; i++)
    hash = rs_hash_mix(hash, llround(numbers[i] * 4096));
  return hash;
}

/* Of all but where a straight line starts and ends. Texts last as long as their layout. */
static guint64 hash_mark(const RsMark *mark, RsInk ink) {
  const RsPoint *at = mark->points;
  double numbers[] = {mark->shape,      mark->role,    mark->glyph,   mark->size,   mark->box.top,
                      mark->box.bottom, at[0].x,       at[0].y,       at[1].x,      at[1].y,
                      at[2].x,          at[2].y,       at[3].x,       at[3].y,      ink.ink.red,
                      ink.ink.green,    ink.ink.blue,  ink.ink.alpha, ink.tint.red, ink.tint.green,
                      ink.tint.blue,    ink.tint.alpha};
  return mix_numbers(GPOINTER_TO_SIZE(mark->text), numbers, G_N_ELEMENTS(numbers));
}

static void hash_strips(RsRowPicture *self, const RsRowPainter *painter, const RsRow *row) {
  double width = STRIP_PIXELS / painter->space;
  double setting[] = {painter->space, gtk_widget_get_scale_factor(painter->widget), row->origin,
                      row->height};
  for (int i = 0; i < self->count; i++)
    self->hashes[i] = mix_numbers(1, setting, G_N_ELEMENTS(setting));
  for (guint m = 0; m < row->drawing->marks->len; m++) {
    const RsMark *mark = rs_drawing_mark(row->drawing, m);
    guint64 hash = hash_mark(mark, painter->choose_ink(mark, painter->user_data));
    RsBox box = rs_box_moved(mark->box, RS_ROW_PICTURE_MARGIN, 0);
    int last = MIN((int)((box.right + RS_PAINT_OVERSHOOT) / width), self->count - 1);
    for (int i = MAX((int)((box.left - RS_PAINT_OVERSHOOT) / width), 0); i <= last; i++) {
      /* A long line is the same here wherever else it ends. */
      double ends[] = {fmax(box.left, i * width - 2 * RS_PAINT_OVERSHOOT),
                       fmin(box.right, (i + 1) * width + 2 * RS_PAINT_OVERSHOOT)};
      self->hashes[i] = mix_numbers(rs_hash_mix(self->hashes[i], hash), ends, G_N_ELEMENTS(ends));
    }
  }
}

static GskRenderNode *paint_strip(const RsRowPainter *painter, const RsRow *row, int index) {
  graphene_rect_t area =
      GRAPHENE_RECT_INIT(index * STRIP_PIXELS, 0, STRIP_PIXELS, row->height * painter->space);
  cairo_t *cr = rs_paint_begin_area(painter->widget, &area);
  cairo_save(cr);
  cairo_scale(cr, painter->space, painter->space);
  cairo_translate(cr, RS_ROW_PICTURE_MARGIN, row->origin);
  rs_paint(cr, row->drawing, painter->choose_ink, painter->user_data);
  cairo_restore(cr);
  return rs_paint_end_area(cr);
}

RsRowPicture *rs_row_picture_new(const RsRowPainter *painter, const RsRow *row,
                                 const RsRowPicture *earlier) {
  int count =
      (int)ceil((painter->width + 2 * RS_ROW_PICTURE_MARGIN) * painter->space / STRIP_PIXELS);
  RsRowPicture *self = g_malloc0(sizeof *self + count * sizeof *self->hashes);
  self->count = count;
  hash_strips(self, painter, row);
  g_autoptr(GPtrArray) strips = g_ptr_array_new_full(count, (GDestroyNotify)gsk_render_node_unref);
  for (int i = 0; i < count; i++) {
    bool same = earlier && i < earlier->count && earlier->hashes[i] == self->hashes[i];
    g_ptr_array_add(strips,
                    same ? gsk_render_node_ref(gsk_container_node_get_child(earlier->node, i))
                         : paint_strip(painter, row, i));
  }
  self->node = gsk_container_node_new((GskRenderNode **)strips->pdata, strips->len);
  return self;
}

void rs_row_picture_free(RsRowPicture *self) {
  gsk_render_node_unref(self->node);
  g_free(self);
}

void rs_row_picture_snapshot(const RsRowPicture *self, GtkSnapshot *snapshot,
                             graphene_point_t corner) {
  gtk_snapshot_save(snapshot);
  gtk_snapshot_translate(snapshot, &corner);
  gtk_snapshot_append_node(snapshot, self->node);
  gtk_snapshot_restore(snapshot);
}
