/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Plays one part of a MIDI file as a synthesiser would: keys, pedal, tuning and pitch wheel. */
#pragma once

#include "formats/midi/midi-parts.h"

/* Gives the take its notes, length and instrument. Where the part has a channel for each string,
 * the notes are on those strings. The tempo map's ticks are the file's. */
bool rs_midi_notes_read(RsTake *take, const RsMidiEvents *file, const RsMidiPart *part,
                        const GArray *tempo_map, const RsImportOptions *options, GError **error);
