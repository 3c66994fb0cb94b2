/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sound input and output, kept as the preferences say. The input is open while something holds
 * it, and otherwise only while the user wants it listened to.
 *
 * Signals:
 *   "message" (const RsMessage *)  each one of the engine's
 *   "changed"                      the input's state or problem did
 *   "problem" (const char *)       worth telling once: a device fell back, the output failed */
#pragma once

#include "audio/input/engine.h"

#define RS_TYPE_STUDIO (rs_studio_get_type())
G_DECLARE_FINAL_TYPE(RsStudio, rs_studio, RS, STUDIO, GObject)

RsStudio *rs_studio_new(void);

RsEngine *rs_studio_get_engine(RsStudio *self);
RsMixer *rs_studio_get_mixer(RsStudio *self);
RsMetronome *rs_studio_get_metronome(RsStudio *self);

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

/* Tries the input again after a problem. */
void rs_studio_reconnect(RsStudio *self);

/* Whether the engine has sound in memory for rs_engine_keep(). */
bool rs_studio_remembers(RsStudio *self);
