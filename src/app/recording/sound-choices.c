/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/recording/sound-choices.h"

#include "app/model/settings.h"

typedef struct {
  GWeakRef owner;
  RsDeviceNamesFunc func;
} Search;

/* `devices` may be NULL. */
static char **list_names(const char *key, const GPtrArray *devices) {
  g_autofree char *chosen = g_settings_get_string(rs_settings_get(), key);
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  g_strv_builder_add(names, "");
  if (*chosen)
    g_strv_builder_add(names, chosen);
  for (guint i = 0; devices && i < devices->len; i++) {
    const RsDevice *device = devices->pdata[i];
    int channels =
        g_str_equal(key, "input-device") ? device->input_channels : device->output_channels;
    bool listed = g_str_equal(device->name, chosen) || g_str_equal(device->name, "default");
    if (channels > 0 && !listed)
      g_strv_builder_add(names, device->name);
  }
  return g_strv_builder_end(names);
}

char **rs_sound_choices_get_known_devices(const char *key) {
  return list_names(key, NULL);
}

/* A failure leaves just the default, and choosing that tells the user what is wrong. */
static void on_devices_listed(GObject *source, GAsyncResult *result, gpointer data) {
  static const char *const keys[] = {"input-device", "output-device"};
  g_autofree Search *search = data;
  g_autoptr(GPtrArray) devices = rs_devices_list_finish(result, NULL);
  g_autoptr(GObject) owner = g_weak_ref_get(&search->owner);
  g_weak_ref_clear(&search->owner);
  for (size_t i = 0; owner && i < G_N_ELEMENTS(keys); i++) {
    g_auto(GStrv) names = list_names(keys[i], devices);
    search->func(owner, keys[i], (const char *const *)names);
  }
}

void rs_sound_choices_find_devices(gpointer owner, RsDeviceNamesFunc func) {
  Search *search = g_new0(Search, 1);
  g_weak_ref_init(&search->owner, owner);
  search->func = func;
  rs_devices_list_async(NULL, on_devices_listed, search);
}

int rs_sound_choices_count_channels(RsEngine *engine) {
  int chosen = g_settings_get_int(rs_settings_get(), "input-channel");
  int open = rs_engine_get_levels(engine).channel_count;
  return MAX(chosen, open > 0 ? open : 2);
}
