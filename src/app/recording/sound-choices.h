/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The devices that the choosers offer. The sound server's are followed as they come and go, and
 * ALSA's and JACK's are looked for on request. Emits "changed" with each new list. */
#pragma once

#include "audio/device/devices.h"

#define RS_TYPE_SOUND_CHOICES (rs_sound_choices_get_type())
G_DECLARE_FINAL_TYPE(RsSoundChoices, rs_sound_choices, RS, SOUND_CHOICES, GObject)

RsSoundChoices *rs_sound_choices_new(void);

/* The sound server's RsDevices, or NULL until they are known. */
const GPtrArray *rs_sound_choices_get_served(RsSoundChoices *self);

/* Looks for ALSA's and JACK's devices in the background. */
void rs_sound_choices_look(RsSoundChoices *self);

/* The values to offer for the "input-device" or "output-device" key. They begin with "", the
 * default, and hold the chosen device even if that is unplugged. (transfer full) */
char **rs_sound_choices_list(RsSoundChoices *self, const char *key);
