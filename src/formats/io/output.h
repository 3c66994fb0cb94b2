/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A file that is written whole or not at all. Bytes go to a temporary file beside it, which takes
 * its name on commit. An output freed without a commit leaves nothing behind. Writing and
 * committing fail once the thread's current GCancellable, if it has one, is cancelled. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct RsOutput RsOutput;

RsOutput *rs_output_new(const char *path, GError **error);
void rs_output_free(RsOutput *self);

/* As given to rs_output_new(). */
const char *rs_output_get_path(const RsOutput *self);

bool rs_output_write(RsOutput *self, const void *data, size_t size, GError **error);

/* For libraries that write by themselves. The output keeps the descriptor. */
int rs_output_get_descriptor(const RsOutput *self);

/* For formats with a file a page: after "riff.png" come "riff-page-2.png" and so on. */
bool rs_output_next_page(RsOutput *self, GError **error);

bool rs_output_commit(RsOutput *self, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsOutput, rs_output_free)
