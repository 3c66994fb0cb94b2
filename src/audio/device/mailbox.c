/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/mailbox.h"

/* A backlog is delivered in parts, so that the window handles input between them. */
#define ITEMS_PER_DISPATCH 256

struct RsMailbox {
  GSource source;
  GAsyncQueue *items;
  GFunc deliver;
  void *user_data;
  GDestroyNotify free_item;
};

static gboolean dispatch(GSource *source, GSourceFunc callback, void *user_data) {
  RsMailbox *self = (RsMailbox *)source;
  g_source_set_ready_time(source, -1);
  for (int i = 0; i < ITEMS_PER_DISPATCH; i++) {
    void *item = g_async_queue_try_pop(self->items);
    if (!item)
      return G_SOURCE_CONTINUE;
    self->deliver(item, self->user_data);
    self->free_item(item);
    if (g_source_is_destroyed(source))
      return G_SOURCE_REMOVE;
  }
  g_source_set_ready_time(source, 0);
  return G_SOURCE_CONTINUE;
}

static void finalize(GSource *source) {
  g_async_queue_unref(((RsMailbox *)source)->items);
}

RsMailbox *rs_mailbox_new(GFunc deliver, void *user_data, GDestroyNotify free_item) {
  static GSourceFuncs funcs = {.dispatch = dispatch, .finalize = finalize};
  RsMailbox *self = (RsMailbox *)g_source_new(&funcs, sizeof(RsMailbox));
  self->items = g_async_queue_new_full(free_item);
  self->deliver = deliver;
  self->user_data = user_data;
  self->free_item = free_item;
  g_source_attach(&self->source, g_main_context_get_thread_default());
  return self;
}

void rs_mailbox_free(RsMailbox *self) {
  g_source_destroy(&self->source);
  g_source_unref(&self->source);
}

void rs_mailbox_post(RsMailbox *self, void *item) {
  g_async_queue_push(self->items, item);
  g_source_set_ready_time(&self->source, 0);
}
