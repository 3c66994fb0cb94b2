/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A score laid out as rows, one under another: the heading, chord diagrams and lines of music.
 *
 * It is made to follow a score that keeps changing. An update measures only the bars whose hashes
 * differ, and a row is engraved only when it is asked for; until then its height is an estimate.
 * A layout belongs to the thread that made it. */
#pragma once

#include "notation/engrave/system.h"

typedef struct RsLayout RsLayout;

typedef enum { RS_ROW_HEADING, RS_ROW_DIAGRAMS, RS_ROW_MUSIC } RsRowKind;

typedef struct {
  RsRowKind kind;
  int first, end; /* events, or diagrams */
  guint64 hash;   /* rows with the same hash look the same */
  double top;     /* multiples of half a space, with a margin round the ink */
  double height;
  double origin;      /* from the top to y = 0 of its drawing */
  bool measured;      /* its height is no longer an estimate */
  RsDrawing *drawing; /* NULL until it is engraved */
  RsSystem *system;   /* likewise, and for music only */
} RsRow;

/* How much work has been done, for tests and benchmarks. */
typedef struct {
  int bars_measured;
  int rows_engraved;
} RsLayoutCounts;

RsLayout *rs_layout_new(void);
void rs_layout_free(RsLayout *self);

/* Comes before all that follows. The score must stay as it is until the next update. */
void rs_layout_update(RsLayout *self, const RsScore *score, const RsPageStyle *style);

const RsEngraver *rs_layout_get_engraver(const RsLayout *self);
RsLayoutCounts rs_layout_get_counts(const RsLayout *self);
int rs_layout_row_count(const RsLayout *self);
double rs_layout_height(const RsLayout *self);

/* Rows last until the next update. Engraving one may move those under it. */
const RsRow *rs_layout_peek_row(const RsLayout *self, int index);
const RsRow *rs_layout_engrave_row(RsLayout *self, int index);

/* Frees the drawings of all rows but these. Their heights stay known. */
void rs_layout_keep_rows(RsLayout *self, int first, int end);

/* The nearest row, when there is none just there. */
int rs_layout_row_at(const RsLayout *self, double y);
int rs_layout_row_of_event(const RsLayout *self, int event);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsLayout, rs_layout_free)
