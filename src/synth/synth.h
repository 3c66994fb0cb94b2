/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Plays notes on plucked strings, with their bends, vibrato, slides, slurs and tremolo picking. */
#pragma once

#include "music/note.h"

typedef struct RsSynth RsSynth;

/* Copies the notes, which may be in any order and need no strings. `reference_hz` is A4. */
RsSynth *rs_synth_new(const RsNote *notes, size_t count, double sample_rate, double reference_hz);
void rs_synth_free(RsSynth *self);

/* In samples, until the last note has died away. */
gint64 rs_synth_get_length(const RsSynth *self);

/* The sample that is rendered next. */
gint64 rs_synth_get_position(const RsSynth *self);

/* Notes that sound at that sample are plucked afresh, softly. Does not allocate. */
void rs_synth_seek(RsSynth *self, gint64 position);

/* Overwrites `samples` with mono sound between -1 and 1, and with silence after the end. Takes
 * blocks of any size, with the same result. Does not allocate. */
void rs_synth_render(RsSynth *self, float *samples, size_t count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsSynth, rs_synth_free)
