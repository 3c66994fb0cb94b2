/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the writer of any format is given. */
#pragma once

#include "formats/io/output.h"
#include "music/take.h"

typedef enum {
  RS_EXPORT_BOTH,
  RS_EXPORT_TABLATURE,
  RS_EXPORT_SCORE,
  RS_EXPORT_CHART
} RsExportStaves;
typedef enum { RS_EXPORT_A4, RS_EXPORT_LETTER } RsExportPaper;

/* All zeros gives the defaults. */
typedef struct {
  RsExportStaves staves; /* on pages; text is a tablature or a chart */
  RsExportPaper paper;
  RsNoteNames note_names;
  bool chord_degrees; /* chords as degrees of the key, on pages */
  bool quantised;     /* MIDI timing as written, not as played */
  bool known_at;      /* the CSV column of `transcribe --live` */
} RsExportOptions;

typedef bool (*RsWriteFunc)(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                            GError **error);
