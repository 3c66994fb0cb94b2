/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One stretch of a take with its own beats, metre, feel and key: a riff, a solo, a noodle.
 *
 * Ideas divide the whole time of a take between them. Each lasts until the next one starts, so a
 * pause belongs to the idea before it. A note belongs to the idea in which it begins. */
#pragma once

#include "music/beat-grid.h"
#include "music/key.h"

#define RS_MAX_IDEAS 10000

typedef struct {
  double start_seconds;
  double end_seconds;
} RsSpan;

typedef struct {
  RsBeatGrid grid;
  RsKey key;
  bool key_edited;      /* the user chose the key, or a file stated it */
  double start_seconds; /* 0 for the first idea, which also has any notes before that */
  bool bounds_edited;   /* the user split or joined it, so analysis leaves its start and end */
  char *name;           /* valid UTF-8, or NULL until it is named */
  bool starred;
} RsIdea;

/* In C major and 4/4 at the default tempo. Clear the result of either with rs_idea_clear(). */
RsIdea rs_idea_make(double start_seconds);
RsIdea rs_idea_copy(const RsIdea *self);
void rs_idea_clear(RsIdea *self);

bool rs_idea_equal(const RsIdea *a, const RsIdea *b);

/* Any bytes will do, as for a title. NULL or a blank name takes the name away. */
void rs_idea_set_name(RsIdea *self, const char *name);

/* Whether its beats are those of the music, and not just a measure of time. */
bool rs_idea_has_pulse(const RsIdea *self);

/* Whether analysis may replace its beats. */
bool rs_idea_has_open_beats(const RsIdea *self);

/* Whether analysis may choose where it starts and ends. */
bool rs_idea_has_open_bounds(const RsIdea *self);

/* An empty array of RsIdea that clears its items. (transfer full) */
GArray *rs_idea_array_new(void);

/* Text that is safe in any file: invalid UTF-8 is repaired, and control characters become spaces.
 * (transfer full) */
char *rs_name_make_valid(const char *text);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RsIdea, rs_idea_clear)
