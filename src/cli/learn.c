/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "cli/command.h"

#include "formats/audio/audio-signal.h"
#include "formats/csv/csv.h"
#include "formats/guitar/guitar-file.h"
#include "formats/guitar/guitar-store.h"
#include "formats/io/input.h"
#include "transcribe/fingering/lesson.h"
#include "transcribe/notes/reference.h"
#include "transcribe/timbre/timbre.h"

#include <glib/gi18n.h>

static RsSignal *load_signal(const RsCommand *command, GError **error) {
  g_autoptr(RsAudioReader) reader =
      rs_audio_reader_open(command->files[0], command->channel, error);
  return reader ? rs_audio_signal_load(reader, &command->job, error) : NULL;
}

static bool learn_from_lesson(const RsCommand *command, RsGuitar *guitar) {
  g_autoptr(RsTake) take = rs_command_transcribe(command, command->files[0], false, &command->job);
  if (!take)
    return false;
  RsLesson lesson = rs_lesson_make(&guitar->instrument);
  g_autoptr(GError) error = NULL;
  g_autoptr(RsSignal) signal = load_signal(command, &error);
  if (!signal) {
    rs_command_report_error(error);
    return false;
  }
  if (rs_lesson_find(&lesson, take, signal, &error)) {
    guitar->strings = rs_lesson_result(&lesson);
    return true;
  }
  g_auto(GStrv) lines = g_strsplit(error->message, "\n", -1);
  for (char **line = lines; *line; line++)
    rs_command_report(RS_EXIT_FAILED, "%s", *line);
  rs_command_report(RS_EXIT_FAILED, "%s",
                    _("Nothing was learned. The lesson is each string open and at the twelfth "
                      "fret. Another tuning needs --tuning, and other playing needs --notes."));
  return false;
}

/* The notes of a CSV file, on no string where it names none or one that cannot play them. */
static RsTake *read_labels(const char *path, const RsInstrument *instrument, GError **error) {
  g_autoptr(GBytes) contents = rs_input_load(path, error);
  if (!contents)
    return NULL;
  g_auto(RsImportReport) report = rs_import_report_make();
  g_autoptr(RsTake) take = rs_csv_read(contents, &(RsImportOptions){instrument}, &report, error);
  if (take) {
    rs_take_fit_frets(take);
    for (guint i = 0; i < take->notes->len; i++)
      if (rs_take_note(take, i)->string > 0)
        return g_steal_pointer(&take);
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                        _("It needs a “string” column that fits the tuning."));
  }
  rs_input_name_error(error, path);
  return NULL;
}

static bool learn_from_labels(const RsCommand *command, const char *labels, RsGuitar *guitar,
                              GError **error) {
  const RsHearingOptions *hearing = &command->hearing;
  g_autoptr(RsTake) take = read_labels(labels, &hearing->instrument, error);
  g_autoptr(RsSignal) signal = take ? load_signal(command, error) : NULL;
  if (!signal)
    return false;
  take->reference_hz = hearing->follow_tuning ? rs_reference_estimate(signal, hearing->reference_hz)
                                              : hearing->reference_hz;
  g_autoptr(GArray) measured = rs_timbre_measure(take, signal, &command->job, error);
  if (!measured)
    return false;
  RsStringLearning learning = rs_string_set_learn(&guitar->strings, &take->instrument,
                                                  rs_take_note(take, 0), take->notes->len);
  if (learning.learned > 0)
    return true;
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
              _("Nothing was learned: the notes in “%s” cannot be heard clearly in the recording."),
              labels);
  return false;
}

static RsExit keep(const RsGuitar *guitar, const char *path, bool remember) {
  g_autoptr(GError) error = NULL;
  if ((path && !rs_guitar_file_save(guitar, path, &error)) ||
      (remember && !rs_guitar_store_save(guitar, &error)))
    return rs_command_report_error(error);
  for (int string = 1; string <= guitar->instrument.string_count; string++)
    if (guitar->strings.strings[string - 1].notes == 0)
      rs_command_report(RS_EXIT_DONE, _("Warning: no clear note was heard on string %d."), string);
  return RS_EXIT_DONE;
}

static const char *find_wrong_usage(const RsCommand *command, const char *labels, const char *path,
                                    const char *name) {
  if (g_strv_length(command->files) != 1)
    return _("Name one recording to learn from.");
  if (!path && !name)
    return _("Give -o for a file, or --name to remember the guitar.");
  if (path && (rs_input_is_same_file(path, command->files[0]) ||
               (labels && rs_input_is_same_file(path, labels))))
    return _("The output is also an input. Choose another name.");
  if (!labels && command->hearing.instrument.capo > 0)
    return _("The lesson is played without a capo.");
  return NULL;
}

RsExit rs_cli_learn(char **argv) {
  g_autofree char *labels = NULL;
  g_autofree char *path = NULL;
  g_autofree char *name = NULL;
  const GOptionEntry entries[] = {
      {"notes", 0, 0, G_OPTION_ARG_FILENAME, &labels,
       N_("Learn from any playing, whose notes and strings are in this CSV"), N_("FILE")},
      {"output", 'o', 0, G_OPTION_ARG_FILENAME, &path, N_("Write the guitar to this JSON file"),
       N_("FILE")},
      {"name", 0, 0, G_OPTION_ARG_FILENAME, &name, N_("Remember the guitar by this name"),
       N_("NAME")},
      {NULL},
  };
  const RsCommandSyntax syntax = {
      _("AUDIO"),
      _("Learns a guitar’s strings, for --guitar, from a recording of each string plucked open "
        "and at the twelfth fret."),
      RS_OPTIONS_INSTRUMENT | RS_OPTIONS_LISTENING, entries};
  g_autoptr(RsCommand) command = rs_command_parse(&syntax, argv);
  if (!command)
    return RS_EXIT_USAGE;
  const char *wrong_usage = find_wrong_usage(command, labels, path, name);
  if (wrong_usage)
    return rs_command_report(RS_EXIT_USAGE, "%s", wrong_usage);
  g_autofree char *stem = name ? NULL : rs_input_stem(path);
  g_autoptr(RsGuitar) guitar = rs_guitar_new(name ? name : stem, &command->hearing.instrument);
  if (name && !*guitar->name)
    return rs_command_report(RS_EXIT_USAGE, "%s", _("The guitar’s name is empty."));

  g_autoptr(GError) error = NULL;
  if (!labels && !learn_from_lesson(command, guitar))
    return RS_EXIT_FAILED;
  if (labels && !learn_from_labels(command, labels, guitar, &error))
    return rs_command_report_error(error);
  return keep(guitar, path, name != NULL);
}
