/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Deleting, restoring and erasing takes, and tidying up after a program that was killed. */
#include "library/take-folder.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#define KEEP_DELETED_SECONDS (RS_KEEP_DELETED_DAYS * 24 * 3600)

static bool sync_mark(const char *folder, GError **error) {
  int cause = rs_output_sync_folder(folder);
  if (cause == 0)
    return true;
  g_autofree char *name = g_filename_display_name(folder);
  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(cause), _("Cannot write “%s”: %s."), name,
              g_strerror(cause));
  return false;
}

bool rs_library_delete(const char *folder, GError **error) {
  /* An empty file, so that deleting also works on a full disk. */
  g_autofree char *mark = g_build_filename(folder, RS_DELETED_FILE_NAME, NULL);
  return g_file_set_contents_full(mark, "", 0, G_FILE_SET_CONTENTS_NONE, 0666, error) &&
         sync_mark(folder, error);
}

bool rs_library_restore(const char *folder, GError **error) {
  g_autoptr(GFile) mark = g_file_new_build_filename(folder, RS_DELETED_FILE_NAME, NULL);
  bool restored_already = !rs_take_folder_changed_at(folder, RS_DELETED_FILE_NAME) &&
                          g_file_test(folder, G_FILE_TEST_IS_DIR);
  return restored_already || (g_file_delete(mark, NULL, error) && sync_mark(folder, error));
}

bool rs_library_erase(const char *folder, GError **error) {
  return !rs_take_folder_changed_at(folder, RS_DELETED_FILE_NAME) ||
         rs_take_folder_erase(folder, error);
}

static GPtrArray *find_temporary_files(const char *folder) {
  GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
  for (const char *name; files && (name = g_dir_read_name(files));)
    if (g_str_has_prefix(name, RS_OUTPUT_TEMPORARY_PREFIX))
      g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
  return paths;
}

static bool holds_empty_take(const char *folder) {
  if (rs_take_folder_changed_at(folder, RS_AUDIO_FILE_NAME))
    return false;
  g_autoptr(RsEntry) entry = rs_entry_read(folder);
  return rs_entry_is_empty(entry);
}

/* Touches only files of ours: the user may keep other things in the library. */
static void tidy(const char *library, const char *folder) {
  int lock = rs_library_lock(library);
  if (!rs_take_folder_is_in_use(folder)) {
    g_autoptr(GPtrArray) leftovers = find_temporary_files(folder);
    if (holds_empty_take(folder))
      g_ptr_array_add(leftovers, g_build_filename(folder, RS_TAKE_FILE_NAME, NULL));
    for (guint i = 0; i < leftovers->len; i++)
      g_unlink(leftovers->pdata[i]);
    g_rmdir(folder); /* if nothing is left in it */
  }
  rs_library_unlock(lock);
}

void rs_library_purge(const char *library) {
  gint64 limit = g_get_real_time() / G_USEC_PER_SEC - KEEP_DELETED_SECONDS;
  g_autoptr(GDir) folders = g_dir_open(library, 0, NULL);
  for (const char *name; folders && (name = g_dir_read_name(folders));) {
    g_autofree char *folder = g_build_filename(library, name, NULL);
    gint64 deleted = rs_take_folder_changed_at(folder, RS_DELETED_FILE_NAME);
    if (deleted && deleted < limit && rs_take_folder_changed_at(folder, RS_TAKE_FILE_NAME) < limit)
      rs_take_folder_erase(folder, NULL);
    else
      tidy(library, folder);
  }
}
