/* SPDX-License-Identifier: GPL-3.0-or-later */
/* MusicXML 3.1: one part with a staff above a tablature. */
#pragma once

#include "formats/io/writer.h"

bool rs_musicxml_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                       GError **error);
