/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One export, from the user's first choice to the written file. It stays with its take, whichever
 * is opened meanwhile. */
#pragma once

#include "app/export/passage.h"
#include "app/model/open-take.h"

/* A format is named by its extension. "wav" is the synthesiser's sound, so these two are apart. */
#define RS_FORMAT_RECORDED_WAV "recording.wav"
#define RS_FORMAT_PRINTER "print"

typedef struct {
  RsOpenTake *take;
  RsPassage *passage;
  char *format;
} RsExport;

/* `passage` is (transfer full). */
RsExport *rs_export_new(RsOpenTake *take, RsPassage *passage, const char *format);
void rs_export_free(RsExport *self);

const char *rs_export_get_extension(const RsExport *self);

/* The passage as the take has it now. (transfer full) */
RsTake *rs_export_cut(const RsExport *self);

/* A file name made of the passage's title. (transfer full) */
char *rs_export_suggest_name(const RsExport *self);

/* Whether the path ends in the extension of any format. */
bool rs_export_knows_extension(const char *path);

/* Writes the file in the background, in the format of its extension. `self` need not last. */
void rs_export_write(const RsExport *self, const char *path, bool may_replace,
                     GAsyncReadyCallback callback, gpointer data);

/* Returns the path (transfer full), or NULL on failure. */
char *rs_export_write_finish(GAsyncResult *result, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsExport, rs_export_free)
