/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/score/spelling.h"

/* A spelling without its octave is a place on the line of fifths: F is -1, C is 0, F♯ is 6. */

/* Chromatic notes lie this far below the signature's place, or less than twelve above that: ♭6 to
 * ♯1 in a major key, and ♭5 to the leading note in a minor one. */
#define FLATTEST_IN_MAJOR 4
#define FLATTEST_IN_MINOR 3
#define C_FLAT (-7)
#define F_FLAT (-8)
#define E_SHARP 11
#define B_SHARP 12

/* The place of a pitch among the twelve from `lowest` up. */
static int place_from(int pitch, int lowest) {
  return lowest + rs_pitch_class(7 * pitch - lowest);
}

static int place_in_key(int pitch, RsKey key) {
  return place_from(pitch,
                    rs_key_fifths(key) - (key.minor ? FLATTEST_IN_MINOR : FLATTEST_IN_MAJOR));
}

static int place_in_chord(int pitch, RsKey key, RsChord chord) {
  int root = place_from(chord.root, rs_chord_root_is_flat(chord, key) ? -6 : -1);
  return place_from(pitch, root - (chord.quality == RS_CHORD_AUGMENTED ? 3 : 6));
}

static int place_in_line(int pitch, RsKey key, int motion) {
  int fifths = rs_key_fifths(key);
  int place = place_in_key(pitch, key);
  if (motion == 1)
    return place_from(pitch, fifths - 1);
  bool raised_degree = key.minor && place - fifths == 8;
  return motion == -1 && !raised_degree && place - fifths != 6 ? place_from(pitch, fifths - 6)
                                                               : place;
}

RsSpelling rs_spell(int pitch, RsKey key, RsChord chord, int motion) {
  int fifths = rs_key_fifths(key);
  int place = place_from(pitch, fifths - 1);
  if (place > fifths + 5) {
    bool in_chord = chord.quality != RS_CHORD_NONE &&
                    (rs_chord_pitch_classes(chord) & (1U << rs_pitch_class(pitch)));
    bool leading_note = key.minor && place == fifths + 8;
    place = in_chord ? place_in_chord(pitch, key, chord) : place_in_line(pitch, key, motion);
    /* Double signs, and signs on white keys, slow a reader down more than they explain. */
    bool white_is_right = in_chord || leading_note;
    if (place > (white_is_right ? B_SHARP : E_SHARP - 1))
      place -= 12;
    else if (place < (white_is_right ? F_FLAT : C_FLAT + 1))
      place += 12;
  }
  int alter = (place + 15) / 7 - 2;
  int step = (4 * (place + 14)) % 7;
  return (RsSpelling){step, alter, (pitch - alter + 12) / 12 - 2};
}

int rs_key_signature_alter(int fifths, int step) {
  int natural = (2 * step + 1) % 7 - 1;
  return natural < fifths - 1 ? 1 : natural > fifths + 5 ? -1 : 0;
}

char *rs_plain_accidentals(const char *name) {
  GString *plain = g_string_new(name);
  g_string_replace(plain, "♯", "#", 0);
  g_string_replace(plain, "♭", "b", 0);
  return g_string_free(plain, FALSE);
}
