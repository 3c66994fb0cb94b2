/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/harmony/spectrum-picture.h"

#include "app/widgets/paint.h"

#include <math.h>

/* The picture is scaled to its highest peak, but hiss is not blown up to look like playing. */
#define RANGE_DB 48.0F
#define QUIETEST_FULL_SCALE 0.01F
#define QUIETEST_NOTE 0.0005F
#define PLAYED 0.5F

/* In pixels. */
#define MARGIN 12.0
#define NAMES_HEIGHT 20.0
#define KEYS_HEIGHT 9.0
#define AXIS_HEIGHT 18.0
#define TEXT_SIZE 10.0
#define NAME_ROOM 26.0
#define WIDEST_BAR 22.0

typedef struct {
  double pitch_width;
  double floor; /* of the curve and the bars */
  double bars_left;
  double bar_width;
  double axis_middle;
} Layout;

bool rs_spectrum_picture_take(RsSpectrumPicture *self, RsNoteSpectrum *spectrum,
                              const float *samples, double reference_hz) {
  RsSpectrumPeaks peaks;
  rs_note_spectrum_analyse(spectrum, samples, reference_hz, &peaks);
  if (peaks.amplitude < QUIETEST_NOTE)
    peaks.count = 0;
  rs_chroma_find(&peaks, &self->chroma);
  const double step = 1.0 / RS_SPECTRUM_POINTS_PER_PITCH;
  float full_scale = MAX(peaks.amplitude, QUIETEST_FULL_SCALE);
  for (int i = 0; i < RS_SPECTRUM_POINTS; i++) {
    double low = RS_SPECTRUM_LOWEST - 0.5 + i * step;
    float ratio = rs_note_spectrum_amplitude(spectrum, low, low + step) / full_scale;
    self->heights[i] = fminf(fmaxf(1 + 20 * log10f(ratio + FLT_MIN) / RANGE_DB, 0), 1);
  }
  for (int i = 0; i < 12; i++)
    if (self->chroma.classes[i] > PLAYED)
      return true;
  return false;
}

static Layout lay_out(GtkWidget *widget) {
  double width = gtk_widget_get_width(widget);
  double height = gtk_widget_get_height(widget);
  double bar_width = floor(fmin(WIDEST_BAR, width / 40));
  double bars_left = width - MARGIN - 12 * bar_width;
  return (Layout){(bars_left - 2.5 * MARGIN) / RS_SPECTRUM_PITCHES,
                  height - AXIS_HEIGHT - KEYS_HEIGHT, bars_left, bar_width,
                  height - AXIS_HEIGHT / 2};
}

static double left_of(const Layout *layout, double index) {
  return MARGIN + index * layout->pitch_width;
}

static bool is_black_key(int pitch) {
  return !rs_key_contains((RsKey){0}, pitch);
}

static void draw_key(GtkWidget *widget, cairo_t *cr, const Layout *layout, double left,
                     double width, const char *colour, double alpha) {
  rs_paint_use_colour(widget, cr, colour, alpha);
  cairo_rectangle(cr, round(left), layout->floor + 1,
                  fmax(round(left + width) - round(left) - 1, 1), KEYS_HEIGHT - 1);
  cairo_fill(cr);
}

