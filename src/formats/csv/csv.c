/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/csv/csv.h"

#include "formats/io/table.h"
#include "formats/io/text-encoding.h"
#include "music/implied-instrument.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <math.h>

/* Room for a title and remarks above the header. */
#define MAX_ROWS_ABOVE_HEADER 100
/* Given to notes that end where they start. */
#define SHORTEST_NOTE_SECONDS 0.01
/* How much of a wrong value a message quotes. */
#define QUOTED_LETTERS 24

typedef enum { ONSET, OFFSET, PITCH, STRING, FRET, VELOCITY, TECHNIQUES, COLUMN_COUNT } Column;

static const char *const column_names[COLUMN_COUNT] = {"onset", "offset",   "pitch",     "string",
                                                       "fret",  "velocity", "techniques"};

static void append_seconds(GString *text, double seconds) {
  char number[G_ASCII_DTOSTR_BUF_SIZE];
  g_string_append(text, g_ascii_formatd(number, sizeof number, "%.4f", seconds));
}

bool rs_csv_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error) {
  g_autoptr(GString) text = g_string_new(NULL);
  for (int i = 0; i < COLUMN_COUNT; i++)
    g_string_append_printf(text, "%s%s", i ? "," : "", column_names[i]);
  g_string_append(text, options->known_at ? ",known_at\n" : "\n");
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    g_autofree char *techniques = rs_techniques_format(note->techniques);
    append_seconds(text, note->onset_seconds);
    g_string_append_c(text, ',');
    append_seconds(text, note->offset_seconds);
    if (note->string > 0)
      g_string_append_printf(text, ",%d,%d,%d", note->pitch, note->string, note->fret);
    else
      g_string_append_printf(text, ",%d,,", note->pitch);
    g_string_append_printf(text, ",%d,%s", note->velocity, techniques);
    if (options->known_at)
      append_seconds(g_string_append_c(text, ','), note->known_at_seconds);
    g_string_append_c(text, '\n');
  }
  return rs_output_write(output, text->str, text->len, error);
}

typedef struct {
  RsTable table;
  int columns[COLUMN_COUNT]; /* -1 for those that the file lacks */
  guint width;
  char decimal_mark; /* 0 until one is seen */
} Reader;

G_GNUC_PRINTF(3, 4)
static bool refuse(const Reader *self, GError **error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *cause = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA, _("On line %u, %s"), self->table.line,
              g_strdelimit(cause, "\r\n", ' '));
  return false;
}

static char *quotable(const char *value) {
  return g_utf8_substring(value, 0, MIN(g_utf8_strlen(value, -1), QUOTED_LETTERS));
}

static const char *field(const Reader *self, Column column) {
  return rs_table_field(&self->table, self->columns[column]);
}

/* A unit may follow the name: "Onset (s)". */
static bool is_heading(const char *text, const char *name) {
  size_t length = strlen(name);
  if (g_ascii_strncasecmp(text, name, length) != 0)
    return false;
  const char *rest = text + length + strspn(text + length, " ");
  return *rest == '\0' || *rest == '(' || *rest == '[';
}

/* Returns how many of the three required columns the row names. */
static int read_headings(Reader *self, int *repeated) {
  *repeated = -1;
  for (int column = 0; column < COLUMN_COUNT; column++) {
    self->columns[column] = -1;
    for (int i = 0; i < (int)self->table.fields->len; i++) {
      if (!is_heading(rs_table_field(&self->table, i), column_names[column]))
        continue;
      if (self->columns[column] >= 0)
        *repeated = column;
      self->columns[column] = i;
    }
  }
  self->width = self->table.fields->len;
  return (self->columns[ONSET] >= 0) + (self->columns[OFFSET] >= 0) + (self->columns[PITCH] >= 0);
}

static bool find_header(Reader *self, const char *text, GError **error) {
  for (const char *delimiter = ",;\t|"; *delimiter; delimiter++) {
    rs_table_clear(&self->table);
    rs_table_init(&self->table, text, *delimiter);
    for (int row = 0; row <= MAX_ROWS_ABOVE_HEADER && rs_table_next_row(&self->table); row++) {
      int repeated = -1;
      int found = read_headings(self, &repeated);
      if (found == 3 && repeated >= 0)
        return refuse(self, error, _("two columns are named “%s”."), column_names[repeated]);
      if (found == 3)
        return true;
      for (int column = ONSET; found == 2 && column <= PITCH; column++)
        if (self->columns[column] < 0)
          return refuse(self, error, _("the header has no “%s” column."), column_names[column]);
    }
  }
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_SUPPORTED,
                      _("No line names the columns onset, offset and pitch."));
  return false;
}

/* The last point or comma is the decimal mark. The other, before it, groups thousands. */
static bool parse_number(const char *text, double *value, char *mark) {
  const char *point = strrchr(text, '.');
  const char *comma = strrchr(text, ',');
  const char *last = !point || (comma && comma > point) ? comma : point;
  *mark = last ? *last : '\0';
  g_autoptr(GString) plain = g_string_new(NULL);
  for (const char *at = text; *at; at++) {
    if (!strchr("0123456789+-eE.,", *at))
      return false;
    if (*at == *mark)
      g_string_append_c(plain, '.');
    else if (*at != '.' && *at != ',')
      g_string_append_c(plain, *at);
  }
  char *end = NULL;
  *value = g_ascii_strtod(plain->str, &end);
  return plain->len > 0 && *end == '\0';
}

