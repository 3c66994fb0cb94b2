/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/jack-guard.h"

#include <dlfcn.h>
#include <jack/jack.h>
#include <pthread.h>

static int (*real_deactivate)(jack_client_t *);
static int (*real_client_close)(jack_client_t *);
static int (*real_port_unregister)(jack_client_t *, jack_port_t *);

static void find_real_calls(void) {
  real_deactivate = dlsym(RTLD_NEXT, "jack_deactivate");
  real_client_close = dlsym(RTLD_NEXT, "jack_client_close");
  real_port_unregister = dlsym(RTLD_NEXT, "jack_port_unregister");
}

void rs_jack_guard_install(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, find_real_calls);
}

int jack_deactivate(jack_client_t *client) {
  real_deactivate(client);
  return 0;
}

int jack_client_close(jack_client_t *client) {
  real_client_close(client);
  return 0;
}

int jack_port_unregister(jack_client_t *client, jack_port_t *port) {
  real_port_unregister(client, port);
  return 0;
}
