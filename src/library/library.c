/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "library/library.h"

#include "formats/audio/audio-reader.h"
#include "library/take-folder.h"

char *rs_library_default_path(void) {
  return g_build_filename(g_get_user_data_dir(), "riffscribe", "takes", NULL);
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
  self->deleted = rs_take_folder_changed_at(folder, RS_DELETED_FILE_NAME);
  g_autoptr(RsTake) take =
      rs_take_file_load_listing(path, self->preview, &self->preview_count, &self->ideas, &error);
  if (self->preview_count == 0)
    g_clear_pointer(&self->ideas, g_array_unref);
  if (!take)
    take = rs_take_folder_salvage(folder);
  if (!take) {
    self->title = g_filename_display_basename(folder);
    self->problem = g_strdup(error->message);
    self->created = rs_take_folder_changed_at(folder, RS_TAKE_FILE_NAME);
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

bool rs_entry_is_empty(const RsEntry *self) {
  if (self->state != RS_ENTRY_UNFINISHED || self->preview_count > 0 || self->duration_seconds > 0)
    return false;
  g_autoptr(GDir) files = g_dir_open(self->folder, 0, NULL);
  for (const char *name; files && (name = g_dir_read_name(files));)
    if (!g_str_equal(name, RS_TAKE_FILE_NAME) &&
        !g_str_has_prefix(name, RS_OUTPUT_TEMPORARY_PREFIX))
      return false;
  return true;
}

void rs_entry_free(RsEntry *self) {
  if (!self)
    return;
  g_free(self->folder);
  g_free(self->title);
  g_free(self->problem);
  g_clear_pointer(&self->ideas, g_array_unref);
  g_free(self);
}

static int compare_newest_first(const void *a, const void *b) {
  const RsEntry *x = *(RsEntry *const *)a;
  const RsEntry *y = *(RsEntry *const *)b;
  if (x->created != y->created)
    return x->created < y->created ? 1 : -1;
  return strcmp(y->folder, x->folder);
}

static int compare_last_deleted_first(const void *a, const void *b) {
  const RsEntry *x = *(RsEntry *const *)a;
  const RsEntry *y = *(RsEntry *const *)b;
  if (x->deleted != y->deleted)
    return x->deleted < y->deleted ? 1 : -1;
  return compare_newest_first(a, b);
}

/* A recording that never began has nothing to restore. */
static bool is_worth_listing(const RsEntry *entry) {
  if (entry->deleted && entry->state != RS_ENTRY_READY && entry->state != RS_ENTRY_UNREADABLE)
    return entry->duration_seconds > 0;
  return !rs_entry_is_empty(entry);
}

static GPtrArray *list(const char *library, bool deleted, GError **error) {
  g_autoptr(GPtrArray) entries = g_ptr_array_new_with_free_func((GDestroyNotify)rs_entry_free);
  if (!g_file_test(library, G_FILE_TEST_EXISTS))
    return g_steal_pointer(&entries);
  g_autoptr(GDir) folders = g_dir_open(library, 0, error);
  if (!folders)
    return NULL;
  for (const char *name; (name = g_dir_read_name(folders));) {
    g_autofree char *folder = g_build_filename(library, name, NULL);
    if ((rs_take_folder_changed_at(folder, RS_DELETED_FILE_NAME) != 0) != deleted ||
        !(rs_take_folder_changed_at(folder, RS_TAKE_FILE_NAME) ||
          rs_take_folder_changed_at(folder, RS_AUDIO_FILE_NAME)))
      continue;
    g_autoptr(RsEntry) entry = rs_entry_read(folder);
    if (is_worth_listing(entry))
      g_ptr_array_add(entries, g_steal_pointer(&entry));
  }
  g_ptr_array_sort(entries, compare_last_deleted_first);
  return g_steal_pointer(&entries);
}

GPtrArray *rs_library_list(const char *library, GError **error) {
  return list(library, false, error);
}

GPtrArray *rs_library_list_deleted(const char *library, GError **error) {
  return list(library, true, error);
}
