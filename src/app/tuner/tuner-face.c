/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/tuner/tuner-face.h"

#include <math.h>

/* The face is drawn in a box of this size, and scaled to fit. */
#define WIDTH 520.0
#define HEIGHT 260.0
#define MARGIN 30.0
#define CORNER 12.0

#define NOTE_Y 72.0
#define LED_Y 162.0
#define SCALE_Y 194.0
#define STROBE_Y 216.0
#define STROBE_HEIGHT 22.0
#define STRIPE_WIDTH 46.0
/* A tenth of a cent creeps, a cent is plain to see, and beyond the limit stripes would blur. */
#define STRIPES_PER_CENT_SECOND 0.5
#define STROBE_LIMIT_CENTS 14.0

typedef struct {
  double red, green, blue;
} Colour;

static const Colour panel = {0.09, 0.09, 0.11};
static const Colour white = {1, 1, 1};
static const Colour green = {0.2, 0.88, 0.48};
static const Colour red = {1, 0.3, 0.27};
static const Colour amber = {1, 0.74, 0.25};
#define UNLIT 0.16
#define DIM 0.65

/* Each LED out from the middle one lights up to so many cents, and the last one beyond. */
static const double row_cents[] = {RS_IN_TUNE_CENTS, 2.5, 4, 6.5, 9, 12, 17, 23, 31, 41, 50};
static const double column_cents[] = {RS_STRUM_IN_TUNE_CENTS, 7, 15, 30, 50};

typedef struct {
  const RsTunerFace *face;
  cairo_t *cr;
  PangoLayout *layout;
} Canvas;

char *rs_tuner_face_name(const RsTunerFace *self, int pitch) {
  return rs_pitch_name(pitch, self->note_names, self->prefer_flats);
}

char *rs_tuner_format_cents(double cents, int decimals) {
  const char *sign = fabs(cents) * pow(10, decimals) <= 0.5 ? "" : cents > 0 ? "+" : "−";
  return g_strdup_printf("%s%.*f", sign, decimals, fabs(cents));
}

void rs_tuner_face_advance(RsTunerFace *self, double seconds) {
  double cents = CLAMP(self->reading.cents, -STROBE_LIMIT_CENTS, STROBE_LIMIT_CENTS);
  self->strobe_phase += seconds * cents * STRIPES_PER_CENT_SECOND;
  self->strobe_phase -= floor(self->strobe_phase);
}

/* Counted from the middle LED, and negative when flat. */
static int led_for(double cents, const double *limits, int count) {
  int led = 0;
  while (led < count - 1 && fabs(cents) > limits[led])
    led++;
  return cents < 0 ? -led : led;
}

static void set_colour(cairo_t *cr, Colour colour, double alpha) {
  cairo_set_source_rgba(cr, colour.red, colour.green, colour.blue, alpha);
}

static void add_rounded_box(cairo_t *cr, double x, double y, double width, double height,
                            double radius) {
  cairo_new_sub_path(cr);
  for (int corner = 0; corner < 4; corner++)
    cairo_arc(cr, x + (corner % 3 == 0 ? width : -width) / 2 + (corner % 3 == 0 ? -radius : radius),
              y + (corner < 2 ? height / 2 - radius : radius - height / 2), radius, corner * G_PI_2,
              (corner + 1) * G_PI_2);
  cairo_close_path(cr);
}

/* Centred, and made smaller if it is wider than `room`. */
static void draw_text(const Canvas *canvas, const char *text, double x, double y, double size,
                      double room) {
  g_autoptr(PangoFontDescription) font = pango_font_description_new();
  pango_font_description_set_weight(font, PANGO_WEIGHT_BOLD);
  pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
  pango_layout_set_font_description(canvas->layout, font);
  pango_layout_set_text(canvas->layout, text, -1);
  int width;
  pango_layout_get_pixel_size(canvas->layout, &width, NULL);
  double scale = fmin(room / MAX(width, 1), 1);
  double baseline = (double)pango_layout_get_baseline(canvas->layout) / PANGO_SCALE;
  cairo_save(canvas->cr);
  cairo_translate(canvas->cr, x, y);
  cairo_scale(canvas->cr, scale, scale);
  cairo_move_to(canvas->cr, -width / 2.0, 0.35 * size - baseline);
  pango_cairo_show_layout(canvas->cr, canvas->layout);
  cairo_restore(canvas->cr);
  cairo_new_path(canvas->cr);
}

static void draw_led(cairo_t *cr, double x, double y, double width, double height, Colour colour,
                     bool lit) {
  double radius = fmin(width, height) / 2;
  for (int halo = lit ? 4 : 0; halo > 0; halo--) {
    add_rounded_box(cr, x, y, width + 4 * halo, height + 4 * halo, radius + 2 * halo);
    set_colour(cr, colour, 0.09);
    cairo_fill(cr);
  }
  add_rounded_box(cr, x, y, width, height, radius);
  set_colour(cr, colour, lit ? 1 : UNLIT);
  cairo_fill(cr);
}

static void draw_tick(cairo_t *cr, double x, double y, double size) {
  cairo_move_to(cr, x - size, y);
  cairo_line_to(cr, x - size / 3, y + size * 2 / 3);
  cairo_line_to(cr, x + size, y - size * 2 / 3);
  cairo_set_line_width(cr, size / 2.5);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  set_colour(cr, green, 1);
  cairo_stroke(cr);
}

