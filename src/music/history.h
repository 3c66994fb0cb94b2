/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Unlimited undo and redo of a take's music: its notes, ideas, chords and instrument.
 *
 * A step holds only the stretch of each list that differs, so correcting a note costs the same in
 * an hour's take as in a riff. Between steps the music must not change by other means. */
#pragma once

#include "music/take.h"

typedef enum {
  RS_PART_NOTES = 1 << 0,
  RS_PART_GRID = 1 << 1,    /* the beats, bars or feel of an idea */
  RS_PART_HARMONY = 1 << 2, /* chords or keys */
  RS_PART_INSTRUMENT = 1 << 3,
  RS_PART_IDEAS = 1 << 8, /* names or stars; or bounds, which come with GRID and HARMONY */
} RsPart;

typedef struct RsHistory RsHistory;

RsHistory *rs_history_new(void);
void rs_history_free(RsHistory *self);
void rs_history_clear(RsHistory *self);

/* Each returns the RsPart flags of what changed, or 0 when it did nothing. A new step ends the
 * chance to redo. */
unsigned rs_history_record(RsHistory *self, const RsTake *before, const RsTake *after);
unsigned rs_history_undo(RsHistory *self, RsTake *take);
unsigned rs_history_redo(RsHistory *self, RsTake *take);

guint rs_history_count_undo(const RsHistory *self);
guint rs_history_count_redo(const RsHistory *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsHistory, rs_history_free)
