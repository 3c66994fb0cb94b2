/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/export/export.h"

#include "app/model/background.h"
#include "app/model/settings.h"
#include "formats/audio/recording.h"

#include <glib/gi18n.h>

/* In letters of up to four bytes, this leaves room for a page number and an extension. */
#define LONGEST_FILE_NAME 56

typedef struct {
  RsTake *take;  /* the passage; or all of it, for `spans` to cut */
  GArray *spans; /* RsSpan of the take's audio, when the recording is to be written; else NULL */
  char *audio_path;
  RsExportOptions options;
  char *path;
  bool may_replace;
  bool with_backing;
} Job;

static const RsTake *get_take(const RsExport *self) {
  return rs_document_get_take(rs_open_take_get_document(self->take));
}

RsExport *rs_export_new(RsOpenTake *take, RsPassage *passage, const char *format) {
  RsExport *self = g_new(RsExport, 1);
  *self = (RsExport){take, passage, g_strdup(format)};
  rs_open_take_hold(take);
  return self;
}

void rs_export_free(RsExport *self) {
  if (!self)
    return;
  rs_open_take_release(self->take);
  rs_passage_free(self->passage);
  g_free(self->format);
  g_free(self);
}

const char *rs_export_get_extension(const RsExport *self) {
  return g_str_equal(self->format, RS_FORMAT_RECORDED_WAV) ? "wav" : self->format;
}

RsTake *rs_export_cut(const RsExport *self) {
  return rs_passage_cut(self->passage, get_take(self));
}

/* The end of a long title is kept too, since it tells a take's parts apart. */
static char *shorten(const char *title) {
  glong length = g_utf8_strlen(title, -1);
  if (length <= LONGEST_FILE_NAME)
    return g_strdup(title);
  glong kept_at_end = LONGEST_FILE_NAME / 3;
  g_autofree char *start = g_utf8_substring(title, 0, LONGEST_FILE_NAME - kept_at_end - 1);
  return g_strconcat(start, "…", g_utf8_offset_to_pointer(title, length - kept_at_end), NULL);
}

char *rs_export_suggest_name(const RsExport *self) {
  g_autofree char *stem =
      shorten(self->passage->title ? self->passage->title : get_take(self)->title);
  g_strdelimit(stem, "/\\:*?\"<>|", '-'); /* what memory sticks do not allow either */
  return g_strconcat(stem + strspn(stem, ". "), ".", rs_export_get_extension(self), NULL);
}

bool rs_export_knows_extension(const char *path) {
  return rs_format_for_path(path, NULL) || rs_recording_has_format(path);
}

/* A WAV file has the recording if the user set out to export that, in whatever format. */
static bool wants_recording(const RsExport *self, const char *path) {
  g_autofree char *lower = g_ascii_strdown(path, -1);
  if (!g_str_has_suffix(lower, ".wav"))
    return rs_recording_has_format(path);
  g_autofree char *chosen = g_strconcat(".", self->format, NULL);
  return rs_recording_has_format(chosen) && !g_str_equal(self->format, "wav");
}

static void job_free(gpointer data) {
  Job *job = data;
  rs_take_free(job->take);
  g_clear_pointer(&job->spans, g_array_unref);
  g_free(job->audio_path);
  g_free(job->path);
  g_free(job);
}

static bool write_file(Job *job, GError **error) {
  g_autofree char *name = g_filename_display_basename(job->path);
  if (!job->may_replace && g_file_test(job->path, G_FILE_TEST_EXISTS)) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_EXISTS,
                _("“%s” already exists. To replace it, give its whole name."), name);
    return false;
  }
  if (!rs_recording_check_target(job->audio_path, job->path, error))
    return false;
  if (!job->spans)
    return rs_export(job->take, job->path, &job->options, error);
  const RsSpan *spans = (RsSpan *)job->spans->data;
  return job->with_backing
             ? rs_recording_export_mixed(job->take, spans, job->spans->len, job->path, error)
             : rs_recording_export(job->take, spans, job->spans->len, job->path, error);
}

static void write_in_thread(GTask *task, gpointer source, gpointer data,
                            GCancellable *cancellable) {
  Job *job = data;
  GError *error = NULL;
  if (write_file(job, &error))
    g_task_return_pointer(task, g_steal_pointer(&job->path), g_free);
  else
    g_task_return_error(task, error);
}

void rs_export_write(const RsExport *self, const char *path, bool may_replace,
                     GAsyncReadyCallback callback, gpointer data) {
  bool recording = wants_recording(self, path);
  Job *job = g_new(Job, 1);
  *job = (Job){
      .take = recording ? rs_take_copy(get_take(self)) : rs_export_cut(self),
      .spans = recording ? g_array_copy(self->passage->spans) : NULL,
      .audio_path = g_strdup(get_take(self)->audio_path),
      .options = rs_settings_get_export_options(),
      .path = g_strdup(path),
      .may_replace = may_replace,
      .with_backing =
          get_take(self)->backing && g_settings_get_boolean(rs_settings_get(), "export-backing"),
  };
  if (self->passage->title)
    rs_take_set_title(job->take, self->passage->title);
  g_autoptr(GTask) task = g_task_new(NULL, NULL, callback, data);
  g_task_set_task_data(task, job, job_free);
  rs_background_run(RS_QUEUE_AT_ONCE, task, write_in_thread);
}

char *rs_export_write_finish(GAsyncResult *result, GError **error) {
  return g_task_propagate_pointer(G_TASK(result), error);
}
