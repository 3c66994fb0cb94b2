/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads one track of a Guitar Pro 3, 4 or 5 file as a take. */
#pragma once

#include "formats/io/reader.h"

/* An RsReadFunc. */
RsTake *rs_gp_read(GBytes *contents, const RsImportOptions *options, RsImportReport *report,
                   GError **error);
