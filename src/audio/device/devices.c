/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/devices.h"

#include "audio/device/host.h"
#include "audio/device/server.h"

static const char *const aliases[] = {"default", "pulse", "pipewire", NULL};

static void free_device(void *data) {
  RsDevice *device = data;
  g_free(device->name);
  g_free(device->id);
  g_free(device);
}

GPtrArray *rs_devices_new(void) {
  return g_ptr_array_new_with_free_func(free_device);
}

void rs_devices_add(GPtrArray *devices, const RsDevice *device) {
  RsDevice *copy = g_memdup2(device, sizeof *device);
  copy->name = g_utf8_make_valid(device->name, -1);
  copy->id = g_strdup(device->id);
  g_ptr_array_add(devices, copy);
}

bool rs_device_name_means_default(const char *name) {
  return !*name || g_strv_contains(aliases, name);
}

static const RsDevice *find_exactly(const GPtrArray *devices, RsDirection direction,
                                    const char *name) {
  for (guint i = 0; i < devices->len; i++) {
    const RsDevice *device = devices->pdata[i];
    if (device->direction == direction &&
        (g_str_equal(device->name, name) || g_strcmp0(device->id, name) == 0))
      return device;
  }
  return NULL;
}

const RsDevice *rs_devices_find(const GPtrArray *devices, RsDirection direction, const char *name) {
  const RsDevice *named = find_exactly(devices, direction, name);
  for (guint i = 0; !named && rs_device_name_means_default(name) && i < devices->len; i++) {
    const RsDevice *device = devices->pdata[i];
    if (device->direction == direction && device->is_default)
      return device;
  }
  return named;
}

/* Lower is tried first. */
static int precedence(const RsDevice *device) {
  return device->hidden ? 2 : !device->id;
}

const RsDevice *rs_devices_match(const GPtrArray *devices, RsDirection direction,
                                 const char *text) {
  const RsDevice *named = rs_devices_find(devices, direction, text);
  if (named)
    return named;
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  g_autofree char *part = g_utf8_casefold(valid, -1);
  const RsDevice *matches[3] = {0};
  int counts[3] = {0};
  for (guint i = 0; i < devices->len; i++) {
    const RsDevice *device = devices->pdata[i];
    g_autofree char *name = g_utf8_casefold(device->name, -1);
    if (device->direction == direction && strstr(name, part)) {
      matches[precedence(device)] = device;
      counts[precedence(device)]++;
    }
  }
  if (counts[0] == 1 || counts[1] == 1)
    return matches[counts[0] != 1];
  return counts[0] + counts[1] == 0 && counts[2] == 1 ? matches[2] : NULL;
}

static void add_aliases(GPtrArray *devices, const GPtrArray *served, RsDirection direction) {
  const RsDevice *target = rs_devices_find(served, direction, "");
  for (int i = 0; target && aliases[i]; i++)
    rs_devices_add(devices, &(RsDevice){.name = (char *)aliases[i],
                                        .direction = direction,
                                        .channels = target->channels,
                                        .is_default = i == 0,
                                        .hidden = i > 0});
}

GPtrArray *rs_devices_list(GError **error) {
  g_autoptr(GError) unreachable = NULL;
  g_autoptr(RsServer) server = rs_server_connect(&unreachable);
  if (g_error_matches(unreachable, G_IO_ERROR, G_IO_ERROR_TIMED_OUT)) {
    g_propagate_error(error, g_steal_pointer(&unreachable)); /* ALSA would hang on it */
    return NULL;
  }
  g_autoptr(GPtrArray) direct = rs_host_list(server ? NULL : error);
  if (!server)
    return g_steal_pointer(&direct);

  GPtrArray *devices = rs_devices_new();
  add_aliases(devices, server->devices, RS_INPUT);
  add_aliases(devices, server->devices, RS_OUTPUT);
  for (guint i = 0; i < server->devices->len; i++)
    rs_devices_add(devices, server->devices->pdata[i]);
  for (guint i = 0; direct && i < direct->len; i++) {
    RsDevice *device = direct->pdata[i];
    device->is_default = false;
    if (!rs_device_name_means_default(device->name))
      rs_devices_add(devices, device);
  }
  return devices;
}

static void list_in_thread(GTask *task, void *source, void *data, GCancellable *cancellable) {
  GError *error = NULL;
  GPtrArray *devices = rs_devices_list(&error);
  if (devices)
    g_task_return_pointer(task, devices, (GDestroyNotify)g_ptr_array_unref);
  else
    g_task_return_error(task, error);
}

void rs_devices_list_async(GCancellable *cancellable, GAsyncReadyCallback callback,
                           void *user_data) {
  g_autoptr(GTask) task = g_task_new(NULL, cancellable, callback, user_data);
  g_task_set_return_on_cancel(task, TRUE);
  g_task_run_in_thread(task, list_in_thread);
}

GPtrArray *rs_devices_list_finish(GAsyncResult *result, GError **error) {
  return g_task_propagate_pointer(G_TASK(result), error);
}
