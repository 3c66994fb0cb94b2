/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/io/table.h"

/* Those of the widest spreadsheet. What follows stays in the last field. */
#define MAX_COLUMNS 16384

void rs_table_init(RsTable *self, const char *text, char delimiter) {
  *self = (RsTable){.next = text,
                    .delimiter = delimiter,
                    .next_line = 1,
                    .fields = g_ptr_array_new_with_free_func(g_free)};
}

void rs_table_clear(RsTable *self) {
  g_clear_pointer(&self->fields, g_ptr_array_unref);
}

static bool is_blank(const char *at) {
  gunichar letter = g_utf8_get_char(at);
  return g_unichar_isspace(letter) || g_unichar_iszerowidth(letter);
}

static char *trimmed(const GString *field) {
  const char *start = field->str;
  const char *end = start + field->len;
  while (start < end && is_blank(start))
    start = g_utf8_next_char(start);
  while (end > start && is_blank(g_utf8_prev_char(end)))
    end = g_utf8_prev_char(end);
  return g_strndup(start, end - start);
}

static bool ends_line(const char *at) {
  return at[0] == '\n' || (at[0] == '\r' && at[1] != '\n');
}

static void read_row(RsTable *self) {
  g_autoptr(GString) field = g_string_new(NULL);
  bool quoted = false;
  bool begun = false;
  g_ptr_array_set_size(self->fields, 0);
  self->line = self->next_line;
  while (*self->next) {
    bool line_end = ends_line(self->next);
    char letter = *self->next++;
    self->next_line += line_end;
    if (letter == '"' && quoted && *self->next == '"') {
      g_string_append_c(field, *self->next++);
    } else if (letter == '"' && (quoted || !begun)) {
      quoted = !quoted;
      begun = true;
    } else if (line_end && !quoted) {
      break;
    } else if (letter == self->delimiter && !quoted && self->fields->len < MAX_COLUMNS) {
      g_ptr_array_add(self->fields, trimmed(field));
      g_string_truncate(field, 0);
      begun = false;
    } else {
      g_string_append_c(field, letter);
      begun = begun || !g_ascii_isspace(letter);
    }
  }
  g_ptr_array_add(self->fields, trimmed(field));
  self->open_quote = quoted;
}

bool rs_table_next_row(RsTable *self) {
  while (*self->next) {
    read_row(self);
    for (guint i = 0; i < self->fields->len; i++)
      if (*rs_table_field(self, (int)i))
        return true;
  }
  return false;
}

const char *rs_table_field(const RsTable *self, int column) {
  return column >= 0 && (guint)column < self->fields->len ? self->fields->pdata[column] : "";
}
