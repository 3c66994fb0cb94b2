/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the engraver is asked for. All its lengths are in staff spaces, with y running down. */
#pragma once

#include "music/pitch.h"

/* Enough for a clef, six sharps, a time signature and the widest chord. */
#define RS_MIN_PAGE_WIDTH 40.0

typedef enum {
  RS_MEDIUM_PAPER,  /* with a title, and lines that are balanced over the whole piece */
  RS_MEDIUM_SCREEN, /* each line is filled in turn, so an edit moves nothing before it */
  RS_MEDIUM_LIVE,   /* the same, with room left on the last line for what is still to come */
} RsMedium;

typedef struct {
  RsMedium medium;
  double width;
  bool staff; /* one or both of these, or else neither for a chord chart */
  bool tablature;
  bool chord_degrees;
  RsNoteNames note_names;
} RsPageStyle;

/* A chord chart has names, diagrams and one staff of rhythm slashes. */
static inline bool rs_page_style_is_chart(const RsPageStyle *self) {
  return !self->staff && !self->tablature;
}

static inline bool rs_page_style_equal(const RsPageStyle *a, const RsPageStyle *b) {
  return a->medium == b->medium && a->width == b->width && a->staff == b->staff &&
         a->tablature == b->tablature && a->note_names == b->note_names &&
         a->chord_degrees == b->chord_degrees;
}
