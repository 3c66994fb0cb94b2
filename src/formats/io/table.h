/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Rows of delimited text, as spreadsheets and editors save them. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
  const char *next;
  char delimiter;
  guint line;        /* where the current row starts, from 1 */
  guint next_line;   /* where the next one does */
  bool open_quote;   /* the current row has a quote that never closes */
  GPtrArray *fields; /* of the current row: unquoted and trimmed */
} RsTable;

/* Borrows the text. */
void rs_table_init(RsTable *self, const char *text, char delimiter);
void rs_table_clear(RsTable *self);

/* Moves to the next row that has anything in it. False at the end. */
bool rs_table_next_row(RsTable *self);

/* "" for a column that the row does not have. */
const char *rs_table_field(const RsTable *self, int column);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RsTable, rs_table_clear)
