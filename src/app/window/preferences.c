/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/preferences.h"

#include "app/model/settings.h"
#include "app/recording/sound-choices.h"
#include "app/widgets/instrument-group.h"
#include "app/widgets/labels.h"
#include "config.h"

struct _RsPreferences {
  AdwPreferencesWindow parent_instance;
  AdwComboRow *input_device;
  AdwComboRow *input_channel;
  AdwComboRow *output_device;
  AdwComboRow *note_names;
  RsInstrumentGroup *instrument;
  GtkAdjustment *reference;
  GtkAdjustment *sensitivity;
  RsEngine *engine;
};

G_DEFINE_FINAL_TYPE(RsPreferences, rs_preferences, ADW_TYPE_PREFERENCES_WINDOW)

static guint find_name(GtkStringList *list, const char *name) {
  for (guint i = 0; gtk_string_list_get_string(list, i); i++)
    if (g_str_equal(gtk_string_list_get_string(list, i), name))
      return i;
  return GTK_INVALID_LIST_POSITION;
}

/* Names are only ever added, so that the row's choice stays where it is. */
static void add_devices(gpointer owner, const char *key, const char *const *names) {
  RsPreferences *self = owner;
  AdwComboRow *row = g_str_equal(key, "input-device") ? self->input_device : self->output_device;
  GtkStringList *list = GTK_STRING_LIST(adw_combo_row_get_model(row));
  for (; *names; names++)
    if (find_name(list, *names) == GTK_INVALID_LIST_POSITION)
      gtk_string_list_append(list, *names);
}

static gboolean device_to_position(GValue *value, GVariant *name, gpointer list) {
  guint position = find_name(list, g_variant_get_string(name, NULL));
  g_value_set_uint(value, position == GTK_INVALID_LIST_POSITION ? 0 : position);
  return TRUE;
}

static GVariant *position_to_device(const GValue *value, const GVariantType *type, gpointer list) {
  const char *name = gtk_string_list_get_string(list, g_value_get_uint(value));
  return name ? g_variant_new_string(name) : NULL;
}

static char *get_device_label(GtkStringObject *item) {
  return rs_label_for_device(gtk_string_object_get_string(item));
}

static void bind_device(AdwComboRow *row, const char *key) {
  g_auto(GStrv) names = rs_sound_choices_get_known_devices(key);
  g_autoptr(GtkStringList) list = gtk_string_list_new((const char *const *)names);
  g_autoptr(GtkExpression) label = gtk_cclosure_expression_new(
      G_TYPE_STRING, NULL, 0, NULL, G_CALLBACK(get_device_label), NULL, NULL);
  adw_combo_row_set_expression(row, label);
  adw_combo_row_set_model(row, G_LIST_MODEL(list));
  g_settings_bind_with_mapping(rs_settings_get(), key, row, "selected", G_SETTINGS_BIND_DEFAULT,
                               device_to_position, position_to_device, g_object_ref(list),
                               g_object_unref);
}

static void find_devices(RsPreferences *self) {
  rs_sound_choices_find_devices(self, add_devices);
}

static void add_channels(RsPreferences *self) {
  GListModel *list = adw_combo_row_get_model(self->input_channel);
  int count = rs_sound_choices_count_channels(self->engine);
  for (int channel = (int)g_list_model_get_n_items(list); channel <= count; channel++)
    gtk_string_list_take(GTK_STRING_LIST(list), rs_label_for_channel(channel));
}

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
  gtk_widget_class_bind_template_child(widget_class, RsPreferences, input_device);
  gtk_widget_class_bind_template_child(widget_class, RsPreferences, input_channel);
  gtk_widget_class_bind_template_child(widget_class, RsPreferences, output_device);
  gtk_widget_class_bind_template_child(widget_class, RsPreferences, note_names);
  gtk_widget_class_bind_template_child(widget_class, RsPreferences, instrument);
  gtk_widget_class_bind_template_child(widget_class, RsPreferences, reference);
  gtk_widget_class_bind_template_child(widget_class, RsPreferences, sensitivity);
  gtk_widget_class_bind_template_callback(widget_class, on_instrument_changed);
  gtk_widget_class_bind_template_callback(widget_class, add_channels);
  gtk_widget_class_bind_template_callback(widget_class, find_devices);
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
  bind_device(self->input_device, "input-device");
  bind_device(self->output_device, "output-device");
  g_settings_bind(settings, "reference-hz", self->reference, "value", G_SETTINGS_BIND_DEFAULT);
  g_settings_bind(settings, "sensitivity", self->sensitivity, "value", G_SETTINGS_BIND_DEFAULT);
  g_settings_bind_with_mapping(settings, "solfege", self->note_names, "selected",
                               G_SETTINGS_BIND_DEFAULT, solfege_to_position, position_to_solfege,
                               NULL, NULL);
}

GtkWindow *rs_preferences_new(GtkWindow *parent, RsEngine *engine) {
  RsPreferences *self =
      g_object_new(RS_TYPE_PREFERENCES, "transient-for", parent, "destroy-with-parent", TRUE, NULL);
  self->engine = engine;
  add_channels(self);
  g_settings_bind(rs_settings_get(), "input-channel", self->input_channel, "selected",
                  G_SETTINGS_BIND_DEFAULT);
  return GTK_WINDOW(self);
}
