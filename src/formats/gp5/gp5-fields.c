/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/gp5/gp5-fields.h"

#include <stdbool.h>

#define KATAKANA_DISTANCE 0x60 /* from hiragana, in Unicode */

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

static bool suits_every_reader(gunichar character) {
  char bytes[8] = {0};
  g_unichar_to_utf8(character, bytes);
  return !strpbrk(bytes, "\x81\x8d\x8f\x90\x9d");
}

/* The same letter in its other form: the other case, or katakana for hiragana. */
static gunichar other_form(gunichar character) {
  if (g_unichar_get_script(character) == G_UNICODE_SCRIPT_HIRAGANA)
    return character + KATAKANA_DISTANCE;
  return g_unichar_isupper(character) ? g_unichar_tolower(character) : g_unichar_toupper(character);
}

static void append_stand_in(GString *text, gunichar character) {
  char bytes[8] = {0};
  g_unichar_to_utf8(character, bytes);
  g_autofree char *plain = g_str_to_ascii(bytes, "C");
  bool latin = g_unichar_get_script(character) == G_UNICODE_SCRIPT_LATIN && plain[0] != '?';
  if (!latin && suits_every_reader(other_form(character)))
    g_string_append_unichar(text, other_form(character));
  else if (!g_unichar_iszerowidth(character))
    g_string_append(text, plain);
}

/* At most `size` bytes. (transfer full) */
static GString *encode(const char *text, int size) {
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  g_autofree char *composed = g_utf8_normalize(valid, -1, G_NORMALIZE_NFC);
  GString *encoded = g_string_new(NULL);
  for (const char *at = composed; *at; at = g_utf8_next_char(at)) {
    gsize length = encoded->len;
    if (suits_every_reader(g_utf8_get_char(at)))
      g_string_append_unichar(encoded, g_utf8_get_char(at));
    else
      append_stand_in(encoded, g_utf8_get_char(at));
    if (encoded->len > (gsize)size)
      return g_string_truncate(encoded, length);
  }
  return encoded;
}

static void put_counted(GByteArray *file, const GString *text) {
  rs_gp5_put_byte(file, (int)text->len);
  g_byte_array_append(file, (const guint8 *)text->str, text->len);
}

void rs_gp5_put_fixed_text(GByteArray *file, const char *text, int size) {
  g_autoptr(GString) encoded = encode(text, size);
  put_counted(file, encoded);
  rs_gp5_put_repeated(file, 0, size - (int)encoded->len);
}

void rs_gp5_put_text(GByteArray *file, const char *text) {
  g_autoptr(GString) encoded = encode(text, G_MAXUINT8);
  rs_gp5_put_int(file, (int)encoded->len + 1);
  put_counted(file, encoded);
}
