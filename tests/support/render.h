/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Guitar sound for tests, from our own synthesiser, with A4 at 440 Hz. */
#pragma once

#include "dsp/signal.h"
#include "music/note.h"

/* Floats, until half a second after the last note has died away. */
GArray *rs_render_notes(const RsNote *notes, size_t count, double sample_rate);

/* The same as a whole signal. */
RsSignal *rs_render_signal(const RsNote *notes, size_t count);
