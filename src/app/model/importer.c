/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/model/importer.h"

#include "app/model/settings.h"

#include <glib/gi18n.h>

typedef struct {
  char *path;
  int track;
} Source;

struct _RsImporter {
  GObject parent_instance;
  RsWorkspace *workspace;
  GQueue waiting;  /* Source */
  Source *current; /* or NULL */
  char *name;      /* of the file being read */
  RsWatchedJob watched;
  bool batch_shown;
};

G_DEFINE_FINAL_TYPE(RsImporter, rs_importer, G_TYPE_OBJECT)

static guint changed_signal;
static guint track_taken_signal;

static void source_free(gpointer source) {
  g_free(((Source *)source)->path);
  g_free(source);
}

static void on_imported(gpointer owner, RsLibraryResult *result);

static void start_next(RsImporter *self) {
  g_clear_pointer(&self->name, g_free);
  rs_watched_job_clear(&self->watched);
  g_clear_pointer(&self->current, source_free);
  self->current = g_queue_pop_head(&self->waiting);
  if (self->current) {
    const char *path = self->current->path;
    RsInstrument instrument = rs_settings_get_instrument();
    self->name = g_filename_display_basename(path);
    rs_watched_job_init(&self->watched);
    rs_library_task_import(rs_take_list_get_library(rs_workspace_get_list(self->workspace)), path,
                           &instrument, self->current->track, &self->watched.job, self,
                           on_imported);
  } else {
    self->batch_shown = false;
  }
  g_signal_emit(self, changed_signal, 0);
}

static void tell(RsImporter *self, const RsImportReport *report) {
  for (guint i = report->warnings->len; i-- > 0;) /* the latest problem is shown first */
    rs_workspace_report(self->workspace, report->warnings->pdata[i]);
  if (report->tracks->len > 1 && self->current->track == 0)
    g_signal_emit(self, track_taken_signal, 0, self->current->path, report);
}

static void on_imported(gpointer owner, RsLibraryResult *result) {
  RsImporter *self = owner;
  if (result->folder) {
    bool transcribed = result->take->transcribed;
    RsOpenTake *take =
        rs_workspace_adopt(self->workspace, result, !self->batch_shown || self->current->track > 0);
    self->batch_shown = true;
    if (!transcribed)
      rs_open_take_analyse(take);
    tell(self, &result->report);
  } else if (!g_error_matches(result->error, G_IO_ERROR, G_IO_ERROR_CANCELLED)) {
    rs_workspace_report(self->workspace, result->error->message);
  }
  start_next(self);
}

void rs_importer_add_track(RsImporter *self, const char *path, int track) {
  Source source = {g_strdup(path), track};
  g_queue_push_tail(&self->waiting, g_memdup2(&source, sizeof source));
  if (!self->current)
    start_next(self);
}

void rs_importer_add(RsImporter *self, GFile *file) {
  g_autofree char *path = g_file_get_path(file);
  if (!path) {
    g_autofree char *name = g_file_get_parse_name(file);
    g_autofree char *text =
        g_strdup_printf(_("“%s” is not on this computer. Save a copy here and open that."), name);
    rs_workspace_report(self->workspace, text);
    return;
  }
  rs_importer_add_track(self, path, 0);
}

const char *rs_importer_get_progress(RsImporter *self, double *fraction) {
  if (self->name)
    *fraction = rs_watched_job_get_fraction(&self->watched);
  return self->name;
}

void rs_importer_cancel(RsImporter *self) {
  g_queue_clear_full(&self->waiting, source_free);
  g_cancellable_cancel(self->watched.job.cancellable);
}

static void rs_importer_finalize(GObject *object) {
  g_object_unref(RS_IMPORTER(object)->workspace);
  G_OBJECT_CLASS(rs_importer_parent_class)->finalize(object);
}

static void rs_importer_class_init(RsImporterClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_importer_finalize;
  changed_signal = g_signal_new("changed", RS_TYPE_IMPORTER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 0);
  track_taken_signal = g_signal_new("track-taken", RS_TYPE_IMPORTER, G_SIGNAL_RUN_LAST, 0, NULL,
                                    NULL, NULL, G_TYPE_NONE, 2, G_TYPE_STRING, G_TYPE_POINTER);
}

static void rs_importer_init(RsImporter *self) {
}

RsImporter *rs_importer_new(RsWorkspace *workspace) {
  RsImporter *self = g_object_new(RS_TYPE_IMPORTER, NULL);
  self->workspace = g_object_ref(workspace);
  return self;
}
