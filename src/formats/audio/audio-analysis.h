/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From an audio file to a transcribed take. Analysis blocks, so run it off the main loop. */
#pragma once

#include "transcribe/analysis.h"

/* An empty take of the file, named after it. A NULL instrument is the standard guitar. */
RsTake *rs_audio_take_new(const char *path, const RsInstrument *instrument);

/* Runs rs_analysis_run() on the take's audio, less the leak of any backing. `warning`, if given,
 * receives what was wrong with a file that could be read only in part, or with the backing's. */
bool rs_audio_analyse(RsTake *take, int channel, const RsHearingOptions *options, const RsJob *job,
                      char **warning, GError **error);

/* The same, but with just the notes that the live view would have shown. */
bool rs_audio_analyse_live(RsTake *take, int channel, const RsHearingOptions *options,
                           const RsJob *job, char **warning, GError **error);
