/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Each row in sight is painted once, into a picture that lasts while it looks the same. The
 * cursor, the caret and a selected range lie over or under those, so moving them paints nothing. */
#include "app/score/row-picture.h"
#include "app/score/score-view-private.h"
#include "app/widgets/paint.h"

#include <math.h>

#define STAFF_LINE_ALPHA 0.42
#define BAR_LINE_ALPHA 0.75
#define DOUBTFUL_ALPHA 0.4
#define SELECTED_HEAD_ALPHA 0.25
#define RANGE_ALPHA 0.13
#define CURSOR_ALPHA 0.8

#define CURSOR_PIXELS 2
#define OVERHANG 1.5 /* of the cursor and a range, beyond the outer lines */
#define RANGE_LEAD 1.1

typedef enum {
  LOOK_PLAIN,
  LOOK_DOUBTFUL = 1 << 0,
  LOOK_SOUNDING = 1 << 1,
  LOOK_SELECTED = 1 << 2,
  LOOK_UNPLAYABLE = 1 << 3,
} Look;

typedef struct {
  GdkRGBA ink, accent, accent_ground, on_accent, warning_ground, error;
} Palette;

typedef struct {
  int row;
  guint64 row_hash;
  double pixels_per_space;
  Palette palette;
  GBytes *looks; /* the Look of each note of the row */
  RsRowPicture *picture;
} Tile;

typedef struct {
  const Tile *tile;
  const RsSystem *system;
} Inking;

static void tile_clear(void *data) {
  Tile *tile = data;
  g_clear_pointer(&tile->looks, g_bytes_unref);
  g_clear_pointer(&tile->picture, rs_row_picture_free);
}

static GArray *tiles_new(void) {
  GArray *tiles = g_array_new(FALSE, FALSE, sizeof(Tile));
  g_array_set_clear_func(tiles, tile_clear);
  return tiles;
}

void rs_score_view_init_painting(RsScoreView *self) {
  self->tiles = tiles_new();
  self->cursor_x = NAN;
}

/* A theme's ink may be translucent, which would darken wherever a stem meets a head. */
static GdkRGBA opaque(GdkRGBA ink, GdkRGBA paper) {
  float rest = 1 - ink.alpha;
  return (GdkRGBA){ink.red * ink.alpha + paper.red * rest,
                   ink.green * ink.alpha + paper.green * rest,
                   ink.blue * ink.alpha + paper.blue * rest, 1};
}

static Palette get_palette(GtkWidget *widget) {
  return (Palette){opaque(rs_paint_get_colour(widget, "view_fg_color"),
                          rs_paint_get_colour(widget, "view_bg_color")),
                   rs_paint_get_colour(widget, "accent_color"),
                   rs_paint_get_colour(widget, "accent_bg_color"),
                   rs_paint_get_colour(widget, "accent_fg_color"),
                   rs_paint_get_colour(widget, "warning_bg_color"),
                   rs_paint_get_colour(widget, "error_color")};
}

static GdkRGBA faded(GdkRGBA colour, double alpha) {
  colour.alpha *= (float)alpha;
  return colour;
}

static RsColour paint_colour(GdkRGBA colour, double alpha) {
  return (RsColour){colour.red, colour.green, colour.blue, colour.alpha * alpha};
}

static RsInk note_ink(const Palette *palette, const RsMark *mark, Look look) {
  RsInk ink = {paint_colour(palette->ink, 1)};
  if (look & (LOOK_SOUNDING | LOOK_SELECTED))
    ink.ink = paint_colour(palette->accent, 1);
  else if (look & LOOK_UNPLAYABLE)
    ink.ink = paint_colour(palette->error, 1);
  if (mark->role == RS_ROLE_FRET && (look & LOOK_SELECTED))
    return (RsInk){paint_colour(palette->on_accent, 1), paint_colour(palette->accent_ground, 1)};
  if (mark->role == RS_ROLE_HEAD && (look & LOOK_SELECTED))
    ink.tint = paint_colour(palette->accent, SELECTED_HEAD_ALPHA);
  else if ((mark->role == RS_ROLE_HEAD || mark->role == RS_ROLE_FRET) && (look & LOOK_DOUBTFUL))
    ink.tint = paint_colour(palette->warning_ground, DOUBTFUL_ALPHA);
  return ink;
}

static RsInk choose_ink(const RsMark *mark, void *user_data) {
  const Inking *inking = user_data;
  const Palette *palette = &inking->tile->palette;
  if (mark->note >= 0) {
    const guint8 *looks = g_bytes_get_data(inking->tile->looks, NULL);
    int first = rs_system_event(inking->system, mark->event)->first_note -
                rs_system_event(inking->system, 0)->first_note;
    return note_ink(palette, mark, looks[first + mark->note]);
  }
  double alpha = mark->role == RS_ROLE_STAFF_LINE ? STAFF_LINE_ALPHA
                 : mark->role == RS_ROLE_BAR_LINE ? BAR_LINE_ALPHA
                                                  : 1;
  return (RsInk){paint_colour(palette->ink, alpha)};
}

