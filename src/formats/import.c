/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/import.h"

#include "formats/csv/csv.h"
#include "formats/gp5/gp-import.h"
#include "formats/io/input.h"
#include "formats/io/text-encoding.h"
#include "formats/midi/midi-import.h"
#include "formats/musicxml/musicxml-import.h"
#include "formats/take/take-file.h"
#include "transcribe/analysis.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <unistd.h>

/* How much of a file is looked at to tell its kind. */
#define SNIFFED_BYTES 512

typedef enum {
  KIND_OTHER,
  KIND_TAKE,
  KIND_CSV,
  KIND_MIDI,
  KIND_MUSICXML,
  KIND_MXL,
  KIND_GUITAR_PRO
} Kind;

static Kind sniff(const char *start, size_t size) {
  static const struct {
    size_t offset;
    const char *mark;
    Kind kind;
  } marks[] = {
      {0, "MThd", KIND_MIDI},       {8, "RMID", KIND_MIDI},
      {0, "PK\3\4", KIND_MXL},      {1, "FICHIER GUITAR", KIND_GUITAR_PRO},
      {0, "BCFZ", KIND_GUITAR_PRO}, {0, "BCFS", KIND_GUITAR_PRO},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(marks); i++)
    if (size >= marks[i].offset + strlen(marks[i].mark) &&
        memcmp(start + marks[i].offset, marks[i].mark, strlen(marks[i].mark)) == 0)
      return marks[i].kind;
  g_autofree char *text = rs_text_decode(start, MIN(size, SNIFFED_BYTES));
  if (!text)
    return KIND_OTHER;
  for (const char *at = text; *at; at++)
    if (g_ascii_iscntrl(*at) && !g_ascii_isspace(*at))
      return KIND_OTHER;
  char first = *g_strchug(text);
  return first == '{' ? KIND_TAKE : first == '<' ? KIND_MUSICXML : KIND_CSV;
}

bool rs_import_recognises(const char *path) {
  gint64 size = 0;
  int descriptor = rs_input_open(path, &size, NULL);
  if (descriptor < 0)
    return false;
  char start[SNIFFED_BYTES];
  ssize_t got = pread(descriptor, start, sizeof start, 0);
  close(descriptor);
  return got > 0 && sniff(start, got) != KIND_OTHER;
}

/* Text without our columns is a faulty table only if its name says that it is one. */
static void explain_text(const char *path, GError **error) {
  if (!error || !g_error_matches(*error, G_IO_ERROR, G_IO_ERROR_NOT_SUPPORTED) ||
      g_regex_match_simple("\\.[ct]sv$", path, G_REGEX_CASELESS | G_REGEX_RAW, 0))
    return;
  g_clear_error(error);
  rs_reader_refuse(error, "%s",
                   _("It is not a kind of file that Riffscribe reads. Those are audio, takes "
                     "(JSON), MIDI, MusicXML, Guitar Pro 3 to 5, and notes as CSV."));
}

/* Chords that the file names take the place of those that are found. */
static void complete(RsTake *take, const char *path) {
  if (!*take->title) {
    g_autofree char *stem = rs_input_stem(path);
    rs_take_set_title(take, stem);
  }
  g_autoptr(GArray) named = g_array_copy(take->chords);
  rs_take_fit_frets(take);
  rs_analysis_complete(take);
  if (named->len > 0)
    g_array_append_vals(g_array_set_size(take->chords, 0), named->data, named->len);
}

static RsTake *read_contents(GBytes *contents, const char *path, const RsImportOptions *options,
                             RsImportReport *report, GError **error) {
  static const RsReadFunc readers[] = {
      [KIND_CSV] = rs_csv_read, [KIND_MIDI] = rs_midi_read,     [KIND_MUSICXML] = rs_musicxml_read,
      [KIND_MXL] = rs_mxl_read, [KIND_GUITAR_PRO] = rs_gp_read,
  };
  Kind kind = sniff(g_bytes_get_data(contents, NULL), g_bytes_get_size(contents));
  if (kind == KIND_OTHER) {
    rs_reader_refuse(error, "%s",
                     _("It is not a take, a MIDI, MusicXML or Guitar Pro file, or notes as CSV. A "
                       "recording is read by “transcribe”."));
    return NULL;
  }
  if (kind == KIND_TAKE) {
    g_autofree char *folder = g_path_get_dirname(path);
    return rs_take_file_read(contents, folder, error);
  }
  RsTake *take = readers[kind](contents, options, report, error);
  if (take)
    complete(take, path);
  else if (kind == KIND_CSV)
    explain_text(path, error);
  return take;
}

RsTake *rs_import_file(const char *path, const RsImportOptions *options, RsImportReport *report,
                       GError **error) {
  static const RsImportOptions defaults = {0};
  g_auto(RsImportReport) unwanted = {0};
  report = report ? report : &unwanted;
  *report = rs_import_report_make();
  g_autoptr(GBytes) contents = rs_input_load(path, error);
  if (!contents)
    return NULL;
  g_autoptr(RsTake) take =
      read_contents(contents, path, options ? options : &defaults, report, error);
  if (take && options && options->track > 1 && report->track == 0) {
    rs_reader_refuse(error, _("There is no track %d: this kind of file has only one."),
                     options->track);
    g_clear_pointer(&take, rs_take_free);
  }
  if (!take)
    rs_input_name_error(error, path);
  return g_steal_pointer(&take);
}
