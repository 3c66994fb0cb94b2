/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the second pass learns of a whole recording before it listens for notes: how loud the
 * playing will be, and where a delay pedal is on. */
#pragma once

#include "dsp/job.h"
#include "dsp/signal.h"

typedef struct RsSurvey RsSurvey;

/* `signal` must outlast it. Any number of threads may use the result, which is incomplete if the
 * job was cancelled. Reports no progress. */
RsSurvey *rs_survey_new(const RsSignal *signal, const RsJob *job);
void rs_survey_free(RsSurvey *self);

/* As rs_signal_read(), without the pedal's repeats. */
void rs_survey_read_dry(const RsSurvey *self, gint64 first, size_t count, float *samples);

/* Of the pedal that is on at this sample, in samples; 0 when none is. */
int rs_survey_get_delay(const RsSurvey *self, gint64 sample);

/* The RMS that sounds at this sample should at least be heard against. Before the playing begins
 * there is no loud past, and a brush of the strings would pass for a note. */
float rs_survey_get_least_level(const RsSurvey *self, gint64 sample);

/* Whether all the sound here is so far under that level that it cannot be playing. */
bool rs_survey_is_faint(const RsSurvey *self, gint64 sample);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsSurvey, rs_survey_free)