static bool read_number(Reader *self, Column column, double least, double most, double *value,
                        GError **error) {
  const char *text = field(self, column);
  const char *name = column_names[column];
  g_autofree char *quote = quotable(text);
  char mark = '\0';
  if (!*text)
    return refuse(self, error, _("the column “%s” is empty."), name);
  if (!parse_number(text, value, &mark))
    return refuse(self, error, _("“%s” in the column “%s” is not a number."), quote, name);
  if (mark && self->decimal_mark && mark != self->decimal_mark)
    return refuse(self, error, _("“%s” has another decimal mark than the numbers before it."),
                  quote);
  if (mark)
    self->decimal_mark = mark;
  if (*value < least || *value > most)
    return refuse(self, error, _("“%s” in the column “%s” is not from %d to %d."), quote, name,
                  (int)least, (int)most);
  return true;
}

/* Leaves `value` alone when an optional column is empty. */
static bool read_integer(Reader *self, Column column, int most, int *value, GError **error) {
  double number = 0;
  if (column != PITCH && !*field(self, column))
    return true;
  if (!read_number(self, column, 0, most, &number, error))
    return false;
  *value = (int)lround(number);
  return true;
}

static bool read_techniques(Reader *self, unsigned *techniques, GError **error) {
  /* This form has a plain space in place of each no-break one. */
  g_autofree char *text = g_utf8_normalize(field(self, TECHNIQUES), -1, G_NORMALIZE_NFKC);
  g_auto(GStrv) words = g_strsplit_set(text, " ,;\t\r\n", -1);
  for (char **word = words; *word; word++) {
    unsigned technique = rs_technique_parse(*word);
    if (**word && !technique) {
      g_autofree char *quote = quotable(*word);
      g_autofree char *known = rs_techniques_format(~0U);
      return refuse(self, error, _("“%s” is not one of the techniques: %s."), quote, known);
    }
    *techniques |= technique;
  }
  return true;
}

static bool read_note(Reader *self, RsNote *note, GError **error) {
  if (self->table.open_quote)
    return refuse(self, error, _("a quotation mark is never closed."));
  for (guint i = self->width; i < self->table.fields->len; i++)
    if (*rs_table_field(&self->table, (int)i))
      return refuse(self, error, _("there are more values than the header has columns."));

  *note = rs_note_make(0, 0, 0);
  note->fret = -1;
  if (!read_number(self, ONSET, 0, RS_MAX_TAKE_SECONDS, &note->onset_seconds, error) ||
      !read_number(self, OFFSET, 0, RS_MAX_TAKE_SECONDS, &note->offset_seconds, error) ||
      !(rs_pitch_parse(field(self, PITCH), &note->pitch) ||
        read_integer(self, PITCH, RS_MAX_PITCH, &note->pitch, error)) ||
      !read_integer(self, STRING, RS_MAX_STRINGS, &note->string, error) ||
      !read_integer(self, FRET, RS_MAX_FRETS, &note->fret, error) ||
      !read_integer(self, VELOCITY, 127, &note->velocity, error) ||
      !read_techniques(self, &note->techniques, error))
    return false;
  if (note->offset_seconds < note->onset_seconds)
    return refuse(self, error, _("the offset comes before the onset."));
  if (note->offset_seconds == note->onset_seconds)
    note->offset_seconds += SHORTEST_NOTE_SECONDS;
  note->velocity = MAX(note->velocity, 1);
  return true;
}

static bool read_notes(Reader *self, GArray *notes, GError **error) {
  while (rs_table_next_row(&self->table)) {
    RsNote note;
    /* With the space, as a spreadsheet's #REF! is no remark. */
    if (g_str_has_prefix(rs_table_field(&self->table, 0), "# ") && self->columns[ONSET] == 0)
      continue;
    if (notes->len == RS_MAX_TAKE_NOTES)
      return refuse(self, error, _("the limit of %d notes is passed."), RS_MAX_TAKE_NOTES);
    if (!read_note(self, &note, error))
      return false;
    g_array_append_val(notes, note);
  }
  return true;
}

RsTake *rs_csv_read(GBytes *contents, const RsImportOptions *options, RsImportReport *report,
                    GError **error) {
  g_autofree char *text =
      rs_text_decode(g_bytes_get_data(contents, NULL), g_bytes_get_size(contents));
  g_autoptr(RsTake) take = rs_take_new();
  Reader reader = {0};
  bool read =
      find_header(&reader, text ? text : "", error) && read_notes(&reader, take->notes, error);
  rs_table_clear(&reader.table);
  if (!read)
    return NULL;
  rs_take_sort_notes(take);
  take->instrument =
      options->instrument ? *options->instrument : rs_instrument_implied(take->notes);
  return g_steal_pointer(&take);
}
