/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The notes as fingering sees them, and the hand that plays them. Private to fingering. */
#pragma once

#include "music/instrument.h"
#include "music/note.h"
#include "transcribe/timbre/stiffness.h"

/* How many notes back a hand remembers its strings: a power of two. */
#define RS_HAND_MEMORY 64
#define RS_STEP_FREE (-1)

/* One note. Steps lie in an array in the order of playing, each chord from its lowest note up, and
 * a step may look back at up to RS_HAND_MEMORY - 1 others, as far as its `number` allows. */
typedef struct {
  double onset_seconds;
  double offset_seconds;
  guint32 number; /* of steps before it */
  guint32 note;   /* the caller's name for it */
  int pitch;
  unsigned techniques;
  RsStiffness stiffness;
  float timbre_weight;              /* how far that is heeded: 1 is usual */
  gint16 frets[RS_MAX_STRINGS + 1]; /* by string; -1 where it cannot be played, as on string 0 */
  gint16 fixed;                     /* the string that it must keep, or RS_STEP_FREE */
  guint8 hint;                      /* the string that it is believed to be on already, or 0 */
  guint8 node;                      /* the fret that a harmonic is touched at, or 0 */
  guint8 chord_index;
  guint8 chord_size;
  guint8 echo;         /* steps back to the same pitch in the likest context, or 0 */
  guint8 echo_context; /* how alike: 0 to 3 */
  guint8 slur;         /* steps back to the note that it is slid or slurred from, or 0 */
  guint8 twin;         /* steps back to the same note of the same chord or figure, or 0 */
  bool held;           /* its twin is in the chord just before, which this one repeats */
  bool power;          /* its chord is a root and fifth, and perhaps the octave */
  bool heard;          /* it and its techniques are only a detector's word, and so may yield */
  float ghost_cost;    /* of saying that it was never played; INFINITY when it must stay */
  float timbre_costs[RS_MAX_STRINGS + 1]; /* by string: what its sound says, in nats */
  float costs[RS_MAX_STRINGS + 1];        /* by string, whatever the hand did before; in nats */
} RsStep;

/* One way of having played the steps so far. */
typedef struct {
  guint8 strings[RS_HAND_MEMORY];    /* by step number, as a ring */
  guint32 after[RS_MAX_STRINGS + 1]; /* by string: 1 + the number of its last step, or 0 */
  float fret_now;                    /* running means of the stopped frets; 0 before any */
  float fret_lately;
} RsHand;

/* A bit for each pitch, modulo 64: no chord is that wide. */
typedef guint64 RsPitchSet;

static inline int rs_pitch_set_count(RsPitchSet set) {
  return __builtin_popcountll(set);
}

/* The pitches of a step's chord. */
RsPitchSet rs_step_chord_pitches(const RsStep *step);

RsStep rs_step_make(const RsNote *note, const RsInstrument *instrument);

/* Puts the step's note on a string, or on none for 0. */
void rs_step_place(const RsStep *step, int string, RsNote *note);

/* Whether a note belongs to the chord of `size` notes with these first and latest onsets. */
bool rs_step_joins_chord(const RsStep *step, int size, double first_seconds, double last_seconds);

/* Sorts a chord, numbers it from `number` and links it to the steps before it. */
void rs_steps_link_chord(RsStep *chord, int size, guint32 number);

/* (transfer full) The steps for notes in order of onset, with `note` as their index. Dead notes get
 * none: their pitch says nothing of where the hand is. */
RsStep *rs_steps_new(const RsNote *notes, guint note_count, const RsInstrument *instrument,
                     guint *step_count);

void rs_hand_play(RsHand *self, const RsStep *step, int string);

/* Where the hand played a step that it remembers. */
static inline int rs_hand_string(const RsHand *self, const RsStep *step) {
  return self->strings[step->number % RS_HAND_MEMORY];
}

static inline int rs_hand_fret(const RsHand *self, const RsStep *step) {
  return step->frets[rs_hand_string(self, step)];
}

/* The last step before `step` on a string, or NULL when the hand remembers none. */
static inline const RsStep *rs_hand_last_on(const RsHand *self, const RsStep *step, int string) {
  guint32 back = step->number + 1 - self->after[string];
  return self->after[string] && back < RS_HAND_MEMORY ? step - back : NULL;
}
