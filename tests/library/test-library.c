/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/formats.h"
#include "library/library.h"
#include "music/backing.h"
#include "support/scratch.h"
#include "support/takes.h"

#include <glib/gstdio.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utime.h>

typedef struct {
  char *library;
  RsTake *take;
  RsTakeFolder *folder;
  const char *path;
} Fixture;

static void set_up(Fixture *f, const void *data) {
  g_autoptr(GRand) random = g_rand_new_with_seed(4);
  f->library = rs_library_default_path();
  f->take = rs_random_take(random, 40);
  f->take->transcribed = false;
  f->folder = rs_library_create(f->library, f->take, true, NULL);
  f->path = rs_take_folder_get_path(f->folder);
  g_assert_true(g_file_set_contents(f->take->audio_path, "sound", -1, NULL));
}

static void tear_down(Fixture *f, const void *data) {
  g_free(f->library);
  rs_take_free(f->take);
  rs_take_folder_free(f->folder);
}

static guint count_takes(const Fixture *f) {
  g_autoptr(GPtrArray) entries = rs_library_list(f->library, NULL);
  return entries->len;
}

static RsEntryState state_of(const char *folder) {
  g_autoptr(RsEntry) entry = rs_entry_read(folder);
  return entry->state;
}

static void test_abandoned_recording_is_offered(Fixture *f, const void *data) {
  g_autofree char *path = g_strdup(f->path);
  g_assert_cmpint(state_of(path), ==, RS_ENTRY_IN_USE);
  g_clear_pointer(&f->folder, rs_take_folder_free);
  g_assert_cmpint(state_of(path), ==, RS_ENTRY_UNFINISHED);

  g_autofree char *take_path = g_build_filename(path, "take.json", NULL);
  g_assert_cmpint(g_unlink(take_path), ==, 0);
  g_assert_cmpint(state_of(path), ==, RS_ENTRY_UNFINISHED);
  g_autoptr(RsTake) take = NULL;
  g_autoptr(RsTakeFolder) folder = rs_take_folder_open(path, &take, NULL);
  g_assert_cmpstr(take->audio_path, ==, f->take->audio_path);
  take->transcribed = true;
  g_assert_true(rs_take_folder_save(folder, take, NULL));
  g_assert_cmpint(state_of(path), ==, RS_ENTRY_READY);
}

static void test_moved_folder_opens(Fixture *f, const void *data) {
  g_autofree char *moved = rs_scratch_path("my “best” take");
  g_assert_cmpint(g_rename(f->path, moved), ==, 0);
  g_autoptr(RsTake) take = NULL;
  g_autoptr(RsTakeFolder) folder = rs_take_folder_open(moved, &take, NULL);
  g_assert_nonnull(folder);
  g_free(f->take->audio_path);
  f->take->audio_path = g_build_filename(moved, "audio.wav", NULL);
  rs_assert_same_take(take, f->take);
}

static void test_two_copies_both_keep_their_work(Fixture *f, const void *data) {
  g_autoptr(RsTake) theirs = NULL;
  g_autoptr(RsTakeFolder) other = rs_take_folder_open(f->path, &theirs, NULL);
  rs_take_set_title(theirs, "Theirs");
  g_assert_true(rs_take_folder_save(other, theirs, NULL));
  g_assert_cmpuint(count_takes(f), ==, 1);
  rs_take_set_title(f->take, "Ours");
  g_assert_true(rs_take_folder_save(f->folder, f->take, NULL));
  g_assert_true(rs_take_folder_save(f->folder, f->take, NULL));

  g_autoptr(GPtrArray) entries = rs_library_list(f->library, NULL);
  g_assert_cmpuint(entries->len, ==, 2);
  for (guint i = 0; i < entries->len; i++) {
    const RsEntry *entry = entries->pdata[i];
    g_autofree char *audio = g_build_filename(entry->folder, "audio.wav", NULL);
    g_assert_cmpstr(entry->title, ==, g_str_equal(entry->folder, f->path) ? "Ours" : "Theirs");
    g_assert_true(g_file_test(audio, G_FILE_TEST_IS_REGULAR));
  }
}

