/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/recording/sound-page.h"

#include "app/model/settings.h"
#include "app/recording/foot-switch-rows.h"
#include "app/widgets/labels.h"
#include "config.h"

struct _RsSoundPage {
  AdwPreferencesPage parent_instance;
  AdwComboRow *input_device;
  AdwComboRow *input_channel;
  AdwComboRow *output_device;
  AdwPreferencesGroup *foot_switch;
  RsStudio *studio;
  bool updating;
};

G_DEFINE_FINAL_TYPE(RsSoundPage, rs_sound_page, ADW_TYPE_PREFERENCES_PAGE)

static const char *key_of(RsSoundPage *self, AdwComboRow *row) {
  return row == self->input_device ? "input-device" : "output-device";
}

/* A list that is still right is left alone, since it may be open. */
static void set_items(AdwComboRow *row, const char *const *items, guint selected) {
  GtkStringList *list = GTK_STRING_LIST(adw_combo_row_get_model(row));
  guint same = 0;
  while (items[same] && g_strcmp0(items[same], gtk_string_list_get_string(list, same)) == 0)
    same++;
  guint stale = g_list_model_get_n_items(G_LIST_MODEL(list)) - same;
  if (stale > 0 || items[same])
    gtk_string_list_splice(list, same, stale, items + same);
  adw_combo_row_set_selected(row, selected);
}

static void show_devices(RsSoundPage *self, AdwComboRow *row) {
  g_auto(GStrv) names =
      rs_sound_choices_list(rs_studio_get_choices(self->studio), key_of(self, row));
  g_autofree char *chosen = g_settings_get_string(rs_settings_get(), key_of(self, row));
  guint selected = 0;
  while (!g_str_equal(names[selected], chosen))
    selected++;
  set_items(row, (const char *const *)names, selected);
}

static void show_channels(RsSoundPage *self) {
  int count = rs_studio_count_channels(self->studio);
  g_auto(GStrv) labels = g_new0(char *, count + 2);
  for (int channel = 0; channel <= count; channel++)
    labels[channel] = rs_label_for_channel(channel);
  set_items(self->input_channel, (const char *const *)labels,
            g_settings_get_int(rs_settings_get(), "input-channel"));
}

static void update(RsSoundPage *self) {
  if (self->updating)
    return;
  self->updating = true;
  show_devices(self, self->input_device);
  show_devices(self, self->output_device);
  show_channels(self);
  self->updating = false;
}

static void on_selected(AdwComboRow *row, GParamSpec *spec, RsSoundPage *self) {
  GtkStringObject *item = adw_combo_row_get_selected_item(row);
  if (self->updating || !item)
    return;
  self->updating = true;
  if (row == self->input_channel)
    g_settings_set_int(rs_settings_get(), "input-channel", (int)adw_combo_row_get_selected(row));
  else
    g_settings_set_string(rs_settings_get(), key_of(self, row), gtk_string_object_get_string(item));
  self->updating = false;
}

static void look_for_devices(RsSoundPage *self) {
  rs_sound_choices_look(rs_studio_get_choices(self->studio));
}

static char *get_device_label(GtkStringObject *item) {
  return rs_label_for_device(gtk_string_object_get_string(item));
}

static void show_device_item(GtkListItemFactory *factory, GtkListItem *item) {
  g_autofree char *label = get_device_label(gtk_list_item_get_item(item));
  gtk_list_item_set_child(item, g_object_new(GTK_TYPE_LABEL, "label", label, "xalign", 0.0, "wrap",
                                             TRUE, "max-width-chars", 48, NULL));
}

/* The row's own list cuts names short, and those of one interface differ only at the end. */
static void set_up_device_row(AdwComboRow *row) {
  g_autoptr(GtkExpression) label = gtk_cclosure_expression_new(
      G_TYPE_STRING, NULL, 0, NULL, G_CALLBACK(get_device_label), NULL, NULL);
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
  g_signal_connect(factory, "bind", G_CALLBACK(show_device_item), NULL);
  adw_combo_row_set_expression(row, label);
  adw_combo_row_set_list_factory(row, factory);
  g_object_unref(factory);
}

static void rs_sound_page_finalize(GObject *object) {
  g_object_unref(RS_SOUND_PAGE(object)->studio);
  G_OBJECT_CLASS(rs_sound_page_parent_class)->finalize(object);
}

static void rs_sound_page_class_init(RsSoundPageClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_sound_page_finalize;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/sound-page.ui");
  gtk_widget_class_bind_template_child(widget_class, RsSoundPage, input_device);
  gtk_widget_class_bind_template_child(widget_class, RsSoundPage, input_channel);
  gtk_widget_class_bind_template_child(widget_class, RsSoundPage, output_device);
  gtk_widget_class_bind_template_child(widget_class, RsSoundPage, foot_switch);
  gtk_widget_class_bind_template_callback(widget_class, on_selected);
  gtk_widget_class_bind_template_callback(widget_class, look_for_devices);
}

static void rs_sound_page_init(RsSoundPage *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  set_up_device_row(self->input_device);
  set_up_device_row(self->output_device);
}

AdwPreferencesPage *rs_sound_page_new(RsStudio *studio) {
  RsSoundPage *self = g_object_new(RS_TYPE_SOUND_PAGE, NULL);
  self->studio = g_object_ref(studio);
  rs_foot_switch_add_rows(rs_studio_get_foot_switch(studio), self->foot_switch);
  gpointer sources[] = {studio, rs_studio_get_choices(studio), rs_settings_get()};
  for (size_t i = 0; i < G_N_ELEMENTS(sources); i++)
    g_signal_connect_object(sources[i], "changed", G_CALLBACK(update), self, G_CONNECT_SWAPPED);
  update(self);
  return ADW_PREFERENCES_PAGE(self);
}
