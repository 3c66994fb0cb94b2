/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/io/xml.h"

static void indent(RsXml *self) {
  for (int i = 0; i < self->depth; i++)
    g_string_append_c(self->text, ' ');
}

static G_GNUC_PRINTF(2, 0) void append(RsXml *self, const char *format, va_list arguments) {
  if (!strstr(format, "%s")) {
    g_string_append_vprintf(self->text, format, arguments); /* numbers need no slow escaping */
    return;
  }
  g_autofree char *escaped = g_markup_vprintf_escaped(format, arguments);
  g_string_append(self->text, escaped);
}

void rs_xml_open(RsXml *self, const char *format, ...) {
  g_assert(self->depth < RS_XML_MAX_DEPTH);
  indent(self);
  g_string_append_c(self->text, '<');
  va_list arguments;
  va_start(arguments, format);
  append(self, format, arguments);
  va_end(arguments);
  g_string_append(self->text, ">\n");
  self->open[self->depth++] = format;
}

void rs_xml_close(RsXml *self) {
  const char *tag = self->open[--self->depth];
  indent(self);
  g_string_append_printf(self->text, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}

void rs_xml_close_or_drop(RsXml *self) {
  const char *last_line = self->text->str + self->text->len - 1;
  while (last_line > self->text->str && last_line[-1] != '\n')
    last_line--;
  if ((int)strspn(last_line, " ") >= self->depth) {
    rs_xml_close(self);
    return;
  }
  g_string_truncate(self->text, last_line - self->text->str);
  self->depth--;
}

void rs_xml_line(RsXml *self, const char *format, ...) {
  indent(self);
  va_list arguments;
  va_start(arguments, format);
  append(self, format, arguments);
  va_end(arguments);
  g_string_append_c(self->text, '\n');
}
