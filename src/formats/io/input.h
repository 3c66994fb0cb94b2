/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Opens the files that users hand us, with errors that name the file and the cause. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* The most that a file of notes may hold, also when unpacked. */
#define RS_MAX_NOTES_FILE_BYTES (96 << 20)

/* The most that is taken from standard input, which is first copied to a temporary file. */
#define RS_MAX_PIPED_BYTES ((gint64)8 << 30)

/* Whether the path is "-", which stands for standard input in all that follows. */
bool rs_input_is_standard(const char *path);

/* Returns a descriptor to close, or -1 for anything but a readable file that is not empty. */
int rs_input_open(const char *path, gint64 *size, GError **error);

/* The whole of a file within the limit. */
GBytes *rs_input_load(const char *path, GError **error);

/* Puts "Cannot read “path”: " before an error's message. */
void rs_input_name_error(GError **error, const char *path);

/* The file's name without folder and extension; "" for standard input. (transfer full) */
char *rs_input_stem(const char *path);

/* Whether two paths lead to one file that exists. */
bool rs_input_is_same_file(const char *a, const char *b);
