/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Subtracts the predicted leak, and mutes what is left while it is no more than the residue that
 * was expected. Notes are heard relative to the loudest recent sound, so even a faint residue would
 * become notes when nobody plays. A gate, unlike a spectral mask, leaves the guitar's sound alone
 * and adds no delay. */
#pragma once

#include "dsp/leak/leak-path.h"

enum { RS_LEAK_BLOCK = 256 }; /* the note detector's hop */

typedef struct RsLeakGate RsLeakGate;

RsLeakGate *rs_leak_gate_new(void);
void rs_leak_gate_free(RsLeakGate *self);

/* Takes the next RS_LEAK_BLOCK samples of the recording, which start at `first`, and changes them
 * in place. Only `count` of them are real at its end. The path has just predicted their hop, or is
 * NULL when nothing leaks. Does not allocate. */
void rs_leak_gate_clean(RsLeakGate *self, const RsLeakPath *path, gint64 first, size_t count,
                        float *samples);
