/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The LED tuner, in a window of its own. It follows the preferences for the tuning, the reference
 * pitch and the names of notes. */
#pragma once

#include "audio/input/engine.h"
#include "audio/output/mixer.h"

#include <adwaita.h>

#define RS_TYPE_TUNER_WINDOW (rs_tuner_window_get_type())
G_DECLARE_FINAL_TYPE(RsTunerWindow, rs_tuner_window, RS, TUNER_WINDOW, AdwWindow)

/* It listens to `engine` and plays its reference tones through `mixer`, but only while it is on
 * the screen: close or destroy it before either is freed. The caller opens the input. */
RsTunerWindow *rs_tuner_window_new(RsEngine *engine, RsMixer *mixer);

/* Shows why nothing can be heard, such as a missing device. NULL takes the message away. */
void rs_tuner_window_set_problem(RsTunerWindow *self, const char *message);
