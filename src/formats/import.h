/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Opens a file of notes, whose kind is told by its contents. */
#pragma once

#include "formats/io/reader.h"

/* Whether the contents are for rs_import_file(), and not sound. */
bool rs_import_recognises(const char *path);

/* Reads a take, a CSV of notes, or one track of a MIDI, MusicXML or Guitar Pro file. The strings,
 * beats, chords and key that the file does not state are worked out. `options` and `report` may be
 * NULL. A report is passed in as all zeros, and is filled in on failure too. (transfer full) */
RsTake *rs_import_file(const char *path, const RsImportOptions *options, RsImportReport *report,
                       GError **error);
