/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/io/json-fields.h"

#include <glib/gi18n.h>

/* json-glib recurses without a limit, and takes comments and single quotes, which could hide
 * brackets from this count. Returns why the text is refused, or NULL. */
static char *check_outline(const char *text) {
  int depth = 0;
  guint line = 1;
  bool quoted = false;
  for (const char *at = text; *at; at++) {
    line += *at == '\n';
    if (quoted && *at == '\\' && at[1])
      at++;
    else if (*at == '"')
      quoted = !quoted;
    else if (quoted)
      continue;
    else if (*at == '[' || *at == '{')
      depth++;
    else if (*at == ']' || *at == '}')
      depth--;
    else if (!g_ascii_isalnum(*at) && !strchr(" \t\r\n,:.+-", *at))
      return g_strdup_printf(_("It is damaged on line %u."), line);
    if (depth > RS_JSON_MAX_DEPTH)
      return g_strdup_printf(_("It is nested deeper than the limit of %d levels."),
                             RS_JSON_MAX_DEPTH);
  }
  return depth > 0 || quoted ? g_strdup(_("It is damaged: its end is cut off.")) : NULL;
}

JsonNode *rs_json_parse(const char *text, GError **error) {
  g_autofree char *cause = check_outline(text);
  g_autoptr(JsonParser) parser = json_parser_new();
  g_autoptr(GError) fault = NULL;
  if (!cause && !json_parser_load_from_data(parser, text, -1, &fault)) {
    /* The parser may quote half of a character. */
    g_autofree char *detail = g_utf8_make_valid(fault->message, -1);
    cause = g_strdup_printf(_("It is damaged: %s"), g_strdelimit(detail, "\n", ' '));
  }
  JsonNode *root = cause ? NULL : json_parser_get_root(parser);
  if (root && JSON_NODE_HOLDS_OBJECT(root))
    return json_node_copy(root);
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                      cause ? cause : _("It is not a file of Riffscribe’s."));
  return NULL;
}

void rs_json_refuse(RsJsonFields self, const char *name) {
  if (!*self.fault)
    g_set_error(self.fault, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                _("It is damaged: “%s” is missing or has an impossible value."), name);
}

static JsonNode *member(RsJsonFields self, const char *name) {
  JsonNode *node = self.object && !*self.fault ? json_object_get_member(self.object, name) : NULL;
  return node && !JSON_NODE_HOLDS_NULL(node) ? node : NULL;
}

static bool holds(JsonNode *node, GType type) {
  return node && json_node_get_value_type(node) == type;
}

double rs_json_item_number(RsJsonFields self, const char *name, JsonNode *node, double least,
                           double most) {
  if (holds(node, G_TYPE_INT64) || holds(node, G_TYPE_DOUBLE)) {
    double value = json_node_get_double(node);
    if (value >= least && value <= most)
      return value;
  }
  rs_json_refuse(self, name);
  return least;
}

double rs_json_number(RsJsonFields self, const char *name, double least, double most,
                      double fallback) {
  JsonNode *node = member(self, name);
  return node || isnan(fallback) ? rs_json_item_number(self, name, node, least, most) : fallback;
}

bool rs_json_boolean(RsJsonFields self, const char *name, bool fallback) {
  JsonNode *node = member(self, name);
  if (holds(node, G_TYPE_BOOLEAN))
    return json_node_get_boolean(node);
  if (node)
    rs_json_refuse(self, name);
  return fallback;
}

const char *rs_json_text(RsJsonFields self, const char *name, const char *fallback) {
  JsonNode *node = member(self, name);
  if (holds(node, G_TYPE_STRING) && g_utf8_validate(json_node_get_string(node), -1, NULL))
    return json_node_get_string(node);
  if (node || !fallback)
    rs_json_refuse(self, name);
  return fallback ? fallback : "";
}

RsJsonFields rs_json_item_object(RsJsonFields self, const char *name, JsonNode *node) {
  if (node && JSON_NODE_HOLDS_OBJECT(node))
    return (RsJsonFields){json_node_get_object(node), self.fault};
  rs_json_refuse(self, name);
  return (RsJsonFields){NULL, self.fault};
}

RsJsonFields rs_json_object(RsJsonFields self, const char *name) {
  JsonNode *node = member(self, name);
  return node ? rs_json_item_object(self, name, node) : (RsJsonFields){NULL, self.fault};
}

guint rs_json_array(RsJsonFields self, const char *name, guint most, JsonArray **array) {
  JsonNode *node = member(self, name);
  if (!node)
    return 0;
  if (!JSON_NODE_HOLDS_ARRAY(node)) {
    rs_json_refuse(self, name);
    return 0;
  }
  *array = json_node_get_array(node);
  if (json_array_get_length(*array) <= most)
    return json_array_get_length(*array);
  g_set_error(self.fault, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
              _("“%s” has more than the limit of %u items."), name, most);
  return 0;
}
