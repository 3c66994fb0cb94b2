/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A private PipeWire server for the running test. Its default input and output are one loop: what
 * is played is heard again. */
#pragma once

#include <gio/gio.h>

/* Call in main(), before any thread exists: points ALSA and JACK away from real devices. */
void rs_sound_server_init(void);

/* Returns once it answers. It can be started again after it has been stopped. */
GSubprocess *rs_sound_server_start(void);

/* Kills it, and drops the reference. */
void rs_sound_server_stop(GSubprocess *server);

/* Makes one more loop, as if a device of that name were plugged in. */
void rs_sound_server_plug_in(const char *name);

/* Gives the first loop one more name in ALSA, by which PortAudio reaches it. */
void rs_sound_server_name_in_alsa(const char *name);

/* The number of the last stream that records, which no other stream ever gets. */
guint rs_sound_server_get_newest_input(void);
