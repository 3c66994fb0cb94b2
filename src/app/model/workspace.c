/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/model/workspace.h"

#include <glib/gi18n.h>

typedef struct {
  char *folder;
  gint64 time; /* monotonic */
} Deletion;

struct _RsWorkspace {
  GObject parent_instance;
  RsTakeList *list;
  RsDocument *document;
  GPtrArray *open_takes; /* the one on show, and those with work left or steps to undo */
  GArray *deletions;     /* Deletion, oldest first */
  RsOpenTake *shown;
  RsTakeItem *item;
  bool listed;
  bool starting;
};

G_DEFINE_FINAL_TYPE(RsWorkspace, rs_workspace, G_TYPE_OBJECT)

static guint changed_signal;
static guint problem_signal;
static guint deleted_signal;

void rs_workspace_report(RsWorkspace *self, const char *text) {
  g_signal_emit(self, problem_signal, 0, text);
}

static void on_open_take_changed(RsWorkspace *self) {
  for (guint i = self->open_takes->len; i-- > 0;) {
    RsOpenTake *take = self->open_takes->pdata[i];
    if (take != self->shown && rs_open_take_is_settled(take))
      g_ptr_array_remove_index(self->open_takes, i);
  }
  g_signal_emit(self, changed_signal, 0);
}

static RsOpenTake *find_open_take(RsWorkspace *self, RsTakeItem *item) {
  for (guint i = 0; i < self->open_takes->len; i++)
    if (g_str_equal(rs_open_take_get_folder(self->open_takes->pdata[i]),
                    rs_take_item_get_entry(item)->folder))
      return self->open_takes->pdata[i];
  return NULL;
}

bool rs_workspace_is_made_elsewhere(RsWorkspace *self, RsTakeItem *item) {
  return rs_take_item_get_entry(item)->state == RS_ENTRY_IN_USE && !find_open_take(self, item);
}

static void show_take(RsWorkspace *self, RsOpenTake *take) {
  self->starting = false;
  if (take != self->shown) {
    if (self->shown)
      rs_open_take_move_to(self->shown, NULL);
    self->shown = take;
    if (take)
      rs_open_take_move_to(take, self->document);
    else
      rs_document_open(self->document, NULL);
  }
  on_open_take_changed(self);
}

