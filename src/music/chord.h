/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A named chord, and the time for which it lasts. */
#pragma once

#include "music/key.h"
#include "music/pitch.h"

typedef enum {
  RS_CHORD_NONE,
  RS_CHORD_MAJOR,
  RS_CHORD_MINOR,
  RS_CHORD_DIMINISHED,
  RS_CHORD_AUGMENTED,
  RS_CHORD_POWER,
  RS_CHORD_SUS2,
  RS_CHORD_SUS4,
  RS_CHORD_6,
  RS_CHORD_MINOR_6,
  RS_CHORD_7,
  RS_CHORD_MAJOR_7,
  RS_CHORD_MINOR_7,
  RS_CHORD_MINOR_MAJOR_7,
  RS_CHORD_HALF_DIMINISHED_7,
  RS_CHORD_DIMINISHED_7,
  RS_CHORD_ADD9,
  RS_CHORD_QUALITY_COUNT,
} RsChordQuality;

typedef struct {
  RsChordQuality quality;
  int root; /* pitch class */
  int bass; /* pitch class; the root, unless inverted */
} RsChord;

typedef struct {
  double start_seconds;
  double end_seconds;
  RsChord chord;
  bool edited; /* named by the user */
} RsChordSpan;

bool rs_chord_equal(RsChord a, RsChord b);

/* Bit n is set when pitch class n is in the chord. */
unsigned rs_chord_pitch_classes(RsChord chord);

/* Whether a root or bass on a black key is spelled as a flat: B♭ in C, but D/F♯ in F. */
bool rs_chord_root_is_flat(RsChord chord, RsKey key);
bool rs_chord_bass_is_flat(RsChord chord, RsKey key);

/* Harte notation, for files, spelled for the key: "A:min7", "C:maj/5", "N". Free with g_free(). */
char *rs_chord_format(RsChord chord, RsKey key);

/* Reads Harte notation, or a name as a guitarist types it: "Am7", "C/G". */
bool rs_chord_parse(const char *text, RsChord *chord, GError **error);

/* For people: "F♯m7/A", or "N.C.". Free with g_free(). */
char *rs_chord_name(RsChord chord, RsKey key, RsNoteNames names);

/* As a degree of the key: "vi7". Free with g_free(). */
char *rs_chord_degree(RsChord chord, RsKey key);
