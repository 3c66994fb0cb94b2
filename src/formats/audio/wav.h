/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A take's notes, played by the synthesiser: mono, 16 bits, 44.1 kHz. */
#pragma once

#include "formats/io/writer.h"

bool rs_wav_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error);
