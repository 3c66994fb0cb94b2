/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/io/text-encoding.h"

#include <stdbool.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
/* Windows-1252 almost never forms a UTF-8 sequence by chance, so one outweighs this many strays. */
#define STRAYS_PER_SEQUENCE 4
/* "Canção" and "Pääty" have two in a row. Cyrillic or Greek read as Windows-1252 has only those. */
#define MAX_ACCENTS_IN_A_ROW 2

/* Our texts start with ASCII or a byte-order mark, so the first zero bytes give the width away. */
static const char *wide_encoding(const guint8 *bytes, size_t size) {
  if (size < 4)
    return NULL;
  if (bytes[0] == 0 && bytes[1] == 0)
    return "UTF-32BE";
  if (bytes[2] == 0 && bytes[3] == 0)
    return "UTF-32LE";
  if (bytes[0] == 0 || (bytes[0] == 0xfe && bytes[1] == 0xff))
    return "UTF-16BE";
  if (bytes[1] == 0 || (bytes[0] == 0xff && bytes[1] == 0xfe))
    return "UTF-16LE";
  return NULL;
}

static bool is_mostly_utf8(const char *text, size_t size) {
  size_t sequences = 0;
  size_t strays = 0;
  for (const char *at = text, *end = text + size; at < end;) {
    const char *valid_end = NULL;
    strays += !g_utf8_validate_len(at, end - at, &valid_end);
    for (; at < valid_end; at++)
      sequences += (guint8)*at >= 0xc0;
    at += at < end;
  }
  return strays <= STRAYS_PER_SEQUENCE * sequences;
}

/* Tolerates a last character that is cut off. */
static char *convert(const char *bytes, size_t size, const char *encoding) {
  gsize used = 0;
  gsize length = 0;
  g_autofree char *text = g_convert(bytes, (gssize)size, "UTF-8", encoding, &used, &length, NULL);
  return text && strlen(text) == length ? g_steal_pointer(&text) : NULL;
}

static char *decode_narrow(const char *bytes, size_t size) {
  if (memchr(bytes, 0, size))
    return NULL;
  char *text = is_mostly_utf8(bytes, size) ? NULL : convert(bytes, size, "WINDOWS-1252");
  return text ? text : g_utf8_make_valid(bytes, (gssize)size);
}

char *rs_text_decode(const void *bytes, size_t size) {
  if (size == 0)
    return g_strdup("");
  const char *encoding = wide_encoding(bytes, size);
  g_autofree char *text = encoding ? convert(bytes, size, encoding) : decode_narrow(bytes, size);
  if (!text)
    return NULL;
  if (g_str_has_suffix(text, "\x1a")) /* the end-of-file mark of DOS */
    text[strlen(text) - 1] = '\0';
  const char *start = text;
  while (g_str_has_prefix(start, BYTE_ORDER_MARK))
    start += strlen(BYTE_ORDER_MARK);
  return start == text ? g_steal_pointer(&text) : g_strdup(start);
}

/* Other code pages give long runs of accents, words of nothing else, or signs inside words. */
static bool is_plausible_western(const char *text) {
  int run = 0;
  bool has_plain_letter = false;
  for (const char *at = text; *at; at = g_utf8_next_char(at)) {
    gunichar letter = g_utf8_get_char(at);
    bool is_sign =
        letter > 0x7f && !g_unichar_isalpha(letter) && !g_utf8_strchr("’´–— ", -1, letter);
    run = letter > 0x7f ? run + 1 : 0;
    has_plain_letter |= g_ascii_isalpha(*at);
    if (run > MAX_ACCENTS_IN_A_ROW ||
        (is_sign && at > text && g_unichar_isalpha(g_utf8_get_char(g_utf8_prev_char(at))) &&
         g_unichar_isalpha(g_utf8_get_char(g_utf8_next_char(at)))))
      return false;
  }
  return has_plain_letter;
}

char *rs_text_decode_name(const void *bytes, size_t size) {
  if (size == 0)
    return NULL;
  size = strnlen(bytes, size);
  bool is_utf8 = g_utf8_validate_len(bytes, size, NULL);
  g_autofree char *name = convert(bytes, size, is_utf8 ? "UTF-8" : "WINDOWS-1252");
  if (!name || !(is_utf8 || is_plausible_western(name)))
    return NULL;
  for (char *at = name; *at; at++)
    if (g_ascii_iscntrl(*at))
      *at = ' ';
  return *g_strstrip(name) ? g_steal_pointer(&name) : NULL;
}
