/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One search for the beats of a stretch of playing that has no long pause in it. */
#pragma once

#include "transcribe/rhythm/readings.h"

typedef struct {
  const RsRhythmModel *model;
  RsBeatHints hints;
  RsPlaying playing;
  GArray *tracks;        /* RsTrack; NULL when there are too few notes to go by */
  GArray *readings;      /* RsReading */
  const RsReading *best; /* NULL when there is none */
} RsBeatSearch;

/* Searches all the notes of the take. */
void rs_beat_search_init(RsBeatSearch *self, const RsRhythmModel *model, const RsTake *take,
                         const RsBeatHints *hints);
void rs_beat_search_clear(RsBeatSearch *self);

/* Whether the playing has no pulse to write bars for. */
bool rs_beat_search_is_free(const RsBeatSearch *self);

/* The probability that the tempo is about this one. */
double rs_beat_search_belief(const RsBeatSearch *self, double tempo);

/* The time of a bar line of the best reading, which exists: the first at or after a time. */
double rs_beat_search_bar_line(const RsBeatSearch *self, double seconds);

/* The probability that the best reading has the right bar lines. */
double rs_beat_search_certainty(const RsBeatSearch *self);

/* Sets the grid's beats and metres to the best reading, or else to even ones from the first note.
 */
void rs_beat_search_lay(const RsBeatSearch *self, RsBeatGrid *grid);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RsBeatSearch, rs_beat_search_clear)
