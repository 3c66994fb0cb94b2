/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Recognises a part that has a channel for each string, as our files and MIDI guitars do. */
#pragma once

#include "formats/midi/midi-parts.h"

/* Between a note and its double on another channel. */
#define RS_MIDI_UNISON_SECONDS 0.03

/* Sets the take's instrument. Each note arrives with its channel in `string`, and leaves with its
 * string, or with none when the channels are not strings; returns whether they are.
 * `guitar_synthesiser` says that the part has such an instrument's bend range. */
bool rs_midi_strings_assign(RsTake *take, const RsMidiPart *part, bool guitar_synthesiser,
                            const RsImportOptions *options);
