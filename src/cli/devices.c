/* SPDX-License-Identifier: GPL-3.0-or-later */
/* riffscribe devices: lists the names that --device takes. */
#include "audio/device/devices.h"
#include "cli/command.h"

#include <glib/gi18n.h>

static char *describe(const RsDevice *device) {
  int channels = device->channels;
  if (!device->is_default)
    return g_strdup_printf(ngettext("%d channel", "%d channels", channels), channels);
  if (device->id)
    return g_strdup_printf(ngettext("%d channel, chosen in the sound settings",
                                    "%d channels, chosen in the sound settings", channels),
                           channels);
  return g_strdup_printf(ngettext("%d channel, the default", "%d channels, the default", channels),
                         channels);
}

static void list_side(GString *text, const GPtrArray *devices, RsDirection direction) {
  g_string_append_printf(text, "%s\n", direction == RS_INPUT ? _("Inputs:") : _("Outputs:"));
  gsize empty_length = text->len;
  for (guint i = 0; i < devices->len; i++) {
    const RsDevice *device = devices->pdata[i];
    if (device->direction != direction || (device->hidden && !device->is_default))
      continue;
    g_autofree char *details = describe(device);
    g_string_append_printf(text, "  %s\t%s\n", device->name, details);
  }
  if (text->len == empty_length)
    g_string_append_printf(text, "  %s\n", _("None found."));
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
    return rs_command_report_error(error);
  g_autoptr(GString) text = g_string_new(NULL);
  list_side(text, devices, RS_INPUT);
  list_side(text, devices, RS_OUTPUT);
  return rs_command_print(text->str);
}