/* A range has a band behind it, so its notes keep their looks. */
static Look look_of(RsScoreView *self, const RsScoreNote *written) {
  const RsNote *note = rs_score_source_find_note(self->source, written);
  if (!note)
    return LOOK_PLAIN;
  bool range = rs_document_get_selection(self->document)->kind == RS_SELECTION_RANGE;
  Look look = note->string == 0 ? LOOK_UNPLAYABLE : LOOK_PLAIN;
  if (rs_document_is_selected(self->document, note) && !range)
    look |= LOOK_SELECTED;
  if (rs_document_is_sounding(self->document, note))
    look |= LOOK_SOUNDING;
  if (rs_document_is_doubtful(self->document, note))
    look |= LOOK_DOUBTFUL;
  return look;
}

static GBytes *looks_of(RsScoreView *self, const RsRow *row) {
  GByteArray *looks = g_byte_array_new();
  for (int i = 0; row->system && i < row->system->count; i++) {
    for (int note = 0; note < rs_system_event(row->system, i)->note_count; note++) {
      guint8 look = look_of(self, rs_system_note(row->system, i, note));
      g_byte_array_append(looks, &look, 1);
    }
  }
  return g_byte_array_free_to_bytes(looks);
}

static bool palettes_equal(const Palette *a, const Palette *b) {
  return gdk_rgba_equal(&a->ink, &b->ink) && gdk_rgba_equal(&a->accent, &b->accent) &&
         gdk_rgba_equal(&a->accent_ground, &b->accent_ground);
}

/* Takes over the picture of the last frame if the row looks the same, and else what it can of it.
 */
static Tile get_tile(RsScoreView *self, int index, const RsRow *row, const Palette *palette) {
  Tile tile = {index, row->hash, self->space * gtk_widget_get_scale_factor(GTK_WIDGET(self)),
               *palette, looks_of(self, row)};
  const RsRowPicture *earlier = NULL;
  for (guint i = 0; i < self->tiles->len && !tile.picture; i++) {
    Tile *old = &g_array_index(self->tiles, Tile, i);
    if (old->row == index)
      earlier = old->picture;
    if (old->row_hash == tile.row_hash && old->pixels_per_space == tile.pixels_per_space &&
        palettes_equal(&old->palette, palette) && g_bytes_equal(old->looks, tile.looks))
      tile.picture = g_steal_pointer(&old->picture);
  }
  RsRowPainter painter = {GTK_WIDGET(self), self->space,
                          rs_layout_get_engraver(self->layout)->style.width, choose_ink,
                          &(Inking){&tile, row->system}};
  if (!tile.picture)
    tile.picture = rs_row_picture_new(&painter, row, earlier);
  return tile;
}

graphene_rect_t rs_score_view_rect(const RsScoreView *self, RsBox box) {
  box = rs_box_moved(rs_box_scaled(box, self->space), self->left, -round(self->top * self->space));
  return GRAPHENE_RECT_INIT(box.left, box.top, box.right - box.left, box.bottom - box.top);
}

/* From a little above a line of music to a little below it. */
static graphene_rect_t band_rect(const RsScoreView *self, const RsRow *row, double left,
                                 double right) {
  RsBox band = {left, -OVERHANG, right, row->system->bottom + OVERHANG};
  graphene_rect_t rect = rs_score_view_rect(self, rs_box_moved(band, 0, row->top + row->origin));
  rect.origin.x = roundf(rect.origin.x);
  rect.size.width = roundf(rect.size.width);
  return rect;
}

/* NULL when it is out of sight. */
static const RsRow *row_in_sight_at(RsScoreView *self, double seconds) {
  int index = rs_layout_row_at_time(self->layout, seconds);
  bool in_sight = index >= self->first_row && index < self->end_row;
  return in_sight ? rs_layout_engrave_row(self->layout, index) : NULL;
}

/* At rest, a cursor at the very start or on the selection would only cover a note. */
bool rs_score_view_cursor_rect(RsScoreView *self, graphene_rect_t *rect) {
  double seconds = rs_document_get_cursor(self->document);
  const RsSelection *selection = rs_document_get_selection(self->document);
  bool running = rs_document_is_playing(self->document) || rs_document_is_recording(self->document);
  bool on_selection = selection->kind != RS_SELECTION_NONE && selection->start_seconds == seconds;
  const RsRow *row = row_in_sight_at(self, seconds);
  if (!row || (!running && (seconds == 0 || on_selection)))
    return false;
  double x = rs_system_x_at(row->system, seconds);
  double half = CURSOR_PIXELS / self->space / 2;
  *rect = band_rect(self, row, x - half, x + half);
  return true;
}

