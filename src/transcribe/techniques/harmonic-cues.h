/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Measures what tells a natural harmonic from a fretted note of the same pitch: few partials that
 * are stretched as a thick string's are, a steady pitch, a long ring, and the open string's other
 * partials, which leak past the finger. */
#pragma once

#include "dsp/signal.h"
#include "music/instrument.h"
#include "music/note.h"

#define RS_HARMONIC_CUES 53

/* A note, and a string that has a harmonic at its pitch. Or the note is the open string, which the
 * detector may hear in place of a harmonic. */
typedef struct {
  guint note; /* its index */
  int string;
  int partial; /* of the open string */
  int pitch;   /* of that partial */
  float cues[RS_HARMONIC_CUES];
} RsHarmonicCandidate;

/* The RsHarmonicCandidates, by note, of RsNotes that are in order of onset. A note whose pitch
 * moves has none. (transfer full) */
GArray *rs_harmonic_cues_measure(const GArray *notes, const RsSignal *signal,
                                 const RsInstrument *instrument, double reference_hz);

/* The index of a note of this pitch that begins with the one at `index`, or -1. */
int rs_harmonic_find_companion(const GArray *notes, guint index, int pitch);

/* The fret over the first node of a partial from 2 to RS_HIGHEST_HARMONIC. */
#define RS_HIGHEST_HARMONIC 5
int rs_harmonic_fret_of_partial(int partial);
