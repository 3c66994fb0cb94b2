/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The notes that sound or just did, each with its contour: what the live follower and the pass over
 * a whole take have in common. Nothing allocates after it is made. */
#pragma once

#include "music/note.h"
#include "transcribe/techniques/contour.h"
#include "transcribe/techniques/techniques-junction.h"

/* A contour goes on this long after its note, to show whether that really ended. */
#define RS_VOICE_TAIL_SECONDS 0.04

/* Onsets this close are a chord. */
#define RS_VOICE_CHORD_SECONDS 0.035

/* Eight strings, and the notes that have just ended on them. */
#define RS_VOICES 16

typedef struct {
  RsNote note; /* its offset is infinite until it is known */
  bool used;
  bool held;            /* past the detector's offset, which is then infinite again */
  bool continued;       /* by a slur or a slide */
  int chord_size;       /* how many notes were struck with it, itself included */
  double slide_seconds; /* where a slide out of it begins, or infinite */
  float earlier_level;  /* the loudest of the notes that it was slurred or slid from */
  RsContour contour;
} RsVoice;

typedef struct {
  RsContourTracker *tracker;
  RsJunctionJudge *judge;
  RsVoice voices[RS_VOICES];
} RsVoices;

/* How a new note was reached. */
typedef struct {
  RsJunctionKind kind;
  RsVoice *origin;     /* NULL when it was picked */
  float legato_chance; /* of a slur or a slide, when it is one */
} RsArrival;

RsVoices *rs_voices_new(const RsSignal *signal);
void rs_voices_free(RsVoices *self);

/* The voice that is least missed, for rs_voices_start(). */
RsVoice *rs_voices_find_spare(RsVoices *self);
/* `origin` is what it was slurred or slid from, or NULL. */
void rs_voices_start(RsVoices *self, RsVoice *voice, const RsNote *note, const RsVoice *origin,
                     double reference_hz);

/* A smaller rise of pitch is not believed: in a full chord, a contour strays to the partials of
 * the other strings. */
double rs_voice_least_bend_cents(const RsVoice *self);

/* Adds the bends and vibrato of its contour to its note, as rs_shape_read() does. */
void rs_voice_read_shape(const RsVoice *self, bool may_lower, RsNote *note);

/* Adds a frame to the voice's contour, unless that would lie after `seconds` or well after its
 * offset. */
bool rs_voices_step(RsVoices *self, RsVoice *voice, double seconds);

/* For when the detector ends a note, which it may do only because a bend took it off its pitch.
 * Then the voice is held until its sound fades or another note begins. Needs the contour a little
 * past the offset. */
bool rs_voice_hold_if_bending(RsVoice *self, double offset_seconds);

/* Ends the voices that were held from before a new note. */
void rs_voices_let_go(RsVoices *self, double onset_seconds);

/* Needs the contours up to the note's onset. */
RsArrival rs_voices_judge(RsVoices *self, const RsNote *note, double reference_hz);

/* The same for a note that can only have come from `origin`. */
RsArrival rs_voices_judge_from(RsVoices *self, RsVoice *origin, const RsNote *note,
                               double reference_hz);

/* Marks the note as a hammer-on, pull-off or slide, if it is one. */
void rs_arrival_apply(RsArrival arrival, RsNote *note);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsVoices, rs_voices_free)
