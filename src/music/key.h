/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A major or minor key. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
  int tonic; /* pitch class, 0 for C */
  bool minor;
} RsKey;

static inline bool rs_key_equal(RsKey a, RsKey b) {
  return a.tonic == b.tonic && a.minor == b.minor;
}

/* Sharps in the signature, or flats when negative: -6 to 6. */
int rs_key_fifths(RsKey key);

/* Whether the pitch is in the major or natural minor scale. */
bool rs_key_contains(RsKey key, int pitch);

/* "Eb:major", for files. Free with g_free(). */
char *rs_key_format(RsKey key);
bool rs_key_parse(const char *text, RsKey *key, GError **error);
