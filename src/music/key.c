/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/key.h"

#include "music/pitch.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

static int relative_major(RsKey key) {
  return rs_pitch_class(key.minor ? key.tonic + 3 : key.tonic);
}

int rs_key_fifths(RsKey key) {
  int fifths = rs_pitch_class(7 * relative_major(key));
  /* Of the keys with six signs, guitarists write F♯ major and E♭ minor. */
  return fifths > 6 || (fifths == 6 && key.minor) ? fifths - 12 : fifths;
}

bool rs_key_contains(RsKey key, int pitch) {
  static const bool major_scale[12] = {1, 0, 1, 0, 1, 1, 0, 1, 0, 1, 0, 1};
  return major_scale[rs_pitch_class(pitch - relative_major(key))];
}

char *rs_key_format(RsKey key) {
  return g_strconcat(rs_pitch_class_ascii(key.tonic, rs_key_fifths(key) < 0),
                     key.minor ? ":minor" : ":major", NULL);
}

bool rs_key_parse(const char *text, RsKey *key, GError **error) {
  static const char *const major[] = {"", ":major", ":maj", NULL};
  static const char *const minor[] = {"m", ":minor", ":min", NULL};
  int tonic = 0;
  const char *mode = rs_pitch_class_parse(text, &tonic);
  if (!mode || !(g_strv_contains(major, mode) || g_strv_contains(minor, mode))) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
                _("“%s” is not a key such as Eb:major or A:minor."), text);
    return false;
  }
  *key = (RsKey){rs_pitch_class(tonic), g_strv_contains(minor, mode)};
  return true;
}
