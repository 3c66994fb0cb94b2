/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The kinds of field in a Guitar Pro 5 file. Numbers are little-endian.
 *
 * The format states no encoding. Most readers take text as UTF-8, and some as Windows-1252, failing
 * on the five bytes that it leaves undefined. So text is UTF-8, and a character that would need one
 * of those bytes is replaced by the nearest that does not: Á by A, and я by Я. */
#pragma once

#include <glib.h>

void rs_gp5_put_byte(GByteArray *file, int value);
void rs_gp5_put_short(GByteArray *file, int value);
void rs_gp5_put_int(GByteArray *file, int value);
void rs_gp5_put_repeated(GByteArray *file, int byte, int count);

/* A length and a field of `size` bytes. Text that is too long is cut between characters. */
void rs_gp5_put_fixed_text(GByteArray *file, const char *text, int size);

/* The size of the field, a length and up to 255 bytes. */
void rs_gp5_put_text(GByteArray *file, const char *text);
