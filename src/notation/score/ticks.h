/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Written time. A tick divides every value down to sixty-fourths and sixteenth triplets. */
#pragma once

#include "music/beat-grid.h"

enum {
  RS_TICKS_PER_WHOLE = 1920,
  RS_TICKS_PER_HALF = 960,
  RS_TICKS_PER_QUARTER = 480,
  RS_TICKS_PER_EIGHTH = 240,
  RS_TICKS_PER_EIGHTH_TRIPLET = 160,
  RS_TICKS_PER_SIXTEENTH = 120,
  RS_TICKS_PER_SIXTEENTH_TRIPLET = 80,
  RS_TICKS_PER_THIRTY_SECOND = 60,
  RS_TICKS_PER_SIXTY_FOURTH = 30,
};

/* Twelve hours at the fastest tempo, with room to spare in an int. */
#define RS_MAX_TICKS 300000000

/* Which pairs are written straight and played long-short. */
typedef enum { RS_SWING_NONE, RS_SWING_EIGHTHS, RS_SWING_SIXTEENTHS } RsSwing;

static inline int rs_ticks_per_beat(RsMeter meter) {
  return (int)(RS_TICKS_PER_QUARTER * rs_meter_quarters_per_beat(meter));
}

static inline int rs_ticks_per_bar(RsMeter meter) {
  return RS_TICKS_PER_WHOLE / meter.denominator * meter.numerator;
}

/* The length of a beamed group. A bar such as 7/8 goes in twos, and its last group takes the rest.
 */
static inline int rs_ticks_per_group(RsMeter meter) {
  return rs_meter_is_compound(meter) ? rs_ticks_per_beat(meter)
                                     : MIN(2 * rs_ticks_per_beat(meter), RS_TICKS_PER_QUARTER);
}
