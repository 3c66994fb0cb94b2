/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "cli/command.h"

#include "cli/options.h"
#include "cli/over.h"
#include "cli/terminal.h"
#include "cli/tuning.h"
#include "formats/audio/audio-analysis.h"
#include "formats/audio/recording.h"
#include "formats/io/input.h"
#include "formats/pages/text.h"
#include "music/beat-edits.h"
#include "music/idea-excerpt.h"
#include "transcribe/fingering/fingering.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <math.h>
#include <stdio.h>

/* The clocks of two sound cards differ by less. */
#define SAME_TEMPO_RATIO 0.002

RsExit rs_command_report(RsExit status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  /* File names may hold line ends and a terminal's escape codes. */
  for (char *at = message; *at; at++)
    if (g_ascii_iscntrl(*at))
      *at = ' ';
  rs_terminal_clear_progress();
  fprintf(stderr, "riffscribe: %s\n", message);
  return status;
}

RsExit rs_command_report_error(const GError *error) {
  bool cancelled = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  return rs_command_report(RS_EXIT_FAILED, "%s", cancelled ? _("Interrupted.") : error->message);
}

RsExit rs_command_print(const char *text) {
  rs_terminal_clear_progress();
  if (fputs(text, stdout) >= 0 && fflush(stdout) == 0)
    return RS_EXIT_DONE;
  return rs_command_report(RS_EXIT_FAILED, _("Cannot write the result: %s."), g_strerror(errno));
}

static bool parse(RsCommand *self, const RsCommandSyntax *syntax, char **argv, GError **error) {
  g_autofree char *usage = g_strdup_printf("riffscribe %s", argv[0]);
  g_autoptr(GOptionContext) context = g_option_context_new(syntax->arguments);
  const GOptionEntry files[] = {
      {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &self->files, NULL, NULL}, {NULL}};
  g_option_context_set_summary(context, syntax->summary);
  g_option_context_add_main_entries(context, files, NULL);
  if (syntax->entries)
    g_option_context_add_main_entries(context, syntax->entries, GETTEXT_PACKAGE);
  rs_options_add(self, context, syntax->groups);

  g_set_prgname(usage);
  g_auto(GStrv) arguments = g_strdupv(argv);
  bool parsed = g_option_context_parse_strv(context, &arguments, error);
  g_set_prgname("riffscribe");
  if (!self->files)
    self->files = g_new0(char *, 1);
  if (!self->outputs)
    self->outputs = g_new0(char *, 1);
  return parsed && rs_options_read(self, error);
}

RsCommand *rs_command_parse(const RsCommandSyntax *syntax, char **argv) {
  g_autoptr(GError) error = NULL;
  g_autoptr(RsCommand) self = g_new0(RsCommand, 1);
  self->hearing = rs_hearing_options_default();
  self->job = rs_terminal_start_job();
  if (parse(self, syntax, argv, &error))
    return g_steal_pointer(&self);
  rs_command_report(RS_EXIT_USAGE, "%s", error->message);
  return NULL;
}

void rs_command_free(RsCommand *self) {
  if (!self)
    return;
  rs_terminal_clear_progress();
  g_strfreev(self->files);
  g_strfreev(self->outputs);
  rs_options_free(self->options);
  g_free(self);
}

bool rs_command_adjust_instrument(const RsCommand *self, RsInstrument *instrument) {
  g_autoptr(GError) error = NULL;
  if (rs_options_adjust_instrument(self->options, instrument, &error))
    return true;
  rs_command_report_error(error);
  return false;
}

/* Beats that the metronome or the user placed stay, unless the tempo is another. */
static void override_beats(const RsOptions *options, RsTake *take, guint index) {
  RsBeatGrid *grid = &rs_take_idea(take, index)->grid;
  RsBeatHints hints = options->beats;
  bool placed =
      !grid->freely && (grid->source == RS_BEATS_METRONOME || grid->source == RS_BEATS_USER);
  bool new_tempo =
      options->text.tempo && fabs(hints.tempo / rs_beat_grid_tempo(grid) - 1) >= SAME_TEMPO_RATIO;
  if (placed && !options->text.meter)
    hints.meter = rs_beat_grid_usual_meter(grid);
  if (placed && !new_tempo && options->text.meter)
    rs_beat_grid_change_meter(grid, 0, hints.meter);
  else if (placed ? new_tempo : options->text.tempo || options->text.meter)
    rs_beats_fit(take, index, &hints);
}

/* A downbeat in a pause is that of the idea which follows. */
static guint idea_of_downbeat(const RsOptions *options, const RsTake *take) {
  guint count = rs_take_count_ideas(take);
  guint index = rs_take_idea_index_at(take, options->downbeat_seconds);
  if (options->idea > 0)
    return MIN((guint)options->idea, count) - 1;
  return index + (index + 1 < count &&
                  options->downbeat_seconds > rs_take_idea_span(take, index).end_seconds);
}

void rs_command_override(const RsCommand *self, RsTake *take) {
  const RsOptions *options = self->options;
  for (guint i = 0; i < rs_take_count_ideas(take); i++) {
    override_beats(options, take, i);
    RsIdea *idea = rs_take_idea(take, i);
    if (options->text.grid)
      idea->grid.subdivision = options->grid;
    if (options->text.key) {
      idea->key = options->key;
      idea->key_edited = true;
    }
  }
  if (options->text.downbeat)
    rs_beat_grid_set_downbeat(&rs_take_idea(take, idea_of_downbeat(options, take))->grid,
                              options->downbeat_seconds);
  if (options->text.title)
    rs_take_set_title(take, options->text.title);
}

