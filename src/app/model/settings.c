/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/model/settings.h"

#include "app/model/guitar-rack.h"
#include "config.h"

#include <glib/gi18n.h>
#include <gtk/gtk.h>

/* GSettings translates this default of the schema's. It is named here for xgettext to find. */
G_GNUC_UNUSED static const char *const default_solfege =
    /* Translators: "true" or "false", in English. */
    NC_("Whether notes are named Do Re Mi by default", "false");

char *rs_find_data_folder(const char *in_build, const char *in_share) {
  g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
  g_autofree char *folder = g_path_get_dirname(program ? program : ".");
  g_autofree char *built = g_build_filename(folder, "..", "data", in_build, NULL);
  if (g_file_test(built, G_FILE_TEST_IS_DIR))
    return g_steal_pointer(&built);
  return g_build_filename(folder, "..", "share", in_share, NULL);
}

GSettings *rs_settings_get(void) {
  static GSettings *settings;
  if (settings)
    return settings;

  /* The build folder is not in XDG_DATA_DIRS, and the prefix may not be. */
  g_autofree char *folder = rs_find_data_folder(".", "glib-2.0/schemas");
  g_autoptr(GSettingsSchemaSource) source =
      g_settings_schema_source_new_from_directory(folder, NULL, FALSE, NULL);
  g_autoptr(GSettingsSchema) schema =
      source ? g_settings_schema_source_lookup(source, RS_APP_ID, FALSE) : NULL;
  settings = schema ? g_settings_new_full(schema, NULL, NULL) : g_settings_new(RS_APP_ID);
  return settings;
}

RsInstrument rs_settings_get_instrument(void) {
  GSettings *settings = rs_settings_get();
  g_autofree char *tuning = g_settings_get_string(settings, "tuning");
  RsInstrument instrument = rs_instrument_standard();
  if (!rs_instrument_set_tuning(&instrument, tuning, NULL))
    instrument = rs_instrument_standard();
  instrument.capo = g_settings_get_int(settings, "capo");
  instrument.frets = g_settings_get_int(settings, "frets");
  if (!rs_instrument_validate(&instrument, NULL))
    instrument.capo = 0;
  return instrument;
}

void rs_settings_set_instrument(const RsInstrument *instrument) {
  GSettings *settings = rs_settings_get();
  RsInstrument old = rs_settings_get_instrument();
  g_autofree char *old_pitches = rs_instrument_format_tuning(&old);
  g_autofree char *pitches = rs_instrument_format_tuning(instrument);
  const RsTuningPreset *preset = rs_instrument_find_preset(instrument);

  if (!g_str_equal(old_pitches, pitches))
    g_settings_set_string(settings, "tuning", preset ? preset->id : pitches);
  if (old.capo != instrument->capo)
    g_settings_set_int(settings, "capo", instrument->capo);
  if (old.frets != instrument->frets)
    g_settings_set_int(settings, "frets", instrument->frets);
}

RsNoteNames rs_settings_get_note_names(void) {
  return g_settings_get_boolean(rs_settings_get(), "solfege") ? RS_NOTE_NAMES_SOLFEGE
                                                              : RS_NOTE_NAMES_LETTERS;
}

char *rs_settings_read_note_names(const char *text) {
  return rs_settings_get_note_names() == RS_NOTE_NAMES_SOLFEGE ? rs_pitch_syllables_to_letters(text)
                                                               : g_strdup(text);
}

RsHearingOptions rs_settings_get_hearing_options(void) {
  GSettings *settings = rs_settings_get();
  return (RsHearingOptions){
      .instrument = rs_settings_get_instrument(),
      .reference_hz = g_settings_get_double(settings, "reference-hz"),
      .follow_tuning = g_settings_get_boolean(settings, "follow-tuning"),
      .sensitivity = g_settings_get_double(settings, "sensitivity"),
      .strings = rs_guitar_rack_get_strings(rs_guitar_rack_get()),
  };
}

static RsExportStaves get_staves(GSettings *settings) {
  g_autofree char *staves = g_settings_get_string(settings, "staves");
  if (g_str_equal(staves, "tablature"))
    return RS_EXPORT_TABLATURE;
  if (g_str_equal(staves, "chart"))
    return RS_EXPORT_CHART;
  return g_str_equal(staves, "score") ? RS_EXPORT_SCORE : RS_EXPORT_BOTH;
}

static RsExportPaper get_paper(GSettings *settings) {
  g_autofree char *paper = g_settings_get_string(settings, "paper");
  bool letter = g_str_equal(paper, "locale")
                    ? g_str_equal(gtk_paper_size_get_default(), GTK_PAPER_NAME_LETTER)
                    : g_str_equal(paper, "letter");
  return letter ? RS_EXPORT_LETTER : RS_EXPORT_A4;
}

RsExportOptions rs_settings_get_export_options(void) {
  GSettings *settings = rs_settings_get();
  return (RsExportOptions){
      .staves = get_staves(settings),
      .paper = get_paper(settings),
      .note_names = rs_settings_get_note_names(),
      .chord_degrees = g_settings_get_boolean(settings, "chord-degrees"),
      .quantised = g_settings_get_boolean(settings, "quantise-midi"),
  };
}

bool rs_settings_key_affects_hearing(const char *key) {
  static const char *const keys[] = {"tuning",        "capo",        "frets",  "reference-hz",
                                     "follow-tuning", "sensitivity", "guitar", NULL};
  return g_strv_contains(keys, key);
}
