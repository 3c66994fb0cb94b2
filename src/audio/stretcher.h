/* Plays a tape at the mixer's rate, slower or faster at the same pitch, with Rubber Band. */
#pragma once

#include "audio/tape.h"

typedef struct RsStretcher RsStretcher;

/* Takes the tape, and stands at its start. At a `speed` of 1 the sound is left as it is. */
RsStretcher *rs_stretcher_new(RsTape *tape, double speed);
void rs_stretcher_free(RsStretcher *self);

/* The next sample read is the one at this time of the tape. */
void rs_stretcher_seek(RsStretcher *self, double seconds);

/* Gives silence after the end. */
void rs_stretcher_read(RsStretcher *self, float *samples, size_t count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsStretcher, rs_stretcher_free)
