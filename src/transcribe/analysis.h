/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Everything that is worked out from a whole take, in the right order. */
#pragma once

#include "dsp/job.h"
#include "dsp/signal.h"
#include "transcribe/transcriber.h"

/* Hears the notes with the second pass, then finds their techniques and strings, the beats, the
 * chords and the key. What the user set in the take stays, and so does a metronome's grid. The
 * instrument is the take's own. On failure the take is unchanged. */
bool rs_analysis_run(RsTake *take, const RsSignal *signal, const RsHearingOptions *options,
                     const RsJob *job, GError **error);

/* The same for notes that came without audio: strings where they are missing, beats, chords, key.
 */
void rs_analysis_complete(RsTake *take);

/* Gives a take that holds a finished transcriber's events its length, reference, beats and key. */
void rs_analysis_close_live(RsTake *take, const RsTranscriber *transcriber);
