/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/gp5/gp5-fields.h"

void rs_gp5_put_byte(GByteArray *file, int value) {
  g_byte_array_append(file, &(guint8){value}, 1);
}

void rs_gp5_put_short(GByteArray *file, int value) {
  rs_gp5_put_byte(file, value);
  rs_gp5_put_byte(file, (int)((unsigned)value >> 8));
}

void rs_gp5_put_int(GByteArray *file, int value) {
  rs_gp5_put_short(file, value);
  rs_gp5_put_short(file, (int)((unsigned)value >> 16));
}

void rs_gp5_put_repeated(GByteArray *file, int byte, int count) {
  while (count-- > 0)
    rs_gp5_put_byte(file, byte);
}

static int fitting_length(const char *text, int size) {
  const char *end = NULL;
  g_utf8_validate(text, (gssize)MIN(strlen(text), (size_t)size), &end);
  return (int)(end - text);
}

void rs_gp5_put_fixed_text(GByteArray *file, const char *text, int size) {
  int length = fitting_length(text, size);
  rs_gp5_put_byte(file, length);
  g_byte_array_append(file, (const guint8 *)text, length);
  rs_gp5_put_repeated(file, 0, size - length);
}

void rs_gp5_put_text(GByteArray *file, const char *text) {
  int length = fitting_length(text, G_MAXUINT8);
  rs_gp5_put_int(file, length + 1);
  rs_gp5_put_fixed_text(file, text, length);
}
