/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A file that is written whole or not at all. Bytes go to a temporary file beside it, which takes
 * its name on commit. An output freed without a commit leaves nothing behind. Writing and
 * committing fail once the thread's current GCancellable, if it has one, is cancelled. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Of the hidden files that a killed program leaves behind. */
#define RS_OUTPUT_TEMPORARY_PREFIX ".riffscribe-"

typedef struct RsOutput RsOutput;

RsOutput *rs_output_new(const char *path, GError **error);
void rs_output_free(RsOutput *self);

/* As given to rs_output_new(). */
const char *rs_output_get_path(const RsOutput *self);

bool rs_output_write(RsOutput *self, const void *data, size_t size, GError **error);

/* For libraries that write by themselves. The output keeps the descriptor. */
int rs_output_get_descriptor(const RsOutput *self);

/* For formats with a file a page: after "riff.png" come "riff-page-2.png" and so on. Pages count
 * from 1. (transfer full) */
char *rs_output_page_path(const RsOutput *self, int page);
bool rs_output_next_page(RsOutput *self, GError **error);

/* Names a file that this output makes obsolete. It is removed only by a commit that succeeds. */
void rs_output_supersede(RsOutput *self, const char *path);

bool rs_output_commit(RsOutput *self, GError **error);

/* Makes a folder's new and removed names last through a power cut, where the file system can.
 * Returns 0 or an errno. */
int rs_output_sync_folder(const char *folder);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsOutput, rs_output_free)
