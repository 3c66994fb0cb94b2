/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where the beats and bars of an idea fall, and how its rhythm is written.
 *
 * A beat is what a foot taps in the metre of its bar: a quarter note in 4/4, an eighth in 7/8, a
 * dotted quarter in 6/8. Positions are in beats from the start of bar 0, and may be negative.
 * Bar 0 is only an origin: the page starts at the bar of the first note. Outside the listed beats
 * the nearest pace goes on. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define RS_MIN_TEMPO 20.0
#define RS_MAX_TEMPO 400.0
#define RS_DEFAULT_TEMPO 120.0
#define RS_MAX_METER_NUMERATOR 255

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

/* Whether pairs of notes are written straight under a swing marking. */
typedef enum { RS_SWING_CHOICE_AUTO, RS_SWING_CHOICE_ON, RS_SWING_CHOICE_OFF } RsSwingChoice;

typedef struct {
  int index;
  int position; /* of its first beat */
  RsMeter meter;
} RsBar;

typedef struct {
  GArray *beat_seconds; /* double, rising, two or more */
  int first_downbeat;   /* the index of the beat at position 0; it may lie outside the list */
  RsMeter meter;        /* until the first change */
  RsSubdivision subdivision;
  RsBeatSource source;
  GArray *meter_changes; /* RsBar: those after bar 0 with a new metre, in order; or NULL */
  RsSwingChoice swing;
  bool pickup; /* the first bar may be written short: see rs_beat_grid_pickup_beats() */
  bool freely; /* there is no steady pulse: the beats are only a measure of time */
} RsBeatGrid;

/* Reads a metre as it is typed, such as "3/4": 1 to 16 over 2, 4 or 8. */
bool rs_meter_parse(const char *text, RsMeter *meter, GError **error);

/* Reads any valid metre. */
bool rs_meter_parse_any(const char *text, RsMeter *meter);

/* Up to RS_MAX_METER_NUMERATOR over 1, 2, 4, 8, 16 or 32. */
bool rs_meter_is_valid(RsMeter meter);
bool rs_meter_equal(RsMeter a, RsMeter b);
bool rs_meter_is_compound(RsMeter meter);
int rs_meter_beats_per_bar(RsMeter meter);
double rs_meter_quarters_per_beat(RsMeter meter);

/* "auto", "4", "8", "8t", "16", "16t" or "32". Parsing also takes "1/16". */
const char *rs_subdivision_id(RsSubdivision subdivision);
bool rs_subdivision_parse(const char *text, RsSubdivision *subdivision, GError **error);

/* 4/4 at the default tempo, from 0 s. */
void rs_beat_grid_init(RsBeatGrid *self);
void rs_beat_grid_clear(RsBeatGrid *self);

/* Clear the result with rs_beat_grid_clear(). */
RsBeatGrid rs_beat_grid_copy(const RsBeatGrid *self);

/* Both grids are initialised. */
void rs_beat_grid_assign(RsBeatGrid *self, const RsBeatGrid *other);
bool rs_beat_grid_equal(const RsBeatGrid *a, const RsBeatGrid *b);

/* Replaces the beats by even ones, all in `meter`. */
void rs_beat_grid_set_steady(RsBeatGrid *self, double tempo, double downbeat_seconds);

double rs_beat_grid_position_at(const RsBeatGrid *self, double seconds);
double rs_beat_grid_seconds_at(const RsBeatGrid *self, double position);

/* The bar with an index, and the bar that a position lies in. Both may be negative. */
RsBar rs_beat_grid_bar(const RsBeatGrid *self, int index);
RsBar rs_beat_grid_bar_at(const RsBeatGrid *self, double position);

/* Sets the metre from a bar on, in place of all later changes. No beat moves. */
void rs_beat_grid_change_meter(RsBeatGrid *self, int bar_index, RsMeter meter);

/* The metre that holds for longest. */
RsMeter rs_beat_grid_usual_meter(const RsBeatGrid *self);

/* Beats of the usual metre a minute, over the whole grid. */
double rs_beat_grid_tempo(const RsBeatGrid *self);

/* How many beats the first bar has when it is written as a pickup, given the position at which the
 * first note is written; 0 when that bar is written whole. Bar 1 is the bar after a pickup. */
int rs_beat_grid_pickup_beats(const RsBeatGrid *self, double first_position);

/* Drops the beats and metres outside two times. Between them no beat or bar line moves. */
void rs_beat_grid_crop(RsBeatGrid *self, double start_seconds, double end_seconds);

/* Moves every beat later. */
void rs_beat_grid_delay(RsBeatGrid *self, double seconds);

/* Goes on with the beats and bars of `next` from the start of one of its bars. The bar that this
 * interrupts is shortened. */
void rs_beat_grid_append(RsBeatGrid *self, const RsBeatGrid *next, int next_bar_index);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RsBeatGrid, rs_beat_grid_clear)
