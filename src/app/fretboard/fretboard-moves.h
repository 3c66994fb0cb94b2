/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the notes that a correction moved to another string without being asked to. */
#pragma once

#include "app/model/document.h"

/* More than this many could not be told apart on the neck. */
#define RS_MOST_MOVES 12

typedef struct {
  int from_string;
  int from_fret;
  int string;
  int fret;
} RsMove;

typedef struct {
  RsMove moves[RS_MOST_MOVES];
  int count;
} RsMoves;

/* `before` is a copy of the RsNotes from before the edit. Selected notes are left out, and so are
 * repeats of a move. */
RsMoves rs_moves_find(const GArray *before, RsDocument *document);
