/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the device and channel choosers offer. */
#pragma once

#include "audio/input/engine.h"

/* `names` begins with "", the default, and holds the chosen device even if that is unplugged. */
typedef void (*RsDeviceNamesFunc)(gpointer owner, const char *key, const char *const *names);

/* The same names, without looking for devices. `key` is "input-device" or "output-device". Free
 * with g_strfreev(). */
char **rs_sound_choices_get_known_devices(const char *key);

/* Looks for devices in the background, then calls `func` for each of the two keys, unless `owner`,
 * a GObject, is gone by then. */
void rs_sound_choices_find_devices(gpointer owner, RsDeviceNamesFunc func);

/* The highest channel to offer. */
int rs_sound_choices_count_channels(RsEngine *engine);
