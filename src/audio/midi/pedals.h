/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Recognises the pedals of a MIDI foot switch. A pedal is described by the kind, channel and number
 * of what it sends: "note 1 60", "program 1 5", "control 1 64" for one that also reports its
 * release, or "toggle 1 80" for a controller whose every message is a press. */
#pragma once

#include "audio/midi/midi-voices.h"

#include <stdbool.h>

/* The pedal that the message would be a press of, or NULL for a message of no use. A controller is
 * taken for a toggle until rs_pedal_refine() learns better. (transfer full) */
char *rs_pedal_describe(RsMidiMessage message);

/* For a message that follows at once on the press that described a toggle. If it is that pedal's
 * release, gives its true description; otherwise NULL. (transfer full) */
char *rs_pedal_refine(RsMidiMessage press, RsMidiMessage next);

bool rs_pedal_is_pressed(const char *pedal, RsMidiMessage message);

/* Whether two descriptions are of one pedal. */
bool rs_pedal_equal(const char *a, const char *b);
