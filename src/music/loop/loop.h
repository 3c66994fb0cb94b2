/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The bars, key and chords of a stretch of a take that is looped, and how a take that is played
 * over it gets them. A loop never changes, so threads may share it. */
#pragma once

#include "music/backing.h"
#include "music/loop/whole-bars.h"

#define RS_LOOP_SLOWEST_SPEED 0.5
#define RS_LOOP_FASTEST_SPEED 1.5
#define RS_LOOP_SHORTEST_SECONDS 0.25
/* A pass is a whole number of samples at this rate, and so at the output's and the analysis's. */
#define RS_LOOP_STEP_RATE 16000

typedef struct RsLoop RsLoop;

/* Loops exactly the span, which lasts RS_LOOP_SHORTEST_SECONDS or more. */
RsLoop *rs_loop_new(const RsTake *source, RsSpan span, double speed, int count_in_bars);
RsLoop *rs_loop_ref(RsLoop *self);
void rs_loop_unref(RsLoop *self);

/* All times below are on the backing's clock, at the loop's speed. */
double rs_loop_get_pass_seconds(const RsLoop *self);
double rs_loop_get_lead_seconds(const RsLoop *self);

typedef struct {
  int beats; /* 0 for no count-in */
  int beats_per_bar;
  int first_beat_in_bar; /* from 0 */
  double beat_seconds;
  double start_seconds; /* of the first beat */
} RsCountIn;

RsCountIn rs_loop_get_count_in(const RsLoop *self);

/* Gives a new take its backing, key, metre and feel, as one idea. Call it before the take's folder
 * is made, which gives the backing its path. */
void rs_loop_prepare_take(const RsLoop *self, RsTake *take);

/* Tells the take where the backing has got to. Its beats and chords are laid from there until some
 * bars ahead, with bar 0 at the first pass's first bar line. Analysis leaves them. */
void rs_loop_lay(const RsLoop *self, RsAnchor anchor, RsTake *take);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsLoop, rs_loop_unref)
