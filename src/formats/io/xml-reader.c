/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/io/xml-reader.h"

#include "formats/io/reader.h"
#include "formats/io/text-encoding.h"

#include <expat.h>
#include <glib/gi18n.h>

#define FED_BYTES (64 << 10)
#define MAX_TEXT_BYTES 1000
#define DECLARATION_BYTES 200

typedef struct {
  XML_Parser parser;
  int level;
  RsXmlFunc func;
  void *user_data;
  GError *fault;
  GHashTable *names;
  GString *text; /* since the last tag */
  RsXmlNode *open;
  int depth;
  int piece_elements;
  size_t unreported_bytes; /* fed since Expat last found a tag or text */
} Reader;

/* The depth of the recursion is within RS_XML_MAX_NESTING. */
static void free_nodes(RsXmlNode *node) { // NOLINT(misc-no-recursion)
  while (node) {
    RsXmlNode *next = node->next;
    free_nodes(node->children);
    g_strfreev(node->attributes);
    g_free(node->text);
    g_free(node);
    node = next;
  }
}

static const char *intern(Reader *self, const char *name) {
  char *known = g_hash_table_lookup(self->names, name);
  if (!known)
    g_hash_table_add(self->names, known = g_strdup(name));
  return known;
}

static void check_limits(Reader *self) {
  if (self->depth > RS_XML_MAX_NESTING)
    rs_reader_refuse(&self->fault, _("It is nested deeper than the limit of %d levels."),
                     RS_XML_MAX_NESTING);
  else if (self->piece_elements > RS_XML_MAX_PIECE_ELEMENTS)
    rs_reader_refuse(&self->fault, _("One element holds more than the limit of %d others."),
                     RS_XML_MAX_PIECE_ELEMENTS);
  else if (g_hash_table_size(self->names) > RS_XML_MAX_NAMES)
    rs_reader_refuse(&self->fault, _("It has more than the limit of %d kinds of tag."),
                     RS_XML_MAX_NAMES);
  if (self->fault)
    XML_StopParser(self->parser, XML_FALSE);
}

static void on_start(void *data, const char *name, const char **attributes) {
  Reader *self = data;
  if (self->fault)
    return;
  RsXmlNode *node = g_new0(RsXmlNode, 1);
  node->name = intern(self, name);
  node->attributes = *attributes ? g_strdupv((char **)attributes) : NULL;
  node->parent = self->open;
  for (; *attributes; attributes += 2)
    intern(self, *attributes);
  self->open = node;
  self->piece_elements = self->depth++ <= self->level ? 0 : self->piece_elements + 1;
  self->unreported_bytes = 0;
  g_string_truncate(self->text, 0);
  check_limits(self);
}

static void on_text(void *data, const char *text, int size) {
  Reader *self = data;
  self->unreported_bytes = 0;
  if (self->text->len < MAX_TEXT_BYTES)
    g_string_append_len(self->text, text, MIN(size, MAX_TEXT_BYTES));
}

/* Children are gathered last first. */
static void put_in_order(RsXmlNode *node) {
  RsXmlNode *rest = g_steal_pointer(&node->children);
  while (rest) {
    RsXmlNode *child = rest;
    rest = child->next;
    child->next = node->children;
    node->children = child;
  }
}

static void on_end(void *data, const char *name) {
  Reader *self = data;
  if (self->fault)
    return;
  RsXmlNode *node = self->open;
  if (!node->children && self->text->len > 0)
    node->text = g_strstrip(g_utf8_make_valid(self->text->str, -1));
  g_string_truncate(self->text, 0);
  put_in_order(node);
  self->open = node->parent;
  self->unreported_bytes = 0;
  if (--self->depth > self->level) {
    node->next = self->open->children;
    self->open->children = node;
    return;
  }
  if (!self->func(node, self->user_data, &self->fault))
    XML_StopParser(self->parser, XML_FALSE);
  free_nodes(node);
}

/* Entities and default attributes can swell a small file without limit. */
static void refuse_declaration(Reader *self) {
  if (!self->fault)
    rs_reader_refuse(&self->fault, "%s",
                     _("It declares XML entities or attributes of its own, which are not read."));
  XML_StopParser(self->parser, XML_FALSE);
}

static void on_entity(void *data, const char *name, int is_parameter, const char *value, int size,
                      const char *base, const char *system_id, const char *public_id,
                      const char *notation) {
  refuse_declaration(data);
}

static void on_attribute_list(void *data, const char *element, const char *name, const char *type,
                              const char *value, int required) {
  refuse_declaration(data);
}