void rs_spectrum_picture_draw_axes(GtkWidget *widget, cairo_t *cr, RsKey key, RsNoteNames names) {
  Layout layout = lay_out(widget);
  for (int i = 0; i < RS_SPECTRUM_PITCHES; i++) {
    int pitch = RS_SPECTRUM_LOWEST + i;
    draw_key(widget, cr, &layout, left_of(&layout, i), layout.pitch_width, "window_fg_color",
             is_black_key(pitch) ? 0.4 : 0.12);
    if (pitch % 12)
      continue;
    g_autofree char *name = rs_pitch_name(pitch, names, false);
    rs_paint_use_colour(widget, cr, "window_fg_color", 0.7);
    rs_paint_label(widget, cr, name, left_of(&layout, i + 0.5), layout.axis_middle, TEXT_SIZE,
                   NAME_ROOM);
  }
  for (int i = 0; i < 12; i++) {
    double left = layout.bars_left + i * layout.bar_width;
    draw_key(widget, cr, &layout, left, layout.bar_width, "window_fg_color",
             is_black_key(i) ? 0.4 : 0.12);
    rs_paint_use_colour(widget, cr, "window_fg_color", 0.05);
    cairo_rectangle(cr, left, NAMES_HEIGHT, layout.bar_width - 1, layout.floor - NAMES_HEIGHT);
    cairo_fill(cr);
    if (is_black_key(i) && layout.bar_width < WIDEST_BAR)
      continue;
    g_autofree char *name = rs_pitch_class_name(i, names, rs_key_fifths(key) < 0);
    rs_paint_use_colour(widget, cr, "window_fg_color", 0.7);
    rs_paint_label(widget, cr, name, left + layout.bar_width / 2, layout.axis_middle, TEXT_SIZE,
                   layout.bar_width - 2);
  }
}

static void draw_curve(const RsSpectrumPicture *self, GtkWidget *widget, cairo_t *cr,
                       const Layout *layout) {
  cairo_move_to(cr, left_of(layout, 0), layout->floor);
  for (int i = 0; i < RS_SPECTRUM_POINTS; i++)
    cairo_line_to(cr, left_of(layout, (i + 0.5) / RS_SPECTRUM_POINTS_PER_PITCH),
                  layout->floor - self->heights[i] * (layout->floor - NAMES_HEIGHT));
  cairo_line_to(cr, left_of(layout, RS_SPECTRUM_PITCHES), layout->floor);
  rs_paint_use_colour(widget, cr, "window_fg_color", 0.45);
  cairo_fill(cr);
}

static bool is_played(const RsSpectrumPicture *self, int index) {
  int place = RS_SPECTRUM_LOWEST + index - RS_CHROMA_LOWEST;
  return place >= 0 && place < RS_CHROMA_PITCHES && self->chroma.pitches[place] > PLAYED;
}

/* A band and a name mark a pitch that sounds like a note; a lit key, one that is written down. */
static void draw_notes(const RsSpectrumPicture *self, GtkWidget *widget, cairo_t *cr,
                       const Layout *layout, RsKey key, RsNoteNames names) {
  double last_name = -NAME_ROOM;
  for (int i = 0; i < RS_SPECTRUM_PITCHES; i++) {
    if (self->written[i])
      draw_key(widget, cr, layout, left_of(layout, i), layout->pitch_width, "accent_color", 1);
    if (!is_played(self, i) && !self->written[i])
      continue;
    rs_paint_use_colour(widget, cr, "accent_bg_color", 0.3);
    cairo_rectangle(cr, left_of(layout, i), NAMES_HEIGHT, layout->pitch_width,
                    layout->floor - NAMES_HEIGHT);
    cairo_fill(cr);
    double middle = left_of(layout, i + 0.5);
    if (middle - last_name < NAME_ROOM * 0.8)
      continue;
    g_autofree char *name = rs_pitch_name(RS_SPECTRUM_LOWEST + i, names, rs_key_fifths(key) < 0);
    rs_paint_use_colour(widget, cr, "accent_color", 1);
    rs_paint_label(widget, cr, name, middle, NAMES_HEIGHT / 2 + 1, TEXT_SIZE, NAME_ROOM * 0.75);
    last_name = middle;
  }
}

void rs_spectrum_picture_draw(const RsSpectrumPicture *self, GtkWidget *widget, cairo_t *cr,
                              RsKey key, RsNoteNames names) {
  Layout layout = lay_out(widget);
  draw_notes(self, widget, cr, &layout, key, names);
  draw_curve(self, widget, cr, &layout);
  rs_paint_use_colour(widget, cr, "accent_bg_color", 1);
  for (int i = 0; i < 12; i++)
    cairo_rectangle(cr, layout.bars_left + i * layout.bar_width, layout.floor, layout.bar_width - 1,
                    -self->chroma.classes[i] * (layout.floor - NAMES_HEIGHT));
  cairo_fill(cr);
}
