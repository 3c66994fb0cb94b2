/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Makes a take out of parts of another, which is left as it is. */
#pragma once

#include "music/take.h"

typedef enum {
  RS_EXCERPT_KEEP_TIMES, /* the times still refer to the original's audio */
  RS_EXCERPT_CLOSE_UP,   /* the spans are laid end to end from 0 s, and there is no audio yet */
} RsExcerptTiming;

/* An idea's playing with a moment of quiet on either side: what to cut from the audio. */
RsSpan rs_take_idea_cut(const RsTake *self, guint index);

/* The cuts of the starred ideas, as an array of RsSpan. (transfer full) */
GArray *rs_take_starred_cuts(const RsTake *self);

/* A take of the notes that begin in the spans, which are in order and do not overlap. It keeps
 * their ids and corrections, the chords, and each idea's bar lines, key, name and star. Its first
 * bar is that of its first note. (transfer full) */
RsTake *rs_take_excerpt(const RsTake *self, const RsSpan *spans, guint count,
                        RsExcerptTiming timing);

/* One idea as a take of its own, at its original times. (transfer full) */
RsTake *rs_take_excerpt_idea(const RsTake *self, guint index);
