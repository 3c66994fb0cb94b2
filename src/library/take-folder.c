/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "library/take-folder.h"
#include "formats/formats.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

/* Locks are taken on folders, and the kernel drops them when a program dies: on the take's while
 * it is being made, and on the library for the moment in which a take file is replaced. */

struct RsTakeFolder {
  char *path;
  char *take_path;
  int in_use;     /* the lock, or -1 */
  char *revision; /* of the take file as we last read or wrote it; NULL when there was none */
};

static int lock_folder(const char *path, int operation) {
  int descriptor = g_open(path, O_RDONLY | O_CLOEXEC, 0);
  while (descriptor >= 0 && flock(descriptor, operation) != 0) {
    int cause = errno;
    if (cause == EINTR)
      continue;
    close(descriptor);
    errno = cause;
    return -1;
  }
  return descriptor;
}

static void unlock_folder(int *descriptor) {
  if (*descriptor >= 0)
    close(*descriptor);
  *descriptor = -1;
}

bool rs_take_folder_is_in_use(const char *folder) {
  int probe = lock_folder(folder, LOCK_SH | LOCK_NB);
  bool refused = probe < 0 && errno == EWOULDBLOCK;
  unlock_folder(&probe);
  return refused;
}

/* By contents, since times are too coarse and inodes are reused. */
static char *read_revision(const char *path) {
  g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, NULL);
  g_autoptr(GBytes) bytes = file ? g_mapped_file_get_bytes(file) : NULL;
  return bytes ? g_compute_checksum_for_bytes(G_CHECKSUM_MD5, bytes) : NULL;
}

static RsTakeFolder *folder_at(const char *path) {
  RsTakeFolder *self = g_new0(RsTakeFolder, 1);
  self->path = g_strdup(path);
  self->take_path = g_build_filename(path, RS_TAKE_FILE_NAME, NULL);
  self->in_use = -1;
  return self;
}

RsTakeFolder *rs_take_folder_new(const char *library, GError **error) {
  g_autoptr(GDateTime) now = g_date_time_new_now_local();
  g_autofree char *name = g_date_time_format(now, "%Y-%m-%d-%H%M%S-XXXXXX");
  g_autofree char *path = g_build_filename(library, name, NULL);
  if (g_mkdir_with_parents(library, 0700) != 0 || !g_mkdtemp_full(path, 0777)) {
    int cause = errno;
    g_autofree char *shown = g_filename_display_name(library);
    g_set_error(error, G_IO_ERROR, g_io_error_from_errno(cause),
                _("Cannot make a take in “%s”: %s."), shown, g_strerror(cause));
    return NULL;
  }
  RsTakeFolder *self = folder_at(path);
  self->in_use = lock_folder(path, LOCK_EX);
  return self;
}

RsTake *rs_take_folder_salvage(const char *folder) {
  g_autofree char *take_path = g_build_filename(folder, RS_TAKE_FILE_NAME, NULL);
  g_autofree char *audio_path = g_build_filename(folder, RS_AUDIO_FILE_NAME, NULL);
  GStatBuf audio;
  if (g_file_test(take_path, G_FILE_TEST_EXISTS) || g_stat(audio_path, &audio) != 0)
    return NULL;
  g_autofree char *name = g_filename_display_basename(folder);
  RsTake *take = rs_take_new();
  rs_take_set_title(take, name);
  take->created = audio.st_mtime;
  take->audio_path = g_steal_pointer(&audio_path);
  return take;
}

RsTakeFolder *rs_take_folder_open(const char *folder, RsTake **take, GError **error) {
  g_autoptr(RsTakeFolder) self = folder_at(folder);
  /* Before the take, so that a save in between counts as another program's. */
  self->revision = read_revision(self->take_path);
  *take = rs_take_folder_salvage(folder);
  if (!*take)
    *take = rs_take_file_load(self->take_path, error);
  return *take ? g_steal_pointer(&self) : NULL;
}

void rs_take_folder_free(RsTakeFolder *self) {
  if (!self)
    return;
  unlock_folder(&self->in_use);
  g_free(self->path);
  g_free(self->take_path);
  g_free(self->revision);
  g_free(self);
}

const char *rs_take_folder_get_path(const RsTakeFolder *self) {
  return self->path;
}

void rs_take_folder_erase(const char *folder) {
  g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
  for (const char *name; files && (name = g_dir_read_name(files));) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_unlink(path);
  }
  g_rmdir(folder);
}

/* A hard link where the disk has them. Neither file is ever changed in place. */
static bool share_file(const char *from, const char *to, const char *name, GError **error) {
  g_autoptr(GFile) source = g_file_new_build_filename(from, name, NULL);
  g_autoptr(GFile) target = g_file_new_build_filename(to, name, NULL);
  return link(g_file_peek_path(source), g_file_peek_path(target)) == 0 || errno == ENOENT ||
         g_file_copy(source, target, G_FILE_COPY_NONE, NULL, NULL, NULL, error);
}

static bool set_aside_other_version(const RsTakeFolder *self, const char *library, GError **error) {
  g_autofree char *revision = read_revision(self->take_path);
  if (!revision || g_strcmp0(revision, self->revision) == 0)
    return true;
  g_autoptr(RsTakeFolder) aside = rs_take_folder_new(library, error);
  if (!aside)
    return false;
  if (share_file(self->path, aside->path, RS_TAKE_FILE_NAME, error) &&
      share_file(self->path, aside->path, RS_AUDIO_FILE_NAME, error))
    return true;
  rs_take_folder_erase(aside->path);
  return false;
}

bool rs_take_folder_save(RsTakeFolder *self, const RsTake *take, GError **error) {
  g_autofree char *library = g_path_get_dirname(self->path);
  int lock = lock_folder(library, LOCK_EX);
  bool saved = set_aside_other_version(self, library, error) &&
               rs_export(take, self->take_path, &(RsExportOptions){0}, error);
  if (saved) {
    g_free(self->revision);
    self->revision = read_revision(self->take_path);
  }
  unlock_folder(&lock);
  if (saved && take->transcribed)
    unlock_folder(&self->in_use);
  return saved;
}
