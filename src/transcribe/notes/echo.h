/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the repeats of a delay pedal, and takes them out before notes are heard.
 *
 * A delay shows as a lone peak in the cepstrum of a few seconds. It is believed only if every
 * attack comes back at that lag, sample for sample and softer by the same share. No player repeats
 * a note so exactly, and a looper or a sampler repeats it no softer. */
#pragma once

#include "dsp/signal.h"

enum { RS_ECHO_TAPS = 17, RS_ECHO_HEARD_SAMPLES = 49152 };

/* The dry sound is the recorded one, less `first` times it one delay ago through `tone`, less
 * `second` times it two delays ago through `tone` twice. That undoes any amount of feedback. */
typedef struct {
  int delay; /* samples; 0 when there is no echo */
  float tone[RS_ECHO_TAPS];
  float first, second;
} RsEcho;

/* `samples` hold the signal from `start` on. The result is the same for blocks of any size. */
void rs_echo_remove(const RsEcho *self, const RsSignal *signal, gint64 start, size_t count,
                    float *samples);

typedef struct RsEchoFinder RsEchoFinder;

RsEchoFinder *rs_echo_finder_new(void);
void rs_echo_finder_free(RsEchoFinder *self);

/* Hears the RS_ECHO_HEARD_SAMPLES before `end`, which goes forward from call to call. Returns the
 * echo as it is now known, and remembers it through silence. Does not allocate. */
RsEcho rs_echo_finder_listen(RsEchoFinder *self, const RsSignal *signal, gint64 end);

/* Whether listening there could find an echo while none is known. Changes nothing that is known. */
bool rs_echo_finder_suspects(RsEchoFinder *self, const RsSignal *signal, gint64 end);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsEchoFinder, rs_echo_finder_free)
