/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/model/guitar-rack.h"

#include "app/model/background.h"
#include "app/model/settings.h"
#include "formats/guitar/guitar-store.h"

#include <glib/gi18n.h>

struct _RsGuitarRack {
  GObject parent_instance;
  GPtrArray *guitars;
  guint following; /* the source that takes up a change of the preferences */
};

G_DEFINE_FINAL_TYPE(RsGuitarRack, rs_guitar_rack, G_TYPE_OBJECT)

enum { CHANGED, PROBLEM, SIGNAL_COUNT };
static guint signals[SIGNAL_COUNT];

/* A change to the files: either part may be NULL. */
typedef struct {
  RsGuitar *saved;
  char *removed;
} Write;

static void free_write(void *data) {
  Write *write = data;
  rs_guitar_free(write->saved);
  g_free(write->removed);
  g_free(write);
}

static void write_in_thread(GTask *task, void *rack, void *data, GCancellable *cancellable) {
  const Write *write = data;
  GError *error = NULL;
  if ((!write->saved || rs_guitar_store_save(write->saved, &error)) &&
      (!write->removed || rs_guitar_store_remove(write->removed, &error)))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void on_written(GObject *rack, GAsyncResult *result, void *unused) {
  g_autoptr(GError) error = NULL;
  if (!g_task_propagate_boolean(G_TASK(result), &error))
    g_signal_emit(rack, signals[PROBLEM], 0, error->message);
}

static void store(RsGuitarRack *self, const RsGuitar *saved, const char *removed) {
  Write *write = g_new(Write, 1);
  *write = (Write){saved ? rs_guitar_copy(saved) : NULL, g_strdup(removed)};
  g_autoptr(GTask) task = g_task_new(self, NULL, on_written, NULL);
  g_task_set_task_data(task, write, free_write);
  rs_background_run(RS_QUEUE_LIBRARY, task, write_in_thread);
}

static RsGuitar *find(RsGuitarRack *self, const char *name) {
  for (guint i = 0; i < self->guitars->len; i++)
    if (rs_guitar_names_equal(((RsGuitar *)self->guitars->pdata[i])->name, name))
      return self->guitars->pdata[i];
  return NULL;
}

static RsGuitar *find_chosen(RsGuitarRack *self) {
  g_autofree char *name = g_settings_get_string(rs_settings_get(), "guitar");
  return find(self, name);
}

const GPtrArray *rs_guitar_rack_list(RsGuitarRack *self) {
  return self->guitars;
}

const RsGuitar *rs_guitar_rack_get_chosen(RsGuitarRack *self) {
  return find_chosen(self);
}

RsStringSet rs_guitar_rack_get_strings(RsGuitarRack *self) {
  const RsGuitar *guitar = find_chosen(self);
  return guitar ? guitar->strings : (RsStringSet){0};
}

void rs_guitar_rack_choose(RsGuitarRack *self, const char *name) {
  const RsGuitar *guitar = find(self, name);
  if (guitar) {
    RsInstrument instrument = guitar->instrument;
    instrument.capo = rs_settings_get_instrument().capo;
    if (!rs_instrument_validate(&instrument, NULL))
      instrument.capo = 0;
    rs_settings_set_instrument(&instrument);
  }
  g_settings_set_string(rs_settings_get(), "guitar", guitar ? guitar->name : "");
  g_signal_emit(self, signals[CHANGED], 0);
}

void rs_guitar_rack_add(RsGuitarRack *self, const RsGuitar *guitar) {
  RsInstrument instrument = rs_settings_get_instrument();
  g_autoptr(RsGuitar) model =
      guitar ? rs_guitar_copy(guitar)
             : rs_guitar_new(rs_instrument_is_bass(&instrument) ? _("My Bass") : _("My Guitar"),
                             &instrument);
  RsGuitar *added = rs_guitar_copy(model);
  for (int number = 2; find(self, added->name); number++) {
    g_free(added->name);
    added->name = g_strdup_printf("%s %d", model->name, number);
  }
  g_ptr_array_add(self->guitars, added);
  store(self, added, NULL);
  rs_guitar_rack_choose(self, added->name);
}

bool rs_guitar_rack_rename(RsGuitarRack *self, const char *name) {
  RsGuitar *guitar = find_chosen(self);
  if (!guitar)
    return false;
  g_autoptr(RsGuitar) named = rs_guitar_new(name, &guitar->instrument);
  const RsGuitar *namesake = find(self, named->name);
  if (!*named->name || (namesake && namesake != guitar))
    return false;
  g_autofree char *old_name = g_strdup(guitar->name);
  rs_guitar_set_name(guitar, name);
  store(self, guitar, namesake ? NULL : old_name);
  rs_guitar_rack_choose(self, guitar->name);
  return true;
}

void rs_guitar_rack_remove(RsGuitarRack *self) {
  RsGuitar *guitar = find_chosen(self);
  if (!guitar)
    return;
  store(self, NULL, guitar->name);
  g_ptr_array_remove(self->guitars, guitar);
  rs_guitar_rack_choose(self, "");
}

void rs_guitar_rack_set_strings(RsGuitarRack *self, const RsStringSet *strings) {
  RsGuitar *guitar = find_chosen(self);
  if (!guitar || strings->count != guitar->instrument.string_count)
    return;
  guitar->strings = *strings;
  store(self, guitar, NULL);
  g_signal_emit(self, signals[CHANGED], 0);
}

static gboolean follow_preferences(void *data) {
  RsGuitarRack *self = data;
  self->following = 0;
  RsGuitar *guitar = find_chosen(self);
  RsInstrument instrument = rs_settings_get_instrument();
  instrument.capo = 0;
  if (!guitar || rs_instrument_equal(&instrument, &guitar->instrument))
    return G_SOURCE_REMOVE;
  if (instrument.string_count != guitar->instrument.string_count) {
    rs_guitar_rack_choose(self, "");
  } else {
    guitar->instrument = instrument;
    store(self, guitar, NULL);
    g_signal_emit(self, signals[CHANGED], 0);
  }
  return G_SOURCE_REMOVE;
}

/* An instrument is set one key at a time, so it is looked at afterwards. */
static void on_instrument_set(RsGuitarRack *self) {
  if (!self->following)
    self->following = g_idle_add(follow_preferences, self);
}

static void read_in_thread(GTask *task, void *rack, void *data, GCancellable *cancellable) {
  g_task_return_pointer(task, rs_guitar_store_list(), (GDestroyNotify)g_ptr_array_unref);
}

static void on_read(GObject *rack, GAsyncResult *result, void *unused) {
  RsGuitarRack *self = RS_GUITAR_RACK(rack);
  g_autoptr(GPtrArray) guitars = g_task_propagate_pointer(G_TASK(result), NULL);
  for (guint i = 0; i < guitars->len; i++)
    if (!find(self, ((RsGuitar *)guitars->pdata[i])->name))
      g_ptr_array_add(self->guitars, rs_guitar_copy(guitars->pdata[i]));
  g_signal_emit(self, signals[CHANGED], 0);
}

RsGuitarRack *rs_guitar_rack_get(void) {
  static RsGuitarRack *rack;
  if (!rack)
    rack = g_object_new(RS_TYPE_GUITAR_RACK, NULL);
  return rack;
}

static void rs_guitar_rack_class_init(RsGuitarRackClass *klass) {
  signals[CHANGED] = g_signal_new("changed", RS_TYPE_GUITAR_RACK, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
  signals[PROBLEM] = g_signal_new("problem", RS_TYPE_GUITAR_RACK, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void rs_guitar_rack_init(RsGuitarRack *self) {
  self->guitars = g_ptr_array_new_with_free_func((GDestroyNotify)rs_guitar_free);
  GSettings *settings = rs_settings_get();
  g_signal_connect_swapped(settings, "changed::tuning", G_CALLBACK(on_instrument_set), self);
  g_signal_connect_swapped(settings, "changed::frets", G_CALLBACK(on_instrument_set), self);
  g_autoptr(GTask) task = g_task_new(self, NULL, on_read, NULL);
  rs_background_run(RS_QUEUE_LIBRARY, task, read_in_thread);
}
