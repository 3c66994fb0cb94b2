/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A private PulseAudio server in the running test's folder, as PortAudio's only devices. The
 * default input and output are one loop: what is played is heard again. */
#pragma once

#include <gio/gio.h>

/* Call in main(), before any thread exists: points ALSA and JACK away from real devices. */
void rs_sound_server_init(void);

/* Returns once it answers. It can be started again after it has been stopped. */
GSubprocess *rs_sound_server_start(void);

/* Kills it, and drops the reference. */
void rs_sound_server_stop(GSubprocess *server);

/* Makes one more name for the loop, as if a device were plugged in. */
void rs_sound_server_plug_in(const char *name);
