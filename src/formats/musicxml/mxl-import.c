/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Compressed MusicXML is a ZIP archive whose container.xml names the score. It is unpacked in
 * memory only. */
#include "formats/io/input.h"
#include "formats/io/xml-reader.h"
#include "formats/musicxml/musicxml-import.h"

#include <archive.h>
#include <archive_entry.h>
#include <glib/gi18n.h>

#define CONTAINER "META-INF/container.xml"
#define MAX_CONTAINER_BYTES (1 << 20)
#define MAX_ENTRIES 10000
#define UNPACKED_BYTES (64 << 10)

typedef struct archive Archive;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Archive, archive_read_free)

/* Opens the archive at the first entry whose name matches, or gives NULL. */
static Archive *open_at(GBytes *contents, const char *pattern) {
  g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW | G_REGEX_CASELESS, 0, NULL);
  g_autoptr(Archive) archive = archive_read_new();
  struct archive_entry *entry = NULL;
  archive_read_support_format_zip_seekable(archive);
  if (!regex || archive_read_open_memory(archive, g_bytes_get_data(contents, NULL),
                                         g_bytes_get_size(contents)) != ARCHIVE_OK)
    return NULL;
  for (int i = 0; i < MAX_ENTRIES; i++) {
    int status = archive_read_next_header(archive, &entry);
    if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
      break;
    /* A name that the locale cannot spell is most likely the score's. */
    const char *name = archive_entry_pathname(entry);
    if (g_regex_match(regex, name ? name : "score.xml", 0, NULL))
      return g_steal_pointer(&archive);
  }
  return NULL;
}

static bool holds(GBytes *contents, const char *pattern) {
  g_autoptr(Archive) archive = open_at(contents, pattern);
  return archive != NULL;
}

/* The size that the archive states is not trusted. */
static GBytes *unpack(Archive *archive, guint limit, GError **error) {
  g_autoptr(GByteArray) bytes = g_byte_array_new();
  g_autofree guint8 *block = g_malloc(UNPACKED_BYTES);
  la_ssize_t got = 0;
  while ((got = archive_read_data(archive, block, UNPACKED_BYTES)) > 0) {
    if (got > limit - bytes->len) {
      rs_reader_refuse(error, _("Unpacked, it is larger than the limit of %d MB."),
                       (int)(limit >> 20));
      return NULL;
    }
    g_byte_array_append(bytes, block, got);
  }
  if (got == 0)
    return g_byte_array_free_to_bytes(g_steal_pointer(&bytes));
  rs_reader_refuse(error, "%s", _("Its archive is damaged, or locked with a password."));
  return NULL;
}

static bool find_root_file(const RsXmlNode *node, void *data, GError **error) {
  char **pattern = data;
  if (!*pattern && rs_xml_is(node, "rootfile")) {
    g_autofree char *name = g_regex_escape_string(rs_xml_attribute(node, "full-path"), -1);
    *pattern = g_strconcat("^", name, "$", NULL);
  }
  return true;
}

static Archive *open_score(GBytes *contents) {
  g_autoptr(Archive) archive = open_at(contents, "^" CONTAINER "$");
  g_autoptr(GBytes) container = archive ? unpack(archive, MAX_CONTAINER_BYTES, NULL) : NULL;
  g_autofree char *pattern = NULL;
  if (container)
    rs_xml_read(container, 2, find_root_file, &pattern, NULL);
  Archive *score = pattern ? open_at(contents, pattern) : NULL;
  return score ? score : open_at(contents, "^(?!META-INF/|__MACOSX/).*\\.(music)?xml$");
}

static const char *name_other_kind(GBytes *contents) {
  if (holds(contents, "\\.gpif$"))
    return _("It is from Guitar Pro 6 or later. Export it from there as Guitar Pro 5 or MusicXML.");
  if (holds(contents, "\\.mscx$"))
    return _("It is MuseScore’s own file. Export it from there as MusicXML.");
  return NULL;
}

RsTake *rs_mxl_read(GBytes *contents, const RsImportOptions *options, RsImportReport *report,
                    GError **error) {
  const char *other_kind = name_other_kind(contents);
  g_autoptr(Archive) archive = other_kind ? NULL : open_score(contents);
  if (!archive) {
    rs_reader_refuse(error, "%s",
                     other_kind ? other_kind
                                : _("It is an archive that is cut off, or has no MusicXML in it."));
    return NULL;
  }
  g_autoptr(GBytes) score = unpack(archive, RS_MAX_NOTES_FILE_BYTES, error);
  return score ? rs_musicxml_read(score, options, report, error) : NULL;
}
