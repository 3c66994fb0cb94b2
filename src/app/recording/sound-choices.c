/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/recording/sound-choices.h"

#include "app/model/settings.h"
#include "audio/device/server-watch.h"

struct _RsSoundChoices {
  GObject parent_instance;
  RsServerWatch *watch;
  GPtrArray *found; /* by the last look, or NULL */
  GCancellable *cancellable;
};

G_DEFINE_FINAL_TYPE(RsSoundChoices, rs_sound_choices, G_TYPE_OBJECT)

static guint changed_signal;

static void announce(void *self) {
  g_signal_emit(self, changed_signal, 0);
}

const GPtrArray *rs_sound_choices_get_served(RsSoundChoices *self) {
  return rs_server_watch_get_devices(self->watch);
}

/* A failure changes nothing: choosing the default tells the user what is wrong. */
static void on_found(GObject *source, GAsyncResult *result, gpointer data) {
  GPtrArray *found = rs_devices_list_finish(result, NULL);
  if (!found)
    return;
  RsSoundChoices *self = data;
  g_clear_pointer(&self->found, g_ptr_array_unref);
  self->found = found;
  announce(self);
}

void rs_sound_choices_look(RsSoundChoices *self) {
  rs_devices_list_async(self->cancellable, on_found, self);
}

static void add_names(GPtrArray *names, const GPtrArray *devices, RsDirection direction,
                      bool served) {
  for (guint i = 0; devices && i < devices->len; i++) {
    const RsDevice *device = devices->pdata[i];
    if (device->direction == direction && (device->id != NULL) == served && !device->hidden &&
        !g_str_equal(device->name, "default"))
      g_ptr_array_add(names, g_strdup(device->name));
  }
}

char **rs_sound_choices_list(RsSoundChoices *self, const char *key) {
  RsDirection direction = g_str_equal(key, "input-device") ? RS_INPUT : RS_OUTPUT;
  g_autofree char *chosen = g_settings_get_string(rs_settings_get(), key);
  GPtrArray *names = g_ptr_array_new();
  g_ptr_array_add(names, g_strdup(""));
  add_names(names, rs_sound_choices_get_served(self), direction, true);
  add_names(names, self->found, direction, false);
  if (!g_ptr_array_find_with_equal_func(names, chosen, g_str_equal, NULL))
    g_ptr_array_add(names, g_steal_pointer(&chosen));
  g_ptr_array_add(names, NULL);
  return (char **)g_ptr_array_free(names, FALSE);
}

static void rs_sound_choices_finalize(GObject *object) {
  RsSoundChoices *self = RS_SOUND_CHOICES(object);
  g_cancellable_cancel(self->cancellable);
  g_object_unref(self->cancellable);
  rs_server_watch_free(self->watch);
  g_clear_pointer(&self->found, g_ptr_array_unref);
  G_OBJECT_CLASS(rs_sound_choices_parent_class)->finalize(object);
}

static void rs_sound_choices_class_init(RsSoundChoicesClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_sound_choices_finalize;
  changed_signal = g_signal_new("changed", RS_TYPE_SOUND_CHOICES, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
}

static void rs_sound_choices_init(RsSoundChoices *self) {
  self->cancellable = g_cancellable_new();
  self->watch = rs_server_watch_new(announce, self);
}

RsSoundChoices *rs_sound_choices_new(void) {
  return g_object_new(RS_TYPE_SOUND_CHOICES, NULL);
}
