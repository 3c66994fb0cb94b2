/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads bends, releases and vibrato from the shape of a note's contour. */
#pragma once

#include "music/note.h"
#include "transcribe/techniques/contour.h"

/* Adds them to the note's techniques, with the bend's points, from the contour up to `end_seconds`.
 * A string that was bent before it was picked and then released is fretted below the pitch that
 * was heard: with `may_lower` the note gets that pitch, and without it no release. */
void rs_shape_read(const RsContour *contour, double end_seconds, bool may_lower, RsNote *note);
