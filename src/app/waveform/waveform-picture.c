/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/waveform/waveform-picture.h"

#include "app/corrections/editor-description.h"
#include "app/widgets/paint.h"

#include <math.h>

#define LABEL_SPACING 84 /* the least between the ruler's times */
#define ZOOM_BUTTONS_ROOM 84
#define THIN_LINE_SECONDS 0.6 /* closer than this, the sound is a line and not a mass */
#define FRET_ROOM 13
/* A label is drawn whole and at one of these sizes, or not at all. */
#define SMALLEST_TEXT 9
#define LARGEST_TEXT 12
#define DIGIT_WIDTH 0.64 /* of the text's size */
#define TEXT_MARGIN 3
#define NAME_WIDTH 36
/* How many notes before the left edge one may still be ringing. */
#define RINGING_NOTES 96
/* With more notes than this to a pixel they would only hide the sound. */
#define DENSEST_NOTES 0.5

double rs_waveform_view_x(const RsWaveformView *self, double seconds) {
  return (seconds - self->start_seconds) / self->span_seconds * gtk_widget_get_width(self->widget);
}

double rs_waveform_view_seconds(const RsWaveformView *self, double x) {
  return self->start_seconds + x / MAX(gtk_widget_get_width(self->widget), 1) * self->span_seconds;
}

/* Held just outside the widget, since Cairo's coordinates are limited. */
static double visible_x(const RsWaveformView *self, double seconds) {
  const double beyond = 20;
  return fmax(-beyond,
              fmin(rs_waveform_view_x(self, seconds), gtk_widget_get_width(self->widget) + beyond));
}

static double body_height(const RsWaveformView *self) {
  return gtk_widget_get_height(self->widget) - RS_WAVEFORM_RULER - RS_WAVEFORM_FOOT;
}

graphene_rect_t rs_waveform_view_note_box(const RsWaveformView *self, const RsNote *note) {
  int strings = rs_document_get_take(self->document)->instrument.string_count;
  double lane = floor(body_height(self) / strings);
  bool ringing =
      rs_document_is_recording(self->document) && rs_document_is_sounding(self->document, note);
  double offset = ringing ? rs_document_get_cursor(self->document) : note->offset_seconds;
  double left = round(visible_x(self, note->onset_seconds));
  double width = fmax(round(visible_x(self, offset)) - left - 1, 2);
  int row = (note->string ? note->string : strings) - 1;
  return GRAPHENE_RECT_INIT(left, RS_WAVEFORM_RULER + row * lane + 1, width, lane - 1);
}

static void visible_notes(const RsWaveformView *self, guint *first, guint *end) {
  const RsTake *take = rs_document_get_take(self->document);
  *first = rs_take_first_note_from(take, self->start_seconds);
  *first -= MIN(*first, RINGING_NOTES);
  *end = rs_take_first_note_from(take, self->start_seconds + self->span_seconds);
  if (*end - *first > RINGING_NOTES + DENSEST_NOTES * gtk_widget_get_width(self->widget))
    *end = *first;
}

const RsNote *rs_waveform_view_find_note(const RsWaveformView *self, double x, double y,
                                         double slack) {
  guint first;
  guint end;
  visible_notes(self, &first, &end);
  const RsNote *near = NULL;
  for (guint i = end; i-- > first;) {
    const RsNote *note = rs_take_note(rs_document_get_take(self->document), i);
    graphene_rect_t box = rs_waveform_view_note_box(self, note);
    double outside = fmax(box.origin.x - x, x - box.origin.x - box.size.width);
    if (y < box.origin.y - 1 || y > box.origin.y + box.size.height + 1 || outside > slack)
      continue;
    if (outside <= 0)
      return note;
    near = note;
  }
  return near;
}

static double idea_x(const RsWaveformView *self, guint index) {
  return round(
      visible_x(self, rs_take_idea(rs_document_get_take(self->document), index)->start_seconds));
}

