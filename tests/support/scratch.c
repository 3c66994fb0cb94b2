/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/scratch.h"

char *rs_scratch_path(const char *name) {
  g_assert_nonnull(strstr(g_get_user_cache_dir(), ".dirs"));
  g_assert_cmpint(g_mkdir_with_parents(g_get_user_cache_dir(), 0700), ==, 0);
  return g_build_filename(g_get_user_cache_dir(), name, NULL);
}

char *rs_scratch_file(const char *name, const void *contents, gssize size) {
  char *path = rs_scratch_path(name);
  g_assert_true(g_file_set_contents(path, contents, size, NULL));
  return path;
}
