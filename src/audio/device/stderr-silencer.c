/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/stderr-silencer.h"

#include <alsa/asoundlib.h>
#include <glib.h>
#include <jack/jack.h>
#include <pthread.h>
#include <stdio.h>

static void ignore_alsa(const char *file, int line, const char *function, int code,
                        const char *format, ...) {
}

static void ignore_jack(const char *text) {
}

#ifdef __GLIBC__
static ssize_t write_unless_portaudio(void *real_stream, const char *text, size_t size) {
  static const char complaint[] = "Expression '";
  if (size >= strlen(complaint) && memcmp(text, complaint, strlen(complaint)) == 0)
    return (ssize_t)size;
  return (ssize_t)fwrite(text, 1, size, real_stream);
}

/* PortAudio offers no handler, and prints from threads of its own. In the GNU C library `stderr`
 * is a variable that may be set, so it becomes a stream that passes all else on. */
static void filter_standard_error(void) {
  FILE *filter = fopencookie(stderr, "w", (cookie_io_functions_t){.write = write_unless_portaudio});
  if (!filter)
    return;
  /* Not unbuffered: PipeWire would turn that into a line buffer of one character. */
  static char line[BUFSIZ];
  setvbuf(filter, line, _IOLBF, sizeof line);
  filter->_fileno = fileno(stderr); /* GLib asks it whether this is a terminal */
  stderr = filter;
}
#endif

static void silence(void) {
  if (g_getenv("G_MESSAGES_DEBUG"))
    return;
  snd_lib_error_set_handler(ignore_alsa);
  jack_set_error_function(ignore_jack);
  jack_set_info_function(ignore_jack);
#ifdef __GLIBC__
  filter_standard_error();
#endif
}

void rs_stderr_silence_libraries(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, silence);
}
