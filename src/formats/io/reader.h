/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the reader of a file of notes is given, and what it tells besides the take. */
#pragma once

#include "music/take.h"

/* All zeros gives the defaults. */
typedef struct {
  const RsInstrument *instrument; /* for notes whose file states no tuning; NULL to infer it */
  int track;                      /* from 1; 0 for the guitar's, or else the bass's */
} RsImportOptions;

typedef struct {
  GPtrArray *tracks;   /* char *: the name of each track that has notes, other than drums */
  int track;           /* the one that was taken, from 1; 0 for a format without tracks */
  GPtrArray *warnings; /* char *: whole sentences */
} RsImportReport;

/* Returns a take with the file's notes and instrument, and whatever else the file states. Notes may
 * lack strings. (transfer full) */
typedef RsTake *(*RsReadFunc)(GBytes *contents, const RsImportOptions *options,
                              RsImportReport *report, GError **error);

/* An empty report. Clearing one that is all zeros does no harm. */
RsImportReport rs_import_report_make(void);
void rs_import_report_clear(RsImportReport *self);

void rs_import_report_warn(RsImportReport *self, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Sets G_IO_ERROR_INVALID_DATA and returns false. */
bool rs_reader_refuse(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RsImportReport, rs_import_report_clear)
