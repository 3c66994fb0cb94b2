/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/recording/input-button.h"

#include "app/widgets/labels.h"
#include "app/widgets/level-meter.h"
#include "app/widgets/menus.h"
#include "audio/input/take-recorder.h"
#include "config.h"

#include <glib/gi18n.h>

struct _RsInputButton {
  AdwBin parent_instance;
  GtkMenuButton *button;
  GtkImage *icon;
  RsLevelMeter *meter;
  GMenu *devices;
  GMenu *channels;
  GMenu *kept_channels;
  RsStudio *studio;
  RsDocument *document;
};

G_DEFINE_FINAL_TYPE(RsInputButton, rs_input_button, ADW_TYPE_BIN)

static void show_devices(RsInputButton *self) {
  g_auto(GStrv) names = rs_sound_choices_list(rs_studio_get_choices(self->studio), "input-device");
  g_menu_remove_all(self->devices);
  for (char **name = names; *name; name++) {
    g_autofree char *label = rs_label_for_device(*name);
    rs_menu_append_choice(self->devices, label, "win.input-device", g_variant_new_string(*name));
  }
}

static void show_channels(RsInputButton *self) {
  g_menu_remove_all(self->channels);
  int count = rs_studio_count_channels(self->studio);
  for (int channel = 0; channel <= count; channel++) {
    g_autofree char *label = rs_label_for_channel(channel);
    rs_menu_append_choice(self->channels, label, "win.input-channel", g_variant_new_int32(channel));
  }
}

static void find_kept_channels(GTask *task, gpointer source, gpointer audio_path,
                               GCancellable *cancellable) {
  guint32 kept = 0;
  for (int c = 0; c < RS_MAX_DEVICE_CHANNELS; c++) {
    g_autofree char *path = rs_take_channel_path(audio_path, c + 1);
    kept |= (guint32)g_file_test(path, G_FILE_TEST_EXISTS) << c;
  }
  g_task_return_int(task, kept);
}

static void show_kept_channels(GObject *source, GAsyncResult *result, gpointer unused) {
  RsInputButton *self = RS_INPUT_BUTTON(source);
  guint32 kept = g_task_propagate_int(G_TASK(result), NULL);
  if (!self->document)
    return;
  g_menu_remove_all(self->kept_channels);
  for (int c = 0; c < RS_MAX_DEVICE_CHANNELS; c++) {
    if (!(kept >> c & 1))
      continue;
    g_autofree char *path = rs_take_channel_path(g_task_get_task_data(G_TASK(result)), c + 1);
    g_autofree char *label = g_strdup_printf(_("Open This Take’s Channel %d"), c + 1);
    rs_menu_append_choice(self->kept_channels, label, "input.open", g_variant_new_bytestring(path));
  }
}

static void open_kept_channel(GtkWidget *widget, const char *action, GVariant *path) {
  g_autoptr(GFile) file = g_file_new_for_path(g_variant_get_bytestring(path));
  g_application_open(g_application_get_default(), &file, 1, "");
}

static void fill_menu(GtkMenuButton *button, gpointer data) {
  RsInputButton *self = data;
  show_devices(self);
  show_channels(self);
  rs_sound_choices_look(rs_studio_get_choices(self->studio));

  g_menu_remove_all(self->kept_channels);
  const char *audio_path = self->document ? rs_document_get_take(self->document)->audio_path : NULL;
  if (audio_path && !rs_document_is_recording(self->document)) {
    g_autoptr(GTask) task = g_task_new(self, NULL, show_kept_channels, NULL);
    g_task_set_task_data(task, g_strdup(audio_path), g_free);
    g_task_run_in_thread(task, find_kept_channels);
  }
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
  const char *headset = open ? NULL : rs_studio_get_spared_headset(self->studio);
  g_autofree char *reason =
      headset ? g_strdup_printf(_("Sound Input: Off, so that “%s” keeps its sound quality. Choose "
                                  "it here to listen between takes anyway."),
                                headset)
              : NULL;
  text = reason ? reason : text;
  gtk_widget_set_tooltip_text(GTK_WIDGET(self->button), text);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->button), GTK_ACCESSIBLE_PROPERTY_LABEL, text,
                                 -1);
}

void rs_input_button_set_studio(RsInputButton *self, RsStudio *studio) {
  self->studio = g_object_ref(studio);
  g_signal_connect_object(studio, "message", G_CALLBACK(on_message), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(studio, "changed", G_CALLBACK(on_studio_changed), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(rs_studio_get_choices(studio), "changed", G_CALLBACK(show_devices), self,
                          G_CONNECT_SWAPPED);
  gtk_menu_button_set_create_popup_func(self->button, fill_menu, self, NULL);
  on_studio_changed(self);
}

void rs_input_button_set_document(RsInputButton *self, RsDocument *document) {
  self->document = g_object_ref(document);
}

static void rs_input_button_dispose(GObject *object) {
  g_clear_object(&RS_INPUT_BUTTON(object)->document);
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
  gtk_widget_class_bind_template_child(widget_class, RsInputButton, kept_channels);
  gtk_widget_class_install_action(widget_class, "input.open", "ay", open_kept_channel);
}

static void rs_input_button_init(RsInputButton *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
