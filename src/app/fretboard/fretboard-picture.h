/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The neck as small pictures, each drawn again only when it changes, so that a software renderer
 * repaints no more than one string for a note. */
#pragma once

#include "app/fretboard/fretboard-marks.h"

/* Starts zeroed. A NULL node is out of date. */
typedef struct {
  GskRenderNode *board;
  GskRenderNode *strings[RS_MAX_STRINGS];
  GskRenderNode *names;
  GskRenderNode *marks; /* clear it when the selection, the pointer or the moves change */
  GskRenderNode *lights[RS_MAX_STRINGS];
  RsStringLight drawn[RS_MAX_STRINGS];
} RsFretboardPicture;

void rs_fretboard_picture_clear(RsFretboardPicture *self);
void rs_fretboard_picture_append(RsFretboardPicture *self, const RsFretboardScene *scene,
                                 GtkSnapshot *snapshot);
