/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the subcommands share: their options, their messages and their exit statuses. */
#pragma once

#include "dsp/job.h"
#include "formats/formats.h"
#include "transcribe/transcriber.h"

typedef enum { RS_EXIT_DONE, RS_EXIT_FAILED, RS_EXIT_USAGE } RsExit;

/* Groups of options that a subcommand takes. */
typedef enum {
  RS_OPTIONS_INSTRUMENT = 1 << 0,  /* --guitar --tuning --capo --frets */
  RS_OPTIONS_LISTENING = 1 << 1,   /* --channel --reference --sensitivity --threads */
  RS_OPTIONS_MUSIC = 1 << 2,       /* --tempo --meter --grid --key */
  RS_OPTIONS_OUTPUT = 1 << 3,      /* -o --title --staves --paper --quantise --recording */
  RS_OPTIONS_EXCERPT = 1 << 4,     /* --idea --from --to --downbeat */
  RS_OPTIONS_TRACK = 1 << 5,       /* --track */
  RS_OPTIONS_AUTO_TUNING = 1 << 6, /* --tuning takes "auto" */
  RS_OPTIONS_LOOP = 1 << 7,        /* --over --idea --from --to --speed --volume */
  RS_OPTIONS_LEAK = 1 << 8,        /* --over */
} RsOptionGroups;

typedef struct {
  char **files;   /* the arguments that are not options; never NULL */
  char **outputs; /* each has a known extension; never NULL */
  RsHearingOptions hearing;
  RsExportOptions export;
  int channel; /* RS_CHANNEL_AUTO unless given */
  int track;   /* 0 unless given */
  RsJob job;   /* cancelled by Ctrl-C and SIGTERM; shows progress on a terminal */
  bool instrument_given;
  bool auto_tuning;
  struct RsOptions *options;
} RsCommand;

typedef struct {
  const char *arguments; /* for --help: "AUDIO" */
  const char *summary;
  unsigned groups;             /* RsOptionGroups */
  const GOptionEntry *entries; /* the subcommand's own options, or NULL */
} RsCommandSyntax;

/* `argv[0]` is the subcommand's name. On wrong usage it prints why and returns NULL. */
RsCommand *rs_command_parse(const RsCommandSyntax *syntax, char **argv);
void rs_command_free(RsCommand *self);

/* Applies the options that override what analysis found: tempo, metre, downbeat, grid, key and
 * title. */
void rs_command_override(const RsCommand *self, RsTake *take);

/* Sets the parts of the instrument that the options name. Prints why when they do not fit. */
bool rs_command_adjust_instrument(const RsCommand *self, RsInstrument *instrument);

/* Transcribes a file, with the overrides and any --tuning auto applied. Prints any warning or
 * error; NULL on failure. */
RsTake *rs_command_transcribe(const RsCommand *self, const char *path, bool live, const RsJob *job);

/* Checks that every -o file can be written and is no input, before any long work. Prints why. */
RsExit rs_command_check_outputs(const RsCommand *self);

/* Writes one file, with only the idea or stretch that the options ask for. Prints why when it
 * cannot. */
RsExit rs_command_write(const RsCommand *self, const RsTake *take, const char *path);

/* Writes every -o file, going on after a failure, or prints text tablature when there is none. */
RsExit rs_command_write_outputs(const RsCommand *self, const RsTake *take);

/* Writes UTF-8 to standard output as it is, whatever the locale. Prints why when it cannot. */
RsExit rs_command_print(const char *text);

/* One line on standard error. Returns `status`. */
RsExit rs_command_report(RsExit status, const char *format, ...) G_GNUC_PRINTF(2, 3);
RsExit rs_command_report_error(const GError *error);

/* The subcommands, a file each. */
RsExit rs_cli_transcribe(char **argv);
RsExit rs_cli_record(char **argv);
RsExit rs_cli_export(char **argv);
RsExit rs_cli_analyse(char **argv);
RsExit rs_cli_learn(char **argv);
RsExit rs_cli_tune(char **argv);
RsExit rs_cli_devices(char **argv);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsCommand, rs_command_free)
