/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the parts of the score view share: score-view.c has its properties, score-view-scroll.c
 * decides what is in sight, score-view-paint.c draws that, and score-view-input.c takes clicks. */
#pragma once

#include "app/score/score-source.h"
#include "app/score/score-view.h"
#include "notation/engrave/locate.h"

#include <adwaita.h>

typedef enum { RS_REVEAL_NOTHING, RS_REVEAL_CURSOR, RS_REVEAL_CARET } RsReveal;

struct _RsScoreView {
  GtkWidget parent_instance;
  RsDocument *document;
  bool show_score, show_tablature, chord_chart, solfege, chord_degrees;
  double zoom;
  GtkAdjustment *hadjustment, *vadjustment;
  GtkScrollablePolicy hscroll_policy, vscroll_policy;

  RsScoreSource *source;
  const RsScore *score; /* NULL until the view has been laid out */
  RsLayout *layout;
  double space; /* pixels to a staff space */
  double left;  /* the pixel where the staves start */

  /* Scrolling. */
  double top;             /* the y of the layout at the top of the view */
  int first_row, end_row; /* in sight */
  double anchor_seconds;  /* a time on the top row, which stays there when lines break anew */
  double anchor_offset;   /* from that row's top to `top`; NAN when the row is not music */
  RsReveal reveal;        /* to be brought into sight by the next allocation */
  int followed_row;
  double followed_bottom;
  AdwAnimation *glide;
  guint configure_idle;
  bool configuring; /* the adjustment is being set from here */

  /* Painting. */
  GArray *tiles;
  double loop_start, loop_end; /* equal when there is no loop */
  double cursor_x;             /* as last drawn, in pixels; NAN when out of sight */

  /* Input. */
  RsPoint pointer; /* while dragging, in pixels */
  bool dragging;
  int dragged_event;
  guint autoscroll;
  double pinch_zoom; /* when two fingers came down */
  GtkWidget *chord_popover;
};

void rs_score_view_init_scrolling(RsScoreView *self);
void rs_score_view_stop_gliding(RsScoreView *self);
void rs_score_view_set_vadjustment(RsScoreView *self, GtkAdjustment *adjustment);

/* Brings the score, the layout and the adjustments up to date. */
void rs_score_view_lay_out(RsScoreView *self, int width);

/* Asks for a frame only if the cursor would be drawn elsewhere. */
void rs_score_view_follow_cursor(RsScoreView *self);
void rs_score_view_reveal(RsScoreView *self, RsReveal what);

void rs_score_view_init_painting(RsScoreView *self);
void rs_score_view_snapshot(GtkWidget *widget, GtkSnapshot *snapshot);

/* The cursor's line in pixels. False when it is not in sight. */
bool rs_score_view_cursor_rect(RsScoreView *self, graphene_rect_t *rect);

/* From the layout to pixels. */
graphene_rect_t rs_score_view_rect(const RsScoreView *self, RsBox box);

void rs_score_view_init_input(RsScoreView *self);
