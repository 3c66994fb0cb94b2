/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/formats.h"

#include "formats/audio/recording.h"
#include "formats/audio/wav.h"
#include "formats/csv/csv.h"
#include "formats/gp5/gp5.h"
#include "formats/midi/midi.h"
#include "formats/musicxml/musicxml.h"
#include "formats/pages/pages.h"
#include "formats/pages/text.h"
#include "formats/take/take-file.h"
#include "music/backing.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

static const RsFormat formats[] = {
    {"png", rs_png_write},        {"pdf", rs_pdf_write},           {"svg", rs_svg_write},
    {"mid", rs_midi_write},       {"musicxml", rs_musicxml_write}, {"gp5", rs_gp5_write},
    {"txt", rs_text_write},       {"wav", rs_wav_write},           {"csv", rs_csv_write},
    {"json", rs_take_file_write},
};

const RsFormat *rs_formats(size_t *count) {
  *count = G_N_ELEMENTS(formats);
  return formats;
}

static const RsFormat *find_format(const char *extension, const char *name, GError **error) {
  if (g_ascii_strcasecmp(extension, "midi") == 0)
    extension = "mid";
  g_autoptr(GString) known = g_string_new(NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
    if (g_ascii_strcasecmp(extension, formats[i].extension) == 0)
      return &formats[i];
    g_string_append_printf(known, "%s%s", i ? " " : "", formats[i].extension);
  }
  g_autofree char *shown = g_filename_display_name(name);
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_SUPPORTED,
              _("“%s” is not in a known format. The extensions are: %s."), shown, known->str);
  return NULL;
}

const RsFormat *rs_format_for_extension(const char *extension, GError **error) {
  return find_format(extension + (*extension == '.'), extension, error);
}

const RsFormat *rs_format_for_path(const char *path, GError **error) {
  const char *dot = strrchr(path, '.');
  return find_format(dot ? dot + 1 : "", path, error);
}

bool rs_export_check_path(const RsTake *take, const char *path, GError **error) {
  return rs_recording_check_target(take->audio_path, path, error) &&
         (!take->backing || rs_recording_check_target(take->backing->audio_path, path, error));
}

bool rs_export(const RsTake *take, const char *path, const RsExportOptions *options,
               GError **error) {
  const RsFormat *format = rs_format_for_path(path, error);
  if (!format || !rs_export_check_path(take, path, error))
    return false;
  g_autoptr(RsOutput) output = rs_output_new(path, error);
  return output && format->write(take, options, output, error) && rs_output_commit(output, error);
}
