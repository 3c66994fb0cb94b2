/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A take engraved on sheets of paper. Lengths are in staff spaces, so the caller's scale decides
 * how large the music comes out. */
#pragma once

#include "notation/engrave/layout.h"

/* 1.65 mm: a staff of 6.6 mm, as in guitar books. */
#define RS_POINTS_PER_SPACE (1.65 * 72 / 25.4)

/* The least sheet that holds any line of music within its margins. */
#define RS_MIN_SHEET_WIDTH 80.0
#define RS_MIN_SHEET_HEIGHT 120.0

typedef struct RsPagination RsPagination;

/* `style` says what to show; its width and medium are set here. */
RsPagination *rs_pagination_new(const RsTake *take, RsPageStyle style, double sheet_width,
                                double sheet_height);
void rs_pagination_free(RsPagination *self);

/* Puts everything on one sheet that is just tall enough, unless that is taller than `limit`. */
void rs_pagination_join(RsPagination *self, double limit);

int rs_pagination_page_count(const RsPagination *self);
double rs_pagination_sheet_height(const RsPagination *self);

/* In black, leaving the paper as it is. Pages count from 0. */
void rs_pagination_paint(RsPagination *self, int page, cairo_t *cr);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsPagination, rs_pagination_free)
