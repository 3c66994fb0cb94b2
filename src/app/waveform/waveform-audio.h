/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The outline of a take's sound at any zoom: coarse peaks of all of it, and the very samples of
 * the part that is looked at closely. Files are read on other threads. */
#pragma once

#include "audio/input/levels.h"

typedef struct RsWaveformAudio RsWaveformAudio;

/* Called on the main loop when there is more to show. */
typedef void (*RsWaveformReadyFunc)(void *user_data);

RsWaveformAudio *rs_waveform_audio_new(RsWaveformReadyFunc ready, void *user_data);
void rs_waveform_audio_free(RsWaveformAudio *self);

void rs_waveform_audio_clear(RsWaveformAudio *self);

/* What it has stays until the file has been read. A file that cannot be read shows as silence. */
void rs_waveform_audio_load(RsWaveformAudio *self, const char *path);

/* For a recording: the peak of the stretch from the last one up to `seconds`. Returns whether it
 * changes the scale of the whole outline. */
bool rs_waveform_audio_append(RsWaveformAudio *self, double seconds, RsPeak peak);

/* Fills a peak for each of `count` columns from a time on, scaled to lie between -1 and 1.
 * Starts reading the samples if the columns are finer than what it has. */
void rs_waveform_audio_outline(RsWaveformAudio *self, double seconds, double column_seconds,
                               RsPeak *columns, int count);
