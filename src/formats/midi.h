/* Standard MIDI files, with the tempo map of the beat grid and a channel a string. */
#pragma once

#include "formats/formats.h"

bool rs_midi_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                   GError **error);
