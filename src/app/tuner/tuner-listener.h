/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Runs a tuner on the engine's worker thread, and hands its newest reading to the main loop. */
#pragma once

#include "audio/input/engine.h"
#include "dsp/tuner/tuner.h"

typedef struct RsTunerListener RsTunerListener;

/* Called again and again while a string rings, and not at all in silence. */
typedef void (*RsTunerReadingFunc)(const RsTunerReading *reading, void *user_data);

RsTunerListener *rs_tuner_listener_new(RsEngine *engine, const RsTunerOptions *options,
                                       RsTunerReadingFunc func, void *user_data);

/* `func` is not called after this. */
void rs_tuner_listener_free(RsTunerListener *self);

void rs_tuner_listener_set_options(RsTunerListener *self, const RsTunerOptions *options);
