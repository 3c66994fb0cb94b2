/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/sound-server.h"

#include <signal.h>
#include <stdbool.h>
#include <sys/prctl.h>

static char *folder;
static char *alsa_path;

static void remove_folder(void) {
  const char *command[] = {"rm", "-rf", folder, NULL};
  g_spawn_sync(NULL, (char **)command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL, NULL,
               NULL);
}

void rs_sound_server_init(void) {
  /* A test's own folder has too long a path for a socket. */
  folder = g_dir_make_tmp("riffscribe-XXXXXX", NULL);
  g_assert_nonnull(folder);
  atexit(remove_folder);
  alsa_path = g_build_filename(folder, "alsa.conf", NULL);
  g_assert_true(g_file_set_contents(alsa_path, "", -1, NULL));
  g_autofree char *address = g_strconcat("unix:", folder, "/pulse/native", NULL);
  g_autofree char *cookie = g_build_filename(folder, "cookie", NULL);
  g_setenv("PULSE_SERVER", address, TRUE);
  g_setenv("PULSE_COOKIE", cookie, TRUE);
  g_setenv("ALSA_CONFIG_PATH", alsa_path, TRUE);
  g_setenv("JACK_DEFAULT_SERVER", strrchr(folder, '/') + 1, TRUE);
}

void rs_sound_server_name_in_alsa(const char *name) {
  g_autofree char *before = NULL;
  g_assert_true(g_file_get_contents(alsa_path, &before, NULL, NULL));
  g_autofree char *text = g_strdup_printf("%spcm.%s { type pulse }\n", before, name);
  g_assert_true(g_file_set_contents(alsa_path, text, -1, NULL));
}

static void die_with_parent(void *unused) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
}

/* Runs pactl until it works and, if anything is `expected`, prints that. */
static void insist(const char *arguments, const char *expected) {
  g_autofree char *command = g_strconcat("pactl ", arguments, NULL);
  for (int attempt = 0;; attempt++, g_usleep(50000)) {
    g_autofree char *output = NULL;
    g_autofree char *complaint = NULL;
    int status;
    g_assert_true(g_spawn_command_line_sync(command, &output, &complaint, &status, NULL));
    if (status == 0 && (!expected || strstr(output, expected)))
      return;
    g_assert_cmpint(attempt, <, 1000);
  }
}

void rs_sound_server_plug_in(const char *name) {
  g_autoptr(GSubprocess) script =
      g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_SILENCE, NULL,
                       g_test_get_filename(G_TEST_DIST, "support", "sound-device.sh", NULL), folder,
                       "input", name, name, "front-left,front-right", NULL);
  g_assert_true(g_subprocess_wait_check(script, NULL, NULL));
}

GSubprocess *rs_sound_server_start(void) {
  rs_sound_server_name_in_alsa("default");
  g_autoptr(GSubprocessLauncher) launcher =
      g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDERR_SILENCE);
  g_subprocess_launcher_set_child_setup(launcher, die_with_parent, NULL, NULL);
  g_autoptr(GError) error = NULL;
  GSubprocess *server = g_subprocess_launcher_spawn(
      launcher, &error, g_test_get_filename(G_TEST_DIST, "support", "sound-server.sh", NULL),
      folder, NULL);
  g_assert_no_error(error);
  rs_sound_server_plug_in("loop");
  insist("set-default-sink loop", NULL);
  insist("set-default-source loop.input", NULL);
  insist("get-default-sink", "loop");
  insist("get-default-source", "loop.input");
  return server;
}

void rs_sound_server_stop(GSubprocess *server) {
  g_subprocess_force_exit(server);
  g_subprocess_wait(server, NULL, NULL);
  g_object_unref(server);
}

guint rs_sound_server_get_newest_input(void) {
  g_autofree char *output = NULL;
  g_assert_true(
      g_spawn_command_line_sync("pactl list short source-outputs", &output, NULL, NULL, NULL));
  g_auto(GStrv) lines = g_strsplit(output, "\n", 0);
  guint newest = 0;
  for (char **line = lines; *line; line++)
    newest = MAX(newest, (guint)g_ascii_strtoull(*line, NULL, 10));
  return newest;
}
