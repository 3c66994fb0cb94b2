/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One particular guitar: its name, its tuning and neck, and what is known of its strings.
 *
 * A string's partials lie at f(n) = n f0 sqrt(1 + B n²). Its inharmonicity B depends on its gauge
 * and doubles about every six frets, so one pitch has a different B on each string. */
#pragma once

#include "music/instrument.h"
#include "music/note.h"

/* What ln B gains with each fret, and with each semitone that the string is tuned down. */
#define RS_STIFFNESS_PER_SEMITONE ((float)G_LN2 / 6)

typedef struct {
  int notes;     /* how many it was learned from; 0 when the string is not known */
  int pitch;     /* of the open string when it was learned */
  float open;    /* B of the open string */
  float twelfth; /* B at the twelfth fret */
  float error;   /* the standard error of their logarithms; 0 in older files, for a small one */
} RsStringProfile;

/* A plain value. All zeros when nothing is known. */
typedef struct {
  int count;
  RsStringProfile strings[RS_MAX_STRINGS]; /* [0] is string 1 */
} RsStringSet;

/* The ln B that is expected at a fret above the capo, allowing for a string that has been retuned.
 * NAN when the string is not known, or when the set cannot be this instrument's. */
float rs_string_set_expect(const RsStringSet *self, const RsInstrument *instrument, int string,
                           int fret);

/* How many of the instrument's strings are known. */
int rs_string_set_count_known(const RsStringSet *self, const RsInstrument *instrument);

typedef struct {
  int learned;    /* notes that were used */
  int mismatched; /* notes that contradict a well-known string, and were not used */
} RsStringLearning;

/* Learns from notes whose strings and frets are certain, each by how exactly it was measured. Those
 * with no string or no measured inharmonicity are passed over. */
RsStringLearning rs_string_set_learn(RsStringSet *self, const RsInstrument *instrument,
                                     const RsNote *notes, size_t count);

typedef struct {
  char *name;              /* valid UTF-8, never NULL */
  RsInstrument instrument; /* without a capo */
  RsStringSet strings;
} RsGuitar;

/* A guitar whose strings are not known yet. The instrument's capo is left off. */
RsGuitar *rs_guitar_new(const char *name, const RsInstrument *instrument);
RsGuitar *rs_guitar_copy(const RsGuitar *self);
void rs_guitar_free(RsGuitar *self);

/* Repairs invalid UTF-8, replaces control characters, trims the ends and cuts a very long name. */
void rs_guitar_set_name(RsGuitar *self, const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsGuitar, rs_guitar_free)