RsOpenTake *rs_workspace_adopt(RsWorkspace *self, RsLibraryResult *result, bool show) {
  RsTakeItem *item = rs_take_list_put(self->list, g_steal_pointer(&result->entry));
  RsOpenTake *take = rs_open_take_new(self->list, g_steal_pointer(&result->folder),
                                      g_steal_pointer(&result->take));
  g_ptr_array_add(self->open_takes, take);
  g_signal_connect_object(take, "changed", G_CALLBACK(on_open_take_changed), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(take, "problem", G_CALLBACK(rs_workspace_report), self,
                          G_CONNECT_SWAPPED);
  if (show && !rs_document_is_recording(self->document)) {
    g_set_object(&self->item, item);
    show_take(self, take);
  }
  return take;
}

static void show_new_take(RsWorkspace *self, RsLibraryResult *result) {
  bool transcribed = result->take->transcribed;
  RsOpenTake *take = rs_workspace_adopt(self, result, true);
  if (!transcribed)
    rs_open_take_analyse(take);
}

static void on_copied(gpointer owner, RsLibraryResult *result) {
  RsWorkspace *self = owner;
  if (result->error) {
    rs_workspace_report(self, result->error->message);
    return;
  }
  g_autofree char *text = g_strdup_printf(_("Made the new take “%s”"), result->take->title);
  show_new_take(self, result);
  rs_document_notice(self->document, text);
}

void rs_workspace_add_copy(RsWorkspace *self, RsTake *take, const RsSpan *spans, guint count) {
  rs_library_task_copy(rs_take_list_get_library(self->list), take, spans, count, self, on_copied);
}

static void on_opened(gpointer owner, RsLibraryResult *result) {
  RsWorkspace *self = owner;
  bool still_wanted =
      self->item && !find_open_take(self, self->item) &&
      g_str_equal(rs_take_item_get_entry(self->item)->folder, result->entry->folder);
  if (!still_wanted)
    return;

  if (result->folder) {
    show_new_take(self, result);
    return;
  }
  if (result->error) {
    g_free(result->entry->problem);
    result->entry->problem = g_strdup(result->error->message);
    result->entry->state = RS_ENTRY_UNREADABLE;
  }
  rs_take_list_put(self->list, g_steal_pointer(&result->entry));
  show_take(self, NULL);
}

void rs_workspace_choose(RsWorkspace *self, RsTakeItem *item) {
  if (rs_document_is_recording(self->document))
    return;
  g_set_object(&self->item, item);
  RsOpenTake *take = item ? find_open_take(self, item) : NULL;
  if (take)
    rs_open_take_resume(take);
  if (take || !item) {
    show_take(self, take);
    return;
  }
  rs_library_task_open(rs_take_item_get_entry(item)->folder, self, on_opened);
  g_signal_emit(self, changed_signal, 0);
}

static void report_failure(gpointer self, RsLibraryResult *result) {
  if (result->error)
    rs_workspace_report(self, result->error->message);
}

static void on_deleted(gpointer self, RsLibraryResult *result) {
  report_failure(self, result);
  rs_take_list_end_removal(RS_WORKSPACE(self)->list);
}

void rs_workspace_delete_item(RsWorkspace *self, RsTakeItem *item) {
  if (rs_document_is_recording(self->document))
    return;
  g_autoptr(RsTakeItem) deleted = g_object_ref(item);
  Deletion deletion = {g_strdup(rs_take_item_get_entry(item)->folder), g_get_monotonic_time()};
  g_array_append_val(self->deletions, deletion);
  RsOpenTake *take = find_open_take(self, item);
  if (take)
    rs_open_take_abandon(take);
  rs_library_task_delete(deletion.folder, self, on_deleted);

  bool was_chosen = item == self->item;
  RsTakeItem *next = rs_take_list_begin_removal(self->list, item);
  if (was_chosen)
    rs_workspace_choose(self, next);
  if (take && take == self->shown)
    show_take(self, NULL); /* edits to it could no longer be saved */
  g_signal_emit(self, deleted_signal, 0, deleted);
  on_open_take_changed(self);
}

void rs_workspace_delete(RsWorkspace *self) {
  if (self->item)
    rs_workspace_delete_item(self, self->item);
}

static void clear_deletion(gpointer deletion) {
  g_free(((Deletion *)deletion)->folder);
}

/* `folder` may be the deletion's own string. */
static void forget_deletion(RsWorkspace *self, const char *folder) {
  for (guint i = self->deletions->len; i-- > 0;)
    if (g_str_equal(g_array_index(self->deletions, Deletion, i).folder, folder)) {
      g_array_remove_index(self->deletions, i);
      break;
    }
}

static void on_restored(gpointer owner, RsLibraryResult *result) {
  RsWorkspace *self = owner;
  report_failure(self, result);
  if (result->error)
    return;
  RsTakeItem *item = rs_take_list_put(self->list, g_steal_pointer(&result->entry));
  if (find_open_take(self, item))
    rs_open_take_resume(find_open_take(self, item));
  rs_workspace_choose(self, item);
  g_autofree char *text = g_strdup_printf(_("Restored “%s”"), rs_take_item_get_entry(item)->title);
  rs_document_notice(self->document, text);
}

void rs_workspace_restore(RsWorkspace *self, const char *folder) {
  rs_library_task_restore(folder, self, on_restored);
  forget_deletion(self, folder);
}

void rs_workspace_erase(RsWorkspace *self, const char *folder) {
  rs_library_task_erase(folder, self, report_failure);
  forget_deletion(self, folder);
}

const char *rs_workspace_get_deletion_to_undo(RsWorkspace *self) {
  if (self->deletions->len == 0 || rs_document_is_recording(self->document))
    return NULL;
  const Deletion *last = &g_array_index(self->deletions, Deletion, self->deletions->len - 1);
  return last->time >= rs_document_get_undo_time(self->document) ? last->folder : NULL;
}

/* (transfer none) */
static RsTakeItem *find_newest_to_open(RsWorkspace *self) {
  GListModel *model = G_LIST_MODEL(self->list);
  for (guint i = 0; i < g_list_model_get_n_items(model); i++) {
    g_autoptr(RsTakeItem) item = g_list_model_get_item(model, i);
    RsEntryState state = rs_take_item_get_entry(item)->state;
    if (state == RS_ENTRY_READY || state == RS_ENTRY_UNFINISHED)
      return item;
  }
  return NULL;
}

static void on_listed(RsWorkspace *self) {
  bool first_time = !self->listed;
  self->listed = true;
  if (!first_time || self->item)
    return;

  RsTakeItem *newest = find_newest_to_open(self);
  if (newest && rs_take_item_get_entry(newest)->state == RS_ENTRY_UNFINISHED) {
    g_autofree char *text = g_strdup_printf(_("Recovered the unfinished take “%s”"),
                                            rs_take_item_get_entry(newest)->title);
    rs_document_notice(self->document, text);
  }
  rs_workspace_choose(self, newest);
}

const char *rs_workspace_get_save_problem(RsWorkspace *self) {
  const char *problem = NULL;
  for (guint i = 0; i < self->open_takes->len && !problem; i++)
    problem = rs_open_take_get_save_problem(self->open_takes->pdata[i]);
  return problem;
}

RsTakeList *rs_workspace_get_list(RsWorkspace *self) {
  return self->list;
}

RsDocument *rs_workspace_get_document(RsWorkspace *self) {
  return self->document;
}

bool rs_workspace_is_starting(RsWorkspace *self) {
  return self->starting;
}

RsTakeItem *rs_workspace_get_item(RsWorkspace *self) {
  return self->item;
}

RsOpenTake *rs_workspace_get_shown(RsWorkspace *self) {
  return self->shown;
}

static void rs_workspace_finalize(GObject *object) {
  RsWorkspace *self = RS_WORKSPACE(object);
  g_ptr_array_unref(self->open_takes);
  g_array_unref(self->deletions);
  g_clear_object(&self->item);
  g_object_unref(self->document);
  g_object_unref(self->list);
  G_OBJECT_CLASS(rs_workspace_parent_class)->finalize(object);
}

static void rs_workspace_class_init(RsWorkspaceClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_workspace_finalize;
  changed_signal = g_signal_new("changed", RS_TYPE_WORKSPACE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
  problem_signal = g_signal_new("problem", RS_TYPE_WORKSPACE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
  deleted_signal = g_signal_new("deleted", RS_TYPE_WORKSPACE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 1, RS_TYPE_TAKE_ITEM);
}

static void rs_workspace_init(RsWorkspace *self) {
  self->document = rs_document_new();
  self->open_takes = g_ptr_array_new_with_free_func(g_object_unref);
  self->deletions = g_array_new(FALSE, FALSE, sizeof(Deletion));
  g_array_set_clear_func(self->deletions, clear_deletion);
  self->starting = true;
}

RsWorkspace *rs_workspace_new(const char *library) {
  RsWorkspace *self = g_object_new(RS_TYPE_WORKSPACE, NULL);
  self->list = rs_take_list_new(library);
  g_signal_connect_object(self->list, "listed", G_CALLBACK(on_listed), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(self->list, "problem", G_CALLBACK(rs_workspace_report), self,
                          G_CONNECT_SWAPPED);
  rs_take_list_refresh(self->list);
  rs_library_task_purge(library);
  return self;
}
