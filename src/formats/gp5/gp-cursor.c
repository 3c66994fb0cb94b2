/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/gp5/gp-cursor.h"

#include "formats/io/text-encoding.h"

const guint8 *rs_gp_skip(RsGpCursor *self, gint64 count) {
  self->failed |= count < 0 || (guint64)count > self->left;
  if (self->failed)
    return NULL;
  self->at += count;
  self->left -= count;
  return self->at - count;
}

static guint32 little_endian(RsGpCursor *self, int size) {
  const guint8 *bytes = rs_gp_skip(self, size);
  guint32 value = 0;
  while (bytes && size-- > 0)
    value = value << 8 | bytes[size];
  return value;
}

int rs_gp_byte(RsGpCursor *self) {
  return (int)little_endian(self, 1);
}

int rs_gp_signed_byte(RsGpCursor *self) {
  return (rs_gp_byte(self) ^ 0x80) - 0x80;
}

int rs_gp_short(RsGpCursor *self) {
  return (int)little_endian(self, 2);
}

int rs_gp_int(RsGpCursor *self) {
  return (int)little_endian(self, 4);
}

char *rs_gp_fixed_text(RsGpCursor *self, int size) {
  int length = rs_gp_byte(self);
  size = size > 0 ? size : length;
  const guint8 *bytes = rs_gp_skip(self, size);
  return bytes ? rs_text_decode_name(bytes, MIN(length, size)) : NULL;
}

char *rs_gp_text(RsGpCursor *self) {
  int size = rs_gp_int(self);
  return rs_gp_fixed_text(self, MAX(size, 1) - 1);
}

void rs_gp_skip_texts(RsGpCursor *self, int count) {
  for (int i = 0; i < count && !self->failed; i++)
    g_free(rs_gp_text(self));
}
