/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/io/input.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <unistd.h>

#define COPIED_BYTES (64 << 10)
/* How soon a wait for standard input notices that it was cancelled. */
#define POLL_MILLISECONDS 100

bool rs_input_is_standard(const char *path) {
  return g_str_equal(path, "-");
}

void rs_input_name_error(GError **error, const char *path) {
  if (rs_input_is_standard(path)) {
    g_prefix_error(error, "%s", _("Cannot read standard input: "));
    return;
  }
  g_autofree char *name = g_filename_display_name(path);
  g_prefix_error(error, _("Cannot read “%s”: "), name);
}

static bool fail_with_errno(GError **error) {
  int cause = errno;
  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(cause), "%s.", g_strerror(cause));
  return false;
}

static bool check_size(gint64 size, gint64 limit, GError **error) {
  if (size > limit)
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                _("It is larger than the limit of %d MB."), (int)(limit >> 20));
  return size <= limit;
}

static bool copy_standard_input(int descriptor, gint64 limit, GError **error) {
  g_autofree char *bytes = g_malloc(COPIED_BYTES);
  GPollFD input = {STDIN_FILENO, G_IO_IN};
  for (gint64 size = 0; check_size(size, limit, error);) {
    if (g_cancellable_set_error_if_cancelled(g_cancellable_get_current(), error))
      return false;
    if (g_poll(&input, 1, POLL_MILLISECONDS) <= 0)
      continue;
    ssize_t got = read(STDIN_FILENO, bytes, COPIED_BYTES);
    if (got <= 0)
      return got == 0 || fail_with_errno(error);
    for (ssize_t done = 0, put = 0; done < got; done += put)
      if ((put = write(descriptor, bytes + done, got - done)) < 0)
        return fail_with_errno(error);
    size += got;
  }
  return false;
}

/* Decoders seek and start again, so a pipe is copied to a file that has no name. */
static int open_standard_input(gint64 limit, GError **error) {
  if (isatty(STDIN_FILENO)) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_REGULAR_FILE,
                        _("It is a terminal. Pipe a file in, or name one."));
    return -1;
  }
  g_autofree char *name = NULL;
  int descriptor = g_file_open_tmp("riffscribe-XXXXXX", &name, error);
  if (descriptor < 0)
    return -1;
  g_unlink(name);
  if (copy_standard_input(descriptor, limit, error))
    return descriptor;
  close(descriptor);
  return -1;
}

static int open_named(const char *path, GError **error) {
  /* Not blocking, or a pipe with no writer would hang. */
  int descriptor = g_open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK, 0);
  if (descriptor < 0)
    fail_with_errno(error);
  return descriptor;
}

static bool measure(int descriptor, gint64 *size, GError **error) {
  struct stat status;
  if (fstat(descriptor, &status) != 0)
    return fail_with_errno(error);
  *size = S_ISREG(status.st_mode) ? status.st_size : 0;
  if (S_ISDIR(status.st_mode))
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_IS_DIRECTORY, _("It is a folder."));
  else if (!S_ISREG(status.st_mode))
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_REGULAR_FILE,
                        _("It is a pipe or a device. Save it as a file, or give “-” as the name "
                          "and pipe it to standard input."));
  else if (*size == 0)
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA, _("The file is empty."));
  return *size > 0;
}

static int open_within(const char *path, gint64 limit, gint64 *size, GError **error) {
  int descriptor = rs_input_is_standard(path)
                       ? open_standard_input(MIN(limit, RS_MAX_PIPED_BYTES), error)
                       : open_named(path, error);
  if (descriptor >= 0 && measure(descriptor, size, error) && check_size(*size, limit, error))
    return descriptor;
  if (descriptor >= 0)
    close(descriptor);
  rs_input_name_error(error, path);
  return -1;
}

int rs_input_open(const char *path, gint64 *size, GError **error) {
  return open_within(path, G_MAXINT64, size, error);
}

GBytes *rs_input_load(const char *path, GError **error) {
  gint64 size = 0;
  int descriptor = open_within(path, RS_MAX_NOTES_FILE_BYTES, &size, error);
  if (descriptor < 0)
    return NULL;
  g_autofree char *bytes = g_malloc(size);
  gint64 done = 0;
  ssize_t got = 0;
  while (done < size && (got = pread(descriptor, bytes + done, size - done, done)) > 0)
    done += got;
  if (got < 0) {
    fail_with_errno(error);
    rs_input_name_error(error, path);
  }
  close(descriptor);
  return got < 0 ? NULL : g_bytes_new_take(g_steal_pointer(&bytes), done);
}

char *rs_input_stem(const char *path) {
  char *name = rs_input_is_standard(path) ? g_strdup("") : g_path_get_basename(path);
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
