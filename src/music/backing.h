/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a take was played over: one pass of a loop, and where the passes fell in the recording.
 *
 * The backing has a clock of its own, the output's, on which the first pass starts at 0 s and every
 * pass has the same length. Anchors tie that clock to the take's. */
#pragma once

#include "music/take.h"

#define RS_DEFAULT_BACKING_LEVEL 0.7

/* From here until the next anchor, both clocks run at one pace. */
typedef struct {
  double seconds; /* in the take */
  double backing_seconds;
} RsAnchor;

typedef struct {
  int number; /* from 1 */
  double start_seconds;
} RsPass;

struct RsBacking {
  char *title;         /* of what was looped; valid UTF-8, never NULL */
  char *audio_path;    /* one pass, as a mono WAV; NULL when that is lost */
  double level;        /* 0 to 1, when listening back */
  double pass_seconds; /* above 0 */
  double lead_seconds; /* the WAV starts this long before the pass, to keep an early attack whole */
  GArray *anchors;     /* RsAnchor, in order of `seconds`; none until it has been heard */
  double end_seconds;  /* in the take: where it stopped, or INFINITY */
};

RsBacking *rs_backing_new(const char *title, double pass_seconds, double lead_seconds);
RsBacking *rs_backing_copy(const RsBacking *self);
void rs_backing_free(RsBacking *self);

/* The anchor in force at a time of the take: the first, before that one; 0 if there is none. */
guint rs_backing_anchor_at(const RsBacking *self, double seconds);

/* The backing's time at a time of the take: negative before the first pass, and -INFINITY if it was
 * never heard. */
double rs_backing_locate(const RsBacking *self, double seconds);

/* Adds an anchor after the last, unless it tells nothing new. */
void rs_backing_note_anchor(RsBacking *self, RsAnchor anchor);

/* The pass that is heard at a time of the take, from 1; 0 before the first and after the end. */
int rs_backing_pass_at(const RsBacking *self, double seconds);

/* The RsPasses that start in a finite span of the take. (transfer full) */
GArray *rs_backing_list_passes(const RsBacking *self, RsSpan span);

/* Appends the anchors that `other` has in a span, `delay` seconds later. */
void rs_backing_append_span(RsBacking *self, const RsBacking *other, RsSpan span, double delay);

/* Whether the take's chords are its backing's, which what is heard in the take does not change. */
bool rs_take_has_backing_chords(const RsTake *take);

/* Ends the take's backing no later than a time, and drops the chords that were laid beyond it. Does
 * nothing for a take without one. */
void rs_take_end_backing(RsTake *take, double seconds);
