/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/transport/metronome-panel.h"

#include "app/transport/metronome-beat.h"
#include "audio/device/clock.h"
#include "config.h"
#include "music/beat-edits.h"

#include <glib/gi18n.h>
#include <math.h>

/* How soon the button follows a metronome that lost its output. */
#define WATCH_MILLISECONDS 250

struct _RsMetronomePanel {
  AdwBin parent_instance;
  RsMetronome *metronome;
  GSettings *settings;
  RsTempoTaps taps;
  guint watch; /* nonzero while running */

  AdwBin *beat_bin;
  GtkButton *run_button;
  GtkAdjustment *tempo;
  GtkAdjustment *volume;
  GtkAdjustment *count_in;
  GtkDropDown *meter;
  GtkDropDown *subdivision;
  GtkSwitch *accent;
  GtkSwitch *silent;
  GtkSwitch *with_takes;
};

G_DEFINE_FINAL_TYPE(RsMetronomePanel, rs_metronome_panel, ADW_TYPE_BIN)

enum { PROP_RUNNING = 1 };

static void apply_settings(RsMetronomePanel *self) {
  GSettings *keys = self->settings;
  RsMetronomeSettings settings = {
      .tempo = g_settings_get_double(keys, "metronome-tempo"),
      .clicks_per_beat = g_settings_get_int(keys, "metronome-subdivision"),
      .accent = g_settings_get_boolean(keys, "metronome-accent"),
      .volume = g_settings_get_double(keys, "metronome-volume"),
      .silent = g_settings_get_boolean(keys, "metronome-silent"),
      .count_in_bars = g_settings_get_int(keys, "metronome-count-in"),
  };
  g_autofree char *meter = g_settings_get_string(keys, "metronome-meter");
  if (!rs_meter_parse(meter, &settings.meter, NULL))
    settings.meter = rs_metronome_settings_default().meter;
  rs_metronome_configure(self->metronome, &settings);
  gtk_widget_queue_draw(adw_bin_get_child(self->beat_bin));
}

static gboolean watch_metronome(void *user_data) {
  RsMetronomePanel *self = user_data;
  if (!rs_metronome_is_running(self->metronome))
    g_object_set(self, "running", FALSE, NULL);
  return G_SOURCE_CONTINUE;
}

static void show_running(RsMetronomePanel *self, bool running) {
  g_clear_handle_id(&self->watch, g_source_remove);
  if (running)
    self->watch = g_timeout_add(WATCH_MILLISECONDS, watch_metronome, self);
  gtk_button_set_label(self->run_button, running ? _("_Stop") : _("_Start"));
  g_object_notify(G_OBJECT(self), "running");
}

static void set_running(RsMetronomePanel *self, bool running) {
  if (running == (self->watch != 0))
    return;
  if (running)
    rs_metronome_start(self->metronome, false);
  else
    rs_metronome_stop(self->metronome);
  show_running(self, running);
}

static void on_run_clicked(RsMetronomePanel *self) {
  set_running(self, !self->watch);
}

static void on_tap(RsMetronomePanel *self) {
  double tempo = rs_tempo_taps_add(&self->taps, rs_clock_now());
  if (tempo > 0)
    gtk_adjustment_set_value(self->tempo, round(tempo));
}

/* A metre that was set elsewhere, and is not in the list, joins it. */
static gboolean meter_to_row(GValue *value, GVariant *variant, void *user_data) {
  GtkStringList *list = user_data;
  const char *text = g_variant_get_string(variant, NULL);
  RsMeter meter;
  if (!rs_meter_parse(text, &meter, NULL))
    return FALSE;
  guint row = 0;
  const char *listed;
  while ((listed = gtk_string_list_get_string(list, row)) && !g_str_equal(listed, text))
    row++;
  if (!listed)
    gtk_string_list_append(list, text);
  g_value_set_uint(value, row);
  return TRUE;
}

static GVariant *row_to_meter(const GValue *value, const GVariantType *type, void *list) {
  const char *text = gtk_string_list_get_string(list, g_value_get_uint(value));
  return text ? g_variant_new_string(text) : NULL;
}

static gboolean clicks_to_row(GValue *value, GVariant *variant, void *user_data) {
  g_value_set_uint(value, g_variant_get_int32(variant) - 1);
  return TRUE;
}

static GVariant *row_to_clicks(const GValue *value, const GVariantType *type, void *user_data) {
  return g_variant_new_int32((int)g_value_get_uint(value) + 1);
}

