/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/pages/page-stamp.h"

#include <glib/gstdio.h>

#define PNG_END_SIZE 12         /* the IEND chunk, which stays last */
#define LARGEST_PAGE (64 << 20) /* bytes; a larger file is not read */

/* The CRC-32 that ends a PNG chunk. */
static guint32 chunk_crc(const guint8 *bytes, size_t size) {
  guint32 crc = G_MAXUINT32;
  for (size_t i = 0; i < size; i++) {
    crc ^= bytes[i];
    for (int bit = 0; bit < 8; bit++)
      crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}

static void append_big_endian(GString *bytes, guint32 value) {
  value = GUINT32_TO_BE(value);
  g_string_append_len(bytes, (const char *)&value, sizeof value);
}

/* All that follows `body` in a stamped file. Its length depends only on the kind. */
static GString *make_ending(RsPageKind kind, const char *path, const void *body, size_t size) {
  g_autofree char *name = g_path_get_basename(path);
  g_autofree char *digest =
      g_compute_hmac_for_data(G_CHECKSUM_SHA256, (const guchar *)name, strlen(name), body, size);
  GString *ending = g_string_new(NULL);
  if (kind == RS_PAGE_SVG) {
    g_string_printf(ending, "<!-- Riffscribe %s -->\n", digest);
    return ending;
  }
  static const char keyword[] = "Riffscribe";
  append_big_endian(ending, sizeof keyword + strlen(digest));
  g_string_append(ending, "tEXt");
  g_string_append_len(ending, keyword, sizeof keyword);
  g_string_append(ending, digest);
  append_big_endian(ending, chunk_crc((const guint8 *)ending->str + 4, ending->len - 4));
  return g_string_append_len(ending, "\0\0\0\0IEND\xae\x42\x60\x82", PNG_END_SIZE);
}

void rs_page_stamp(GByteArray *page, RsPageKind kind, const char *path) {
  if (kind == RS_PAGE_PNG)
    g_byte_array_set_size(page, page->len - PNG_END_SIZE);
  g_autoptr(GString) ending = make_ending(kind, path, page->data, page->len);
  g_byte_array_append(page, (const guint8 *)ending->str, ending->len);
}

bool rs_page_is_stamped(RsPageKind kind, const char *path) {
  g_autoptr(GString) sample = make_ending(kind, path, "", 0);
  g_autofree char *contents = NULL;
  gsize size = 0;
  GStatBuf status;
  if (g_lstat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size > LARGEST_PAGE ||
      !g_file_get_contents(path, &contents, &size, NULL) || size < sample->len)
    return false;
  size -= sample->len;
  g_autoptr(GString) ending = make_ending(kind, path, contents, size);
  return memcmp(contents + size, ending->str, ending->len) == 0;
}
