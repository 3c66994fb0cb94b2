/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/guitar/guitar-store.h"

#include "formats/guitar/guitar-file.h"
#include "formats/io/input.h"

#include <errno.h>
#include <gio/gio.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

#define EXTENSION ".json"

static char *get_folder(void) {
  return g_build_filename(g_get_user_data_dir(), "riffscribe", "guitars", NULL);
}

static char *fold(const char *name) {
  g_autofree char *valid = g_utf8_make_valid(name, -1);
  g_autofree char *folded = g_utf8_casefold(valid, -1);
  return g_utf8_normalize(folded, -1, G_NORMALIZE_DEFAULT_COMPOSE);
}

bool rs_guitar_names_equal(const char *a, const char *b) {
  g_autofree char *first = fold(a);
  g_autofree char *second = fold(b);
  return g_str_equal(first, second);
}

/* (transfer full) From the path of each file that can be read to its guitar. A file may have any
 * name, so that one can be copied in. */
static GHashTable *load_all(void) {
  GHashTable *guitars =
      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)rs_guitar_free);
  g_autofree char *folder = get_folder();
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  for (const char *name; dir && (name = g_dir_read_name(dir));) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    RsGuitar *guitar = g_str_has_suffix(name, EXTENSION) ? rs_guitar_file_load(path, NULL) : NULL;
    if (guitar && !*guitar->name) {
      g_autofree char *stem = rs_input_stem(path);
      rs_guitar_set_name(guitar, stem);
    }
    if (guitar)
      g_hash_table_insert(guitars, g_steal_pointer(&path), guitar);
  }
  return guitars;
}

static char *find_path(const char *name) {
  g_autoptr(GHashTable) guitars = load_all();
  GHashTableIter iter;
  g_hash_table_iter_init(&iter, guitars);
  for (void *path, *guitar; g_hash_table_iter_next(&iter, &path, &guitar);)
    if (rs_guitar_names_equal(((RsGuitar *)guitar)->name, name))
      return g_strdup(path);
  return NULL;
}

static char *choose_new_path(const char *folder, const char *name) {
  g_autofree char *stem = g_str_to_ascii(name, "C");
  g_strcanon(stem, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '-');
  char *path = g_strdup_printf("%s/%.60s" EXTENSION, folder, stem);
  for (int copy = 2; g_file_test(path, G_FILE_TEST_EXISTS); copy++) {
    g_free(path);
    path = g_strdup_printf("%s/%.60s-%d" EXTENSION, folder, stem, copy);
  }
  return path;
}

static int compare_names(const void *a, const void *b) {
  return g_utf8_collate((*(RsGuitar *const *)a)->name, (*(RsGuitar *const *)b)->name);
}

GPtrArray *rs_guitar_store_list(void) {
  g_autoptr(GHashTable) guitars = load_all();
  GPtrArray *list = g_ptr_array_new_with_free_func((GDestroyNotify)rs_guitar_free);
  GHashTableIter iter;
  g_hash_table_iter_init(&iter, guitars);
  for (void *guitar; g_hash_table_iter_next(&iter, NULL, &guitar);)
    g_ptr_array_add(list, rs_guitar_copy(guitar));
  g_ptr_array_sort(list, compare_names);
  return list;
}

bool rs_guitar_store_save(const RsGuitar *guitar, GError **error) {
  g_autofree char *folder = get_folder();
  if (g_mkdir_with_parents(folder, 0777) != 0) {
    int cause = errno;
    g_set_error(error, G_IO_ERROR, g_io_error_from_errno(cause),
                _("Cannot make the folder “%s”: %s."), folder, g_strerror(cause));
    return false;
  }
  g_autofree char *path = find_path(guitar->name);
  if (!path)
    path = choose_new_path(folder, guitar->name);
  return rs_guitar_file_save(guitar, path, error);
}

bool rs_guitar_store_remove(const char *name, GError **error) {
  g_autofree char *path = find_path(name);
  if (!path || g_remove(path) == 0)
    return true;
  int cause = errno;
  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(cause), _("Cannot remove “%s”: %s."), path,
              g_strerror(cause));
  return false;
}

RsGuitar *rs_guitar_open(const char *path_or_name, GError **error) {
  if (g_file_test(path_or_name, G_FILE_TEST_EXISTS) &&
      !g_file_test(path_or_name, G_FILE_TEST_IS_DIR))
    return rs_guitar_file_load(path_or_name, error);
  g_autoptr(GPtrArray) guitars = rs_guitar_store_list();
  g_autoptr(GString) names = g_string_new(NULL);
  for (guint i = 0; i < guitars->len; i++) {
    const RsGuitar *guitar = guitars->pdata[i];
    if (rs_guitar_names_equal(guitar->name, path_or_name))
      return g_ptr_array_steal_index(guitars, i);
    g_string_append_printf(names, "%s%s", i ? ", " : "", guitar->name);
  }
  if (names->len)
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                _("“%s” is neither a file nor a remembered guitar. Those are: %s."), path_or_name,
                names->str);
  else
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                _("“%s” is neither a file nor a remembered guitar."), path_or_name);
  return NULL;
}
