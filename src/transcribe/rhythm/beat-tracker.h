/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Fits beats to strikes. `beats` are arrays of rising times (double), two or more. */
#pragma once

#include "transcribe/rhythm/pulse.h"

/* Gives beats that have about the right pace their phase, which may wander. They come to span the
 * strikes. */
void rs_beat_tracker_lock(GArray *beats, const GArray *strikes, RsPulse pulse);

/* Moves beats that are near their places to the smoothest curve that the strikes bear out: even
 * ones, for a player who keeps time. Returns the score of the fit, less the cost of its drift.
 * With `sways`, the tempo may change by a tenth from beat to beat. */
double rs_beat_tracker_smooth(GArray *beats, const GArray *strikes, RsPulse pulse, bool sways);

/* Lays beats of one length at the phase that fits best, and returns the score. */
double rs_beat_tracker_hold(GArray *beats, const GArray *strikes, RsPulse pulse,
                            double beat_seconds);

/* Moves only the beats from an index on, with the strikes from that beat's time on. Returns their
 * score. */
double rs_beat_tracker_extend(GArray *beats, guint first_free, const GArray *strikes,
                              RsPulse pulse);

/* The fit of a time. `beat` is where to start looking, and becomes the beat that the time is in. */
RsPulseFit rs_beat_tracker_fit(const GArray *beats, RsPulse pulse, double seconds, guint *beat);
