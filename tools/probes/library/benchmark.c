/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Times the listing of a library of 2,000 takes, beside the reading of their files whole. */
#include "library/take-folder.h"
#include "support/takes.h"

#include <glib/gstdio.h>

#define TAKES 2000
#define NOTES 300

static void fill(const char *library) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (int i = 0; i < TAKES; i++) {
    g_autoptr(RsTake) take = rs_random_take(random, NOTES);
    g_autoptr(RsTakeFolder) folder = rs_take_folder_new(library, NULL);
    rs_take_folder_save(folder, take, NULL);
  }
}

int main(void) {
  g_autofree char *library = g_dir_make_tmp("riffscribe-XXXXXX", NULL);
  fill(library);

  g_autoptr(GTimer) timer = g_timer_new();
  g_autoptr(GPtrArray) entries = rs_library_list(library, NULL);
  g_print("listing %u takes of %d notes: %.3f s\n", entries->len, NOTES,
          g_timer_elapsed(timer, NULL));

  g_timer_start(timer);
  for (guint i = 0; i < entries->len; i++) {
    g_autoptr(RsTake) take = NULL;
    rs_take_folder_free(rs_take_folder_open(((RsEntry *)entries->pdata[i])->folder, &take, NULL));
  }
  g_print("opening each of them whole: %.3f s\n", g_timer_elapsed(timer, NULL));

  for (guint i = 0; i < entries->len; i++)
    rs_take_folder_erase(((RsEntry *)entries->pdata[i])->folder, NULL);
  g_rmdir(library);
  return entries->len != TAKES;
}
