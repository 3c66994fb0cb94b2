/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "library/take-folder.h"

#include "formats/formats.h"
#include "library/titles.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#define COPY_BLOCK_BYTES (1 << 20)

/* Locks are taken on folders, and the kernel drops them when a program dies: on the take's while
 * it is being made, and on the library while a folder is made or a take file replaced. */

struct RsTakeFolder {
  char *path;
  char *take_path;
  GDateTime *made; /* NULL for a folder that was opened */
  int in_use;      /* the lock, or -1 */
  char *revision;  /* of the take file as we last read or wrote it; NULL when there was none */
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

int rs_library_lock(const char *library) {
  return lock_folder(library, LOCK_EX);
}

void rs_library_unlock(int lock) {
  unlock_folder(&lock);
}

gint64 rs_take_folder_changed_at(const char *folder, const char *name) {
  g_autofree char *path = g_build_filename(folder, name, NULL);
  GStatBuf status;
  return g_stat(path, &status) == 0 ? MAX(status.st_mtime, 1) : 0;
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

static void refuse_new_take(const char *library, int cause, GError **error) {
  g_autofree char *shown = g_filename_display_name(library);
  g_set_error(error, G_IO_ERROR, g_io_error_from_errno(cause), _("Cannot make a take in “%s”: %s."),
              shown, g_strerror(cause));
}

/* As g_mkdir_with_parents(), but each new folder lasts through a power cut. Returns an errno. */
static int make_lasting_folder(const char *path) {
  if (g_file_test(path, G_FILE_TEST_IS_DIR))
    return 0;
  g_autofree char *parent = g_path_get_dirname(path);
  int cause = g_str_equal(parent, path) ? ENOENT : make_lasting_folder(parent);
  if (cause == 0 && g_mkdir(path, 0700) != 0 && errno != EEXIST)
    cause = errno;
  return cause ? cause : rs_output_sync_folder(parent);
}

/* The library is locked, so that the empty folder is not purged before it is marked as in use. */
static RsTakeFolder *make_folder(const char *library, GError **error) {
  g_autoptr(GDateTime) now = g_date_time_new_now_local();
  /* With microseconds, since the names put takes of the same second in order. */
  g_autofree char *name = g_date_time_format(now, "%Y" RS_MINUTE_IN_FOLDER_NAME "%S-%f-XXXXXX");
  g_autofree char *path = g_build_filename(library, name, NULL);
  int cause = g_mkdtemp_full(path, 0777) ? rs_output_sync_folder(library) : errno;
  if (cause != 0) {
    refuse_new_take(library, cause, error);
    return NULL;
  }
  RsTakeFolder *self = folder_at(path);
  self->made = g_steal_pointer(&now);
  self->in_use = lock_folder(path, LOCK_EX);
  return self;
}

RsTakeFolder *rs_take_folder_new(const char *library, GError **error) {
  int cause = make_lasting_folder(library);
  if (cause != 0) {
    refuse_new_take(library, cause, error);
    return NULL;
  }
  int lock = rs_library_lock(library);
  RsTakeFolder *self = make_folder(library, error);
  rs_library_unlock(lock);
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
  g_clear_pointer(&self->made, g_date_time_unref);
  g_free(self);
}

void rs_take_folder_release(RsTakeFolder *self) {
  unlock_folder(&self->in_use);
}

const char *rs_take_folder_get_path(const RsTakeFolder *self) {
  return self->path;
}

static void unlink_in(const char *folder, const char *name) {
  g_autofree char *path = g_build_filename(folder, name, NULL);
  g_unlink(path);
}

bool rs_take_folder_erase(const char *folder, GError **error) {
  g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
  for (const char *name; files && (name = g_dir_read_name(files));)
    if (!g_str_equal(name, RS_DELETED_FILE_NAME))
      unlink_in(folder, name);
  /* Last, so that half a take does not reappear in the list if the program is killed here. */
  unlink_in(folder, RS_DELETED_FILE_NAME);
  g_autoptr(GFile) file = g_file_new_for_path(folder);
  return g_file_delete(file, NULL, error);
}

static bool copy_file(const char *source, const char *target, GError **error) {
  g_autoptr(GFile) file = g_file_new_for_path(source);
  g_autoptr(GFileInputStream) input = g_file_read(file, NULL, error);
  g_autoptr(RsOutput) output = input ? rs_output_new(target, error) : NULL;
  if (!output)
    return false;
  g_autofree char *block = g_malloc(COPY_BLOCK_BYTES);
  gssize size = 0;
  do
    size = g_input_stream_read(G_INPUT_STREAM(input), block, COPY_BLOCK_BYTES, NULL, error);
  while (size > 0 && rs_output_write(output, block, size, error));
  return size == 0 && rs_output_commit(output, error);
}

/* A hard link where the disk has them, since no file of a finished take is changed in place. The
 * link is synced with the folder when the take file is written. */
bool rs_take_folder_share(RsTakeFolder *self, const char *name, const char *source,
                          GError **error) {
  g_autofree char *target = g_build_filename(self->path, name, NULL);
  return linkat(AT_FDCWD, source, AT_FDCWD, target, AT_SYMLINK_FOLLOW) == 0 ||
         copy_file(source, target, error);
}

static bool share_if_present(RsTakeFolder *self, const RsTakeFolder *other, const char *name,
                             GError **error) {
  g_autofree char *source = g_build_filename(other->path, name, NULL);
  return !g_file_test(source, G_FILE_TEST_EXISTS) ||
         rs_take_folder_share(self, name, source, error);
}

static bool set_aside_other_version(const RsTakeFolder *self, const char *library, GError **error) {
  g_autofree char *revision = read_revision(self->take_path);
  if (!revision || g_strcmp0(revision, self->revision) == 0)
    return true;
  g_autoptr(RsTakeFolder) aside = make_folder(library, error);
  if (!aside)
    return false;
  if (share_if_present(aside, self, RS_AUDIO_FILE_NAME, error) &&
      share_if_present(aside, self, RS_BACKING_FILE_NAME, error) &&
      copy_file(self->take_path, aside->take_path, error))
    return true;
  rs_take_folder_erase(aside->path, NULL);
  return false;
}

/* The library is locked. */
static bool write_take(RsTakeFolder *self, const RsTake *take, GError **error) {
  bool saved = rs_export(take, self->take_path, &(RsExportOptions){0}, error);
  if (saved) {
    g_free(self->revision);
    self->revision = read_revision(self->take_path);
  }
  if (saved && take->transcribed)
    unlock_folder(&self->in_use);
  return saved;
}

bool rs_take_folder_save_new(RsTakeFolder *self, RsTake *take, GError **error) {
  g_autofree char *library = g_path_get_dirname(self->path);
  int lock = rs_library_lock(library);
  take->created = g_date_time_to_unix(self->made);
  rs_library_name_take(library, take, self->made);
  bool saved = write_take(self, take, error);
  rs_library_unlock(lock);
  return saved;
}

bool rs_take_folder_save(RsTakeFolder *self, const RsTake *take, GError **error) {
  g_autofree char *library = g_path_get_dirname(self->path);
  int lock = rs_library_lock(library);
  bool saved = set_aside_other_version(self, library, error) && write_take(self, take, error);
  rs_library_unlock(lock);
  return saved;
}
