/* From an audio file to a transcribed take. Both block, so run them off the main loop. */
#pragma once

#include "transcribe/analysis.h"

/* Runs rs_analysis_run() on the take's audio. `warning`, if given, receives what was wrong with a
 * file that could be read only in part. */
bool rs_audio_analyse(RsTake *take, int channel, const RsHearingOptions *options, const RsJob *job,
                      char **warning, GError **error);

/* The same, but with just the notes that the live view would have shown. */
bool rs_audio_analyse_live(RsTake *take, int channel, const RsHearingOptions *options,
                           const RsJob *job, char **warning, GError **error);
