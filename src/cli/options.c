/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "cli/options.h"

#include "formats/audio/channel-mix.h"
#include "formats/audio/recording.h"
#include "formats/formats.h"
#include "formats/guitar/guitar-store.h"
#include "music/idea-excerpt.h"
#include "music/loop/loop.h"

#include <glib/gi18n.h>
#include <math.h>

#define MAX_THREADS 256
/* A tone either side of concert pitch. */
#define LOWEST_REFERENCE_HZ 392
#define HIGHEST_REFERENCE_HZ 494

/* As bytes, because GLib refuses other text than ASCII under the C locale. */
#define TEXT_OPTION(name, help, value)                                                             \
  G_STRINGIFY(name), 0, 0, G_OPTION_ARG_FILENAME, &self->text.name, help, value

void rs_options_add(RsCommand *command, GOptionContext *context, unsigned groups) {
  RsOptions *self = command->options = g_new0(RsOptions, 1);
  self->groups = groups;
  const struct {
    RsOptionGroups group;
    GOptionEntry entries[8];
  } table[] = {
      {RS_OPTIONS_OUTPUT,
       {{"output", 'o', 0, G_OPTION_ARG_FILENAME_ARRAY, &command->outputs,
         N_("Write a file: csv json mid musicxml gp5 txt png svg pdf wav flac opus"), N_("FILE")},
        {TEXT_OPTION(title, N_("The title, in place of the file’s name"), N_("TEXT"))},
        {TEXT_OPTION(staves, N_("What pages show: both, tab, score or chart"), N_("NAME"))},
        {TEXT_OPTION(paper, N_("The size of pages: a4 or letter"), N_("NAME"))},
        {"quantise", 0, 0, G_OPTION_ARG_NONE, &self->text.quantise,
         N_("Time MIDI notes as written, not as played"), NULL},
        {"recording", 0, 0, G_OPTION_ARG_NONE, &self->text.recording,
         N_("Write the recording to a WAV file, not the synthesised notes"), NULL},
        {"mixed", 0, 0, G_OPTION_ARG_NONE, &self->text.mixed,
         N_("Write the recording together with the backing that it was played over"), NULL}}},
      {RS_OPTIONS_LOOP,
       {{TEXT_OPTION(over, N_("Loop this audio file or take, and record over it"), N_("FILE"))},
        {TEXT_OPTION(from, N_("Where the loop starts: seconds, or m:ss"), N_("TIME"))},
        {TEXT_OPTION(to, N_("Where the loop ends"), N_("TIME"))},
        {TEXT_OPTION(idea, N_("Loop only this idea, from 1"), "N")},
        {TEXT_OPTION(speed, N_("The loop’s speed, from 50 to 150 percent"), "N")},
        {TEXT_OPTION(volume, N_("The loop’s volume, from 0 to 100 percent"), "N")}}},
      {RS_OPTIONS_LEAK,
       {{TEXT_OPTION(over, N_("Leave out this backing, which played from the recording’s start"),
                     N_("AUDIO"))}}},
      {RS_OPTIONS_TRACK,
       {{TEXT_OPTION(track, N_("The track to read, from 1, in place of the guitar’s"), "N")}}},
      {RS_OPTIONS_EXCERPT,
       {{TEXT_OPTION(idea, N_("Write only this idea, from 1"), "N")},
        {TEXT_OPTION(from, N_("Write only the notes from this time on: seconds, or m:ss"),
                     N_("TIME"))},
        {TEXT_OPTION(to, N_("Write only the notes before this time"), N_("TIME"))},
        {TEXT_OPTION(downbeat, N_("A time at which a bar starts"), N_("TIME"))}}},
      {RS_OPTIONS_INSTRUMENT,
       {{TEXT_OPTION(guitar, N_("A guitar that was learned: its file or its name"), N_("NAME"))},
        {TEXT_OPTION(tuning, N_("auto, a name such as drop-d, or pitches: D2,A2,D3,G3,B3,E4"),
                     N_("NAME"))},
        {TEXT_OPTION(capo, N_("The fret of the capo"), "N")},
        {TEXT_OPTION(frets, N_("The number of frets on the neck"), "N")}}},
      {RS_OPTIONS_MUSIC,
       {{TEXT_OPTION(tempo, N_("Beats a minute"), "BPM")},
        {TEXT_OPTION(meter, N_("The metre, such as 3/4 or 12/8"), "N/N")},
        {TEXT_OPTION(grid, N_("The finest value written: auto 4 8 8t 16 16t 32"), N_("NAME"))},
        {TEXT_OPTION(key, N_("The key, such as Eb:major or A:minor"), N_("NAME"))}}},
      {RS_OPTIONS_LISTENING,
       {{TEXT_OPTION(channel, N_("The channel that has the guitar, from 1"), "N")},
        {TEXT_OPTION(reference, N_("The frequency of A4"), "HZ")},
        {TEXT_OPTION(sensitivity, N_("From 0, for fewer false notes, to 1, for fewer missed ones"),
                     "N")},
        {TEXT_OPTION(threads, N_("How many processor cores to use"), "N")}}},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(table); i++)
    if (groups & table[i].group)
      g_option_context_add_main_entries(context, table[i].entries, GETTEXT_PACKAGE);
}

