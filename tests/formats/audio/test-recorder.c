/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A failing disk, made by standing in front of the C library's and libsndfile's calls. */
#include "formats/audio/recorder.h"
#include "support/live-session.h"
#include "support/scratch.h"

#include <dlfcn.h>
#include <errno.h>
#include <sndfile.h>
#include <stdatomic.h>
#include <unistd.h>

#define RATE 8000

static atomic_bool sync_fails_once;
static atomic_bool folder_sync_fails_once;
static atomic_bool close_fails_once;
static const float second[RATE];

int fdatasync(int fildes) {
  errno = EIO;
  return atomic_exchange(&sync_fails_once, false) ? -1 : 0;
}

int fsync(int fd) {
  errno = EIO;
  return atomic_exchange(&folder_sync_fails_once, false) ? -1 : 0;
}

int sf_close(SNDFILE *sndfile) {
  int (*real_close)(SNDFILE *) = dlsym(RTLD_NEXT, "sf_close");
  int result = real_close(sndfile);
  errno = ENOSPC;
  return atomic_exchange(&close_fails_once, false) ? SF_ERR_SYSTEM : result;
}

static void test_a_failed_sync_stops_the_recording(void) {
  g_autofree char *path = rs_scratch_path("audio.wav");
  RsRecorder *recorder = rs_recorder_new(path, RATE, NULL);
  sync_fails_once = true;
  g_autoptr(GError) error = NULL;
  for (int i = 0; i < 6000 && rs_recorder_write(recorder, second, RATE / 4, &error); i++)
    g_usleep(5000);
  g_assert_nonnull(error);
  g_assert_nonnull(strstr(error->message, g_strerror(EIO)));
  gint64 length = rs_recorder_get_length(recorder);
  g_assert_false(rs_recorder_finish(recorder, NULL));
  g_autoptr(GArray) kept = rs_read_wav(path, NULL);
  g_assert_cmpint(kept->len, ==, length);
}

static void assert_finishing_fails(atomic_bool *fault, int code) {
  g_autofree char *path = rs_scratch_path("audio.wav");
  RsRecorder *recorder = rs_recorder_new(path, RATE, NULL);
  g_assert_true(rs_recorder_write(recorder, second, RATE, NULL));
  *fault = true;
  g_autoptr(GError) error = NULL;
  g_assert_false(rs_recorder_finish(recorder, &error));
  g_assert_error(error, G_IO_ERROR, code);
}

static void test_a_failure_at_the_end_is_told(void) {
  assert_finishing_fails(&sync_fails_once, G_IO_ERROR_FAILED);
  assert_finishing_fails(&folder_sync_fails_once, G_IO_ERROR_FAILED);
  assert_finishing_fails(&close_fails_once, G_IO_ERROR_NO_SPACE);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/recorder/a-failed-sync-stops-the-recording",
                  test_a_failed_sync_stops_the_recording);
  g_test_add_func("/recorder/a-failure-at-the-end-is-told", test_a_failure_at_the_end_is_told);
  return g_test_run();
}
