/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Standard MIDI files, with the tempo map of the beats, a marker for each idea, and a channel a
 * string. */
#pragma once

#include "formats/io/writer.h"

bool rs_midi_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                   GError **error);
