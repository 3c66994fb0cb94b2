/* riffscribe devices: lists the names that --device takes. */
#include "audio/devices.h"
#include "cli/command.h"

#include <glib/gi18n.h>

static void print_side(const GPtrArray *devices, bool input) {
  g_print("%s\n", input ? _("Inputs:") : _("Outputs:"));
  guint count = 0;
  for (guint i = 0; i < devices->len; i++) {
    const RsDevice *device = devices->pdata[i];
    int channels = input ? device->input_channels : device->output_channels;
    if (channels == 0)
      continue;
    count++;
    g_print("  %s\t", device->name);
    if (input ? device->default_input : device->default_output)
      g_print(ngettext("%d channel, the default", "%d channels, the default", channels), channels);
    else
      g_print(ngettext("%d channel", "%d channels", channels), channels);
    g_print("\n");
  }
  if (count == 0)
    g_print("  %s\n", _("None found."));
}

RsExit rs_cli_devices(char **argv) {
  RsCommandSyntax syntax = {.arguments = "", .summary = _("List the sound inputs and outputs.")};
  g_autoptr(RsCommand) command = rs_command_parse(&syntax, argv);
  if (!command)
    return RS_EXIT_USAGE;
  if (command->files[0])
    return rs_command_report(RS_EXIT_USAGE, _("“devices” takes no arguments."));

  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) devices = rs_devices_list(&error);
  if (!devices)
    return rs_command_report(RS_EXIT_FAILED, "%s", error->message);
  print_side(devices, true);
  print_side(devices, false);
  return RS_EXIT_DONE;
}
