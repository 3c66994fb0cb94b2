/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/sound-server.h"

#include <glib/gstdio.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/prctl.h>

static char *folder;
static char *socket_path;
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
  socket_path = g_build_filename(folder, "sound", NULL);
  alsa_path = g_build_filename(folder, "alsa.conf", NULL);
  g_assert_true(g_file_set_contents(alsa_path, "", -1, NULL));
  g_autofree char *address = g_strconcat("unix:", socket_path, NULL);
  g_autofree char *cookie = g_build_filename(folder, "cookie", NULL);
  g_setenv("PULSE_SERVER", address, TRUE);
  g_setenv("PULSE_COOKIE", cookie, TRUE);
  g_setenv("ALSA_CONFIG_PATH", alsa_path, TRUE);
  g_setenv("JACK_DEFAULT_SERVER", strrchr(folder, '/') + 1, TRUE);
}

void rs_sound_server_plug_in(const char *name) {
  g_autofree char *text =
      g_strdup_printf("pcm.default { type pulse }\npcm.%s { type pulse }\n", name);
  g_assert_true(g_file_set_contents(alsa_path, text, -1, NULL));
}

static void die_with_parent(void *unused) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
}

static bool answers(GSubprocessLauncher *launcher) {
  g_autoptr(GSubprocess) client =
      g_subprocess_launcher_spawn(launcher, NULL, "pactl", "set-default-sink", "loop", NULL);
  g_assert_nonnull(client);
  return g_subprocess_wait_check(client, NULL, NULL);
}

GSubprocess *rs_sound_server_start(void) {
  g_unlink(socket_path);
  rs_sound_server_plug_in("default");
  g_autoptr(GSubprocessLauncher) launcher =
      g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDERR_SILENCE);
  g_subprocess_launcher_set_child_setup(launcher, die_with_parent, NULL, NULL);
  const char *const homes[] = {"HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"};
  for (size_t i = 0; i < G_N_ELEMENTS(homes); i++)
    g_subprocess_launcher_setenv(launcher, homes[i], folder, TRUE);
  g_autofree char *protocol =
      g_strdup_printf("--load=module-native-protocol-unix socket=%s auth-anonymous=1", socket_path);
  g_autoptr(GError) error = NULL;
  GSubprocess *server = g_subprocess_launcher_spawn(
      launcher, &error, "pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1",
      "--use-pid-file=no", "--disable-shm=yes",
      "--load=module-null-sink sink_name=loop rate=48000 norewinds=1", protocol, NULL);
  g_assert_no_error(error);
  while (!answers(launcher)) {
    g_assert_nonnull(g_subprocess_get_identifier(server));
    g_usleep(50000);
  }
  return server;
}

void rs_sound_server_stop(GSubprocess *server) {
  g_subprocess_force_exit(server);
  g_subprocess_wait(server, NULL, NULL);
  g_object_unref(server);
}
