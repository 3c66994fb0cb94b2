/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/model/library-task.h"

typedef struct Request Request;

struct Request {
  void (*operate)(Request *request, RsLibraryResult *result);
  char *place; /* the library, or a take's folder */
  char *file;
  RsInstrument instrument;
  int track;
  RsSpan *spans;
  guint span_count;
  const RsJob *job;
  RsLibraryFunc func;
  RsLibraryResult result;
};

static void request_free(gpointer data) {
  Request *request = data;
  g_clear_pointer(&request->result.entry, rs_entry_free);
  g_clear_pointer(&request->result.folder, rs_take_folder_free);
  g_clear_pointer(&request->result.take, rs_take_free);
  g_clear_pointer(&request->result.entries, g_ptr_array_unref);
  rs_import_report_clear(&request->result.report);
  g_clear_error(&request->result.error);
  g_free(request->place);
  g_free(request->file);
  g_free(request->spans);
  g_free(request);
}

static void run_in_thread(GTask *task, gpointer owner, gpointer data, GCancellable *cancellable) {
  Request *request = data;
  RsLibraryResult *result = &request->result;
  request->operate(request, result);
  if (result->folder && !result->entry)
    result->entry = rs_entry_read(rs_take_folder_get_path(result->folder));
  g_task_return_boolean(task, TRUE);
}

static void on_done(GObject *owner, GAsyncResult *result, gpointer data) {
  Request *request = data;
  if (request->func)
    request->func(owner, &request->result);
}

static void start(RsQueue queue, const char *place, gpointer owner, Request fields) {
  Request *request = g_memdup2(&fields, sizeof fields);
  request->place = g_strdup(place);
  g_autoptr(GTask) task = g_task_new(owner, NULL, on_done, request);
  g_task_set_task_data(task, request, request_free);
  rs_background_run(queue, task, run_in_thread);
}

static void create_take(Request *request, RsLibraryResult *result) {
  result->folder = rs_library_create(request->place, result->take, true, &result->error);
}

void rs_library_task_create(const char *library, RsTake *take, gpointer owner, RsLibraryFunc func) {
  start(RS_QUEUE_LIBRARY, library, owner,
        (Request){create_take, .func = func, .result = {.take = take}});
}

static void open_take(Request *request, RsLibraryResult *result) {
  result->entry = rs_entry_read(request->place);
  if (result->entry->state == RS_ENTRY_READY || result->entry->state == RS_ENTRY_UNFINISHED)
    result->folder = rs_take_folder_open(request->place, &result->take, &result->error);
}

void rs_library_task_open(const char *folder, gpointer owner, RsLibraryFunc func) {
  start(RS_QUEUE_LIBRARY, folder, owner, (Request){open_take, .func = func});
}

static void import_file(Request *request, RsLibraryResult *result) {
  /* Notes tell what they were played on, unless the user has asked for something particular. */
  RsInstrument standard = rs_instrument_standard();
  bool infer =
      rs_instrument_equal(&request->instrument, &standard) && rs_import_recognises(request->file);
  RsImportOptions options = {infer ? NULL : &request->instrument, request->track};
  result->folder = rs_library_import(request->place, request->file, &options, request->job,
                                     &result->take, &result->report, &result->error);
}

void rs_library_task_import(const char *library, const char *path, const RsInstrument *instrument,
                            int track, const RsJob *job, gpointer owner, RsLibraryFunc func) {
  start(RS_QUEUE_LONG, library, owner,
        (Request){import_file, .file = g_strdup(path), .instrument = *instrument, .track = track,
                  .job = job, .func = func});
}

static void copy_take(Request *request, RsLibraryResult *result) {
  result->folder = rs_library_copy(request->place, result->take, request->spans,
                                   request->span_count, &result->error);
}

void rs_library_task_copy(const char *library, RsTake *take, const RsSpan *spans, guint count,
                          gpointer owner, RsLibraryFunc func) {
  start(RS_QUEUE_AT_ONCE, library, owner,
        (Request){copy_take, .spans = g_memdup2(spans, count * sizeof *spans), .span_count = count,
                  .func = func, .result = {.take = take}});
}

static void delete_take(Request *request, RsLibraryResult *result) {
  rs_library_delete(request->place, &result->error);
}

void rs_library_task_delete(const char *folder, gpointer owner, RsLibraryFunc func) {
  start(RS_QUEUE_LIBRARY, folder, owner, (Request){delete_take, .func = func});
}

static void restore_take(Request *request, RsLibraryResult *result) {
  if (rs_library_restore(request->place, &result->error))
    result->entry = rs_entry_read(request->place);
}

void rs_library_task_restore(const char *folder, gpointer owner, RsLibraryFunc func) {
  start(RS_QUEUE_LIBRARY, folder, owner, (Request){restore_take, .func = func});
}

static void erase_take(Request *request, RsLibraryResult *result) {
  rs_library_erase(request->place, &result->error);
}

void rs_library_task_erase(const char *folder, gpointer owner, RsLibraryFunc func) {
  start(RS_QUEUE_LIBRARY, folder, owner, (Request){erase_take, .func = func});
}

static void list_deleted(Request *request, RsLibraryResult *result) {
  result->entries = rs_library_list_deleted(request->place, &result->error);
}

void rs_library_task_list_deleted(const char *library, gpointer owner, RsLibraryFunc func) {
  start(RS_QUEUE_LIBRARY, library, owner, (Request){list_deleted, .func = func});
}

static void purge_library(Request *request, RsLibraryResult *result) {
  rs_library_purge(request->place);
}

void rs_library_task_purge(const char *library) {
  start(RS_QUEUE_AT_ONCE, library, NULL, (Request){purge_library});
}
