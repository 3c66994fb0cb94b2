/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The way from the backing through the loudspeakers and the room into the recording.
 *
 * It learns from the frame of the recording that has just ended, and predicts the frame that is
 * about to begin, which it can because the backing is known ahead. So the frames can be long enough
 * to tell the guitar's partials from the backing's, and still add no delay.
 *
 * Hop n of the recording starts at sample n * RS_LEAK_HOP, and so does frame n. */
#pragma once

#include "dsp/leak/leak-filter.h"
#include "dsp/leak/leak-source.h"

#define RS_LEAK_HOP_SECONDS ((double)RS_LEAK_HOP / RS_SIGNAL_RATE)

/* A hop's prediction needs the backing this many frames further on. */
#define RS_LEAK_LEAD 1

typedef struct RsLeakPath RsLeakPath;

/* How the backing lies in the recording. */
typedef struct {
  double offset; /* sample n of the recording has the direct sound of the backing's n + offset */
  double gain;   /* 1 when the leak was found */
} RsLeakAlignment;

typedef struct {
  double value;
  double precision; /* one over its variance; 0 when nothing could be measured */
} RsLeakEstimate;

/* A frame whose gain is wrong fits badly, and so has little precision. In a mean of the gain, the
 * others must count for no more than this. */
#define RS_LEAK_MOST_GAIN_PRECISION 50.0

/* How a frame of the recording differs from its prediction. */
typedef struct {
  RsLeakEstimate offset; /* to add */
  RsLeakEstimate gain;   /* to add, as a share of the gain */
  double benefit;  /* of subtracting: 1 if nothing is left, 0 if as much is, negative if more */
  double misfit;   /* the share of the prediction's power that has lately been left */
  double likeness; /* of the partials of the recording and the backing, up to 1; 0 in silence */
} RsLeakFit;

/* The source is copied. The recording must outlast the path. */
RsLeakPath *rs_leak_path_new(const RsLeakSource *source, const RsSignal *recording);
void rs_leak_path_free(RsLeakPath *self);

/* None of the following allocates. */

/* Forgets the room. */
void rs_leak_path_reset(RsLeakPath *self);

/* Makes `hop` the next one to be predicted. The alignment is that of its frame, and `drift` is
 * what the offset grows by in a hop. */
void rs_leak_path_seek(RsLeakPath *self, gint64 hop, RsLeakAlignment alignment, double drift);

/* Learns from the frame that ends where the next hop starts. Predictions change only with
 * rs_leak_path_solve(). */
RsLeakFit rs_leak_path_learn(RsLeakPath *self);

/* See rs_leak_filter_forget() and rs_leak_filter_solve(). */
void rs_leak_path_forget(RsLeakPath *self, float kept);
void rs_leak_path_solve(RsLeakPath *self, int part, int part_count);

/* The hops by which the loudest part of the path comes after where the direct sound should,
 * or 0 if that is in doubt. */
int rs_leak_path_count_late_hops(const RsLeakPath *self);

/* Corrects the alignment of the frames of the backing that have been read: adds a few samples at
 * most to the offset, and multiplies the gain. */
void rs_leak_path_adjust(RsLeakPath *self, double offset, double gain);

/* Predicts the next hop, and moves on. The alignment is that of the frame RS_LEAK_LEAD after it. */
void rs_leak_path_predict(RsLeakPath *self, RsLeakAlignment alignment);

/* The leak as predicted, up to the end of that hop. Only the last second is kept. */
void rs_leak_path_read(const RsLeakPath *self, gint64 first, size_t count, float *samples);

/* Of that hop, as each bin's part of the mean square. */
typedef struct {
  float powers[RS_LEAK_BINS]; /* of the prediction, held as long as a room would */
  float doubts[RS_LEAK_BINS]; /* its variance, for want of frames to learn from */
  float misfit;               /* the share of `powers` that subtracting has lately left */
} RsLeakExpectation;

void rs_leak_path_expect(const RsLeakPath *self, RsLeakExpectation *expected);
