/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads what a Guitar Pro track plays in a bar: its beats, notes and effects. */
#pragma once

#include "formats/gp5/gp-cursor.h"
#include "formats/sheet/sheet.h"

#define RS_GP_STRINGS 7

typedef struct {
  RsSheetTrack *written;
  RsInstrument tuning; /* with any number of strings, also on a track that is no guitar's */
  bool drums;
  RsNote last[RS_GP_STRINGS]; /* on each string, for ties, whose own fret means nothing */
} RsGpTrack;

/* Reads each voice of the bar into the sheet. Stops when the cursor fails or the sheet is full. */
void rs_gp_read_bar(RsGpCursor *cursor, RsSheet *sheet, RsGpTrack *track, int bar);
