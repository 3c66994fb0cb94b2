/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The take as versioned JSON, as docs/internals/take-format.md describes it. */
#pragma once

#include "formats/io/writer.h"

#define RS_TAKE_FORMAT "riffscribe-take"
#define RS_TAKE_VERSION 1
#define RS_PREVIEW_NOTES 32

/* The writer puts all that a list shows before this text, so that listing reads no notes. */
#define RS_TAKE_END_OF_SUMMARY ",\n  \"instrument\":"

/* The file's words for RsBeatSource, and for RsEdited's bits. Each list ends in NULL. */
extern const char *const rs_take_file_beat_sources[];
extern const char *const rs_take_file_edits[];

typedef struct {
  float position; /* 0 to 1 across the preview */
  int pitch;
} RsPreviewNote;

/* A sketch of the opening notes. Returns how many. */
int rs_take_file_preview(const RsTake *take, RsPreviewNote preview[RS_PREVIEW_NOTES]);

bool rs_take_file_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                        GError **error);

/* The audio's path is resolved against `folder`. A newer version fails with
 * G_IO_ERROR_NOT_SUPPORTED, and a damaged file with G_IO_ERROR_INVALID_DATA. */
RsTake *rs_take_file_read(GBytes *contents, const char *folder, GError **error);
RsTake *rs_take_file_load(const char *path, GError **error);

/* Quick: of a file as we write it, only the start is read, and the take has no notes. */
RsTake *rs_take_file_load_summary(const char *path, RsPreviewNote preview[RS_PREVIEW_NOTES],
                                  int *preview_count, GError **error);
