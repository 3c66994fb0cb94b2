/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the meters show of the input. */
#pragma once

#include "audio/device/devices.h"

#define RS_PEAKS_PER_SECOND 100

/* Of a hundredth of a second. Full scale is 1. */
typedef struct {
  float low;
  float high;
} RsPeak;

typedef struct {
  int channel_count;                   /* 0 while no input is open */
  int channel;                         /* the one in use, from 1 */
  float peaks[RS_MAX_DEVICE_CHANNELS]; /* 0 to 1, falling as a meter's needle does; [0] is channel 1
                                        */
  float peak;                          /* of the channel in use */
  bool clipping;                       /* within the last two seconds */
  bool no_signal;                      /* for longer than a player would rest */
  int better_channel; /* where the guitar is, if not on the chosen channel; else 0 */
} RsLevels;