/* Every other idea is shaded. */
static void draw_ideas(const RsWaveformView *self, cairo_t *cr) {
  const RsTake *take = rs_document_get_take(self->document);
  guint last = rs_take_idea_index_at(take, self->start_seconds + self->span_seconds);
  for (guint i = rs_take_idea_index_at(take, self->start_seconds); i <= last; i++) {
    bool starred = rs_take_idea(take, i)->starred;
    double left = idea_x(self, i);
    double right = i < last ? idea_x(self, i + 1) : gtk_widget_get_width(self->widget);
    rs_paint_use_colour(self->widget, cr, starred ? "yellow_3" : "view_fg_color",
                        starred ? 0.18 : 0.05 * (i % 2));
    cairo_rectangle(cr, left, 0, right - left, gtk_widget_get_height(self->widget));
    cairo_fill(cr);
    rs_paint_use_colour(self->widget, cr, "view_fg_color", i > 0 ? 0.4 : 0);
    cairo_rectangle(cr, left, RS_WAVEFORM_RULER - 3, 1, gtk_widget_get_height(self->widget));
    cairo_fill(cr);
  }
}

static void draw_ruler(const RsWaveformView *self, cairo_t *cr, double left, double right) {
  static const double steps[] = {0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2,  0.5,  1,    2, 5,
                                 10,    15,    30,    60,   120,  300,  600, 1800, 3600, 14400};
  double width = gtk_widget_get_width(self->widget);
  size_t choice = 0;
  while (choice + 1 < G_N_ELEMENTS(steps) &&
         steps[choice] / self->span_seconds * width < LABEL_SPACING)
    choice++;
  double step = steps[choice];
  int decimals = MAX(0, (int)ceil(-log10(step) - 1e-9));
  gint64 last = (gint64)((self->start_seconds + self->span_seconds) / step);
  for (gint64 i = (gint64)(self->start_seconds / step); i <= last; i++) {
    double x = round(rs_waveform_view_x(self, i * step));
    rs_paint_use_colour(self->widget, cr, "view_fg_color", 0.08);
    cairo_rectangle(cr, x, RS_WAVEFORM_RULER - 3, 1, body_height(self) + 3);
    cairo_fill(cr);
    if (x < fmax(16, left - LABEL_SPACING / 2.0) ||
        x > fmin(width - ZOOM_BUTTONS_ROOM, right + LABEL_SPACING / 2.0))
      continue;
    g_autofree char *time = rs_describe_time(i * step, decimals);
    rs_paint_use_colour(self->widget, cr, "view_fg_color", 0.6);
    rs_paint_label(self->widget, cr, time, x, RS_WAVEFORM_RULER / 2.0, 10, LABEL_SPACING);
  }
}

static void draw_sound(const RsWaveformView *self, cairo_t *cr, double left, double right) {
  int scale = gtk_widget_get_scale_factor(self->widget);
  int count = (int)(right - left) * scale;
  double column_seconds = self->span_seconds / gtk_widget_get_width(self->widget) / scale;
  /* Columns keep to the same samples as the view scrolls, so that the outline does not shimmer. */
  double start = (floor(self->start_seconds / column_seconds) + left * scale) * column_seconds;
  g_autofree RsPeak *columns = g_new(RsPeak, count);
  rs_waveform_audio_outline(self->audio, start, column_seconds, columns, count);
  double half = body_height(self) / 2;
  for (int i = 0; i < count; i++) {
    double top = round((RS_WAVEFORM_RULER + half * (1 - columns[i].high)) * scale);
    double bottom = round((RS_WAVEFORM_RULER + half * (1 - columns[i].low)) * scale);
    cairo_rectangle(cr, left + (double)i / scale, top / scale, 1.0 / scale,
                    (bottom - top + 1) / scale);
  }
  rs_paint_use_colour(self->widget, cr, "view_fg_color",
                      self->span_seconds < THIN_LINE_SECONDS ? 0.7 : 0.36);
  cairo_fill(cr);
}

static void draw_note_text(const RsWaveformView *self, cairo_t *cr, const RsNote *note,
                           const graphene_rect_t *box) {
  double left = fmax(box->origin.x, 0) + TEXT_MARGIN;
  double room = box->origin.x + box->size.width - left;
  double y = box->origin.y + box->size.height / 2;
  double size = CLAMP(box->size.height - 1, SMALLEST_TEXT, LARGEST_TEXT);
  double width = (note->string && note->fret >= 10 ? 2 : 1) * DIGIT_WIDTH * size;
  if (room < width || box->size.height < SMALLEST_TEXT)
    return;
  g_autofree char *fret = note->string ? g_strdup_printf("%d", note->fret) : g_strdup("?");
  rs_paint_label(self->widget, cr, fret, left + width / 2, y, size, room);
  if (room < RS_WAVEFORM_LABEL_ROOM - TEXT_MARGIN)
    return;
  RsKey key = rs_take_idea_at(rs_document_get_take(self->document), note->onset_seconds)->key;
  g_autofree char *name = rs_pitch_name(note->pitch, self->names, rs_key_fifths(key) < 0);
  rs_paint_label(self->widget, cr, name,
                 left + RS_WAVEFORM_LABEL_ROOM - 2 * TEXT_MARGIN - NAME_WIDTH / 2.0, y, size,
                 NAME_WIDTH);
}