static void test_unreadable_take_is_reported(Fixture *f, const void *data) {
  static const char *const files[][2] = {
      {"{\"format\": \"riffscribe-take\", \"version\": 99}", "newer"},
      {"{\"format\": \"riffscribe-take\", \"ver", "cut off"},
      {"", "empty"},
  };
  g_autofree char *path = g_build_filename(f->path, "take.json", NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
    g_assert_true(g_file_set_contents(path, files[i][0], -1, NULL));
    g_autoptr(RsEntry) entry = rs_entry_read(f->path);
    RsTake *take = NULL;
    g_assert_cmpint(entry->state, ==, RS_ENTRY_UNREADABLE);
    g_assert_nonnull(strstr(entry->problem, files[i][1]));
    g_assert_null(rs_take_folder_open(f->path, &take, NULL));
  }
}

static void test_deleted_take_comes_back_for_a_month(Fixture *f, const void *data) {
  g_assert_true(rs_library_delete(f->path, NULL));
  g_assert_cmpuint(count_takes(f), ==, 0);
  rs_library_purge(f->library);
  g_assert_true(rs_library_restore(f->path, NULL));
  g_assert_cmpuint(count_takes(f), ==, 1);

  g_autofree char *take_path = g_build_filename(f->path, "take.json", NULL);
  g_autofree char *mark = g_build_filename(f->path, "deleted", NULL);
  struct utimbuf long_ago = {1000, 1000};
  g_assert_cmpint(g_utime(take_path, &long_ago), ==, 0);
  rs_library_purge(f->library);
  g_assert_cmpuint(count_takes(f), ==, 1);
  g_assert_true(rs_library_delete(f->path, NULL));
  g_assert_cmpint(g_utime(mark, &long_ago), ==, 0);
  rs_library_purge(f->library);
  g_assert_false(g_file_test(f->path, G_FILE_TEST_EXISTS));
}

static RsTakeFolder *import(const Fixture *f, const char *path, RsJob job, RsTake **take) {
  g_auto(RsImportReport) report = {0};
  return rs_library_import(f->library, path, &(RsImportOptions){0}, &job, take, &report, NULL);
}

static void test_import_copies_audio_or_leaves_nothing(Fixture *f, const void *data) {
  g_autofree char *notes = rs_scratch_file("riff.csv", "onset,offset,pitch\n0,1,45\n", -1);
  g_autofree char *audio = rs_scratch_path("jam.wav");
  g_autoptr(RsTake) written = NULL;
  g_autoptr(RsTakeFolder) first = import(f, notes, (RsJob){0}, &written);
  g_assert_cmpint(state_of(rs_take_folder_get_path(first)), ==, RS_ENTRY_READY);
  g_assert_true(rs_export(written, audio, &(RsExportOptions){0}, NULL));

  g_autoptr(RsTake) heard = NULL;
  g_autoptr(GCancellable) cancelled = g_cancellable_new();
  g_cancellable_cancel(cancelled);
  g_assert_null(import(f, audio, (RsJob){.cancellable = cancelled}, &heard));
  g_assert_cmpuint(count_takes(f), ==, 2);
  g_autoptr(RsTakeFolder) second = import(f, audio, (RsJob){0}, &heard);
  g_assert_cmpint(g_unlink(audio), ==, 0);
  g_autoptr(RsEntry) entry = rs_entry_read(rs_take_folder_get_path(second));
  g_assert_cmpstr(entry->title, ==, "jam");
  g_assert_cmpfloat(entry->duration_seconds, >=, 1);
}

static char *title_of_new_take(const Fixture *f, const char *title) {
  g_autoptr(RsTake) take = rs_take_new();
  rs_take_set_title(take, title);
  rs_take_folder_free(rs_library_create(f->library, take, false, NULL));
  return g_strdup(take->title);
}

