/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The lesson that teaches a guitar's strings: each is plucked open, from the lowest up, and then
 * each at the twelfth fret. It is played without a capo. */
#pragma once

#include "dsp/signal.h"
#include "music/guitar.h"
#include "music/pitch.h"
#include "music/take.h"

#define RS_LESSON_MOST_NOTES (2 * RS_MAX_STRINGS)

/* A plain value. */
typedef struct {
  RsInstrument instrument;
  int count;
  RsNote notes[RS_LESSON_MOST_NOTES]; /* in order; one with no inharmonicity teaches nothing */
} RsLesson;

RsLesson rs_lesson_make(const RsInstrument *instrument);

/* (transfer full) Names a note of the lesson: "String 4 at fret 12 (D4)". */
char *rs_lesson_describe(const RsLesson *self, int index, RsNoteNames names);

/* Whether a note with the pitch of the one at `index` sounds like another string than its own. */
bool rs_lesson_is_other_string(const RsLesson *self, int index, RsTimbre timbre);

/* Finds the lesson's notes in a recording, in any order: among those of its transcription, or else
 * in its sound. When some are missing or wrong, the error has a line for each. A few that are too
 * dull to measure do no harm. */
bool rs_lesson_find(RsLesson *self, const RsTake *take, const RsSignal *signal, GError **error);

/* What the notes so far teach. */
RsStringSet rs_lesson_result(const RsLesson *self);
