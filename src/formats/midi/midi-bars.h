/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The tempos, metres, keys and markers of a MIDI file. */
#pragma once

#include "formats/midi/midi-parts.h"

/* An array of RsTempoStretch, in the file's ticks. (transfer full) */
GArray *rs_midi_tempo_map(const RsMidiEvents *file);

/* Gives a take that has the part's notes the file's bars, keys and sections. Where the notes do not
 * keep to those bars, as when they were played without a click, it gets only the key. */
void rs_midi_bars_read(RsTake *take, const RsMidiEvents *file, const RsMidiPart *part,
                       const GArray *tempo_map, RsImportReport *report);
