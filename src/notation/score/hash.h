/* SPDX-License-Identifier: GPL-3.0-or-later */
/* For telling whether what is drawn has changed. */
#pragma once

#include <glib.h>

static inline guint64 rs_hash_mix(guint64 hash, guint64 value) {
  hash = (hash ^ value) * G_GUINT64_CONSTANT(0x9e3779b97f4a7c15);
  return hash ^ (hash >> 32);
}
