/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "cli/command.h"
#include "cli/tuning.h"
#include "formats/import.h"
#include "transcribe/fingering/fingering.h"

#include <glib/gi18n.h>

static void report_reading(const RsImportReport *report, bool track_given) {
  if (report->tracks->len > 1 && !track_given) {
    g_autoptr(GString) list = g_string_new(NULL);
    for (guint i = 0; i < report->tracks->len; i++)
      g_string_append_printf(list, "%s%u “%s”", i ? ", " : "", i + 1,
                             (char *)report->tracks->pdata[i]);
    rs_command_report(RS_EXIT_DONE, _("Took track %d, “%s”. --track N chooses from: %s."),
                      report->track, (char *)report->tracks->pdata[report->track - 1], list->str);
  }
  for (guint i = 0; i < report->warnings->len; i++)
    rs_command_report(RS_EXIT_DONE, _("Warning: %s"), (char *)report->warnings->pdata[i]);
}

static RsTake *import(const RsCommand *command) {
  g_autoptr(GError) error = NULL;
  g_auto(RsImportReport) report = {0};
  RsImportOptions options = {command->instrument_given ? &command->hearing.instrument : NULL,
                             command->track};
  g_cancellable_push_current(command->job.cancellable);
  RsTake *take = rs_import_file(command->files[0], &options, &report, &error);
  g_cancellable_pop_current(command->job.cancellable);
  if (take)
    report_reading(&report, command->track > 0);
  else
    rs_command_report_error(error);
  return take;
}

/* A file may have good reason for its strings, so it is questioned only if notes are left without.
 */
static void settle_tuning(const RsCommand *command, RsTake *take) {
  bool unplayable = false;
  for (guint i = 0; i < take->notes->len; i++)
    unplayable |= rs_take_note(take, i)->string == 0;
  RsInstrument found;
  if (!(command->auto_tuning || unplayable) || !rs_command_find_tuning(command, take, &found))
    return;
  if (command->auto_tuning)
    take->instrument = found;
  else
    rs_command_suggest_tuning(&found, command->files[0]);
}

RsExit rs_cli_export(char **argv) {
  const RsCommandSyntax syntax = {_("NOTES"),
                                  _("Converts a take, a CSV of notes, or a MIDI, MusicXML or "
                                    "Guitar Pro file. Without -o, prints text tablature."),
                                  RS_OPTIONS_INSTRUMENT | RS_OPTIONS_AUTO_TUNING |
                                      RS_OPTIONS_MUSIC | RS_OPTIONS_OUTPUT | RS_OPTIONS_EXCERPT |
                                      RS_OPTIONS_TRACK};
  g_autoptr(RsCommand) command = rs_command_parse(&syntax, argv);
  if (!command)
    return RS_EXIT_USAGE;
  if (g_strv_length(command->files) != 1)
    return rs_command_report(RS_EXIT_USAGE, "%s", _("Name one file of notes to export."));
  RsExit status = rs_command_check_outputs(command);
  if (status != RS_EXIT_DONE)
    return status;
  g_autoptr(RsTake) take = import(command);
  if (!take)
    return RS_EXIT_FAILED;

  /* A take or a tab brings its own instrument, which the options change. */
  RsInstrument before = take->instrument;
  if (!rs_command_adjust_instrument(command, &take->instrument))
    return RS_EXIT_USAGE;
  settle_tuning(command, take);
  if (!rs_instrument_equal(&before, &take->instrument))
    rs_fingering_assign(take);
  rs_command_override(command, take);
  return rs_command_write_outputs(command, take);
}