void rs_options_free(RsOptions *self) {
  char *texts[] = {
      self->text.guitar,  self->text.tuning,    self->text.capo,        self->text.frets,
      self->text.channel, self->text.reference, self->text.sensitivity, self->text.threads,
      self->text.tempo,   self->text.meter,     self->text.grid,        self->text.key,
      self->text.title,   self->text.staves,    self->text.paper,       self->text.idea,
      self->text.from,    self->text.to,        self->text.downbeat,    self->text.track,
      self->text.over,    self->text.speed,     self->text.volume};
  for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
    g_free(texts[i]);
  g_free(self);
}

/* Each reader leaves its value alone when the option was not given. */

static bool read_number(const char *name, const char *text, int least, int most, double *value,
                        GError **error) {
  if (!text)
    return true;
  g_autofree char *pointed = g_strdelimit(g_strdup(text), ",", '.');
  char *end = NULL;
  *value = g_ascii_strtod(pointed, &end);
  if (*pointed && !*end && *value >= least && *value <= most)
    return true;
  g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
              _("--%s takes a number from %d to %d, not “%s”."), name, least, most, text);
  return false;
}

static bool read_integer(const char *name, const char *text, int least, int most, int *value,
                         GError **error) {
  gint64 number = *value;
  if (text && !g_ascii_string_to_signed(text, 10, least, most, &number, NULL)) {
    g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                _("--%s takes a whole number from %d to %d, not “%s”."), name, least, most, text);
    return false;
  }
  *value = (int)number;
  return true;
}

/* Seconds, m:ss or h:mm:ss, each with any decimals. */
static bool read_time(const char *name, const char *text, double *seconds, GError **error) {
  if (!text)
    return true;
  g_autofree char *pointed = g_strdelimit(g_strdup(text), ",", '.');
  g_auto(GStrv) parts = g_strsplit(pointed, ":", -1);
  *seconds = 0;
  for (char **part = parts; *part; part++)
    *seconds = 60 * *seconds + g_ascii_strtod(*part, NULL);
  if (g_regex_match_simple("^(\\d+(:[0-5]?\\d){0,2}(\\.\\d*)?|\\.\\d+)\\z", pointed, G_REGEX_RAW,
                           0) &&
      isfinite(*seconds))
    return true;
  g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
              _("--%s takes a time such as 83.5 or 1:23.5, not “%s”."), name, text);
  return false;
}

static bool read_choice(const char *name, const char *text, const char *choices, int *value,
                        GError **error) {
  g_auto(GStrv) words = g_strsplit(choices, " ", -1);
  for (int i = 0; text && words[i]; i++) {
    if (g_ascii_strcasecmp(text, words[i]) == 0) {
      *value = i;
      return true;
    }
  }
  if (text)
    g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                _("--%s does not take “%s”. Use one of: %s."), name, text, choices);
  return !text;
}

bool rs_options_adjust_instrument(const RsOptions *self, RsInstrument *instrument, GError **error) {
  if (self->text.guitar)
    *instrument = self->guitar;
  if (self->text.capo)
    instrument->capo = self->capo;
  if (self->text.frets)
    instrument->frets = self->frets;
  return (!self->text.tuning || rs_instrument_set_tuning(instrument, self->text.tuning, error)) &&
         rs_instrument_validate(instrument, error);
}

static bool read_guitar(RsCommand *command, GError **error) {
  RsOptions *self = command->options;
  if (!self->text.guitar)
    return true;
  g_autoptr(RsGuitar) guitar = rs_guitar_open(self->text.guitar, error);
  if (!guitar)
    return false;
  self->guitar = guitar->instrument;
  command->hearing.strings = guitar->strings;
  return true;
}

static bool read_instrument(RsCommand *command, GError **error) {
  RsOptions *self = command->options;
  command->auto_tuning = self->text.tuning && g_ascii_strcasecmp(self->text.tuning, "auto") == 0;
  if (command->auto_tuning && !(self->groups & RS_OPTIONS_AUTO_TUNING)) {
    g_set_error_literal(
        error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
        _("--tuning auto is for transcribe, analyse and export. Name the tuning here."));
    return false;
  }
  if (command->auto_tuning)
    g_clear_pointer(&self->text.tuning, g_free);
  command->instrument_given =
      self->text.guitar || self->text.tuning || self->text.capo || self->text.frets;
  return read_guitar(command, error) &&
         read_integer("capo", self->text.capo, 0, RS_MAX_FRETS - 1, &self->capo, error) &&
         read_integer("frets", self->text.frets, 1, RS_MAX_FRETS, &self->frets, error) &&
         rs_options_adjust_instrument(self, &command->hearing.instrument, error);
}

