/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/formats.h"

#include "formats/audio/wav.h"
#include "formats/csv/csv.h"
#include "formats/gp5/gp5.h"
#include "formats/io/input.h"
#include "formats/io/table.h"
#include "formats/midi/midi-import.h"
#include "formats/midi/midi.h"
#include "formats/musicxml/musicxml.h"
#include "formats/pages/pages.h"
#include "formats/pages/text.h"
#include "formats/take/take-file.h"
#include "music/implied-instrument.h"
#include "transcribe/analysis.h"

#include <glib/gi18n.h>
#include <unistd.h>

/* How much of a file is looked at to tell its kind. */
#define SNIFFED_BYTES 512

static const RsFormat formats[] = {
    {"png", N_("PNG picture"), rs_png_write},
    {"pdf", N_("PDF document"), rs_pdf_write},
    {"svg", N_("SVG drawing"), rs_svg_write},
    {"mid", N_("MIDI"), rs_midi_write},
    {"musicxml", N_("MusicXML"), rs_musicxml_write},
    {"gp5", N_("Guitar Pro 5"), rs_gp5_write},
    {"txt", N_("Text tablature"), rs_text_write},
    {"wav", N_("Synthesised audio"), rs_wav_write},
    {"csv", N_("Table of notes"), rs_csv_write},
    {"json", N_("Riffscribe take"), rs_take_file_write},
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

bool rs_export(const RsTake *take, const char *path, const RsExportOptions *options,
               GError **error) {
  const RsFormat *format = rs_format_for_path(path, error);
  if (!format)
    return false;
  if (take->audio_path && rs_input_is_same_file(path, take->audio_path)) {
    g_autofree char *name = g_filename_display_name(path);
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_EXISTS,
                _("“%s” is the recording itself. Choose another name."), name);
    return false;
  }
  g_autoptr(RsOutput) output = rs_output_new(path, error);
  return output && format->write(take, options, output, error) && rs_output_commit(output, error);
}

typedef enum { KIND_OTHER, KIND_TAKE, KIND_CSV, KIND_MIDI } Kind;

static Kind sniff(const char *start, size_t size) {
  if ((size >= 4 && memcmp(start, "MThd", 4) == 0) ||
      (size >= 12 && memcmp(start + 8, "RMID", 4) == 0))
    return KIND_MIDI;
  g_autofree char *text = rs_table_decode(start, MIN(size, SNIFFED_BYTES));
  if (!text)
    return KIND_OTHER;
  for (const char *at = text; *at; at++)
    if (g_ascii_iscntrl(*at) && !g_ascii_isspace(*at))
      return KIND_OTHER;
  return *g_strchug(text) == '{' ? KIND_TAKE : KIND_CSV;
}

bool rs_import_recognises(const char *path) {
  gint64 size = 0;
  int descriptor = rs_input_open(path, &size, NULL);
  if (descriptor < 0)
    return false;
  char start[SNIFFED_BYTES];
  ssize_t got = read(descriptor, start, sizeof start);
  close(descriptor);
  return got > 0 && sniff(start, got) != KIND_OTHER;
}

RsTake *rs_import(const char *path, const RsInstrument *instrument, GError **error) {
  g_autoptr(GBytes) contents = rs_input_load(path, error);
  if (!contents)
    return NULL;
  Kind kind = sniff(g_bytes_get_data(contents, NULL), g_bytes_get_size(contents));
  g_autofree char *folder = g_path_get_dirname(path);
  RsTake *take = kind == KIND_TAKE   ? rs_take_file_read(contents, folder, error)
                 : kind == KIND_MIDI ? rs_midi_read(contents, error)
                                     : rs_csv_read(contents, error);
  if (!take)
    rs_input_name_error(error, path);
  if (!take || kind == KIND_TAKE)
    return take;

  if (!*take->title) {
    g_autofree char *stem = rs_input_stem(path);
    rs_take_set_title(take, stem);
  }
  take->instrument = instrument ? *instrument : rs_instrument_implied(take->notes);
  rs_take_fit_frets(take);
  rs_analysis_complete(take);
  return take;
}
