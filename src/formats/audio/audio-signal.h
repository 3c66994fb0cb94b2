/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Loads a whole recording at the analysis rate. */
#pragma once

#include "dsp/signal.h"
#include "formats/audio/audio-reader.h"

/* Reads to the end. If the job has a second thread, that one resamples, with the same result. */
RsSignal *rs_audio_signal_load(RsAudioReader *reader, const RsJob *job, GError **error);