/* Points to the middle from the flat (-1) or the sharp (1) side. */
static void draw_arrow(cairo_t *cr, int side, bool lit) {
  double x = WIDTH / 2 + side * 170;
  cairo_move_to(cr, x - side * 18, NOTE_Y);
  cairo_line_to(cr, x + side * 18, NOTE_Y - 22);
  cairo_line_to(cr, x + side * 18, NOTE_Y + 22);
  set_colour(cr, lit ? red : white, lit ? 1 : UNLIT / 2);
  cairo_fill(cr);
}

static void draw_note(const Canvas *canvas, int led) {
  const RsTunerFace *face = canvas->face;
  bool in_tune = face->ringing && led == 0;
  for (int side = -1; side <= 1; side += 2) {
    if (in_tune)
      draw_tick(canvas->cr, WIDTH / 2 + side * 170, NOTE_Y, 22);
    else
      draw_arrow(canvas->cr, side, face->ringing && led * side > 0);
  }
  int pitch = face->ringing ? face->reading.pitch : face->options.locked_pitch;
  g_autofree char *name = pitch ? rs_tuner_face_name(face, pitch) : g_strdup("–");
  set_colour(canvas->cr, in_tune ? green : white, face->ringing ? 1 : 2 * UNLIT);
  draw_text(canvas, name, WIDTH / 2, NOTE_Y, 92, 260);
}

static void draw_row(const Canvas *canvas, int lit) {
  int side = G_N_ELEMENTS(row_cents) - 1;
  double spacing = (WIDTH / 2 - MARGIN - 12) / side;
  for (int led = -side; led <= side; led++) {
    double x = WIDTH / 2 + led * spacing + 6 * CLAMP(led, -1, 1);
    draw_led(canvas->cr, x, LED_Y, led == 0 ? 22 : 12, led == 0 ? 52 : 32, led == 0 ? green : red,
             canvas->face->ringing && led == lit);
  }
  static const int marks[] = {-50, -20, -10, -5, 5, 10, 20, 50};
  set_colour(canvas->cr, white, DIM);
  for (size_t i = 0; i < G_N_ELEMENTS(marks); i++) {
    int led = led_for(marks[i], row_cents, side + 1);
    g_autofree char *text = rs_tuner_format_cents(marks[i], 0);
    draw_text(canvas, text, WIDTH / 2 + led * spacing + 6 * CLAMP(led, -1, 1), SCALE_Y, 13, 40);
  }
}

static void draw_strobe(const Canvas *canvas, bool in_tune) {
  cairo_t *cr = canvas->cr;
  cairo_save(cr);
  add_rounded_box(cr, WIDTH / 2, STROBE_Y + STROBE_HEIGHT / 2, WIDTH - 2 * MARGIN, STROBE_HEIGHT,
                  6);
  cairo_clip(cr);
  set_colour(cr, white, UNLIT / 4);
  cairo_paint(cr);
  for (int stripe = -1; stripe < WIDTH / STRIPE_WIDTH; stripe++)
    cairo_rectangle(cr, (stripe + canvas->face->strobe_phase) * STRIPE_WIDTH, STROBE_Y,
                    STRIPE_WIDTH / 2, STROBE_HEIGHT);
  if (canvas->face->ringing)
    set_colour(cr, in_tune ? green : amber, 0.85);
  cairo_fill(cr);
  cairo_restore(cr);
}

static void draw_column(const Canvas *canvas, int string, double x, double room) {
  const RsTunerFace *face = canvas->face;
  bool heard = face->reading.string_heard[string];
  double cents = face->reading.string_cents[string];
  int side = G_N_ELEMENTS(column_cents) - 1;
  int lit = led_for(cents, column_cents, side + 1);
  for (int led = -side; led <= side; led++)
    draw_led(canvas->cr, x, 130 - led * 16 - 3 * CLAMP(led, -1, 1), led == 0 ? 44 : 30,
             led == 0 ? 14 : 8, led == 0 ? green : red, heard && led == lit);

  g_autofree char *name = rs_tuner_face_name(face, face->options.open_pitches[string]);
  set_colour(canvas->cr, white, heard ? 1 : 2 * UNLIT);
  draw_text(canvas, name, x, 30, 24, room);
  g_autofree char *text = heard ? rs_tuner_format_cents(cents, 0) : g_strdup("–");
  if (heard && lit == 0)
    draw_tick(canvas->cr, x, 230, 11);
  else
    draw_text(canvas, text, x, 230, 21, room);
}

static void draw_strum(const Canvas *canvas) {
  int count = canvas->face->options.string_count;
  double spacing = (WIDTH - MARGIN) / count;
  for (int i = 0; i < count; i++)
    draw_column(canvas, i, WIDTH - MARGIN / 2 - (i + 0.5) * spacing, spacing - 8);
}

void rs_tuner_face_draw(const RsTunerFace *self, cairo_t *cr, PangoLayout *layout, double width,
                        double height) {
  if (width < 2 * CORNER || height < 2 * CORNER)
    return;
  add_rounded_box(cr, width / 2, height / 2, width, height, CORNER);
  set_colour(cr, panel, 1);
  cairo_fill(cr);

  double scale = fmin(width / WIDTH, height / HEIGHT);
  cairo_save(cr);
  cairo_translate(cr, (width - scale * WIDTH) / 2, (height - scale * HEIGHT) / 2);
  cairo_scale(cr, scale, scale);
  Canvas canvas = {self, cr, layout};
  if (self->ringing && self->reading.strummed) {
    draw_strum(&canvas);
  } else {
    int led = led_for(self->reading.cents, row_cents, G_N_ELEMENTS(row_cents));
    draw_note(&canvas, led);
    draw_row(&canvas, led);
    draw_strobe(&canvas, led == 0);
  }
  cairo_restore(cr);
}
