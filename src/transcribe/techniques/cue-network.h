/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A network with one hidden layer, which turns a few measurements into the log odds of a mark. */
#pragma once

#include <glib.h>

#define RS_CUE_NETWORK_UNITS 32
#define RS_CUE_NETWORK_MOST_CUES 64

/* A static variable with the first three members set. The rest is loaded on first use. */
typedef struct {
  const char *file; /* in the program's models */
  const char *magic;
  int cue_count;
  gsize loaded;
  float hidden[RS_CUE_NETWORK_MOST_CUES + 1][RS_CUE_NETWORK_UNITS];
  float last[RS_CUE_NETWORK_UNITS + 1];
} RsCueNetwork;

/* Any thread may call it. */
float rs_cue_network_log_odds(RsCueNetwork *self, const float *cues);