/* A file that was saved again often keeps a declaration that is no longer true, so the declared
 * encoding counts only for bytes that are not Unicode. */
static char *decode(const char *bytes, size_t size) {
  g_autofree char *start = g_strndup(bytes, MIN(size, DECLARATION_BYTES));
  g_auto(GStrv) parts = g_regex_split_simple("^<\\?xml[^>]*encoding\\s*=\\s*[\"']((?!UTF)[\\w-]+)",
                                             start ? start : "", G_REGEX_RAW | G_REGEX_CASELESS, 0);
  char *text = g_strv_length(parts) > 1 && !g_utf8_validate_len(bytes, size, NULL)
                   ? g_convert(bytes, (gssize)size, "UTF-8", parts[1], NULL, NULL, NULL)
                   : NULL;
  return text ? text : rs_text_decode(bytes, size);
}

/* The newest Expat deprecates this call for a 64-bit one, which the oldest lacks. */
static unsigned long line_number(XML_Parser parser) {
  G_GNUC_BEGIN_IGNORE_DEPRECATIONS
  return XML_GetCurrentLineNumber(parser);
  G_GNUC_END_IGNORE_DEPRECATIONS
}

static void parse(Reader *self, const char *text) {
  size_t left = strlen(text);
  do {
    size_t size = MIN(left, FED_BYTES);
    left -= size;
    self->unreported_bytes += size;
    bool parsed = XML_Parse(self->parser, text, (int)size, left == 0) == XML_STATUS_OK;
    text += size;
    if (!self->fault && !parsed)
      rs_reader_refuse(&self->fault, _("Its XML is damaged or cut off on line %lu: %s."),
                       line_number(self->parser), XML_ErrorString(XML_GetErrorCode(self->parser)));
    if (!self->fault && self->unreported_bytes > RS_XML_MAX_TAG_BYTES)
      rs_reader_refuse(&self->fault, _("One tag is larger than the limit of %d MB."),
                       RS_XML_MAX_TAG_BYTES >> 20);
  } while (left > 0 && !self->fault);
}

bool rs_xml_read(GBytes *contents, int level, RsXmlFunc func, void *user_data, GError **error) {
  g_autofree char *text = decode(g_bytes_get_data(contents, NULL), g_bytes_get_size(contents));
  g_autoptr(GHashTable) names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GString) gathered = g_string_new(NULL);
  Reader self = {XML_ParserCreate("UTF-8"), level, func, user_data, NULL, names, gathered};
  XML_SetUserData(self.parser, &self);
  XML_SetParamEntityParsing(self.parser, XML_PARAM_ENTITY_PARSING_NEVER);
  XML_SetElementHandler(self.parser, on_start, on_end);
  XML_SetCharacterDataHandler(self.parser, on_text);
  XML_SetEntityDeclHandler(self.parser, on_entity);
  XML_SetAttlistDeclHandler(self.parser, on_attribute_list);
  parse(&self, text ? text + strspn(text, " \t\r\n") : "");
  XML_ParserFree(self.parser);
  while (self.open) {
    RsXmlNode *node = self.open;
    self.open = node->parent;
    free_nodes(node);
  }
  if (self.fault)
    g_propagate_error(error, self.fault);
  return self.fault == NULL;
}

bool rs_xml_is(const RsXmlNode *node, const char *name) {
  return node && g_str_equal(node->name, name);
}

static const RsXmlNode *find_from(const RsXmlNode *node, const char *name) {
  while (node && !rs_xml_is(node, name))
    node = node->next;
  return node;
}

const RsXmlNode *rs_xml_child(const RsXmlNode *node, const char *name) {
  return node ? find_from(node->children, name) : NULL;
}

const RsXmlNode *rs_xml_next(const RsXmlNode *node, const char *name) {
  return node ? find_from(node->next, name) : NULL;
}

const char *rs_xml_attribute(const RsXmlNode *node, const char *name) {
  for (char **pair = node ? node->attributes : NULL; pair && *pair; pair += 2)
    if (g_str_equal(pair[0], name))
      return pair[1];
  return "";
}

const char *rs_xml_text(const RsXmlNode *node) {
  return node && node->text ? node->text : "";
}

const char *rs_xml_child_text(const RsXmlNode *node, const char *name) {
  return rs_xml_text(rs_xml_child(node, name));
}

double rs_xml_number(const char *text, double least, double most, double fallback) {
  char *end = NULL;
  double value = g_ascii_strtod(text, &end);
  return end != text && value >= least && value <= most ? value : fallback;
}
