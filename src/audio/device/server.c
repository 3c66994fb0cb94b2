/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/server.h"

#include "audio/device/clock.h"
#include "config.h"

#include <glib/gi18n.h>

#define ANSWER_SECONDS 8.0
#define TURN_MICROSECONDS 100000

typedef struct {
  RsServerListFunc func;
  void *user_data;
  GPtrArray *devices;
  char *defaults[2]; /* ids, by direction */
  int unanswered;
  bool failed;
} Listing;

static void on_defaults(pa_context *context, const pa_server_info *info, void *user_data) {
  Listing *self = user_data;
  if (!info)
    return;
  /* Every client of the server obeys these two variables. */
  const char *source = g_getenv("PULSE_SOURCE");
  const char *sink = g_getenv("PULSE_SINK");
  self->defaults[RS_INPUT] = g_strdup(source ? source : info->default_source_name);
  self->defaults[RS_OUTPUT] = g_strdup(sink ? sink : info->default_sink_name);
}

static void add_device(Listing *self, RsDevice device, pa_proplist *properties) {
  device.name = device.name && *device.name ? device.name : device.id;
  device.is_default = g_strcmp0(device.id, self->defaults[device.direction]) == 0;
  device.bluetooth =
      g_strcmp0(pa_proplist_gets(properties, PA_PROP_DEVICE_BUS), "bluetooth") == 0 ||
      g_str_has_prefix(device.id, "bluez_");
  if (device.channels > 0)
    rs_devices_add(self->devices, &device);
}

static void on_source(pa_context *context, const pa_source_info *info, int last, void *self) {
  if (!info)
    return;
  bool monitor = g_str_has_suffix(info->name, ".monitor");
  add_device(self,
             (RsDevice){(char *)info->description, (char *)info->name, RS_INPUT,
                        info->sample_spec.channels, .hidden = monitor},
             info->proplist);
}

static void on_sink(pa_context *context, const pa_sink_info *info, int last, void *self) {
  if (info)
    add_device(self,
               (RsDevice){(char *)info->description, (char *)info->name, RS_OUTPUT,
                          info->sample_spec.channels},
               info->proplist);
}

static int compare_devices(const void *a, const void *b) {
  const RsDevice *x = *(RsDevice *const *)a;
  const RsDevice *y = *(RsDevice *const *)b;
  int order = x->direction != y->direction ? (int)x->direction - (int)y->direction
                                           : strcmp(x->name, y->name);
  return order ? order : strcmp(x->id, y->id);
}

/* Two interfaces of one model have one description. Their ids keep their order steady. */
static void number_twins(GPtrArray *devices) {
  g_ptr_array_sort(devices, compare_devices);
  const RsDevice *first = NULL;
  int number = 0;
  for (guint i = 0; i < devices->len; i++) {
    RsDevice *device = devices->pdata[i];
    if (first && first->direction == device->direction && g_str_equal(first->name, device->name)) {
      g_free(device->name);
      device->name = g_strdup_printf("%s (%d)", first->name, ++number);
    } else {
      first = device;
      number = 1;
    }
  }
}

static void count_answer(Listing *self) {
  if (--self->unanswered > 0)
    return;
  number_twins(self->devices);
  if (self->failed)
    g_clear_pointer(&self->devices, g_ptr_array_unref);
  self->func(self->devices, self->user_data);
  g_free(self->defaults[RS_INPUT]);
  g_free(self->defaults[RS_OUTPUT]);
  g_free(self);
}

static void on_operation_ended(pa_operation *operation, void *user_data) {
  Listing *self = user_data;
  self->failed |= pa_operation_get_state(operation) != PA_OPERATION_DONE;
  count_answer(self);
}

static void await_answer(Listing *self, pa_operation *operation) {
  self->failed |= !operation;
  if (!operation)
    return;
  self->unanswered++;
  pa_operation_set_state_callback(operation, on_operation_ended, self);
  pa_operation_unref(operation);
}

void rs_server_list(pa_context *context, RsServerListFunc func, void *user_data) {
  Listing *self = g_new(Listing, 1);
  *self = (Listing){func, user_data, rs_devices_new(), .unanswered = 1};
  await_answer(self, pa_context_get_server_info(context, on_defaults, self));
  await_answer(self, pa_context_get_source_info_list(context, on_source, self));
  await_answer(self, pa_context_get_sink_info_list(context, on_sink, self));
  count_answer(self);
}

pa_context *rs_server_new_context(pa_mainloop_api *api) {
  pa_proplist *properties = pa_proplist_new();
  pa_proplist_sets(properties, PA_PROP_APPLICATION_ID, RS_APP_ID);
  pa_proplist_sets(properties, PA_PROP_APPLICATION_ICON_NAME, RS_APP_ID);
  pa_context *context = pa_context_new_with_proplist(api, "Riffscribe", properties);
  pa_proplist_free(properties);
  pa_context_connect(context, NULL, PA_CONTEXT_NOAUTOSPAWN, NULL);
  return context;
}

bool rs_server_iterate(RsServer *self) {
  return pa_mainloop_prepare(self->loop, TURN_MICROSECONDS) >= 0 &&
         pa_mainloop_poll(self->loop) >= 0 && pa_mainloop_dispatch(self->loop) >= 0 &&
         PA_CONTEXT_IS_GOOD(pa_context_get_state(self->context));
}

void rs_server_set_timed_out(GError **error) {
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT,
                      _("The sound device does not answer. Unplug it and plug it in again."));
}

static void keep_devices(GPtrArray *devices, void *user_data) {
  ((RsServer *)user_data)->devices = devices;
}

static void on_state(pa_context *context, void *self) {
  if (pa_context_get_state(context) == PA_CONTEXT_READY)
    rs_server_list(context, keep_devices, self);
}

RsServer *rs_server_connect(GError **error) {
  g_autoptr(RsServer) self = g_new0(RsServer, 1);
  self->loop = pa_mainloop_new();
  self->context = rs_server_new_context(pa_mainloop_get_api(self->loop));
  pa_context_set_state_callback(self->context, on_state, self);
  bool alive = PA_CONTEXT_IS_GOOD(pa_context_get_state(self->context));
  double deadline = rs_clock_now() + ANSWER_SECONDS;
  while (alive && !self->devices && rs_clock_now() < deadline)
    alive = rs_server_iterate(self);
  if (self->devices)
    return g_steal_pointer(&self);
  if (alive)
    rs_server_set_timed_out(error);
  else
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_CONNECTED,
                _("The sound system cannot be reached: %s."),
                pa_strerror(pa_context_errno(self->context)));
  return NULL;
}

void rs_server_free(RsServer *self) {
  pa_context_disconnect(self->context);
  pa_context_unref(self->context);
  pa_mainloop_free(self->loop);
  g_clear_pointer(&self->devices, g_ptr_array_unref);
  g_free(self);
}
