/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where the beats and bars of a take fall, and how finely its rhythm is written.
 *
 * A beat is what a foot taps: a quarter note in 4/4 and 3/4, a dotted quarter in 6/8 and 12/8.
 * Tempo counts those. Positions are in beats from a downbeat, so bar lines fall on multiples of
 * rs_meter_beats_per_bar(), negative ones too. Outside the listed beats the nearest pace goes on.
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define RS_MIN_TEMPO 20.0
#define RS_MAX_TEMPO 400.0
#define RS_DEFAULT_TEMPO 120.0

typedef struct {
  int numerator;
  int denominator;
} RsMeter;

/* The finest value that is written. */
typedef enum {
  RS_SUBDIVISION_AUTO,
  RS_SUBDIVISION_QUARTER,
  RS_SUBDIVISION_EIGHTH,
  RS_SUBDIVISION_EIGHTH_TRIPLET,
  RS_SUBDIVISION_SIXTEENTH,
  RS_SUBDIVISION_SIXTEENTH_TRIPLET,
  RS_SUBDIVISION_THIRTY_SECOND,
} RsSubdivision;

/* Who placed the beats. Analysis replaces only the first two. */
typedef enum {
  RS_BEATS_DEFAULT,
  RS_BEATS_DETECTED,
  RS_BEATS_METRONOME,
  RS_BEATS_USER,
} RsBeatSource;

typedef struct {
  GArray *beat_seconds; /* double, rising, two or more */
  int first_downbeat;   /* the index of the beat at position 0 */
  RsMeter meter;
  RsSubdivision subdivision;
  RsBeatSource source;
} RsBeatGrid;

/* Reads "3/4": 1 to 16 over 2, 4 or 8. */
bool rs_meter_parse(const char *text, RsMeter *meter, GError **error);
bool rs_meter_is_valid(RsMeter meter);
bool rs_meter_is_compound(RsMeter meter);
int rs_meter_beats_per_bar(RsMeter meter);
double rs_meter_quarters_per_beat(RsMeter meter);

/* "auto", "4", "8", "8t", "16", "16t" or "32". Parsing also takes "1/16". */
const char *rs_subdivision_id(RsSubdivision subdivision);
bool rs_subdivision_parse(const char *text, RsSubdivision *subdivision, GError **error);

/* 4/4 at the default tempo, from 0 s. */
void rs_beat_grid_init(RsBeatGrid *self);
void rs_beat_grid_clear(RsBeatGrid *self);

/* Both grids are initialised. */
void rs_beat_grid_assign(RsBeatGrid *self, const RsBeatGrid *other);
bool rs_beat_grid_equal(const RsBeatGrid *a, const RsBeatGrid *b);

/* Replaces the beats by even ones. */
void rs_beat_grid_set_steady(RsBeatGrid *self, double tempo, double downbeat_seconds);

double rs_beat_grid_position_at(const RsBeatGrid *self, double seconds);
double rs_beat_grid_seconds_at(const RsBeatGrid *self, double position);

/* Beats a minute, over the whole grid. */
double rs_beat_grid_tempo(const RsBeatGrid *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RsBeatGrid, rs_beat_grid_clear)
