/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/recording/input-button.h"

#include "app/recording/sound-choices.h"
#include "app/widgets/labels.h"
#include "app/widgets/level-meter.h"
#include "app/widgets/menus.h"
#include "config.h"

#include <glib/gi18n.h>

struct _RsInputButton {
  AdwBin parent_instance;
  GtkMenuButton *button;
  GtkImage *icon;
  RsLevelMeter *meter;
  GMenu *devices;
  GMenu *channels;
  RsStudio *studio;
};

G_DEFINE_FINAL_TYPE(RsInputButton, rs_input_button, ADW_TYPE_BIN)

static void show_devices(gpointer owner, const char *key, const char *const *names) {
  RsInputButton *self = owner;
  if (!g_str_equal(key, "input-device"))
    return;
  g_menu_remove_all(self->devices);
  for (; *names; names++) {
    g_autofree char *label = rs_label_for_device(*names);
    rs_menu_append_choice(self->devices, label, "win.input-device", g_variant_new_string(*names));
  }
}

static void fill_menu(GtkMenuButton *button, gpointer data) {
  RsInputButton *self = data;
  g_auto(GStrv) names = rs_sound_choices_get_known_devices("input-device");
  if (g_menu_model_get_n_items(G_MENU_MODEL(self->devices)) == 0)
    show_devices(self, "input-device", (const char *const *)names);

  g_menu_remove_all(self->channels);
  int count = rs_sound_choices_count_channels(rs_studio_get_engine(self->studio));
  for (int channel = 0; channel <= count; channel++) {
    g_autofree char *label = rs_label_for_channel(channel);
    rs_menu_append_choice(self->channels, label, "win.input-channel", g_variant_new_int32(channel));
  }
  rs_sound_choices_find_devices(self, show_devices);
}

static bool is_open(RsInputButton *self) {
  RsEngineState state = rs_engine_get_state(rs_studio_get_engine(self->studio));
  return state == RS_ENGINE_LISTENING || state == RS_ENGINE_RECORDING;
}

static void on_message(RsInputButton *self, const RsMessage *message) {
  if (message->kind != RS_MESSAGE_LEVELS && message->kind != RS_MESSAGE_STATE)
    return;
  RsLevels levels = {0};
  if (is_open(self))
    levels = rs_engine_get_levels(rs_studio_get_engine(self->studio));
  rs_level_meter_set_levels(self->meter, &levels);
}

static void on_studio_changed(RsInputButton *self) {
  bool open = is_open(self);
  const char *text = open ? _("Sound Input: Listening") : _("Sound Input: Off");
  gtk_image_set_from_icon_name(self->icon, open ? "audio-input-microphone-symbolic"
                                                : "microphone-disabled-symbolic");
  gtk_widget_set_tooltip_text(GTK_WIDGET(self->button), text);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->button), GTK_ACCESSIBLE_PROPERTY_LABEL, text,
                                 -1);
}

void rs_input_button_set_studio(RsInputButton *self, RsStudio *studio) {
  self->studio = g_object_ref(studio);
  g_signal_connect_object(studio, "message", G_CALLBACK(on_message), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(studio, "changed", G_CALLBACK(on_studio_changed), self,
                          G_CONNECT_SWAPPED);
  gtk_menu_button_set_create_popup_func(self->button, fill_menu, self, NULL);
  on_studio_changed(self);
}

static void rs_input_button_dispose(GObject *object) {
  g_clear_object(&RS_INPUT_BUTTON(object)->studio);
  G_OBJECT_CLASS(rs_input_button_parent_class)->dispose(object);
}

static void rs_input_button_class_init(RsInputButtonClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = rs_input_button_dispose;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  g_type_ensure(RS_TYPE_LEVEL_METER);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/input-button.ui");
  gtk_widget_class_bind_template_child(widget_class, RsInputButton, button);
  gtk_widget_class_bind_template_child(widget_class, RsInputButton, icon);
  gtk_widget_class_bind_template_child(widget_class, RsInputButton, meter);
  gtk_widget_class_bind_template_child(widget_class, RsInputButton, devices);
  gtk_widget_class_bind_template_child(widget_class, RsInputButton, channels);
}

static void rs_input_button_init(RsInputButton *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
