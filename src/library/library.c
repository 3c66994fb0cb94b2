/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "library/library.h"

#include "formats/audio/audio-reader.h"
#include "library/take-folder.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#define KEEP_DELETED_SECONDS (30 * 24 * 3600)

char *rs_library_default_path(void) {
  return g_build_filename(g_get_user_data_dir(), "riffscribe", "takes", NULL);
}

/* When the file was last changed, or 0 when the folder has none. */
static gint64 changed_at(const char *folder, const char *name) {
  g_autofree char *path = g_build_filename(folder, name, NULL);
  GStatBuf status;
  return g_stat(path, &status) == 0 ? MAX(status.st_mtime, 1) : 0;
}

/* An unfinished take's file was saved before its audio was. */
static double recorded_seconds(const RsTake *take) {
  g_autoptr(RsAudioReader) reader =
      take->audio_path ? rs_audio_reader_open(take->audio_path, RS_CHANNEL_AUTO, NULL) : NULL;
  return reader ? (double)rs_audio_reader_get_length(reader) / rs_audio_reader_get_rate(reader)
                : take->duration_seconds;
}

RsEntry *rs_entry_read(const char *folder) {
  g_autofree char *path = g_build_filename(folder, RS_TAKE_FILE_NAME, NULL);
  g_autoptr(GError) error = NULL;
  RsEntry *self = g_new0(RsEntry, 1);
  self->folder = g_strdup(folder);
  g_autoptr(RsTake) take =
      rs_take_file_load_summary(path, self->preview, &self->preview_count, &error);
  if (!take)
    take = rs_take_folder_salvage(folder);
  if (!take) {
    self->title = g_filename_display_basename(folder);
    self->problem = g_strdup(error->message);
    self->created = changed_at(folder, RS_TAKE_FILE_NAME);
    self->state = RS_ENTRY_UNREADABLE;
    return self;
  }
  self->title = g_strdup(take->title);
  self->created = take->created;
  self->starred = take->starred;
  self->duration_seconds = take->duration_seconds;
  if (!take->transcribed && take->audio_path) {
    self->state = rs_take_folder_is_in_use(folder) ? RS_ENTRY_IN_USE : RS_ENTRY_UNFINISHED;
    self->duration_seconds = recorded_seconds(take);
  }
  return self;
}

void rs_entry_free(RsEntry *self) {
  if (!self)
    return;
  g_free(self->folder);
  g_free(self->title);
  g_free(self->problem);
  g_free(self);
}

static int compare_newest_first(const void *a, const void *b) {
  const RsEntry *x = *(RsEntry *const *)a;
  const RsEntry *y = *(RsEntry *const *)b;
  if (x->created != y->created)
    return x->created < y->created ? 1 : -1;
  return strcmp(y->folder, x->folder);
}

GPtrArray *rs_library_list(const char *library, GError **error) {
  g_autoptr(GPtrArray) entries = g_ptr_array_new_with_free_func((GDestroyNotify)rs_entry_free);
  if (!g_file_test(library, G_FILE_TEST_EXISTS))
    return g_steal_pointer(&entries);
  g_autoptr(GDir) folders = g_dir_open(library, 0, error);
  if (!folders)
    return NULL;
  for (const char *name; (name = g_dir_read_name(folders));) {
    g_autofree char *folder = g_build_filename(library, name, NULL);
    if ((changed_at(folder, RS_TAKE_FILE_NAME) || changed_at(folder, RS_AUDIO_FILE_NAME)) &&
        !changed_at(folder, RS_DELETED_FILE_NAME))
      g_ptr_array_add(entries, rs_entry_read(folder));
  }
  g_ptr_array_sort(entries, compare_newest_first);
  return g_steal_pointer(&entries);
}

RsTakeFolder *rs_library_create(const char *library, RsTake *take, bool with_audio,
                                GError **error) {
  g_autoptr(RsTakeFolder) folder = rs_take_folder_new(library, error);
  if (!folder)
    return NULL;
  const char *path = rs_take_folder_get_path(folder);
  g_autoptr(GDateTime) now = g_date_time_new_now_local();
  take->created = g_date_time_to_unix(now);
  if (!*take->title) {
    /* Translators: a new take's name, in the codes of g_date_time_format(). */
    /* xgettext:no-c-format */
    g_autofree char *title = g_date_time_format(now, _("Take of %-d %b, %H:%M"));
    rs_take_set_title(take, title ? title : "");
  }
  g_free(take->audio_path);
  take->audio_path = with_audio ? g_build_filename(path, RS_AUDIO_FILE_NAME, NULL) : NULL;
  if (rs_take_folder_save(folder, take, error))
    return g_steal_pointer(&folder);
  rs_take_folder_erase(path);
  return NULL;
}

bool rs_library_delete(const char *folder, GError **error) {
  /* An empty file, so that deleting also works on a full disk. */
  g_autofree char *mark = g_build_filename(folder, RS_DELETED_FILE_NAME, NULL);
  return g_file_set_contents(mark, "", 0, error);
}

bool rs_library_restore(const char *folder, GError **error) {
  g_autoptr(GFile) mark = g_file_new_build_filename(folder, RS_DELETED_FILE_NAME, NULL);
  return g_file_delete(mark, NULL, error);
}

void rs_library_purge(const char *library) {
  gint64 limit = g_get_real_time() / G_USEC_PER_SEC - KEEP_DELETED_SECONDS;
  g_autoptr(GDir) folders = g_dir_open(library, 0, NULL);
  for (const char *name; folders && (name = g_dir_read_name(folders));) {
    g_autofree char *folder = g_build_filename(library, name, NULL);
    gint64 deleted = changed_at(folder, RS_DELETED_FILE_NAME);
    if (deleted && deleted < limit && changed_at(folder, RS_TAKE_FILE_NAME) < limit)
      rs_take_folder_erase(folder);
  }
}
