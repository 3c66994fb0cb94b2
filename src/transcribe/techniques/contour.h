/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The pitch of a note in cents as it sounds. Its partials are followed from one spectrum to the
 * next, and those that agree are averaged, so other notes may ring with it. */
#pragma once

#include "dsp/signal.h"

/* Frame n is centred n hops into the signal, and reads this far to either side. */
#define RS_CONTOUR_HOP 256
#define RS_CONTOUR_REACH 512
#define RS_CONTOUR_FRAME_SECONDS ((double)RS_CONTOUR_HOP / RS_SIGNAL_RATE)
/* About six seconds. A longer note is followed on, but only its start is kept. */
#define RS_CONTOUR_FRAMES 384

typedef struct {
  double hertz; /* of the note's pitch, where cents are 0 */
  gint64 first_frame;
  gint64 next_frame;
  float ratio; /* where it is now, over `hertz` */
  float loudest;
  float level;      /* lately: it falls slowly when the note stops */
  int lost_frames;  /* since it was last heard; 0 while it is */
  int faint_frames; /* since it was last near `level` */
  int count;
  float cents[RS_CONTOUR_FRAMES]; /* NAN where the note was not heard clearly */
} RsContour;

/* Makes the spectra, and keeps the latest for the other notes that need them. */
typedef struct RsContourTracker RsContourTracker;

RsContourTracker *rs_contour_tracker_new(const RsSignal *signal, int kept_frames);
void rs_contour_tracker_free(RsContourTracker *self);

/* Adds the contour's next frame. `others_hertz` are the other notes that sound in it. Does not
 * allocate. */
void rs_contour_tracker_step(RsContourTracker *self, RsContour *contour, const float *others_hertz,
                             int other_count);

void rs_contour_start(RsContour *self, double onset_seconds, double hertz);

/* The time of a kept frame, counted from 0. */
double rs_contour_seconds(const RsContour *self, double index);

/* How many of the kept frames lie wholly before a time. */
int rs_contour_count_before(const RsContour *self, double seconds);

/* Whether the pitch was gliding, as in a bend or a vibrato, or was bent, at about this time. */
bool rs_contour_is_bending(const RsContour *self, double seconds);

/* Whether the pitch has just settled on another fret than the note's own, soon after leaving that.
 * If so, gives how many frets up, and when it got there. */
bool rs_contour_has_stepped(const RsContour *self, int *frets, double *seconds);

/* The last cents that were heard before a time, or 0. */
double rs_contour_cents_before(const RsContour *self, double seconds);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsContourTracker, rs_contour_tracker_free)
