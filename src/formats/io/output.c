/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
  char *path;
  char *temporary; /* NULL once it has taken `path` */
} Page;

struct RsOutput {
  char *path;
  GArray *pages;
  GPtrArray *superseded; /* paths */
  int descriptor;        /* of the last page, or -1 */
};

static void page_clear(void *data) {
  Page *page = data;
  if (page->temporary)
    g_unlink(page->temporary);
  g_free(page->temporary);
  g_free(page->path);
}

static bool fail(const RsOutput *self, int cause, GError **error) {
  g_autofree char *name = g_filename_display_name(self->path);
  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(cause), _("Cannot write “%s”: %s."), name,
              cause == ENOENT ? _("Its folder does not exist") : g_strerror(cause));
  return false;
}

static bool open_page(RsOutput *self, const char *path, GError **error) {
  /* A link stays a link, and the file behind it keeps its permissions. */
  g_autofree char *resolved = realpath(path, NULL);
  const char *target = resolved ? resolved : path;
  GStatBuf old;
  bool exists = g_stat(target, &old) == 0;
  if (exists && !S_ISREG(old.st_mode))
    return fail(self, S_ISDIR(old.st_mode) ? EISDIR : EINVAL, error);
  if (exists && g_access(target, W_OK) != 0)
    return fail(self, errno, error);

  g_autofree char *folder = g_path_get_dirname(target);
  g_autofree char *temporary = g_build_filename(folder, RS_OUTPUT_TEMPORARY_PREFIX "XXXXXX", NULL);
  self->descriptor = g_mkstemp_full(temporary, O_RDWR | O_CLOEXEC, 0666);
  if (self->descriptor < 0)
    return fail(self, errno, error);
  if (exists)
    fchmod(self->descriptor, old.st_mode & 0777);
  Page page = {g_strdup(target), g_steal_pointer(&temporary)};
  g_array_append_val(self->pages, page);
  return true;
}

static bool close_page(RsOutput *self, GError **error) {
  /* Without the sync, a power cut after the rename could leave an empty file. */
  int cause = fsync(self->descriptor) == 0 || errno == EINVAL ? 0 : errno;
  if (close(self->descriptor) != 0 && cause == 0)
    cause = errno;
  self->descriptor = -1;
  return cause == 0 || fail(self, cause, error);
}

RsOutput *rs_output_new(const char *path, GError **error) {
  g_autoptr(RsOutput) self = g_new0(RsOutput, 1);
  self->path = g_strdup(path);
  self->descriptor = -1;
  self->pages = g_array_new(FALSE, FALSE, sizeof(Page));
  g_array_set_clear_func(self->pages, page_clear);
  self->superseded = g_ptr_array_new_with_free_func(g_free);
  return open_page(self, path, error) ? g_steal_pointer(&self) : NULL;
}

void rs_output_free(RsOutput *self) {
  if (!self)
    return;
  if (self->descriptor >= 0)
    close(self->descriptor);
  g_array_unref(self->pages);
  g_ptr_array_unref(self->superseded);
  g_free(self->path);
  g_free(self);
}

const char *rs_output_get_path(const RsOutput *self) {
  return self->path;
}

bool rs_output_write(RsOutput *self, const void *data, size_t size, GError **error) {
  if (g_cancellable_set_error_if_cancelled(g_cancellable_get_current(), error))
    return false;
  for (size_t done = 0; done < size;) {
    ssize_t written = write(self->descriptor, (const char *)data + done, size - done);
    if (written >= 0)
      done += written;
    else if (errno != EINTR)
      return fail(self, errno, error);
  }
  return true;
}

int rs_output_get_descriptor(const RsOutput *self) {
  return self->descriptor;
}

char *rs_output_page_path(const RsOutput *self, int page) {
  const char *dot = strrchr(self->path, '.');
  int stem = (int)(dot ? (size_t)(dot - self->path) : strlen(self->path));
  return page == 1 ? g_strdup(self->path)
                   : g_strdup_printf("%.*s-page-%d%s", stem, self->path, page, self->path + stem);
}

bool rs_output_next_page(RsOutput *self, GError **error) {
  g_autofree char *path = rs_output_page_path(self, (int)self->pages->len + 1);
  return close_page(self, error) && open_page(self, path, error);
}

void rs_output_supersede(RsOutput *self, const char *path) {
  g_ptr_array_add(self->superseded, g_strdup(path));
}

int rs_output_sync_folder(const char *folder) {
  int descriptor = g_open(folder, O_RDONLY | O_CLOEXEC, 0);
  if (descriptor < 0)
    return errno == EACCES ? 0 : errno; /* a drop box can be written but not read */
  int cause = fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP ? 0 : errno;
  close(descriptor);
  return cause;
}

bool rs_output_commit(RsOutput *self, GError **error) {
  if (g_cancellable_set_error_if_cancelled(g_cancellable_get_current(), error) ||
      !close_page(self, error))
    return false;
  for (guint i = 0; i < self->pages->len; i++) {
    Page *page = &g_array_index(self->pages, Page, i);
    if (g_rename(page->temporary, page->path) != 0)
      return fail(self, errno, error);
    g_clear_pointer(&page->temporary, g_free);
  }
  for (guint i = 0; i < self->superseded->len; i++)
    g_unlink(self->superseded->pdata[i]);
  g_autofree char *folder = g_path_get_dirname(g_array_index(self->pages, Page, 0).path);
  int cause = rs_output_sync_folder(folder);
  return cause == 0 || fail(self, cause, error);
}