static void draw_note(const RsWaveformView *self, cairo_t *cr, const RsNote *note,
                      graphene_rect_t box) {
  bool chosen = rs_document_is_selected(self->document, note);
  const char *colour = "accent_bg_color";
  if (!chosen && rs_document_is_doubtful(self->document, note))
    colour = note->string ? "warning_bg_color" : "error_bg_color";
  rs_paint_rounded_box(cr, box.origin.x, box.origin.y, box.size.width, box.size.height, 3);
  rs_paint_use_colour(self->widget, cr, "view_bg_color", 0.3);
  cairo_fill_preserve(cr);
  rs_paint_use_colour(self->widget, cr, colour, chosen ? 0.95 : 0.3);
  cairo_fill(cr);
  cairo_rectangle(cr, box.origin.x, box.origin.y, 1.5, box.size.height);
  rs_paint_use_colour(self->widget, cr, colour, 1);
  cairo_fill(cr);
  rs_paint_use_colour(self->widget, cr, chosen ? "accent_fg_color" : "view_fg_color", 1);
  draw_note_text(self, cr, note, &box);
}

static void draw_selection(const RsWaveformView *self, cairo_t *cr) {
  const RsSelection *selection = rs_document_get_selection(self->document);
  double left = round(visible_x(self, selection->start_seconds));
  double right = round(visible_x(self, selection->end_seconds));
  cairo_rectangle(cr, left, RS_WAVEFORM_RULER - 2, right - left, body_height(self) + 2);
  rs_paint_use_colour(self->widget, cr, "accent_bg_color",
                      selection->kind == RS_SELECTION_RANGE ? 0.18 : 0.09);
  cairo_fill(cr);
  if (selection->kind != RS_SELECTION_CARET)
    return;
  RsNote place = {.onset_seconds = selection->caret_seconds, .string = selection->caret_string};
  graphene_rect_t box = rs_waveform_view_note_box(self, &place);
  rs_paint_rounded_box(cr, box.origin.x + 0.5, box.origin.y + 0.5, FRET_ROOM, box.size.height - 1,
                       3);
  rs_paint_use_colour(self->widget, cr, "accent_color", 1);
  cairo_set_line_width(cr, 1);
  cairo_stroke(cr);
}

/* From the last, so that each note can end where the next in its lane begins. */
static void draw_notes(const RsWaveformView *self, cairo_t *cr, double left, double right) {
  const RsTake *take = rs_document_get_take(self->document);
  double next_x[RS_MAX_STRINGS + 1];
  for (int string = 0; string <= RS_MAX_STRINGS; string++)
    next_x[string] = INFINITY;
  guint first;
  guint end;
  visible_notes(self, &first, &end);
  for (guint i = end; i-- > first;) {
    const RsNote *note = rs_take_note(take, i);
    double *next = &next_x[note->string ? note->string : take->instrument.string_count];
    graphene_rect_t box = rs_waveform_view_note_box(self, note);
    box.size.width = (float)fmin(box.size.width, *next - box.origin.x - 1);
    *next = box.origin.x;
    if (box.size.width >= 0 && box.origin.x < right && box.origin.x + box.size.width + 2 > left)
      draw_note(self, cr, note, box);
  }
}

void rs_waveform_view_draw(const RsWaveformView *self, cairo_t *cr) {
  double left, top, right, bottom;
  cairo_clip_extents(cr, &left, &top, &right, &bottom);
  draw_ideas(self, cr);
  draw_ruler(self, cr, left, right);
  draw_sound(self, cr, left, right);
  draw_selection(self, cr);
  draw_notes(self, cr, left, right);
}
