/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/musicxml/musicxml-import.h"

#include "formats/musicxml/musicxml-part.h"
#include "formats/sheet/sections.h"

#include <glib/gi18n.h>
#include <math.h>

#define MEASURE_LEVEL 2
#define DRUM_CHANNEL 10
/* Tuplets in coarse divisions leave a bar a little short or long. */
#define ROUNDING_QUARTERS 0.1
#define LONGEST_BAR_QUARTERS (4.0 * RS_MAX_METER_NUMERATOR)

typedef enum { NO_TITLE, CREDIT_TITLE, MOVEMENT_TITLE, WORK_TITLE } TitleRank;

typedef struct {
  RsSheet *sheet;
  GHashTable *parts; /* RsMusicxmlPart, by id */
  TitleRank title_rank;
  bool ours;
} Reader;

static void free_part(void *data) {
  RsMusicxmlPart *part = data;
  g_array_unref(part->line_ends);
  g_array_unref(part->notes);
  g_free(part);
}

static RsMusicxmlPart *find_part(Reader *self, const char *id) {
  RsMusicxmlPart *part = g_hash_table_lookup(self->parts, id);
  if (part)
    return part;
  part = g_new(RsMusicxmlPart, 1);
  *part = (RsMusicxmlPart){self->sheet,
                           rs_sheet_add_track(self->sheet),
                           self->ours,
                           .divisions = 1,
                           .velocity = RS_DEFAULT_VELOCITY,
                           .line_ends = g_array_new(FALSE, FALSE, sizeof(RsMusicxmlLineEnd)),
                           .notes = g_array_new(FALSE, FALSE, sizeof(RsMusicxmlNote))};
  g_hash_table_insert(self->parts, g_strdup(id), part);
  return part;
}

static void read_part_heading(Reader *self, const RsXmlNode *node) {
  RsMusicxmlPart *part = find_part(self, rs_xml_attribute(node, "id"));
  RsTrack *track = &part->track->track;
  const RsXmlNode *midi = rs_xml_child(node, "midi-instrument");
  const char *name = rs_xml_child_text(node, "part-name");
  if (!*name)
    name = rs_xml_child_text(rs_xml_child(node, "score-instrument"), "instrument-name");
  if (*name && !track->name)
    track->name = g_strdup(name);
  track->program = (int)rs_musicxml_value(midi, "midi-program", 1, 128, RS_NO_PROGRAM + 1) - 1;
  part->drums = rs_musicxml_value(midi, "midi-channel", 1, 16, 0) == DRUM_CHANNEL &&
                (track->program <= 0 || rs_xml_child(midi, "midi-unpitched"));
}

static void read_element(RsMusicxmlPart *part, const RsXmlNode *node) {
  static const struct {
    const char *name;
    void (*read)(RsMusicxmlPart *part, const RsXmlNode *node);
  } readers[] = {
      {"note", rs_musicxml_read_note},           {"attributes", rs_musicxml_read_attributes},
      {"direction", rs_musicxml_read_direction}, {"sound", rs_musicxml_read_sound},
      {"barline", rs_musicxml_read_barline},     {"harmony", rs_musicxml_read_harmony},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(readers); i++)
    if (rs_xml_is(node, readers[i].name))
      readers[i].read(part, node);
  if (rs_xml_is(node, "backup"))
    part->place.quarters -= rs_musicxml_duration(part, node);
  else if (rs_xml_is(node, "forward"))
    part->place.quarters += rs_musicxml_duration(part, node);
  part->place.quarters = CLAMP(part->place.quarters, 0, LONGEST_BAR_QUARTERS);
}

/* A bar is as long as the fullest part has it. */
static void read_measure(RsMusicxmlPart *part, const RsXmlNode *measure) {
  part->leads = part->place.bar == (int)part->sheet->bars->len;
  RsSheetBar *bar = part->leads ? rs_sheet_add_bar(part->sheet) : rs_musicxml_bar(part);
  bar->endings |= part->endings;
  double length = 0;
  for (const RsXmlNode *node = measure->children; node; node = node->next) {
    read_element(part, node);
    length = fmax(length, part->place.quarters);
  }
  double full = rs_bar_quarters(bar->meter);
  bar->quarters = fmax(bar->quarters, fabs(length - full) < ROUNDING_QUARTERS ? full : length);
  rs_musicxml_close_notes(part);
  part->place = (RsSheetPlace){part->place.bar + 1, 0};
}

static void offer_title(Reader *self, const RsXmlNode *node, TitleRank rank) {
  if (rank <= self->title_rank || !*rs_xml_text(node))
    return;
  g_free(self->sheet->title);
  self->sheet->title = g_strdup(node->text);
  self->title_rank = rank;
}

static bool check_root(const RsXmlNode *node, GError **error) {
  while (node->parent)
    node = node->parent;
  return rs_xml_is(node, "score-partwise") || rs_xml_is(node, "score-timewise") ||
         rs_reader_refuse(error, "%s",
                          rs_xml_is(node, "museScore")
                              ? _("It is MuseScore’s own file. Export it from there as MusicXML.")
                              : _("It is XML, but not a MusicXML score."));
}

static bool read_piece(const RsXmlNode *node, void *data, GError **error) {
  Reader *self = data;
  if (!check_root(node, error))
    return false;
  if (rs_xml_is(node, "measure") && rs_xml_is(node->parent, "part"))
    read_measure(find_part(self, rs_xml_attribute(node->parent, "id")), node);
  else if (rs_xml_is(node, "part") && rs_xml_is(node->parent, "measure"))
    read_measure(find_part(self, rs_xml_attribute(node, "id")), node);
  else if (rs_xml_is(node, "score-part"))
    read_part_heading(self, node);
  else if (rs_xml_is(node, "encoding"))
    self->ours = g_str_has_prefix(rs_xml_child_text(node, "software"), "Riffscribe");
  else if (rs_xml_is(node, "work-title"))
    offer_title(self, node, WORK_TITLE);
  else if (rs_xml_is(node, "movement-title"))
    offer_title(self, node, MOVEMENT_TITLE);
  else if (rs_xml_is(node, "credit-words") &&
           g_str_equal(rs_xml_attribute(node, "justify"), "center") &&
           g_str_equal(rs_xml_attribute(node, "valign"), "top"))
    offer_title(self, node, CREDIT_TITLE);
  return rs_sheet_check_size(self->sheet, error);
}

RsTake *rs_musicxml_read(GBytes *contents, const RsImportOptions *options, RsImportReport *report,
                         GError **error) {
  g_autoptr(RsSheet) sheet = rs_sheet_new();
  g_autoptr(GHashTable) parts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_part);
  Reader reader = {sheet, parts};
  if (!rs_xml_read(contents, MEASURE_LEVEL, read_piece, &reader, error))
    return NULL;
  return rs_sheet_play(sheet, options, report, error);
}