static void test_new_takes_get_different_titles(Fixture *f, const void *data) {
  static const char *const cases[][2] = {
      {"Riff", "Riff"},
      {"Riff", "Riff (2)"},
      {"Riff (2)", "Riff (3)"},
      {"Live (1994)", "Live (1994)"},
      {"Live (1994)", "Live (1994) (2)"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *title = title_of_new_take(f, cases[i][0]);
    g_assert_cmpstr(title, ==, cases[i][1]);
  }
  g_autoptr(GHashTable) titles = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (int i = 0; i < 5; i++)
    g_assert_true(g_hash_table_add(titles, title_of_new_take(f, "")));
}

static void test_only_deleted_takes_are_listed_apart_and_erased(Fixture *f, const void *data) {
  f->take->transcribed = true;
  g_assert_true(rs_take_folder_save(f->folder, f->take, NULL));
  g_assert_true(rs_library_erase(f->path, NULL));
  g_assert_cmpuint(count_takes(f), ==, 1);

  g_autoptr(RsTake) never_begun = rs_take_new();
  g_autoptr(RsTakeFolder) empty = rs_library_create(f->library, never_begun, true, NULL);
  g_assert_true(rs_library_delete(rs_take_folder_get_path(empty), NULL));
  g_assert_true(rs_library_delete(f->path, NULL));
  g_autoptr(GPtrArray) deleted = rs_library_list_deleted(f->library, NULL);
  g_assert_cmpuint(deleted->len, ==, 1);
  g_assert_cmpstr(((RsEntry *)deleted->pdata[0])->folder, ==, f->path);
  g_assert_true(rs_library_erase(f->path, NULL));
  g_assert_false(g_file_test(f->path, G_FILE_TEST_EXISTS));
}

static void test_copy_outlives_its_original(Fixture *f, const void *data) {
  g_autoptr(RsTake) copy = rs_take_copy(f->take);
  g_autoptr(RsTakeFolder) folder = rs_library_copy(f->library, copy, NULL, 0, NULL);
  g_assert_true(rs_library_delete(f->path, NULL));
  g_assert_true(rs_library_erase(f->path, NULL));

  g_autoptr(RsTake) opened = NULL;
  g_autofree char *sound = NULL;
  rs_take_folder_free(rs_take_folder_open(rs_take_folder_get_path(folder), &opened, NULL));
  rs_assert_same_take(opened, copy);
  g_assert_cmpstr(opened->title, !=, f->take->title);
  g_assert_true(g_file_get_contents(opened->audio_path, &sound, NULL, NULL));
  g_assert_cmpstr(sound, ==, "sound");
}

static void test_copy_has_its_own_backing(Fixture *f, const void *data) {
  g_autoptr(RsTake) take = rs_take_new();
  take->backing = rs_backing_new("Vamp", 4, 0);
  g_autoptr(RsTakeFolder) original = rs_library_create(f->library, take, true, NULL);
  g_assert_true(g_file_set_contents(take->audio_path, "solo", -1, NULL));
  g_assert_true(g_file_set_contents(take->backing->audio_path, "vamp", -1, NULL));
  rs_backing_note_anchor(take->backing, (RsAnchor){0, -2});
  g_autoptr(RsTakeFolder) folder = rs_library_copy(f->library, take, NULL, 0, NULL);
  g_assert_true(rs_library_delete(rs_take_folder_get_path(original), NULL));
  g_assert_true(rs_library_erase(rs_take_folder_get_path(original), NULL));
  g_assert_true(rs_library_delete(rs_take_folder_get_path(folder), NULL));
  rs_library_purge(f->library);
  g_assert_true(rs_library_restore(rs_take_folder_get_path(folder), NULL));

  g_autoptr(RsTake) opened = NULL;
  g_autofree char *sound = NULL;
  rs_take_folder_free(rs_take_folder_open(rs_take_folder_get_path(folder), &opened, NULL));
  g_assert_true(g_file_get_contents(opened->backing->audio_path, &sound, NULL, NULL));
  g_assert_cmpstr(sound, ==, "vamp");
  g_assert_cmpfloat(rs_backing_locate(opened->backing, 5), ==, 3);
}

static guint count_files(const char *folder) {
  g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
  guint count = 0;
  while (g_dir_read_name(files))
    count++;
  return count;
}

static void die(double fraction, void *data) {
  raise(SIGKILL);
}

static void test_killed_import_leaves_nothing(Fixture *f, const void *data) {
  g_autofree char *notes = rs_scratch_file("riff.csv", "onset,offset,pitch\n0,9,45\n", -1);
  g_autofree char *audio = rs_scratch_path("jam.wav");
  g_autoptr(RsTake) riff = rs_import_file(notes, NULL, NULL, NULL);
  g_assert_true(rs_export(riff, audio, &(RsExportOptions){0}, NULL));
  int status = 0;
  pid_t child = fork();
  if (child == 0) {
    import(f, audio, (RsJob){.progress = die}, &riff);
    _exit(0);
  }
  g_assert_cmpint(waitpid(child, &status, 0), ==, child);
  g_assert_true(WIFSIGNALED(status));
  g_assert_cmpuint(count_files(f->library), ==, 2);
  g_assert_cmpuint(count_takes(f), ==, 1);
  rs_library_purge(f->library);
  g_assert_cmpuint(count_files(f->library), ==, 1);
}

static void test_purge_removes_only_what_nobody_wants(Fixture *f, const void *data) {
  g_autoptr(RsTake) never_begun = rs_take_new();
  rs_take_folder_free(rs_library_create(f->library, never_begun, true, NULL));
  g_autoptr(RsTake) about_to_begin = rs_take_new();
  G_GNUC_UNUSED g_autoptr(RsTakeFolder) waiting =
      rs_library_create(f->library, about_to_begin, true, NULL);
  g_autofree char *temporary = g_build_filename(f->path, RS_OUTPUT_TEMPORARY_PREFIX "x", NULL);
  g_assert_true(g_file_set_contents(temporary, "", 0, NULL));
  g_assert_cmpuint(count_takes(f), ==, 2);

  rs_library_purge(f->library);
  g_assert_cmpuint(count_files(f->library), ==, 2);
  g_assert_cmpuint(count_files(f->path), ==, 3); /* it is still being written */
  rs_take_folder_release(f->folder);
  rs_library_purge(f->library);
  g_assert_cmpuint(count_files(f->path), ==, 2);
  g_assert_false(g_file_test(temporary, G_FILE_TEST_EXISTS));
}

static void add(const char *name, void (*test)(Fixture *, const void *)) {
  g_test_add(name, Fixture, NULL, set_up, test, tear_down);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  add("/library/abandoned-recording-is-offered", test_abandoned_recording_is_offered);
  add("/library/moved-folder-opens", test_moved_folder_opens);
  add("/library/two-copies-both-keep-their-work", test_two_copies_both_keep_their_work);
  add("/library/unreadable-take-is-reported", test_unreadable_take_is_reported);
  add("/library/deleted-take-comes-back-for-a-month", test_deleted_take_comes_back_for_a_month);
  add("/library/import-copies-audio-or-leaves-nothing", test_import_copies_audio_or_leaves_nothing);
  add("/library/new-takes-get-different-titles", test_new_takes_get_different_titles);
  add("/library/only-deleted-takes-are-listed-apart-and-erased",
      test_only_deleted_takes_are_listed_apart_and_erased);
  add("/library/copy-outlives-its-original", test_copy_outlives_its_original);
  add("/library/copy-has-its-own-backing", test_copy_has_its_own_backing);
  add("/library/killed-import-leaves-nothing", test_killed_import_leaves_nothing);
  add("/library/purge-removes-only-what-nobody-wants", test_purge_removes_only_what_nobody_wants);
  return g_test_run();
}
