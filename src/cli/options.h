/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The options that several subcommands share, from their text to their values. */
#pragma once

#include "cli/command.h"
#include "transcribe/rhythm/beats.h"

typedef struct RsOptions {
  struct {
    char *tuning, *capo, *frets;
    char *channel, *reference, *sensitivity, *threads;
    char *tempo, *meter, *grid, *key;
    char *title, *staves, *paper;
    gboolean quantise;
  } text; /* NULL when not given */
  int capo;
  int frets;
  RsBeatHints beats;
  RsSubdivision grid;
  RsKey key;
} RsOptions;

/* Adds the groups' entries, which fill in the command when the context is parsed. */
void rs_options_add(RsCommand *command, GOptionContext *context, unsigned groups);

/* Turns the parsed text into the command's values. */
bool rs_options_read(RsCommand *command, GError **error);

bool rs_options_adjust_instrument(const RsOptions *self, RsInstrument *instrument, GError **error);
void rs_options_free(RsOptions *self);
