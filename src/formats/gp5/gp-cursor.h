/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads the fields of a Guitar Pro file of version 3, 4 or 5. Nothing in the file is trusted:
 * reading past its end gives zeros and sets `failed`. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum { RS_GP_3, RS_GP_4, RS_GP_5, RS_GP_5_1 } RsGpVersion;

typedef struct {
  const guint8 *at;
  gsize left;
  bool failed;
  RsGpVersion version;
} RsGpCursor;

/* Returns the bytes, or NULL when there are not so many. */
const guint8 *rs_gp_skip(RsGpCursor *self, gint64 count);

int rs_gp_byte(RsGpCursor *self);
int rs_gp_signed_byte(RsGpCursor *self);
int rs_gp_short(RsGpCursor *self); /* unsigned */
int rs_gp_int(RsGpCursor *self);

/* A length and a field of `size` bytes. NULL for text that is empty or cannot be decoded.
 * (transfer full) */
char *rs_gp_fixed_text(RsGpCursor *self, int size);

/* The same, after the size of the field. (transfer full) */
char *rs_gp_text(RsGpCursor *self);
void rs_gp_skip_texts(RsGpCursor *self, int count);
