/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the channels of an audio interface might carry. */
#pragma once

#include <glib.h>

#define RS_STAGE_RATE 16000

typedef enum {
  RS_STAGE_HISS,
  RS_STAGE_TONE,  /* 100 Hz, as of hum */
  RS_STAGE_VOICE, /* syllables that glide in pitch */
  RS_STAGE_GUITAR,
  RS_STAGE_OTHER_GUITAR,
} RsStageKind;

typedef struct {
  RsStageKind kind;
  float level; /* about its peak */
  double start_seconds;
} RsStageSound;

/* Interleaved floats, with a sound on each channel. */
GArray *rs_stage_render(const RsStageSound *sounds, int channels, double seconds);
