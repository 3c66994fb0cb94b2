/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Files for tests, which go away with the test's isolated folders. */
#pragma once

#include <glib.h>

/* A path in the running test's own folder. Needs G_TEST_OPTION_ISOLATE_DIRS. Free with g_free(). */
char *rs_scratch_path(const char *name);

/* Writes a file there and returns its path. A negative size takes `contents` as a string. */
char *rs_scratch_file(const char *name, const void *contents, gssize size);
