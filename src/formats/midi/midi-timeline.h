/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Lays a score's bars out on the ticks of a MIDI file, with tempi that keep the recording's own
 * seconds, so that the file lines up with the sound as well as with the bars. The silence before
 * each idea is fitted into whole bars by a tempo of its own. A pickup takes a whole bar. */
#pragma once

#include "notation/score/score.h"

#define RS_MIDI_DIVISION 960 /* ticks a quarter note: half a millisecond at 120 */

typedef struct {
  const RsScore *score;
  gint64 *bar_ticks;    /* where each bar starts */
  gint64 earliest_tick; /* those before it stand for the beats of a first bar that lie before 0 s */
  GArray *tempo_map;    /* see tempo-map.h */
} RsMidiTimeline;

/* The score must outlive the result. */
RsMidiTimeline rs_midi_timeline_make(const RsTake *take, const RsScore *score);
void rs_midi_timeline_clear(RsMidiTimeline *self);

gint64 rs_midi_timeline_played_tick(const RsMidiTimeline *self, double seconds);

/* Where an event is written to start and to end, with the swing that the score asks for. */
gint64 rs_midi_timeline_event_start(const RsMidiTimeline *self, const RsScoreEvent *event);
gint64 rs_midi_timeline_event_end(const RsMidiTimeline *self, const RsScoreEvent *event);

/* A tempo as a file states it. */
guint32 rs_midi_quarter_microseconds(double seconds_per_tick);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RsMidiTimeline, rs_midi_timeline_clear)