static RsTake *hear(const RsCommand *self, const char *path, const RsInstrument *instrument,
                    bool live, const RsJob *job, char **warning) {
  g_autoptr(RsTake) take = rs_audio_take_new(path, instrument);
  g_autoptr(GError) error = NULL;
  RsHearingOptions hearing = self->hearing;
  hearing.instrument = *instrument;
  if (self->options->text.over && !(take->backing = rs_command_load_backing(self, job)))
    return NULL;
  g_cancellable_push_current(job->cancellable);
  bool done = (live ? rs_audio_analyse_live : rs_audio_analyse)(take, self->channel, &hearing, job,
                                                                warning, &error);
  g_cancellable_pop_current(job->cancellable);
  g_clear_pointer(&take->backing, rs_command_discard_backing);
  if (done)
    return g_steal_pointer(&take);
  rs_command_report_error(error);
  return NULL;
}

RsTake *rs_command_transcribe(const RsCommand *self, const char *path, bool live,
                              const RsJob *job) {
  g_autofree char *warning = NULL;
  RsTake *take = hear(self, path, &self->hearing.instrument, live, job, &warning);
  if (warning)
    rs_command_report(RS_EXIT_DONE, _("Warning: %s"), warning);
  RsInstrument found;
  if (take && rs_command_find_tuning(self, take, &found)) {
    if (!self->auto_tuning) {
      rs_command_suggest_tuning(&found, path);
    } else if (take->audio_path) { /* low notes are heard better on an instrument that has them */
      rs_take_free(take);
      take = hear(self, path, &found, live, job, NULL);
    } else {
      take->instrument = found;
      rs_fingering_assign(take);
    }
  }
  if (take)
    rs_command_override(self, take);
  return take;
}

RsExit rs_command_check_outputs(const RsCommand *self) {
  for (char **path = self->outputs; *path; path++) {
    bool is_input =
        self->options->text.over && rs_input_is_same_file(*path, self->options->text.over);
    for (char **input = self->files; *input; input++)
      is_input |= rs_input_is_same_file(*path, *input);
    if (is_input)
      return rs_command_report(RS_EXIT_USAGE, _("“%s” is also the input. Choose another name."),
                               *path);
    g_autoptr(GError) error = NULL;
    g_autoptr(RsOutput) trial = rs_output_new(*path, &error);
    if (!trial)
      return rs_command_report_error(error);
  }
  return RS_EXIT_DONE;
}

/* Sound and MIDI start with the excerpt. Other formats keep the times of the whole take. */
static RsTake *cut(const RsTake *take, RsSpan span, const char *path) {
  const char *extension = rs_format_for_path(path, NULL)->extension;
  bool played = g_str_equal(extension, "wav") || g_str_equal(extension, "mid");
  return rs_take_excerpt(take, &span, 1, played ? RS_EXCERPT_CLOSE_UP : RS_EXCERPT_KEEP_TIMES);
}

/* FLAC and Opus are always the recording. WAV is the synthesiser unless asked. */
static bool is_for_recording(const RsCommand *self, const char *path) {
  return rs_recording_has_format(path) &&
         (self->options->text.recording || self->options->text.mixed ||
          !rs_format_for_path(path, NULL));
}

static bool write_file(const RsCommand *self, const RsTake *take, const char *path,
                       GError **error) {
  RsSpan span = {0};
  bool partial = rs_options_ask_for_excerpt(self->options);
  if ((partial && !rs_options_find_excerpt(self->options, take, &span, error)) ||
      !rs_export_check_path(take, path, error))
    return false;
  if (is_for_recording(self, path))
    return (self->options->text.mixed ? rs_recording_export_mixed : rs_recording_export)(
        take, &span, partial ? 1 : 0, path, error);
  g_autoptr(RsTake) excerpt = partial ? cut(take, span, path) : NULL;
  return rs_export(excerpt ? excerpt : take, path, &self->export, error);
}

RsExit rs_command_write(const RsCommand *self, const RsTake *take, const char *path) {
  /* A recording that Ctrl-C has stopped is still written. */
  GCancellable *cancellable = self->job.cancellable;
  bool interruptible = !g_cancellable_is_cancelled(cancellable);
  g_autoptr(GError) error = NULL;
  if (interruptible)
    g_cancellable_push_current(cancellable);
  bool written = write_file(self, take, path, &error);
  if (interruptible)
    g_cancellable_pop_current(cancellable);
  return written ? RS_EXIT_DONE : rs_command_report_error(error);
}

RsExit rs_command_write_outputs(const RsCommand *self, const RsTake *take) {
  g_autoptr(GError) error = NULL;
  RsSpan span;
  bool partial = rs_options_ask_for_excerpt(self->options);
  if (partial && !rs_options_find_excerpt(self->options, take, &span, &error))
    return rs_command_report_error(error);
  if (!self->outputs[0]) {
    g_autoptr(RsTake) excerpt =
        partial ? rs_take_excerpt(take, &span, 1, RS_EXCERPT_KEEP_TIMES) : NULL;
    g_autofree char *text = rs_text_format(excerpt ? excerpt : take, &self->export);
    return rs_command_print(text);
  }
  RsExit status = RS_EXIT_DONE;
  for (char **path = self->outputs; *path; path++) {
    if (rs_command_write(self, take, *path) == RS_EXIT_DONE)
      continue;
    status = RS_EXIT_FAILED;
    if (g_cancellable_is_cancelled(self->job.cancellable))
      break;
  }
  return status;
}
