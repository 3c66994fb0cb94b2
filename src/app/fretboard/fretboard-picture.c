/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/fretboard/fretboard-picture.h"

#include "app/widgets/paint.h"

typedef void (*DrawFunc)(const RsFretboardScene *scene, cairo_t *cr, int string);

void rs_fretboard_picture_clear(RsFretboardPicture *self) {
  rs_paint_forget(&self->board);
  rs_paint_forget(&self->names);
  rs_paint_forget(&self->marks);
  for (int i = 0; i < RS_MAX_STRINGS; i++) {
    rs_paint_forget(&self->strings[i]);
    rs_paint_forget(&self->lights[i]);
  }
}

static void append_whole(GskRenderNode **node, const RsFretboardScene *scene, GtkSnapshot *snapshot,
                         void (*draw)(const RsFretboardScene *scene, cairo_t *cr)) {
  if (!*node) {
    cairo_t *cr = rs_paint_begin_area(scene->widget, NULL);
    draw(scene, cr);
    *node = rs_paint_end_area(cr);
  }
  gtk_snapshot_append_node(snapshot, *node);
}

static void append_part(GskRenderNode **node, const RsFretboardScene *scene, GtkSnapshot *snapshot,
                        DrawFunc draw, int string, graphene_rect_t area) {
  if (!*node) {
    cairo_t *cr = rs_paint_begin_area(scene->widget, &area);
    draw(scene, cr, string);
    *node = rs_paint_end_area(cr);
  }
  gtk_snapshot_append_node(snapshot, *node);
}

static void forget_changed_strings(RsFretboardPicture *self, const RsFretboardScene *scene) {
  for (int i = 0; i < RS_MAX_STRINGS; i++) {
    const RsStringLight *light = &scene->lights[i];
    RsStringLight *drawn = &self->drawn[i];
    if (light->fret == drawn->fret && light->cents == drawn->cents && light->glow == drawn->glow)
      continue;
    *drawn = *light;
    rs_paint_forget(&self->strings[i]);
    rs_paint_forget(&self->lights[i]);
  }
}

void rs_fretboard_picture_append(RsFretboardPicture *self, const RsFretboardScene *scene,
                                 GtkSnapshot *snapshot) {
  int strings = scene->neck.instrument.string_count;
  forget_changed_strings(self, scene);
  append_whole(&self->board, scene, snapshot, rs_fretboard_draw_board);
  for (int string = 1; string <= strings; string++)
    append_part(&self->strings[string - 1], scene, snapshot, rs_fretboard_draw_string, string,
                rs_fretboard_string_area(scene, string));
  append_whole(&self->names, scene, snapshot, rs_fretboard_draw_names);
  if (rs_fretboard_has_marks(scene))
    append_whole(&self->marks, scene, snapshot, rs_fretboard_draw_marks);
  for (int string = 1; string <= strings; string++)
    if (scene->lights[string - 1].glow > 0)
      append_part(&self->lights[string - 1], scene, snapshot, rs_fretboard_draw_light, string,
                  rs_fretboard_light_area(scene, string));
}
