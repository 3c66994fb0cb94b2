/* Guitar Pro 5 files. */
#pragma once

#include "formats/formats.h"

bool rs_gp5_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error);
