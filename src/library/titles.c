/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "library/titles.h"

#include "library/take-folder.h"

#include <glib/gi18n.h>

/* Of the takes whose folders have `part` in their names. */
static GHashTable *read_titles(const char *library, const char *part) {
  GHashTable *titles = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GDir) folders = g_dir_open(library, 0, NULL);
  for (const char *name; folders && (name = g_dir_read_name(folders));) {
    g_autofree char *folder = g_build_filename(library, name, NULL);
    g_autoptr(RsEntry) entry = strstr(name, part) ? rs_entry_read(folder) : NULL;
    if (entry && !rs_entry_is_empty(entry))
      g_hash_table_add(titles, g_steal_pointer(&entry->title));
  }
  return titles;
}

/* "Riff" for "Riff (2)". A longer number, such as a year, is a part of the title. */
static char *remove_number(const char *title) {
  g_auto(GStrv) parts = g_regex_split_simple(" \\([0-9]{1,3}\\)$", title, 0, 0);
  return g_strdup(parts[0]);
}

void rs_library_name_take(const char *library, RsTake *take, GDateTime *made) {
  /* A recording waits for its title, so only the takes of the same minute are read for that. */
  g_autofree char *part = g_date_time_format(made, *take->title ? "" : RS_MINUTE_IN_FOLDER_NAME);
  if (!*take->title) {
    /* Translators: a new take's name, in the codes of g_date_time_format(). */
    /* xgettext:no-c-format */
    g_autofree char *title = g_date_time_format(made, _("Take of %-d %b, %H:%M"));
    rs_take_set_title(take, title ? title : "");
  }
  g_autoptr(GHashTable) taken = read_titles(library, part);
  g_autofree char *stem = remove_number(take->title);
  for (int number = 2; g_hash_table_contains(taken, take->title); number++) {
    g_autofree char *numbered = g_strdup_printf("%s (%d)", stem ? stem : "", number);
    rs_take_set_title(take, numbered);
  }
}
