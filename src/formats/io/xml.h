/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Writes indented XML. Formats are printf's, with every argument escaped; give them no floating
 * point, which follows the locale. */
#pragma once

#include <glib.h>

#define RS_XML_MAX_DEPTH 12

typedef struct {
  GString *text;
  int depth;
  const char *open[RS_XML_MAX_DEPTH];
} RsXml;

/* The format is a start tag without its brackets, and must last until the element is closed. */
void rs_xml_open(RsXml *self, const char *format, ...) G_GNUC_PRINTF(2, 3);
void rs_xml_close(RsXml *self);

/* Closes the element, or takes it back if nothing was put in it. */
void rs_xml_close_or_drop(RsXml *self);

/* Whole elements, on one line. */
void rs_xml_line(RsXml *self, const char *format, ...) G_GNUC_PRINTF(2, 3);
