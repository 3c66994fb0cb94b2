/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/transport/metronome-beat.h"

#include "audio/device/clock.h"

#include <glib/gi18n.h>
#include <math.h>

#define FULL_WIDTH 240
#define FULL_HEIGHT 84
#define FULL_RADIUS 18.0
#define SMALL_WIDTH 64
#define SMALL_HEIGHT 20
#define SMALL_RADIUS 6.0
#define BALL_RADIUS 4.0
#define WEAK_BEAT_SIZE 0.8
#define SMALLEST_NUMBERED_RADIUS 8.0
/* A lamp dims after this share of its beat, so that a bar of one beat blinks too. */
#define FLASH_SHARE 0.4

struct _RsMetronomeBeat {
  GtkWidget parent_instance;
  RsMetronome *metronome;
  bool small;
  guint tick;
  bool beating;
  RsBeat beat;
  double phase; /* 0 to 1 through the beat */
};

G_DEFINE_FINAL_TYPE(RsMetronomeBeat, rs_metronome_beat, GTK_TYPE_WIDGET)

enum { PROP_RUNNING = 1 };

typedef struct {
  int count;
  double spacing;
  double radius;
  double y;
  GdkRGBA ink;
  GdkRGBA light;
  GdkRGBA on_light;
} Lamps;

static void set_colour(cairo_t *cr, const GdkRGBA *colour, double alpha) {
  cairo_set_source_rgba(cr, colour->red, colour->green, colour->blue, colour->alpha * alpha);
}

static Lamps lay_out(RsMetronomeBeat *self) {
  GtkWidget *widget = GTK_WIDGET(self);
  RsMeter meter =
      self->beating ? self->beat.meter : rs_metronome_get_settings(self->metronome).meter;
  Lamps lamps = {.count = rs_meter_beats_per_bar(meter)};
  int height = gtk_widget_get_height(widget);
  lamps.spacing = (double)gtk_widget_get_width(widget) / lamps.count;
  lamps.radius = MIN(self->small ? SMALL_RADIUS : FULL_RADIUS, 0.45 * lamps.spacing);
  lamps.y = self->small ? height / 2.0 : height - FULL_RADIUS - 1;

  bool counting_in = self->beating && self->beat.number < 0;
  GtkStyleContext *style = gtk_widget_get_style_context(widget);
  gtk_style_context_get_color(style, &lamps.ink);
  gtk_style_context_lookup_color(style, counting_in ? "warning_bg_color" : "accent_bg_color",
                                 &lamps.light);
  gtk_style_context_lookup_color(style, counting_in ? "warning_fg_color" : "accent_fg_color",
                                 &lamps.on_light);
  return lamps;
}

static double lamp_x(const Lamps *lamps, int index) {
  return (index + 0.5) * lamps->spacing;
}

static void draw_number(RsMetronomeBeat *self, cairo_t *cr, int number, double x, double y) {
  g_autofree char *text = g_strdup_printf("%d", number);
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), text);
  int width, height;
  pango_layout_get_pixel_size(layout, &width, &height);
  cairo_move_to(cr, x - width / 2.0, y - height / 2.0);
  pango_cairo_show_layout(cr, layout);
  cairo_new_path(cr);
}

static void draw_lamp(RsMetronomeBeat *self, cairo_t *cr, const Lamps *lamps, int index) {
  bool lit = self->beating && index == self->beat.beat_in_bar;
  bool flashing = lit && self->phase < FLASH_SHARE;
  double x = lamp_x(lamps, index);
  set_colour(cr, lit ? &lamps->light : &lamps->ink, flashing ? 1 : lit ? 0.45 : 0.12);
  cairo_arc(cr, x, lamps->y, lamps->radius * (index == 0 ? 1 : WEAK_BEAT_SIZE), 0, 2 * G_PI);
  cairo_fill(cr);
  if (lamps->radius >= SMALLEST_NUMBERED_RADIUS) {
    set_colour(cr, flashing ? &lamps->on_light : &lamps->ink, lit ? 1 : 0.7);
    draw_number(self, cr, index + 1, x, lamps->y);
  }
}

