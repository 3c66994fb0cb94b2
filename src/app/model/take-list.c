/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/model/take-list.h"

#include "app/model/background.h"

struct _RsTakeList {
  GObject parent_instance;
  char *library;
  GPtrArray *items;
  int removals;
  bool listing;
  bool changed_while_listing; /* so what was read may be out of date */
};

static void list_model_init(GListModelInterface *interface);

G_DEFINE_FINAL_TYPE_WITH_CODE(RsTakeList, rs_take_list, G_TYPE_OBJECT,
                              G_IMPLEMENT_INTERFACE(G_TYPE_LIST_MODEL, list_model_init))

static guint listed_signal;
static guint problem_signal;

static GType get_item_type(GListModel *model) {
  return RS_TYPE_TAKE_ITEM;
}

static guint get_n_items(GListModel *model) {
  return RS_TAKE_LIST(model)->items->len;
}

static gpointer get_item(GListModel *model, guint position) {
  GPtrArray *items = RS_TAKE_LIST(model)->items;
  return position < items->len ? g_object_ref(items->pdata[position]) : NULL;
}

static void list_model_init(GListModelInterface *interface) {
  interface->get_item_type = get_item_type;
  interface->get_n_items = get_n_items;
  interface->get_item = get_item;
}

static const RsEntry *entry_at(RsTakeList *self, guint position) {
  return rs_take_item_get_entry(self->items->pdata[position]);
}

/* Tells only of the stretch that differs, so that a view stays where it is scrolled to. */
static void replace_items(RsTakeList *self, GPtrArray *items) {
  g_autoptr(GPtrArray) old = self->items;
  self->items = items;
  guint shorter = MIN(old->len, items->len);
  guint head = 0;
  while (head < shorter && old->pdata[head] == items->pdata[head])
    head++;
  guint tail = 0;
  while (head + tail < shorter &&
         old->pdata[old->len - 1 - tail] == items->pdata[items->len - 1 - tail])
    tail++;
  guint same = head + tail;
  if (same < MAX(old->len, items->len))
    g_list_model_items_changed(G_LIST_MODEL(self), head, old->len - same, items->len - same);
}

static void merge_entries(RsTakeList *self, GPtrArray *entries) {
  g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (guint i = 0; i < self->items->len; i++)
    g_hash_table_insert(known, g_strdup(entry_at(self, i)->folder), self->items->pdata[i]);

  gsize count = 0;
  g_autofree gpointer *stolen = g_ptr_array_steal(entries, &count);
  GPtrArray *items = g_ptr_array_new_full(count, g_object_unref);
  for (gsize i = 0; i < count; i++) {
    RsEntry *entry = stolen[i];
    RsTakeItem *item = g_hash_table_lookup(known, entry->folder);
    if (item)
      rs_take_item_set_entry(item, entry);
    g_ptr_array_add(items, item ? g_object_ref(item) : rs_take_item_new(entry));
  }
  replace_items(self, items);
}

static void list_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
  GError *error = NULL;
  GPtrArray *entries = rs_library_list(RS_TAKE_LIST(source)->library, &error);
  if (entries)
    g_task_return_pointer(task, entries, (GDestroyNotify)g_ptr_array_unref);
  else
    g_task_return_error(task, error);
}

static void on_listed(GObject *source, GAsyncResult *result, gpointer unused) {
  RsTakeList *self = RS_TAKE_LIST(source);
  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) entries = g_task_propagate_pointer(G_TASK(result), &error);
  self->listing = false;
  if (self->changed_while_listing) {
    rs_take_list_refresh(self);
    return;
  }
  if (entries)
    merge_entries(self, entries);
  else
    g_signal_emit(self, problem_signal, 0, error->message);
  g_signal_emit(self, listed_signal, 0);
}

void rs_take_list_refresh(RsTakeList *self) {
  if (self->listing || self->removals > 0)
    return;
  self->listing = true;
  self->changed_while_listing = false;
  g_autoptr(GTask) task = g_task_new(self, NULL, on_listed, NULL);
  rs_background_run(RS_QUEUE_AT_ONCE, task, list_in_thread);
}

RsTakeItem *rs_take_list_find(RsTakeList *self, const char *folder) {
  for (guint i = 0; i < self->items->len; i++)
    if (g_str_equal(entry_at(self, i)->folder, folder))
      return self->items->pdata[i];
  return NULL;
}

RsTakeItem *rs_take_list_put(RsTakeList *self, RsEntry *entry) {
  self->changed_while_listing = true;
  RsTakeItem *item = rs_take_list_find(self, entry->folder);
  if (item) {
    rs_take_item_set_entry(item, entry);
    return item;
  }
  guint position = 0;
  while (position < self->items->len && entry_at(self, position)->created > entry->created)
    position++;
  item = rs_take_item_new(entry);
  g_ptr_array_insert(self->items, position, item);
  g_list_model_items_changed(G_LIST_MODEL(self), position, 0, 1);
  return item;
}

RsTakeItem *rs_take_list_begin_removal(RsTakeList *self, RsTakeItem *item) {
  self->removals++;
  self->changed_while_listing = true;
  guint position = 0;
  if (g_ptr_array_find(self->items, item, &position)) {
    g_ptr_array_remove_index(self->items, position);
    g_list_model_items_changed(G_LIST_MODEL(self), position, 1, 0);
  }
  return self->items->len > 0 ? self->items->pdata[MIN(position, self->items->len - 1)] : NULL;
}

void rs_take_list_end_removal(RsTakeList *self) {
  self->removals--;
  rs_take_list_refresh(self);
}

static void rs_take_list_finalize(GObject *object) {
  RsTakeList *self = RS_TAKE_LIST(object);
  g_free(self->library);
  g_ptr_array_unref(self->items);
  G_OBJECT_CLASS(rs_take_list_parent_class)->finalize(object);
}

static void rs_take_list_class_init(RsTakeListClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_take_list_finalize;
  listed_signal = g_signal_new("listed", RS_TYPE_TAKE_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, 0);
  problem_signal = g_signal_new("problem", RS_TYPE_TAKE_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void rs_take_list_init(RsTakeList *self) {
  self->items = g_ptr_array_new_with_free_func(g_object_unref);
}

RsTakeList *rs_take_list_new(const char *library) {
  RsTakeList *self = g_object_new(RS_TYPE_TAKE_LIST, NULL);
  self->library = g_strdup(library);
  return self;
}

const char *rs_take_list_get_library(RsTakeList *self) {
  return self->library;
}
