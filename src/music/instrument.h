/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A fretted instrument: its tuning, capo and length of neck.
 *
 * Strings count from 1, the one drawn on top of a tablature (the high E). Frets count from the
 * capo, as tablature does: with a capo at 2, fret 0 sounds a tone above the open string. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define RS_MIN_STRINGS 4
#define RS_MAX_STRINGS 8
#define RS_MAX_FRETS 36
#define RS_DEFAULT_FRETS 22

typedef struct {
  int string_count;
  int open_pitches[RS_MAX_STRINGS]; /* without the capo; [0] is string 1 */
  int capo;                         /* 0 for none */
  int frets;                        /* on the whole neck, counted from the nut */
} RsInstrument;

typedef struct {
  const char *id;      /* as --tuning takes it */
  const char *label;   /* pass through _() */
  const char *pitches; /* lowest string first */
} RsTuningPreset;

const RsTuningPreset *rs_tuning_presets(size_t *count);

/* Six strings in standard tuning, no capo. */
RsInstrument rs_instrument_standard(void);

/* Takes a preset's id, or pitches from the lowest string up: "D2,A2,D3,G3,B3,E4" or "D A D G B E".
 */
bool rs_instrument_set_tuning(RsInstrument *self, const char *text, GError **error);

/* The tuning as a list that rs_instrument_set_tuning() reads. Free with g_free(). */
char *rs_instrument_format_tuning(const RsInstrument *self);

/* NULL for a custom tuning. */
const RsTuningPreset *rs_instrument_find_preset(const RsInstrument *self);

/* Checks the capo against the number of frets. */
bool rs_instrument_validate(const RsInstrument *self, GError **error);

bool rs_instrument_equal(const RsInstrument *a, const RsInstrument *b);
bool rs_instrument_is_bass(const RsInstrument *self);

/* The highest fret above the capo. */
int rs_instrument_last_fret(const RsInstrument *self);
int rs_instrument_pitch_at(const RsInstrument *self, int string, int fret);

/* -1 when the string cannot play the pitch, or does not exist. */
int rs_instrument_fret_for(const RsInstrument *self, int string, int pitch);
