/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The options that several subcommands share, from their text to their values. */
#pragma once

#include "cli/command.h"
#include "transcribe/rhythm/beats.h"

typedef struct RsOptions {
  struct {
    char *guitar, *tuning, *capo, *frets;
    char *channel, *reference, *sensitivity, *threads;
    char *tempo, *meter, *grid, *key;
    char *title, *staves, *paper;
    char *idea, *from, *to, *downbeat, *track;
    char *over, *speed, *volume;
    gboolean quantise, recording, mixed;
  } text;          /* NULL when not given */
  unsigned groups; /* RsOptionGroups */
  RsInstrument guitar;
  int capo;
  int frets;
  RsBeatHints beats;
  RsSubdivision grid;
  RsKey key;
  int idea; /* from 1 */
  RsSpan stretch;
  double downbeat_seconds;
  double speed_percent;
  double volume_percent;
} RsOptions;

/* Adds the groups' entries, which fill in the command when the context is parsed. */
void rs_options_add(RsCommand *command, GOptionContext *context, unsigned groups);

/* Turns the parsed text into the command's values. */
bool rs_options_read(RsCommand *command, GError **error);

bool rs_options_adjust_instrument(const RsOptions *self, RsInstrument *instrument, GError **error);

/* Whether --idea, --from or --to asks for a part of the output. */
bool rs_options_ask_for_excerpt(const RsOptions *self);

/* The stretch of the take that they ask for. Fails when there is no such idea, or no note in it. */
bool rs_options_find_excerpt(const RsOptions *self, const RsTake *take, RsSpan *span,
                             GError **error);

void rs_options_free(RsOptions *self);
