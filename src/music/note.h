/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One played note, in seconds. A plain value: copy it freely. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define RS_MAX_BEND_POINTS 10
#define RS_DEFAULT_VELOCITY 80

/* A slide, hammer-on or pull-off marks the note that is arrived at. It comes from the note before
 * it on the same string. */
typedef enum {
  RS_TECHNIQUE_BEND = 1 << 0,
  RS_TECHNIQUE_RELEASE = 1 << 1,
  RS_TECHNIQUE_SLIDE = 1 << 2,
  RS_TECHNIQUE_HAMMER = 1 << 3,
  RS_TECHNIQUE_PULL = 1 << 4,
  RS_TECHNIQUE_VIBRATO = 1 << 5,
  RS_TECHNIQUE_TREMOLO = 1 << 6,
  RS_TECHNIQUE_MUTE = 1 << 7, /* under the palm */
  RS_TECHNIQUE_DEAD = 1 << 8, /* a muted stroke; its pitch and fret only say where the hand is */
  RS_TECHNIQUE_HARMONIC =
      1 << 9, /* natural; `pitch` is what sounds, and `fret` where it is touched */
  RS_TECHNIQUE_NO_RING = 1 << 10, /* never written as let ring, however long it sounds */
} RsTechnique;

#define RS_TECHNIQUE_COUNT 11
#define RS_TECHNIQUES_LEGATO (RS_TECHNIQUE_SLIDE | RS_TECHNIQUE_HAMMER | RS_TECHNIQUE_PULL)

/* What the user set, and so what no later analysis may change. */
typedef enum {
  RS_EDITED_STRING = 1 << 0,
  RS_EDITED_PITCH = 1 << 1,
  RS_EDITED_TIMING = 1 << 2,
  RS_EDITED_TECHNIQUES = 1 << 3,
} RsEdited;

typedef struct {
  float position; /* 0 at the note's onset, 1 at its offset */
  float cents;    /* above the fretted pitch */
} RsBendPoint;

/* Cues to the string, measured from the audio. 0 when unknown. */
typedef struct {
  float inharmonicity; /* B, in f(n) = n f0 sqrt(1 + B n²) */
  float error;         /* the standard error of ln B */
} RsTimbre;

typedef struct {
  guint32 id; /* unique in its take; 0 before it has one */
  double onset_seconds;
  double offset_seconds;
  int pitch;           /* as fretted, before any bend */
  int string;          /* 0 when the instrument has no place for the note */
  int fret;            /* above the capo; 0 when `string` is */
  int velocity;        /* 1 to 127 */
  float confidence;    /* 0 to 1 */
  unsigned techniques; /* RsTechnique flags */
  unsigned edited;     /* RsEdited flags */
  int bend_point_count;
  RsBendPoint bend_points[RS_MAX_BEND_POINTS]; /* read them through rs_note_get_bend() */
  RsTimbre timbre;
  double known_at_seconds; /* audio consumed when the live detector reported it; not stored */
} RsNote;

/* A certain note of middling velocity, on no string yet. */
RsNote rs_note_make(double onset_seconds, double offset_seconds, int pitch);

/* Orders by onset, then pitch, then id. */
int rs_note_compare(const void *a, const void *b);

/* The corners of the bend's curve: the measured ones, or else a whole-tone bend (and release) as
 * the techniques say. Returns how many, which is 0 for a note that is not bent. */
int rs_note_get_bend(const RsNote *self, RsBendPoint points[RS_MAX_BEND_POINTS]);

/* Cents above the fretted pitch at a position from 0 to 1, without vibrato. */
double rs_note_bend_at(const RsNote *self, double position);

/* The height of the bend as it is written: a multiple of 50 cents, or 0. */
int rs_note_bend_cents(const RsNote *self);

/* With its release and its curve. */
void rs_note_remove_bend(RsNote *self);

/* Techniques as space-separated words: "bend release". Free with g_free(). */
char *rs_techniques_format(unsigned techniques);

/* 0 for an unknown word. */
unsigned rs_technique_parse(const char *word);
