/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/io/output.h"
#include "support/scratch.h"

#include <gio/gio.h>
#include <unistd.h>

static void assert_holds(const char *name, const char *expected) {
  g_autofree char *path = rs_scratch_path(name);
  g_autofree char *text = NULL;
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  g_assert_cmpstr(text, ==, expected);
}

static int count_files(void) {
  g_autoptr(GDir) folder = g_dir_open(g_get_user_cache_dir(), 0, NULL);
  int count = 0;
  while (g_dir_read_name(folder))
    count++;
  return count;
}

static RsOutput *write_two_pages(const char *path) {
  RsOutput *output = rs_output_new(path, NULL);
  g_assert_true(rs_output_write(output, "one", 3, NULL));
  g_assert_true(rs_output_next_page(output, NULL));
  g_assert_true(rs_output_write(output, "two", 3, NULL));
  return output;
}

static void test_nothing_changes_until_commit(void) {
  g_autofree char *path = rs_scratch_file("riff.png", "old", -1);
  rs_output_free(write_two_pages(path));
  assert_holds("riff.png", "old");
  g_assert_cmpint(count_files(), ==, 1);

  g_autoptr(RsOutput) output = write_two_pages(path);
  g_assert_true(rs_output_commit(output, NULL));
  assert_holds("riff.png", "one");
  assert_holds("riff-page-2.png", "two");
  g_assert_cmpint(count_files(), ==, 2);
}

static void test_cancelling_leaves_nothing(void) {
  g_autofree char *path = rs_scratch_path("riff.png");
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  RsOutput *output = write_two_pages(path);
  g_cancellable_push_current(cancellable);
  g_cancellable_cancel(cancellable);
  g_assert_false(rs_output_commit(output, NULL));
  g_cancellable_pop_current(cancellable);
  rs_output_free(output);
  g_assert_cmpint(count_files(), ==, 0);
}

static void test_a_link_stays_a_link(void) {
  g_autofree char *target = rs_scratch_file("target.png", "old", -1);
  g_autofree char *path = rs_scratch_path("link.png");
  g_assert_cmpint(symlink(target, path), ==, 0);
  g_autoptr(RsOutput) output = write_two_pages(path);
  g_assert_true(rs_output_commit(output, NULL));
  g_assert_true(g_file_test(path, G_FILE_TEST_IS_SYMLINK));
  assert_holds("target.png", "one");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/output/nothing-changes-until-commit", test_nothing_changes_until_commit);
  g_test_add_func("/output/cancelling-leaves-nothing", test_cancelling_leaves_nothing);
  g_test_add_func("/output/a-link-stays-a-link", test_a_link_stays_a_link);
  return g_test_run();
}
