/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Takes that give the engraver work: runs, triplets, chords, rests, ties and every technique. */
#pragma once

#include "music/take.h"

/* At 120 beats a minute in 4/4, with chord names. The same seed gives the same take. It has at
 * least `note_count` notes. */
RsTake *rs_busy_take_new(guint32 seed, RsInstrument instrument, guint note_count);

/* Divides a take into ideas of about `seconds` each, with chance keys, tempi, metres, odd bars,
 * pickups, names and stars. Some are free. */
void rs_take_divide_at_random(RsTake *take, guint32 seed, double seconds);

/* One note, from a beat of the default grid, for some beats. The pointer lasts until the next. */
RsNote *rs_take_play(RsTake *take, double beat, double beats, int string, int fret);

/* The same between two times. */
RsNote *rs_take_play_at(RsTake *take, double onset, double offset, int string, int fret);

/* Checks the values of the take's score: r for a rest, . for a dot, t in a triplet, ~ for a tie, |
 * for a bar line and || between ideas. (transfer full) */
void rs_assert_written(RsTake *take, const char *expected);
