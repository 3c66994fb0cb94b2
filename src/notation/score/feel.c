/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/score/feel.h"

#include <math.h>

/* Where the second note of a pair falls, as a share of the pair. From 0.72 on it is a dotted
 * rhythm. */
#define STRAIGHT_FROM 0.42
#define SWUNG_FROM 0.585
#define SWUNG_TO 0.72
#define ON_THE_PAIR 0.17
#define MIN_SWUNG_PAIRS 3

/* Timing spread in seconds at 120 quarter notes a minute: of a machine, and of a loose player. */
#define TIGHTEST_SECONDS 0.004
#define LOOSEST_SECONDS 0.036
/* A loose player is never far from some place on a fine grid, so the median distance to it
 * understates the spread. */
#define SPREAD_PER_MEDIAN 2.6
/* Playing with no pulse goes to about the nearest sixteenth. */
#define FREE_SPREAD_TICKS 24

/* Whether pairs of the length are mostly long-short. Only a note alone in its pair is evidence. */
static bool find_swing(const double *played, guint count, int pair, RsFeel *feel) {
  int straight = 0;
  int swung = 0;
  double sum = 0;
  for (guint i = 0; i < count; i++) {
    double start = floor(played[i] / pair) * pair;
    double share = (played[i] - start) / pair;
    bool alone = (i == 0 || played[i - 1] < start + ON_THE_PAIR * pair) &&
                 (i + 1 == count || played[i + 1] > start + (1 - ON_THE_PAIR) * pair);
    if (share >= STRAIGHT_FROM && share < SWUNG_FROM) {
      straight++;
    } else if (alone && share >= SWUNG_FROM && share < SWUNG_TO) {
      swung++;
      sum += share;
    }
  }
  if (swung < MIN_SWUNG_PAIRS || swung < 1.25 * straight || swung < 0.1 * count)
    return false;
  feel->pair_ticks = pair;
  feel->delay = round((sum / swung - 0.5) * pair / 10) * 10; /* in steps, to keep the page still */
  return true;
}

/* The median distance to a sixteenth or a sixteenth triplet, in whole ticks. */
static int median_distance(const double *played, guint count) {
  guint tally[RS_TICKS_PER_SIXTEENTH] = {0};
  for (guint i = 0; i < count; i++) {
    int tick = (int)(played[i] + RS_TICKS_PER_EIGHTH + 0.5);
    int plain = tick % RS_TICKS_PER_SIXTEENTH;
    int triplet = tick % RS_TICKS_PER_SIXTEENTH_TRIPLET;
    plain = MIN(plain, RS_TICKS_PER_SIXTEENTH - plain);
    triplet = MIN(triplet, RS_TICKS_PER_SIXTEENTH_TRIPLET - triplet);
    tally[plain == RS_TICKS_PER_THIRTY_SECOND && tick % 60 == 0 ? 0 : MIN(plain, triplet)]++;
  }
  int distance = 0;
  for (guint seen = tally[0]; 2 * seen <= count && seen < count;)
    seen += tally[++distance];
  return distance;
}

static RsFeel choose_swing(const RsBeatGrid *grid, const double *played, guint count) {
  RsFeel feel = {RS_SWING_NONE};
  bool triplets_wanted = grid->subdivision == RS_SUBDIVISION_EIGHTH_TRIPLET ||
                         grid->subdivision == RS_SUBDIVISION_SIXTEENTH_TRIPLET;
  bool wanted = grid->swing == RS_SWING_CHOICE_ON;
  if (rs_beat_grid_usual_meter(grid).denominator >= 8 || grid->swing == RS_SWING_CHOICE_OFF ||
      (triplets_wanted && !wanted))
    return feel;
  if (find_swing(played, count, RS_TICKS_PER_QUARTER, &feel))
    feel.swing = RS_SWING_EIGHTHS;
  else if (find_swing(played, count, RS_TICKS_PER_EIGHTH, &feel))
    feel.swing = RS_SWING_SIXTEENTHS;
  else if (wanted)
    feel = (RsFeel){RS_SWING_EIGHTHS, RS_TICKS_PER_QUARTER, RS_TICKS_PER_SIXTEENTH_TRIPLET};
  return feel;
}

RsFeel rs_feel_measure(const RsBeatGrid *grid, const double *played, guint count) {
  if (grid->freely)
    return (RsFeel){RS_SWING_NONE, .spread = FREE_SPREAD_TICKS};
  RsFeel feel = choose_swing(grid, played, count);

  /* Players are tighter at speed, though not in proportion. */
  double quarters =
      round(rs_beat_grid_tempo(grid)) * rs_meter_quarters_per_beat(rs_beat_grid_usual_meter(grid));
  double ticks_per_second = 2 * RS_TICKS_PER_QUARTER * sqrt(fmax(quarters, 1) / 120);
  double spread = SPREAD_PER_MEDIAN * median_distance(played, count);
  feel.mechanical = spread <= TIGHTEST_SECONDS * ticks_per_second;
  feel.spread =
      CLAMP(spread, TIGHTEST_SECONDS * ticks_per_second, LOOSEST_SECONDS * ticks_per_second);
  return feel;
}
