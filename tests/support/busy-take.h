/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Takes that give the engraver work: runs, triplets, chords, rests, ties and every technique. */
#pragma once

#include "music/take.h"

/* At 120 beats a minute in 4/4, with chord names. The same seed gives the same take. It has at
 * least `note_count` notes. */
RsTake *rs_busy_take_new(guint32 seed, RsInstrument instrument, guint note_count);

/* One note, from a beat of the default grid, for some beats. The pointer lasts until the next. */
RsNote *rs_take_play(RsTake *take, double beat, double beats, int string, int fret);
