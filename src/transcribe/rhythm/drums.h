/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Hears where a drum kit plays in a recording, and its hits. The note network is trained to ignore
 * drums, so they are taken from the sound itself. */
#pragma once

#include "dsp/signal.h"
#include "music/idea.h"

/* The stretches (RsSpan) with sudden sound both under a guitar's range and over it, as a kick drum
 * and cymbals make. (transfer full) */
GArray *rs_drums_find(const RsSignal *signal);

typedef struct {
  float kick, snare; /* about 1 for the drum's usual full hit */
  float crash;       /* 0 unless a cymbal rings on after it; up to 1 */
} RsHit;

#define RS_DRUMS_CHROMA_SECONDS 0.128

/* A stretch of a band's playing. */
typedef struct {
  RsSpan span;
  GArray *strikes; /* RsStrike, without notes: the clearest attacks of any instrument */
  GArray *hits;    /* RsHit, one for each strike */
  GArray *chroma;  /* float[12], each RS_DRUMS_CHROMA_SECONDS from the span's start */
} RsDrumming;

void rs_drumming_init(RsDrumming *self, const RsSignal *signal, RsSpan span);
void rs_drumming_clear(RsDrumming *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RsDrumming, rs_drumming_clear)
