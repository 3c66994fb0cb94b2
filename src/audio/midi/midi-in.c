/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/midi/midi-in.h"

#include "audio/device/mailbox.h"
#include "audio/midi/midi-systems.h"

#define LOOK_MICROSECONDS (2 * (guint64)G_USEC_PER_SEC)
#define CLIENT_NAME RS_MIDI_CLIENT_NAME " Foot Switch"
#define QUEUE_LENGTH 16
#define SYSTEM_MESSAGES 0xf0

static const enum RtMidiApi apis[] = {RTMIDI_API_LINUX_ALSA, RTMIDI_API_UNIX_JACK};

/* RtMidi listens to one port with each object. */
typedef struct {
  RtMidiInPtr scout; /* only lists the ports */
  GHashTable *ports; /* RtMidiInPtr, by name */
} System;

/* Counted, and held by the caller and the thread. */
struct RsMidiIn {
  RsMidiInFunc func;
  void *user_data;
  GThread *thread;
  GAsyncQueue *quit;
  GMutex lock; /* over the mailbox, which is NULL once the caller has let go */
  RsMailbox *mailbox;
};

static void on_midi(double delay, const unsigned char *bytes, size_t size, void *user_data) {
  RsMidiIn *self = user_data;
  if (size < 2 || size > 3 || bytes[0] >= SYSTEM_MESSAGES)
    return;
  RsMidiMessage message = {{bytes[0], bytes[1], size == 3 ? bytes[2] : 0}};
  g_mutex_lock(&self->lock);
  if (self->mailbox)
    rs_mailbox_post(self->mailbox, g_memdup2(&message, sizeof message));
  g_mutex_unlock(&self->lock);
}

static RtMidiInPtr new_client(enum RtMidiApi api) {
  RtMidiInPtr client = rtmidi_in_create(api, CLIENT_NAME, QUEUE_LENGTH);
  if (client->ok && rtmidi_in_get_current_api(client) == api)
    return client;
  rtmidi_in_free(client);
  return NULL;
}

static RtMidiInPtr open_port(RsMidiIn *self, enum RtMidiApi api, unsigned number) {
  RtMidiInPtr port = new_client(api);
  if (port) {
    rtmidi_in_set_callback(port, on_midi, self);
    rtmidi_open_port(port, number, "In");
  }
  return port;
}

static void follow_ports(RsMidiIn *self, System *system, enum RtMidiApi api) {
  g_autoptr(GHashTable) gone = system->ports;
  system->ports =
      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)rtmidi_in_free);
  unsigned count = rtmidi_get_port_count(system->scout);
  for (unsigned i = 0; i < count; i++) {
    char name[256] = "";
    rtmidi_get_port_name(system->scout, i, name, &(int){sizeof name});
    if (!*name || strstr(name, RS_MIDI_CLIENT_NAME))
      continue;
    void *key = NULL;
    void *port = NULL;
    if (!gone || !g_hash_table_steal_extended(gone, name, &key, &port))
      port = open_port(self, api, i);
    g_free(key);
    if (port)
      g_hash_table_insert(system->ports, g_strdup(name), port);
  }
}

static void close_system(System *system) {
  g_clear_pointer(&system->ports, g_hash_table_unref);
  g_clear_pointer(&system->scout, rtmidi_in_free);
}

static void clear(void *data) {
  RsMidiIn *self = data;
  g_async_queue_unref(self->quit);
  g_mutex_clear(&self->lock);
}

static void *run(void *data) {
  RsMidiIn *self = data;
  RsMidiSystems *present = rs_midi_systems_new();
  System systems[G_N_ELEMENTS(apis)] = {0};
  do {
    for (size_t i = 0; i < G_N_ELEMENTS(apis); i++) {
      if (!rs_midi_systems_has(present, apis[i]))
        close_system(&systems[i]);
      else if (!systems[i].scout)
        systems[i].scout = new_client(apis[i]);
      if (systems[i].scout)
        follow_ports(self, &systems[i], apis[i]);
    }
  } while (!g_async_queue_timeout_pop(self->quit, LOOK_MICROSECONDS));
  for (size_t i = 0; i < G_N_ELEMENTS(apis); i++)
    close_system(&systems[i]);
  rs_midi_systems_free(present);
  g_atomic_rc_box_release_full(self, clear);
  return NULL;
}

static void deliver(void *item, void *user_data) {
  const RsMidiIn *self = user_data;
  self->func(*(RsMidiMessage *)item, self->user_data);
}

RsMidiIn *rs_midi_in_new(RsMidiInFunc func, void *user_data) {
  RsMidiIn *self = g_atomic_rc_box_new0(RsMidiIn);
  self->func = func;
  self->user_data = user_data;
  self->quit = g_async_queue_new();
  g_mutex_init(&self->lock);
  self->mailbox = rs_mailbox_new(deliver, self, g_free);
  self->thread = g_thread_new("rs-midi-in", run, g_atomic_rc_box_acquire(self));
  return self;
}

/* Returns the thread (transfer full). */
static GThread *let_go(RsMidiIn *self) {
  GThread *thread = self->thread;
  g_mutex_lock(&self->lock);
  g_clear_pointer(&self->mailbox, rs_mailbox_free);
  g_mutex_unlock(&self->lock);
  g_async_queue_push(self->quit, self);
  g_atomic_rc_box_release_full(self, clear);
  return thread;
}

void rs_midi_in_free(RsMidiIn *self) {
  g_thread_unref(let_go(self));
}

void rs_midi_in_free_and_wait(RsMidiIn *self) {
  g_thread_join(let_go(self));
}
