/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Gives pitches their letters and accidentals. */
#pragma once

#include "music/chord.h"

/* A pitch as it sounds. Guitar and bass are drawn an octave higher. */
typedef struct {
  int step;   /* 0 for C to 6 for B */
  int alter;  /* sharps, or flats when negative: -2 to 2 */
  int octave; /* of the letter; C4 is middle C */
} RsSpelling;

/* Spells for the key, and a tone of `chord` (which may be RS_CHORD_NONE) as that chord has it.
 * Other chromatic notes follow the line: `motion` is the semitones to the next note, or 0. */
RsSpelling rs_spell(int pitch, RsKey key, RsChord chord, int motion);

/* What the key signature does to a step: -1, 0 or 1. */
int rs_key_signature_alter(int fifths, int step);

/* Lines and spaces above C0. */
static inline int rs_spelling_height(RsSpelling spelling) {
  return 7 * spelling.octave + spelling.step;
}

/* A name with # and b for ♯ and ♭, which not every font or format has. Free with g_free(). */
char *rs_plain_accidentals(const char *name);
