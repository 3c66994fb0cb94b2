/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/preferences.h"

#include "app/model/settings.h"
#include "app/recording/sound-page.h"
#include "app/widgets/instrument-group.h"
#include "config.h"

struct _RsPreferences {
  AdwPreferencesWindow parent_instance;
  AdwComboRow *note_names;
  RsInstrumentGroup *instrument;
  GtkAdjustment *reference;
  GtkAdjustment *sensitivity;
};

G_DEFINE_FINAL_TYPE(RsPreferences, rs_preferences, ADW_TYPE_PREFERENCES_WINDOW)

static gboolean solfege_to_position(GValue *value, GVariant *solfege, gpointer unused) {
  g_value_set_uint(value, g_variant_get_boolean(solfege));
  return TRUE;
}

static GVariant *position_to_solfege(const GValue *value, const GVariantType *type,
                                     gpointer unused) {
  return g_variant_new_boolean(g_value_get_uint(value) == 1);
}

static void on_instrument_changed(RsInstrumentGroup *group) {
  if (rs_instrument_group_get(group))
    rs_settings_set_instrument(rs_instrument_group_get(group));
}

static void rs_preferences_class_init(RsPreferencesClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  g_type_ensure(RS_TYPE_INSTRUMENT_GROUP);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/preferences.ui");
  gtk_widget_class_bind_template_child(widget_class, RsPreferences, note_names);
  gtk_widget_class_bind_template_child(widget_class, RsPreferences, instrument);
  gtk_widget_class_bind_template_child(widget_class, RsPreferences, reference);
  gtk_widget_class_bind_template_child(widget_class, RsPreferences, sensitivity);
  gtk_widget_class_bind_template_callback(widget_class, on_instrument_changed);
}

static void rs_preferences_init(RsPreferences *self) {
  static const char *const switches[] = {"keep-listening", "midi-out", "follow-tuning",
                                         "left-handed"};
  GSettings *settings = rs_settings_get();
  g_autoptr(GSimpleActionGroup) actions = g_simple_action_group_new();
  for (size_t i = 0; i < G_N_ELEMENTS(switches); i++) {
    g_autoptr(GAction) action = g_settings_create_action(settings, switches[i]);
    g_action_map_add_action(G_ACTION_MAP(actions), action);
  }
  gtk_widget_insert_action_group(GTK_WIDGET(self), "settings", G_ACTION_GROUP(actions));
  gtk_widget_init_template(GTK_WIDGET(self));

  RsInstrument instrument = rs_settings_get_instrument();
  rs_instrument_group_set(self->instrument, &instrument);
  g_settings_bind(settings, "reference-hz", self->reference, "value", G_SETTINGS_BIND_DEFAULT);
  g_settings_bind(settings, "sensitivity", self->sensitivity, "value", G_SETTINGS_BIND_DEFAULT);
  g_settings_bind_with_mapping(settings, "solfege", self->note_names, "selected",
                               G_SETTINGS_BIND_DEFAULT, solfege_to_position, position_to_solfege,
                               NULL, NULL);
}

void rs_preferences_show(GtkWindow *parent, RsStudio *studio) {
  AdwPreferencesWindow *window =
      g_object_new(RS_TYPE_PREFERENCES, "transient-for", parent, "destroy-with-parent", TRUE, NULL);
  adw_preferences_window_add(window, rs_sound_page_new(studio));
  gtk_window_present(GTK_WINDOW(window));
}
