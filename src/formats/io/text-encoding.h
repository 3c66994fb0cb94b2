/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turns the text of other programs' files into UTF-8. */
#pragma once

#include <glib.h>

/* Decodes a whole file: UTF-8, UTF-16 or UTF-32, marked or not, and anything else as Windows-1252.
 * In UTF-8 with a few stray bytes, only those are lost. Returns the text without its byte-order
 * mark, or NULL when the bytes are not text. (transfer full) */
char *rs_text_decode(const void *bytes, size_t size);

/* Decodes and trims a name from a format that states no encoding: UTF-8, or Windows-1252 where that
 * spells plausible words. NULL for an empty name, and for one that seems to be in another code
 * page. (transfer full) */
char *rs_text_decode_name(const void *bytes, size_t size);
