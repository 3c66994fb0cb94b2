/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the beats and bars of a band from its drums. Tracks are proposed for the hits as they are
 * for notes. A reading of one is scored by how the kick and the snare fall in its bar, by the
 * changes of harmony at its bar lines, and by what the notes say of it. */
#pragma once

#include "music/take.h"
#include "transcribe/rhythm/drums.h"

/* `passage` has the notes that were heard in the drumming, if any. False, with the grid as it was,
 * when the hits keep no steady time. */
bool rs_drum_beats_find(const RsDrumming *drumming, const RsTake *passage, RsBeatGrid *grid);
