/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads one part of a standard MIDI file as a take. */
#pragma once

#include "formats/io/reader.h"

/* An RsReadFunc. Also reads a file that is wrapped as RIFF (.rmi). */
RsTake *rs_midi_read(GBytes *contents, const RsImportOptions *options, RsImportReport *report,
                     GError **error);
