/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Makes takes of the files that the user opens, one after another, and has their audio analysed.
 *
 * Signals:
 *   "changed"                                             it started on a file, or is done
 *   "track-taken" (const char *, const RsImportReport *)  the file at this path has others */
#pragma once

#include "app/model/workspace.h"

#define RS_TYPE_IMPORTER (rs_importer_get_type())
G_DECLARE_FINAL_TYPE(RsImporter, rs_importer, RS, IMPORTER, GObject)

RsImporter *rs_importer_new(RsWorkspace *workspace);

/* The first of a batch is shown. A file that fails is reported, and does not stop the rest. */
void rs_importer_add(RsImporter *self, GFile *file);

/* Makes and shows a take of one of the file's tracks, counted from 1. */
void rs_importer_add_track(RsImporter *self, const char *path, int track);

/* The name of the file that is being read, and how far; NULL when there is none. */
const char *rs_importer_get_progress(RsImporter *self, double *fraction);

/* Stops reading, and forgets the files that wait. */
void rs_importer_cancel(RsImporter *self);
