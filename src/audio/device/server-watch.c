/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/server-watch.h"

#include "audio/device/server.h"

#include <pulse/glib-mainloop.h>

/* Plugging in one interface is a burst of events. */
#define SETTLE_MILLISECONDS 100
#define RECONNECT_MILLISECONDS 2000
#define ANSWER_MILLISECONDS 3000

struct RsServerWatch {
  RsServerWatchFunc func;
  void *user_data;
  pa_glib_mainloop *loop;
  pa_context *context;
  GSource *timer;
  GPtrArray *devices;
};

static bool is_same_device(const RsDevice *a, const RsDevice *b) {
  return g_str_equal(a->id, b->id) && g_str_equal(a->name, b->name) && a->channels == b->channels &&
         a->is_default == b->is_default;
}

static bool is_same_list(const GPtrArray *a, const GPtrArray *b) {
  bool same = a && a->len == b->len;
  for (guint i = 0; same && i < a->len; i++)
    same = is_same_device(a->pdata[i], b->pdata[i]);
  return same;
}

static void on_listed(GPtrArray *devices, void *user_data) {
  RsServerWatch *self = user_data;
  if (!devices)
    return;
  g_autoptr(GPtrArray) before = self->devices;
  self->devices = devices;
  if (!is_same_list(before, devices))
    self->func(self->user_data);
}

static void cancel_timer(RsServerWatch *self) {
  if (self->timer)
    g_source_destroy(self->timer);
  g_clear_pointer(&self->timer, g_source_unref);
}

static void set_timer(RsServerWatch *self, guint milliseconds, GSourceFunc func) {
  cancel_timer(self);
  self->timer = g_timeout_source_new(milliseconds);
  g_source_set_callback(self->timer, func, self, NULL);
  g_source_attach(self->timer, g_main_context_get_thread_default());
}

static gboolean list(void *user_data) {
  RsServerWatch *self = user_data;
  cancel_timer(self);
  rs_server_list(self->context, on_listed, self);
  return G_SOURCE_REMOVE;
}

static void on_event(pa_context *context, pa_subscription_event_type_t type, uint32_t index,
                     void *user_data) {
  RsServerWatch *self = user_data;
  if (!self->timer)
    set_timer(self, SETTLE_MILLISECONDS, list);
}

/* A server that hangs has no devices to offer, until it answers. */
static gboolean stop_waiting(void *self) {
  cancel_timer(self);
  on_listed(rs_devices_new(), self);
  return G_SOURCE_REMOVE;
}

static gboolean reconnect(void *user_data);

static void on_state(pa_context *context, void *user_data) {
  RsServerWatch *self = user_data;
  pa_context_state_t state = pa_context_get_state(context);
  if (state == PA_CONTEXT_READY) {
    pa_context_set_subscribe_callback(context, on_event, self);
    pa_operation *operation = pa_context_subscribe(
        context,
        PA_SUBSCRIPTION_MASK_SOURCE | PA_SUBSCRIPTION_MASK_SINK | PA_SUBSCRIPTION_MASK_SERVER, NULL,
        NULL);
    g_clear_pointer(&operation, pa_operation_unref);
    list(self);
  } else if (PA_CONTEXT_IS_GOOD(state)) {
    set_timer(self, ANSWER_MILLISECONDS, stop_waiting);
  } else {
    set_timer(self, RECONNECT_MILLISECONDS, reconnect);
    on_listed(rs_devices_new(), self);
  }
}

static void disconnect(RsServerWatch *self) {
  cancel_timer(self);
  if (!self->context)
    return;
  pa_context_set_state_callback(self->context, NULL, NULL);
  pa_context_disconnect(self->context);
  g_clear_pointer(&self->context, pa_context_unref);
}

static gboolean reconnect(void *user_data) {
  RsServerWatch *self = user_data;
  disconnect(self);
  self->context = rs_server_new_context(pa_glib_mainloop_get_api(self->loop));
  pa_context_set_state_callback(self->context, on_state, self);
  on_state(self->context, self);
  return G_SOURCE_REMOVE;
}

RsServerWatch *rs_server_watch_new(RsServerWatchFunc func, void *user_data) {
  RsServerWatch *self = g_new0(RsServerWatch, 1);
  self->func = func;
  self->user_data = user_data;
  self->loop = pa_glib_mainloop_new(g_main_context_get_thread_default());
  set_timer(self, 0, reconnect);
  return self;
}

void rs_server_watch_free(RsServerWatch *self) {
  disconnect(self);
  pa_glib_mainloop_free(self->loop);
  g_clear_pointer(&self->devices, g_ptr_array_unref);
  g_free(self);
}

const GPtrArray *rs_server_watch_get_devices(const RsServerWatch *self) {
  return self->devices;
}