static void bind_controls(RsMetronomePanel *self) {
  GSettings *keys = self->settings;
  const GSettingsBindFlags flags = G_SETTINGS_BIND_DEFAULT;
  g_settings_bind(keys, "metronome-tempo", self->tempo, "value", flags);
  g_settings_bind(keys, "metronome-volume", self->volume, "value", flags);
  g_settings_bind(keys, "metronome-count-in", self->count_in, "value", flags);
  g_settings_bind(keys, "metronome-accent", self->accent, "active", flags);
  g_settings_bind(keys, "metronome-silent", self->silent, "active", flags);
  g_settings_bind(keys, "metronome-with-takes", self->with_takes, "active", flags);
  g_settings_bind_with_mapping(keys, "metronome-meter", self->meter, "selected", flags,
                               meter_to_row, row_to_meter, gtk_drop_down_get_model(self->meter),
                               NULL);
  g_settings_bind_with_mapping(keys, "metronome-subdivision", self->subdivision, "selected", flags,
                               clicks_to_row, row_to_clicks, NULL, NULL);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  g_value_set_boolean(value, RS_METRONOME_PANEL(object)->watch != 0);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  set_running(RS_METRONOME_PANEL(object), g_value_get_boolean(value));
}

static void dispose(GObject *object) {
  RsMetronomePanel *self = RS_METRONOME_PANEL(object);
  if (self->metronome) {
    rs_metronome_stop(self->metronome);
    g_signal_handlers_disconnect_by_data(self->settings, self);
  }
  g_clear_handle_id(&self->watch, g_source_remove);
  g_clear_pointer(&self->metronome, rs_metronome_unref);
  g_clear_object(&self->settings);
  gtk_widget_dispose_template(GTK_WIDGET(self), RS_TYPE_METRONOME_PANEL);
  G_OBJECT_CLASS(rs_metronome_panel_parent_class)->dispose(object);
}

static void rs_metronome_panel_class_init(RsMetronomePanelClass *class) {
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  object_class->get_property = get_property;
  object_class->set_property = set_property;
  object_class->dispose = dispose;
  g_object_class_install_property(
      object_class, PROP_RUNNING,
      g_param_spec_boolean("running", NULL, NULL, FALSE,
                           G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS));

  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              RS_RESOURCE_PATH "/ui/metronome-panel.ui");
  gtk_widget_class_bind_template_child(widget_class, RsMetronomePanel, beat_bin);
  gtk_widget_class_bind_template_child(widget_class, RsMetronomePanel, run_button);
  gtk_widget_class_bind_template_child(widget_class, RsMetronomePanel, tempo);
  gtk_widget_class_bind_template_child(widget_class, RsMetronomePanel, volume);
  gtk_widget_class_bind_template_child(widget_class, RsMetronomePanel, count_in);
  gtk_widget_class_bind_template_child(widget_class, RsMetronomePanel, meter);
  gtk_widget_class_bind_template_child(widget_class, RsMetronomePanel, subdivision);
  gtk_widget_class_bind_template_child(widget_class, RsMetronomePanel, accent);
  gtk_widget_class_bind_template_child(widget_class, RsMetronomePanel, silent);
  gtk_widget_class_bind_template_child(widget_class, RsMetronomePanel, with_takes);
  gtk_widget_class_bind_template_callback(widget_class, on_run_clicked);
  gtk_widget_class_bind_template_callback(widget_class, on_tap);
}

static void rs_metronome_panel_init(RsMetronomePanel *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

static GtkWidget *new_beat(RsMetronomePanel *self, bool small) {
  GtkWidget *beat = rs_metronome_beat_new(self->metronome, small);
  g_object_bind_property(self, "running", beat, "running", G_BINDING_SYNC_CREATE);
  return beat;
}

GtkWidget *rs_metronome_panel_new(RsMetronome *metronome, GSettings *settings) {
  g_return_val_if_fail(metronome && G_IS_SETTINGS(settings), NULL);
  RsMetronomePanel *self = g_object_new(RS_TYPE_METRONOME_PANEL, NULL);
  self->metronome = rs_metronome_ref(metronome);
  self->settings = g_object_ref(settings);
  adw_bin_set_child(self->beat_bin, new_beat(self, false));
  bind_controls(self);
  g_signal_connect_swapped(settings, "changed", G_CALLBACK(apply_settings), self);
  apply_settings(self);
  return GTK_WIDGET(self);
}

GtkWidget *rs_metronome_panel_new_indicator(RsMetronomePanel *self) {
  g_return_val_if_fail(RS_IS_METRONOME_PANEL(self), NULL);
  GtkWidget *beat = new_beat(self, true);
  g_object_bind_property(self, "running", beat, "visible", G_BINDING_SYNC_CREATE);
  return beat;
}

void rs_metronome_panel_begin_take(RsMetronomePanel *self) {
  g_return_if_fail(RS_IS_METRONOME_PANEL(self));
  if (!self->watch && !g_settings_get_boolean(self->settings, "metronome-with-takes"))
    return;
  rs_metronome_start(self->metronome, true);
  show_running(self, true);
}

void rs_metronome_panel_end_take(RsMetronomePanel *self) {
  g_return_if_fail(RS_IS_METRONOME_PANEL(self));
  set_running(self, false);
}
