/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads one part of a MusicXML score as a take. */
#pragma once

#include "formats/io/reader.h"

/* An RsReadFunc, for a score that is ordered by part or by time. */
RsTake *rs_musicxml_read(GBytes *contents, const RsImportOptions *options, RsImportReport *report,
                         GError **error);

/* The same for a compressed one (.mxl). */
RsTake *rs_mxl_read(GBytes *contents, const RsImportOptions *options, RsImportReport *report,
                    GError **error);
