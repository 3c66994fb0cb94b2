/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/stderr-silencer.h"

#include <glib.h>
#include <stdio.h>

static void test_only_portaudio_is_silenced(void) {
  if (g_test_subprocess()) {
    g_unsetenv("G_MESSAGES_DEBUG");
    rs_stderr_silence_libraries();
    for (int round = 0; round < 2; round++) {
      fprintf(stderr, "Expression 'poll( %d )' failed\n", round);
      g_printerr("ours %d\n", round);
      setlinebuf(stderr); /* as PipeWire does when it is loaded */
    }
    return;
  }
  g_test_trap_subprocess(NULL, 0, G_TEST_SUBPROCESS_DEFAULT);
  g_test_trap_assert_passed();
  g_test_trap_assert_stderr("ours 0\nours 1\n");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
#ifdef __GLIBC__
  g_test_add_func("/stderr-silencer/only-portaudio-is-silenced", test_only_portaudio_is_silenced);
#endif
  return g_test_run();
}
