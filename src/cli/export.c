/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "cli/command.h"
#include "transcribe/fingering/fingering.h"

#include <glib/gi18n.h>

RsExit rs_cli_export(char **argv) {
  const RsCommandSyntax syntax = {
      _("NOTES"),
      _("Converts a take, a CSV of notes or a MIDI file. Without -o, prints text "
        "tablature."),
      RS_OPTIONS_INSTRUMENT | RS_OPTIONS_MUSIC | RS_OPTIONS_OUTPUT};
  g_autoptr(RsCommand) command = rs_command_parse(&syntax, argv);
  if (!command)
    return RS_EXIT_USAGE;
  if (g_strv_length(command->files) != 1)
    return rs_command_report(RS_EXIT_USAGE, "%s", _("Name one take, CSV or MIDI file to export."));
  RsExit status = rs_command_check_outputs(command);
  if (status != RS_EXIT_DONE)
    return status;

  g_autoptr(GError) error = NULL;
  const RsInstrument *instrument = command->instrument_given ? &command->hearing.instrument : NULL;
  g_autoptr(RsTake) take = rs_import(command->files[0], instrument, &error);
  if (!take)
    return rs_command_report_error(error);

  /* A take brings its own instrument, which the options change. */
  RsInstrument before = take->instrument;
  if (!rs_command_adjust_instrument(command, &take->instrument))
    return RS_EXIT_USAGE;
  if (!rs_instrument_equal(&before, &take->instrument))
    rs_fingering_assign(take);
  rs_command_override(command, take);
  return rs_command_write_outputs(command, take);
}
