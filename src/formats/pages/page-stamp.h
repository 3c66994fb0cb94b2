/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tells a page that Riffscribe wrote from any other file of its name. The stamp is a digest of the
 * page's contents and file name, so a page that was edited or renamed no longer counts as ours. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum { RS_PAGE_PNG, RS_PAGE_SVG } RsPageKind;

/* Adds the stamp to a whole file: a text chunk to a PNG, and a comment to an SVG. */
void rs_page_stamp(GByteArray *page, RsPageKind kind, const char *path);

/* Whether the path is a regular file that is just as it was stamped. */
bool rs_page_is_stamped(RsPageKind kind, const char *path);
