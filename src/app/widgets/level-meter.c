/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/widgets/level-meter.h"

#include <glib/gi18n.h>
#include <math.h>

/* The lowest lamp lights at -48 dB, above a quiet room, so silence costs no drawing. */
#define LAMPS 12
#define DECIBELS_A_LAMP 4.0
#define LOUD_LAMPS 2
#define LAMP_WIDTH 3
#define LAMP_GAP 2
#define LAMP_HEIGHT 14
#define UNLIT_ALPHA 0.15

struct _RsLevelMeter {
  GtkWidget parent_instance;
  int lit;
  bool clipping;
};

G_DEFINE_FINAL_TYPE(RsLevelMeter, rs_level_meter, GTK_TYPE_WIDGET)

static GdkRGBA get_lamp_colour(RsLevelMeter *self, int lamp) {
  GtkStyleContext *style = gtk_widget_get_style_context(GTK_WIDGET(self));
  GdkRGBA colour;
  gtk_style_context_get_color(style, &colour);
  if (self->clipping && (lamp < self->lit || lamp == LAMPS - 1))
    gtk_style_context_lookup_color(style, "error_color", &colour);
  else if (lamp < self->lit)
    gtk_style_context_lookup_color(style, lamp < LAMPS - LOUD_LAMPS ? "green_4" : "yellow_5",
                                   &colour);
  else
    colour.alpha *= UNLIT_ALPHA;
  return colour;
}

static void rs_level_meter_snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
  int height = gtk_widget_get_height(widget);
  for (int lamp = 0; lamp < LAMPS; lamp++) {
    GdkRGBA colour = get_lamp_colour(RS_LEVEL_METER(widget), lamp);
    gtk_snapshot_append_color(
        snapshot, &colour,
        &GRAPHENE_RECT_INIT(lamp * (LAMP_WIDTH + LAMP_GAP), 0, LAMP_WIDTH, height));
  }
}

static void announce_level(RsLevelMeter *self) {
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_VALUE_NOW,
                                 (self->lit - LAMPS) * DECIBELS_A_LAMP, -1);
}

void rs_level_meter_set_levels(RsLevelMeter *self, const RsLevels *levels) {
  double lamps = levels->peak > 0 ? LAMPS + 20 * log10(levels->peak) / DECIBELS_A_LAMP : 0;
  int lit = (int)ceil(CLAMP(lamps, 0, LAMPS));
  if (lit == self->lit && levels->clipping == self->clipping)
    return;
  self->lit = lit;
  self->clipping = levels->clipping;
  announce_level(self);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void rs_level_meter_class_init(RsLevelMeterClass *klass) {
  GTK_WIDGET_CLASS(klass)->snapshot = rs_level_meter_snapshot;
  gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(klass), GTK_ACCESSIBLE_ROLE_METER);
}

static void rs_level_meter_init(RsLevelMeter *self) {
  gtk_widget_set_size_request(GTK_WIDGET(self), LAMPS * (LAMP_WIDTH + LAMP_GAP) - LAMP_GAP,
                              LAMP_HEIGHT);
  gtk_widget_set_valign(GTK_WIDGET(self), GTK_ALIGN_CENTER);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 _("Input Level"), GTK_ACCESSIBLE_PROPERTY_VALUE_MIN,
                                 -LAMPS * DECIBELS_A_LAMP, GTK_ACCESSIBLE_PROPERTY_VALUE_MAX, 0.0,
                                 -1);
  announce_level(self);
}
