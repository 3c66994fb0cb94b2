/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The take as versioned JSON, as docs/internals/take-format.md describes it. */
#pragma once

#include "formats/io/writer.h"

#define RS_TAKE_FORMAT "riffscribe-take"
#define RS_TAKE_VERSION 2
#define RS_PREVIEW_NOTES 32

typedef struct {
  float position; /* 0 to 1 across the preview */
  int pitch;
} RsPreviewNote;

/* A sketch of the opening notes. Returns how many. */
int rs_take_file_preview(const RsTake *take, RsPreviewNote preview[RS_PREVIEW_NOTES]);

/* What a list or a report says of an idea. */
typedef struct {
  char *name; /* NULL when it has none */
  RsSpan span;
  double tempo; /* 0 when it is played freely */
  RsMeter meter;
  RsKey key;
  bool starred;
} RsIdeaOutline;

/* An array with an RsIdeaOutline for each idea. (transfer full) */
GArray *rs_take_file_outline(const RsTake *take);

bool rs_take_file_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                        GError **error);

/* The audio's path is resolved against `folder`. A newer version fails with
 * G_IO_ERROR_NOT_SUPPORTED, and a damaged file with G_IO_ERROR_INVALID_DATA. */
RsTake *rs_take_file_read(GBytes *contents, const char *folder, GError **error);
RsTake *rs_take_file_load(const char *path, GError **error);

/* Quick: of a file as we write it, only the start is read, and the take has no notes or ideas to
 * speak of. `outlines` is optional, and receives an array of RsIdeaOutline. (transfer full) */
RsTake *rs_take_file_load_listing(const char *path, RsPreviewNote preview[RS_PREVIEW_NOTES],
                                  int *preview_count, GArray **outlines, GError **error);
