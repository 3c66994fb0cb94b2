/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Guitar Pro 5 files. */
#pragma once

#include "formats/io/writer.h"

bool rs_gp5_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error);
