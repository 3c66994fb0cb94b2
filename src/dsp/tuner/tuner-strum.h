/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads every open string from the peaks of one strum. */
#pragma once

#include "dsp/tuner/tuner-peaks.h"
#include "dsp/tuner/tuner.h"

/* Whether nearly all of the open strings were just struck. */
bool rs_strum_is_heard(const RsPeaks *peaks, const RsTunerOptions *options);

/* Needs the peaks of half a second or more. */
RsTunerReading rs_strum_read(const RsPeaks *peaks, const RsTunerOptions *options);
