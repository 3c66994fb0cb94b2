/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Natural harmonics, whose pitch is not that of the fret where the string is touched. */
#pragma once

#include "music/instrument.h"
#include "music/note.h"

/* Semitones above the open string, or 0 where no node lies by the fret. */
int rs_harmonic_interval(int fret);

/* The fret at which the note sounds its pitch on its string, or -1. A harmonic stays at its fret if
 * that gives its pitch, and otherwise takes the easiest node that does. */
int rs_note_find_fret(const RsNote *note, const RsInstrument *instrument);

/* Makes a fretted note a harmonic. It keeps its pitch if some string has that harmonic, and else
 * its place if a node lies there; `place_first` tries them the other way round. False, with the
 * note unchanged, when neither can be. */
bool rs_note_make_harmonic(RsNote *note, const RsInstrument *instrument, bool place_first);
