/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sound input and output, kept as the preferences say. The input is open while something holds
 * it, and otherwise only while the user wants it listened to. Between takes it follows the devices:
 * to the desktop's new default, and back to one that was unplugged.
 *
 * Signals:
 *   "message" (const RsMessage *)  each one of the engine's
 *   "changed"                      the input's state, problem or warning did
 *   "problem" (const char *)       worth telling once: the output fell back, or failed */
#pragma once

#include "app/recording/foot-switch.h"
#include "app/recording/sound-choices.h"
#include "audio/input/engine.h"

#define RS_TYPE_STUDIO (rs_studio_get_type())
G_DECLARE_FINAL_TYPE(RsStudio, rs_studio, RS, STUDIO, GObject)

RsStudio *rs_studio_new(void);

RsEngine *rs_studio_get_engine(RsStudio *self);
RsMixer *rs_studio_get_mixer(RsStudio *self);
RsMetronome *rs_studio_get_metronome(RsStudio *self);
RsSoundChoices *rs_studio_get_choices(RsStudio *self);
RsFootSwitch *rs_studio_get_foot_switch(RsStudio *self);

/* The highest channel of the input to offer. */
int rs_studio_count_channels(RsStudio *self);

/* Says whether a window is open. The input is listened to only while one can show that it is. */
void rs_studio_set_attended(RsStudio *self, bool attended);

/* Keeps the input open, as for the tuner. */
void rs_studio_hold(RsStudio *self);
void rs_studio_release(RsStudio *self);

/* Opens the input, or else the simulated input, for a take on that instrument. A change of device
 * waits until the take has ended. */
void rs_studio_begin_take(RsStudio *self, const RsInstrument *instrument,
                          const RsSimulatedInput *simulated);
void rs_studio_end_take(RsStudio *self);

/* Why the input would not open, or was lost; NULL when all is well. */
const char *rs_studio_get_problem(RsStudio *self);

/* That the default input is being used in place of the chosen one; or NULL. */
const char *rs_studio_get_warning(RsStudio *self);

/* The name of the Bluetooth input that is not listened to between takes, because that would bring
 * its headphones down to telephone quality and the user did not choose it; or NULL. */
const char *rs_studio_get_spared_headset(RsStudio *self);

/* Tries the input again after a problem or a warning. */
void rs_studio_reconnect(RsStudio *self);

/* Whether the engine has sound in memory for rs_engine_keep(). */
bool rs_studio_remembers(RsStudio *self);