static void draw_ball(RsMetronomeBeat *self, cairo_t *cr, const Lamps *lamps) {
  double from = lamp_x(lamps, self->beat.beat_in_bar);
  double to = lamp_x(lamps, (self->beat.beat_in_bar + 1) % lamps->count);
  double ground = lamps->y - lamps->radius - BALL_RADIUS;
  double lift = 4 * self->phase * (1 - self->phase);
  set_colour(cr, &lamps->ink, 0.8);
  cairo_arc(cr, from + (to - from) * self->phase, ground - (ground - BALL_RADIUS) * lift,
            BALL_RADIUS, 0, 2 * G_PI);
  cairo_fill(cr);
}

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
  RsMetronomeBeat *self = RS_METRONOME_BEAT(widget);
  Lamps lamps = lay_out(self);
  cairo_t *cr =
      gtk_snapshot_append_cairo(snapshot, &GRAPHENE_RECT_INIT(0, 0, gtk_widget_get_width(widget),
                                                              gtk_widget_get_height(widget)));
  for (int i = 0; i < lamps.count; i++)
    draw_lamp(self, cr, &lamps, i);
  if (self->beating && !self->small)
    draw_ball(self, cr, &lamps);
  cairo_destroy(cr);
}

static gboolean on_tick(GtkWidget *widget, GdkFrameClock *clock, void *user_data) {
  RsMetronomeBeat *self = RS_METRONOME_BEAT(widget);
  if (!gtk_widget_get_mapped(widget))
    return G_SOURCE_CONTINUE;
  RsBeat beat = {0};
  bool beating = rs_metronome_get_beat(self->metronome, &beat);
  double phase = beating ? CLAMP((rs_clock_now() - beat.time) * beat.tempo / 60, 0, 1) : 0;
  if ((beating && !self->small) || beating != self->beating || beat.serial != self->beat.serial ||
      (phase < FLASH_SHARE) != (self->phase < FLASH_SHARE))
    gtk_widget_queue_draw(widget);
  self->beating = beating;
  self->beat = beat;
  self->phase = phase;
  return G_SOURCE_CONTINUE;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  RsMetronomeBeat *self = RS_METRONOME_BEAT(object);
  GtkWidget *widget = GTK_WIDGET(object);
  if (self->tick)
    gtk_widget_remove_tick_callback(widget, self->tick);
  self->tick =
      g_value_get_boolean(value) ? gtk_widget_add_tick_callback(widget, on_tick, NULL, NULL) : 0;
  self->beating = false;
  gtk_widget_queue_draw(widget);
}

static void finalize(GObject *object) {
  rs_metronome_unref(RS_METRONOME_BEAT(object)->metronome);
  G_OBJECT_CLASS(rs_metronome_beat_parent_class)->finalize(object);
}

static void rs_metronome_beat_class_init(RsMetronomeBeatClass *class) {
  G_OBJECT_CLASS(class)->set_property = set_property;
  G_OBJECT_CLASS(class)->finalize = finalize;
  GTK_WIDGET_CLASS(class)->snapshot = snapshot;
  gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
  g_object_class_install_property(G_OBJECT_CLASS(class), PROP_RUNNING,
                                  g_param_spec_boolean("running", NULL, NULL, FALSE,
                                                       G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS));
}

static void rs_metronome_beat_init(RsMetronomeBeat *self) {
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 _("The metronome’s beat"), -1);
}

GtkWidget *rs_metronome_beat_new(RsMetronome *metronome, bool small) {
  RsMetronomeBeat *self =
      g_object_new(RS_TYPE_METRONOME_BEAT, "width-request", small ? SMALL_WIDTH : FULL_WIDTH,
                   "height-request", small ? SMALL_HEIGHT : FULL_HEIGHT, NULL);
  self->metronome = rs_metronome_ref(metronome);
  self->small = small;
  return GTK_WIDGET(self);
}