static bool read_listening(RsCommand *command, GError **error) {
  const RsOptions *self = command->options;
  RsHearingOptions *hearing = &command->hearing;
  hearing->follow_tuning = !self->text.reference;
  return read_integer("channel", self->text.channel, 1, RS_MAX_CHANNELS, &command->channel,
                      error) &&
         read_integer("threads", self->text.threads, 1, MAX_THREADS, &command->job.threads,
                      error) &&
         read_number("reference", self->text.reference, LOWEST_REFERENCE_HZ, HIGHEST_REFERENCE_HZ,
                     &hearing->reference_hz, error) &&
         read_number("sensitivity", self->text.sensitivity, 0, 1, &hearing->sensitivity, error);
}

static bool read_music(RsOptions *self, GError **error) {
  return read_number("tempo", self->text.tempo, (int)RS_MIN_TEMPO, (int)RS_MAX_TEMPO,
                     &self->beats.tempo, error) &&
         (!self->text.meter || rs_meter_parse(self->text.meter, &self->beats.meter, error)) &&
         (!self->text.grid || rs_subdivision_parse(self->text.grid, &self->grid, error)) &&
         (!self->text.key || rs_key_parse(self->text.key, &self->key, error));
}

static bool read_output(RsCommand *command, GError **error) {
  const RsOptions *self = command->options;
  int staves = RS_EXPORT_BOTH;
  int paper = RS_EXPORT_A4;
  if (!read_choice("staves", self->text.staves, "both tab score chart", &staves, error) ||
      !read_choice("paper", self->text.paper, "a4 letter", &paper, error))
    return false;
  command->export = (RsExportOptions){staves, paper, .quantised = self->text.quantise};
  for (char **path = command->outputs; *path; path++)
    if (!rs_recording_has_format(*path) && !rs_format_for_path(*path, error))
      return false;
  return true;
}

static bool read_excerpt(RsOptions *self, GError **error) {
  self->stretch.end_seconds = INFINITY;
  if (!read_integer("idea", self->text.idea, 1, RS_MAX_IDEAS, &self->idea, error) ||
      !read_time("from", self->text.from, &self->stretch.start_seconds, error) ||
      !read_time("to", self->text.to, &self->stretch.end_seconds, error) ||
      !read_time("downbeat", self->text.downbeat, &self->downbeat_seconds, error))
    return false;
  const char *fault = self->text.idea && (self->text.from || self->text.to)
                          ? _("Use either --idea, or --from and --to.")
                      : self->stretch.end_seconds <= self->stretch.start_seconds
                          ? _("--to must be later than --from.")
                      : self->downbeat_seconds > RS_MAX_TAKE_SECONDS
                          ? _("--downbeat is later than any take can last.")
                          : NULL;
  if (fault)
    g_set_error_literal(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, fault);
  return !fault;
}

static bool read_loop(RsOptions *self, GError **error) {
  self->speed_percent = self->volume_percent = 100;
  bool shapes_loop =
      self->text.idea || self->text.from || self->text.to || self->text.speed || self->text.volume;
  if ((self->groups & RS_OPTIONS_LOOP) && shapes_loop && !self->text.over) {
    g_set_error_literal(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                        _("--from, --to, --idea, --speed and --volume go with --over."));
    return false;
  }
  return read_number("speed", self->text.speed, (int)(100 * RS_LOOP_SLOWEST_SPEED),
                     (int)(100 * RS_LOOP_FASTEST_SPEED), &self->speed_percent, error) &&
         read_number("volume", self->text.volume, 0, 100, &self->volume_percent, error);
}

bool rs_options_ask_for_excerpt(const RsOptions *self) {
  return (self->groups & RS_OPTIONS_EXCERPT) &&
         (self->text.idea || self->text.from || self->text.to);
}

bool rs_options_find_excerpt(const RsOptions *self, const RsTake *take, RsSpan *span,
                             GError **error) {
  guint count = rs_take_count_ideas(take);
  double end = rs_take_end_seconds(take);
  if (self->idea > (int)count) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                ngettext("There is no idea %d: the take has %u idea.",
                         "There is no idea %d: the take has %u ideas.", count),
                self->idea, count);
    return false;
  }
  *span = self->idea > 0
              ? rs_take_idea_cut(take, self->idea - 1)
              : (RsSpan){self->stretch.start_seconds, fmin(self->stretch.end_seconds, end)};
  if (self->idea > 0 || rs_take_first_note_from(take, span->start_seconds) <
                            rs_take_first_note_from(take, span->end_seconds))
    return true;
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
              _("No note begins between --from and --to. The take lasts %.1f seconds."), end);
  return false;
}

bool rs_options_read(RsCommand *command, GError **error) {
  return read_instrument(command, error) && read_listening(command, error) &&
         read_music(command->options, error) && read_excerpt(command->options, error) &&
         read_loop(command->options, error) &&
         read_integer("track", command->options->text.track, 1, G_MAXUINT16, &command->track,
                      error) &&
         read_output(command, error);
}
