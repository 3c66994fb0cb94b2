/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads XML with Expat, a piece at a time, so that memory does not grow with the document. No DTD
 * or other external entity is loaded, and a document that declares entities is refused. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define RS_XML_MAX_NESTING 64
#define RS_XML_MAX_PIECE_ELEMENTS 200000
#define RS_XML_MAX_TAG_BYTES (1 << 20) /* of one tag or comment */
#define RS_XML_MAX_NAMES 4000          /* different ones, of elements and attributes */

typedef struct RsXmlNode RsXmlNode;

struct RsXmlNode {
  const char *name;
  char **attributes; /* names and values by turns, or NULL */
  char *text;        /* trimmed, and cut after 1000 bytes or so; NULL when there is none */
  RsXmlNode *parent;
  RsXmlNode *children;
  RsXmlNode *next;
};

/* The node lasts only for the call. Returning false ends the reading. */
typedef bool (*RsXmlFunc)(const RsXmlNode *node, void *user_data, GError **error);

/* Hands over each element at `level` with all that is in it, as it closes; the root is at level 0.
 * The elements above that level are handed over too, without their children. */
bool rs_xml_read(GBytes *contents, int level, RsXmlFunc func, void *user_data, GError **error);

/* All of these take a NULL node, as one that has nothing. */

bool rs_xml_is(const RsXmlNode *node, const char *name);

/* The first child, or the next sibling, of that name; or NULL. */
const RsXmlNode *rs_xml_child(const RsXmlNode *node, const char *name);
const RsXmlNode *rs_xml_next(const RsXmlNode *node, const char *name);

/* "" when there is none. */
const char *rs_xml_attribute(const RsXmlNode *node, const char *name);
const char *rs_xml_text(const RsXmlNode *node);
const char *rs_xml_child_text(const RsXmlNode *node, const char *name);

/* `fallback` for text that is not a number within the limits. */
double rs_xml_number(const char *text, double least, double most, double fallback);
