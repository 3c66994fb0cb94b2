/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Picks the guitar's channel from the input, and keeps the newest readings of it. The audio thread
 * writes, and any thread reads. */
#pragma once

#include "audio/input/levels.h"
#include "audio/input/take-recorder.h"

typedef struct RsInputMeter RsInputMeter;

typedef struct {
  RsChannelChoice choice;
  guint32 sounding; /* as in audio/input/guitar-finder.h */
  guint32 ringing;
} RsBlockReading;

RsInputMeter *rs_input_meter_new(void);
void rs_input_meter_free(RsInputMeter *self);

/* Forgets everything. A closed input has no channels. */
void rs_input_meter_set_format(RsInputMeter *self, RsStreamFormat format);

/* From 1, or 0 to follow the guitar. */
void rs_input_meter_set_channel(RsInputMeter *self, int channel);
RsChannelChoice rs_input_meter_get_choice(RsInputMeter *self);

/* Starts the peaks and the seconds again from 0, as a take begins or ends. */
void rs_input_meter_restart(RsInputMeter *self, bool in_take);

/* Nobody is expected to have played up to now, as in a count-in. */
void rs_input_meter_excuse_silence(RsInputMeter *self);

/* Takes up to RS_BLOCK_FRAMES interleaved frames, and copies them to `clean` as finite samples
 * between -1 and 1. */
RsBlockReading rs_input_meter_feed(RsInputMeter *self, const float *frames, size_t count,
                                   float *clean);

/* Whether a meter would now look different from when this last returned true. */
bool rs_input_meter_has_news(RsInputMeter *self);

/* As their namesakes in audio/input/engine.h. */
RsLevels rs_input_meter_get_levels(RsInputMeter *self);
double rs_input_meter_get_seconds(RsInputMeter *self);
gint64 rs_input_meter_get_peaks(RsInputMeter *self, RsPeak *peaks, size_t count);
bool rs_input_meter_get_samples(RsInputMeter *self, float *samples, size_t count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsInputMeter, rs_input_meter_free)