/* The part of a row between two times, if there is any. */
static bool range_rect(const RsScoreView *self, const RsRow *row, double from, double to,
                       graphene_rect_t *rect) {
  double start = rs_layout_row_start(self->layout, row);
  double end = rs_layout_row_end(self->layout, row);
  if (to <= start || from >= end)
    return false;
  double left = rs_system_x_at(row->system, from) - RANGE_LEAD;
  double right = rs_system_x_at(row->system, to) - (to < end ? RANGE_LEAD : 0);
  *rect = band_rect(self, row, left, fmax(right, left + 0.5));
  return true;
}

/* A selected range is a band behind the music, and the loop a line under it. */
static void snapshot_range(RsScoreView *self, GtkSnapshot *snapshot, const RsRow *row,
                           const Palette *palette) {
  const RsSelection *range = rs_document_get_selection(self->document);
  graphene_rect_t rect;
  if (range->kind == RS_SELECTION_RANGE &&
      range_rect(self, row, range->start_seconds, range->end_seconds, &rect)) {
    GdkRGBA colour = faded(palette->accent, RANGE_ALPHA);
    gtk_snapshot_append_color(snapshot, &colour, &rect);
  }
  if (self->loop_end > self->loop_start &&
      range_rect(self, row, self->loop_start, self->loop_end, &rect)) {
    GdkRGBA colour = faded(palette->accent, CURSOR_ALPHA);
    rect.origin.y += rect.size.height - 2 * CURSOR_PIXELS;
    rect.size.height = CURSOR_PIXELS;
    gtk_snapshot_append_color(snapshot, &colour, &rect);
  }
}

/* An empty place, where a typed fret will go. */
static void snapshot_caret(RsScoreView *self, GtkSnapshot *snapshot, const Palette *palette) {
  const RsSelection *caret = rs_document_get_selection(self->document);
  const RsRow *row = row_in_sight_at(self, caret->caret_seconds);
  if (caret->kind != RS_SELECTION_CARET || !row)
    return;
  double x = rs_system_x_at(row->system, caret->caret_seconds);
  double y = row->system->tablature_top + rs_string_y(caret->caret_string);
  RsBox box = rs_box_grown((RsBox){x, y, x, y}, 0.9, 0.9);
  if (!row->system->engraver->style.tablature)
    box = (RsBox){box.left, -0.5, box.right, RS_STAFF_HEIGHT + 0.5};
  graphene_rect_t rect = rs_score_view_rect(self, rs_box_moved(box, 0, row->top + row->origin));
  graphene_rect_round_extents(&rect, &rect);
  GskRoundedRect outline;
  gsk_rounded_rect_init_from_rect(&outline, &rect, (float)(0.4 * self->space));
  GdkRGBA colour = palette->accent;
  gtk_snapshot_append_border(snapshot, &outline, (float[]){2, 2, 2, 2},
                             (GdkRGBA[]){colour, colour, colour, colour});
}

static void snapshot_cursor(RsScoreView *self, GtkSnapshot *snapshot, const Palette *palette) {
  graphene_rect_t line;
  self->cursor_x = NAN;
  if (!rs_score_view_cursor_rect(self, &line))
    return;
  self->cursor_x = line.origin.x;
  GdkRGBA colour = faded(
      rs_document_is_recording(self->document) ? palette->error : palette->accent, CURSOR_ALPHA);
  gtk_snapshot_append_color(snapshot, &colour, &line);
}

void rs_score_view_snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
  RsScoreView *self = RS_SCORE_VIEW(widget);
  if (!self->score)
    return;
  Palette palette = get_palette(widget);
  GArray *tiles = tiles_new();
  snapshot_cursor(self, snapshot, &palette);
  for (int i = self->first_row; i < self->end_row; i++) {
    const RsRow *row = rs_layout_engrave_row(self->layout, i);
    if (row->system)
      snapshot_range(self, snapshot, row, &palette);
    Tile tile = get_tile(self, i, row, &palette);
    g_array_append_val(tiles, tile);
    RsBox corner = {-RS_ROW_PICTURE_MARGIN, row->top, 0, row->top};
    rs_row_picture_snapshot(tile.picture, snapshot, rs_score_view_rect(self, corner).origin);
  }
  snapshot_caret(self, snapshot, &palette);
  g_array_unref(self->tiles);
  self->tiles = tiles;
}
