/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Pitches as MIDI numbers (60 is C4), their frequencies and their names. */
#pragma once

#include <stdbool.h>

#define RS_CONCERT_A_HZ 440.0
#define RS_MAX_PITCH 127

typedef enum { RS_NOTE_NAMES_LETTERS, RS_NOTE_NAMES_SOLFEGE } RsNoteNames;

/* `reference_hz` is the frequency of A4. Pitches may be fractional. */
double rs_pitch_to_hertz(double pitch, double reference_hz);
double rs_hertz_to_pitch(double hertz, double reference_hz);

/* 0 for C to 11 for B, for negative numbers too. */
int rs_pitch_class(int pitch);

/* A name for people, without the octave: "F♯" or "Fá♯". Free with g_free(). */
char *rs_pitch_class_name(int pitch, RsNoteNames names, bool prefer_flats);

/* A name for people, with the octave: "F♯3". Free with g_free(). */
char *rs_pitch_name(int pitch, RsNoteNames names, bool prefer_flats);

/* A name for files, without the octave: "F#" or "Gb". */
const char *rs_pitch_class_ascii(int pitch, bool prefer_flats);

/* Turns the solfège in a typed chord or tuning into letters, for the parsers: "Lám7/Sol" becomes
 * "Am7/G". Accents are optional. `text` is valid UTF-8. Free with g_free(). */
char *rs_pitch_syllables_to_letters(const char *text);

/* Reads a letter and its accidentals (# b ♯ ♭) from the start of `text`. Gives the semitones above
 * C (-1 for Cb) and returns the rest of the text, or NULL when there is no name. */
const char *rs_pitch_class_parse(const char *text, int *semitones);

/* Reads a whole name with its octave, such as "Eb2". */
bool rs_pitch_parse(const char *text, int *pitch);
