/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/io/input.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <unistd.h>

void rs_input_name_error(GError **error, const char *path) {
  g_autofree char *name = g_filename_display_name(path);
  g_prefix_error(error, _("Cannot read “%s”: "), name);
}

int rs_input_open(const char *path, gint64 *size, GError **error) {
  /* Not blocking, or a pipe with no writer would hang. */
  int descriptor = g_open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK, 0);
  struct stat status;
  if (descriptor < 0 || fstat(descriptor, &status) != 0) {
    int cause = errno;
    g_set_error(error, G_IO_ERROR, g_io_error_from_errno(cause), "%s.", g_strerror(cause));
  } else if (S_ISDIR(status.st_mode)) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_IS_DIRECTORY, _("It is a folder."));
  } else if (!S_ISREG(status.st_mode)) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_REGULAR_FILE,
                        _("It is a pipe or a device. Save it as a file first."));
  } else if (status.st_size == 0) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA, _("The file is empty."));
  } else {
    *size = status.st_size;
    return descriptor;
  }
  if (descriptor >= 0)
    close(descriptor);
  rs_input_name_error(error, path);
  return -1;
}

GBytes *rs_input_load(const char *path, GError **error) {
  gint64 size = 0;
  int descriptor = rs_input_open(path, &size, error);
  if (descriptor < 0)
    return NULL;
  close(descriptor);
  if (size > RS_MAX_NOTES_FILE_BYTES) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                _("It is larger than the limit of %d MB."), RS_MAX_NOTES_FILE_BYTES >> 20);
    rs_input_name_error(error, path);
    return NULL;
  }
  g_autoptr(GFile) file = g_file_new_for_path(path);
  return g_file_load_bytes(file, NULL, NULL, error);
}

char *rs_input_stem(const char *path) {
  char *name = g_path_get_basename(path);
  char *dot = strrchr(name, '.');
  if (dot && dot != name)
    *dot = '\0';
  return name;
}

bool rs_input_is_same_file(const char *a, const char *b) {
  GStatBuf first;
  GStatBuf second;
  return g_stat(a, &first) == 0 && g_stat(b, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}
