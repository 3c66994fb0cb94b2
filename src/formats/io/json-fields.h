/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads typed, range-checked members from untrusted JSON. The first fault is kept and later reads
 * give their fallback, so that a caller checks once, at the end. */
#pragma once

#include <json-glib/json-glib.h>
#include <math.h>
#include <stdbool.h>

#define RS_JSON_MAX_DEPTH 32

/* As the fallback of a number, makes the member required. */
#define RS_JSON_REQUIRED NAN

typedef struct {
  JsonObject *object; /* NULL reads as an object without members */
  GError **fault;     /* never NULL */
} RsJsonFields;

/* Parses text whose top is an object. Returns NULL on failure. */
JsonNode *rs_json_parse(const char *text, GError **error);

/* Records that the member's value is wrong, unless there is a fault already. */
void rs_json_refuse(RsJsonFields self, const char *name);

/* A member that is missing or null gives the fallback. A NULL fallback makes text required, and
 * gives "" after a fault. */
double rs_json_number(RsJsonFields self, const char *name, double least, double most,
                      double fallback);
bool rs_json_boolean(RsJsonFields self, const char *name, bool fallback);
const char *rs_json_text(RsJsonFields self, const char *name, const char *fallback);
RsJsonFields rs_json_object(RsJsonFields self, const char *name);

/* Returns the length of an array of at most `most` items, and 0 when there is none. */
guint rs_json_array(RsJsonFields self, const char *name, guint most, JsonArray **array);

/* Items of the array called `name`. A NULL node is a fault. */
RsJsonFields rs_json_item_object(RsJsonFields self, const char *name, JsonNode *node);
double rs_json_item_number(RsJsonFields self, const char *name, JsonNode *node, double least,
                           double most);
