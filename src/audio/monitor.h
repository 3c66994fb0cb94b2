/* Picks the guitar's channel from the input, and keeps the newest readings of it. The audio thread
 * writes, and any thread reads. */
#pragma once

#include "audio/levels.h"

typedef struct RsMonitor RsMonitor;

RsMonitor *rs_monitor_new(void);
void rs_monitor_free(RsMonitor *self);

/* Forgets everything. A closed input has no channels. */
void rs_monitor_set_format(RsMonitor *self, int channels, double sample_rate);

/* From 1, or 0 to follow the guitar. */
void rs_monitor_set_channel(RsMonitor *self, int channel);

/* Starts the peaks and the seconds again from 0. */
void rs_monitor_restart(RsMonitor *self);

/* Takes interleaved frames, and gives the channel in use as finite `samples` between -1 and 1. */
void rs_monitor_feed(RsMonitor *self, const float *frames, size_t count, float *samples);

/* Whether a meter would now look different from when this last returned true. */
bool rs_monitor_has_news(RsMonitor *self);

/* As their namesakes in audio/engine.h. */
RsLevels rs_monitor_get_levels(RsMonitor *self);
double rs_monitor_get_seconds(RsMonitor *self);
gint64 rs_monitor_get_peaks(RsMonitor *self, RsPeak *peaks, size_t count);
bool rs_monitor_get_samples(RsMonitor *self, float *samples, size_t count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsMonitor, rs_monitor_free)
