/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/take/take-file-private.h"
#include "music/backing.h"

/* Written as text, a note a line: a tree of JSON nodes would take a kilobyte a note. */

const char *const rs_take_file_beat_sources[] = {"default", "detected", "metronome", "user", NULL};
const char *const rs_take_file_swings[] = {"auto", "on", "off", NULL};
const char *const rs_take_file_edits[] = {"string", "pitch", "timing", "techniques", NULL};

/* Each put_ function appends `before` as it is, and then a value. */

static void put_text(GString *json, const char *before, const char *text) {
  g_autoptr(JsonNode) node = json_node_init_string(json_node_alloc(), text);
  g_autofree char *quoted = json_to_string(node, FALSE);
  g_string_append(g_string_append(json, before), quoted);
}

/* With enough digits to read back the same. */
static void put_double(GString *json, const char *before, double value) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  if (g_ascii_strtod(g_ascii_formatd(text, sizeof text, "%.15g", value), NULL) != value)
    g_ascii_dtostr(text, sizeof text, value);
  g_string_append(g_string_append(json, before), isfinite(value) ? text : "0");
}

static void put_float(GString *json, const char *before, float value) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  if ((float)g_ascii_strtod(g_ascii_formatd(text, sizeof text, "%.6g", value), NULL) != value)
    g_ascii_formatd(text, sizeof text, "%.9g", value);
  g_string_append(g_string_append(json, before), isfinite(value) ? text : "0");
}

static void put_integer(GString *json, const char *before, gint64 value) {
  g_string_append_printf(json, "%s%" G_GINT64_FORMAT, before, value);
}

static void put_boolean(GString *json, const char *before, bool value) {
  g_string_append(g_string_append(json, before), value ? "true" : "false");
}

static void put_note_extras(GString *json, const RsNote *note) {
  if (note->techniques) {
    g_autofree char *words = rs_techniques_format(note->techniques);
    put_text(json, ", \"techniques\": ", words);
  }
  for (int i = 0; i < note->bend_point_count; i++) {
    put_float(json, i ? ", [" : ", \"bend\": [[", note->bend_points[i].position);
    put_float(json, ", ", note->bend_points[i].cents);
    g_string_append(json, i + 1 < note->bend_point_count ? "]" : "]]");
  }
  if (note->timbre.inharmonicity != 0)
    put_float(json, ", \"inharmonicity\": ", note->timbre.inharmonicity);
  if (note->timbre.error != 0)
    put_float(json, ", \"inharmonicity_error\": ", note->timbre.error);
  g_autoptr(GString) edits = g_string_new(NULL);
  for (int i = 0; rs_take_file_edits[i]; i++)
    if (note->edited & (1U << i))
      g_string_append_printf(edits, "%s%s", edits->len ? " " : "", rs_take_file_edits[i]);
  if (edits->len > 0)
    put_text(json, ", \"edited\": ", edits->str);
}

static void put_notes(GString *json, const char *before, const GArray *notes) {
  g_string_append(json, before);
  for (guint i = 0; i < notes->len; i++) {
    const RsNote *note = &g_array_index(notes, RsNote, i);
    put_double(json, i ? ",\n    {\"onset\": " : "[\n    {\"onset\": ", note->onset_seconds);
    put_double(json, ", \"offset\": ", note->offset_seconds);
    put_integer(json, ", \"pitch\": ", note->pitch);
    put_integer(json, ", \"string\": ", note->string);
    put_integer(json, ", \"fret\": ", note->fret);
    put_integer(json, ", \"velocity\": ", note->velocity);
    put_float(json, ", \"confidence\": ", note->confidence);
    put_note_extras(json, note);
    g_string_append_c(json, '}');
  }
  g_string_append(json, notes->len ? "\n  ]" : "[]");
}

static void put_chords(GString *json, const char *before, const RsTake *take) {
  g_string_append(json, before);
  for (guint i = 0; i < take->chords->len; i++) {
    const RsChordSpan *span = &g_array_index(take->chords, RsChordSpan, i);
    g_autofree char *label =
        rs_chord_format(span->chord, rs_take_idea_at(take, span->start_seconds)->key);
    put_double(json, i ? ",\n    {\"start\": " : "[\n    {\"start\": ", span->start_seconds);
    put_double(json, ", \"end\": ", span->end_seconds);
    put_text(json, ", \"label\": ", label);
    g_string_append(json, span->edited ? ", \"edited\": true}" : "}");
  }
  g_string_append(json, take->chords->len ? "\n  ]" : "[]");
}

static void put_meter(GString *json, const char *before, RsMeter meter) {
  g_string_append_printf(json, "%s\"%d/%d\"", before, meter.numerator, meter.denominator);
}

static void put_key(GString *json, const char *before, RsKey key) {
  g_autofree char *name = rs_key_format(key);
  put_text(json, before, name);
}

/* `times` is not empty. */
static void put_times(GString *json, const char *before, const GArray *times) {
  g_string_append(json, before);
  for (guint i = 0; i < times->len; i++)
    put_double(json, i ? ", " : "[", g_array_index(times, double, i));
  g_string_append_c(json, ']');
}

static void put_grid(GString *json, const char *before, const RsBeatGrid *grid) {
  put_meter(g_string_append(json, before), "{\"meter\": ", grid->meter);
  guint change_count = grid->meter_changes ? grid->meter_changes->len : 0;
  for (guint i = 0; i < change_count; i++) {
    const RsBar *bar = &g_array_index(grid->meter_changes, RsBar, i);
    put_integer(json, i ? ", {\"bar\": " : ", \"changes\": [{\"bar\": ", bar->index);
    put_meter(json, ", \"meter\": ", bar->meter);
    g_string_append(json, i + 1 < change_count ? "}" : "}]");
  }
  put_text(json, ", \"subdivision\": ", rs_subdivision_id(grid->subdivision));
  put_text(json, ", \"swing\": ", rs_take_file_swings[grid->swing]);
  put_boolean(json, ", \"pickup\": ", grid->pickup);
  put_boolean(json, ", \"freely\": ", grid->freely);
  put_text(json, ", \"source\": ", rs_take_file_beat_sources[grid->source]);
  put_integer(json, ", \"first_downbeat\": ", grid->first_downbeat);
  put_times(json, ", \"beats\": ", grid->beat_seconds);
  g_string_append_c(json, '}');
}

static void put_ideas(GString *json, const char *before, const RsTake *take) {
  g_string_append(json, before);
  for (guint i = 0; i < rs_take_count_ideas(take); i++) {
    const RsIdea *idea = rs_take_idea(take, i);
    put_double(json, i ? ",\n    {\"start\": " : "[\n    {\"start\": ", idea->start_seconds);
    if (idea->name)
      put_text(json, ", \"name\": ", idea->name);
    put_boolean(json, ", \"starred\": ", idea->starred);
    put_boolean(json, ", \"bounds_edited\": ", idea->bounds_edited);
    put_key(json, ", \"key\": ", idea->key);
    put_boolean(json, ", \"key_edited\": ", idea->key_edited);
    put_grid(json, ",\n     \"grid\": ", &idea->grid);
    g_string_append_c(json, '}');
  }
  g_string_append(json, "\n  ]");
}

static void put_outline(GString *json, const char *before, const RsTake *take) {
  g_autoptr(GArray) outlines = rs_take_file_outline(take);
  g_string_append(json, before);
  for (guint i = 0; i < outlines->len; i++) {
    const RsIdeaOutline *idea = &g_array_index(outlines, RsIdeaOutline, i);
    put_double(json, i ? ",\n    {\"start\": " : "[\n    {\"start\": ", idea->span.start_seconds);
    put_double(json, ", \"end\": ", idea->span.end_seconds);
    if (idea->name)
      put_text(json, ", \"name\": ", idea->name);
    if (idea->tempo > 0)
      put_double(json, ", \"tempo\": ", round(100 * idea->tempo) / 100);
    put_meter(json, ", \"meter\": ", idea->meter);
    put_key(json, ", \"key\": ", idea->key);
    g_string_append(json, idea->starred ? ", \"starred\": true}" : "}");
  }
  g_string_append(json, "\n  ]");
}

/* For programs that read these members of version 1. */
static void put_longest_idea(GString *json, const RsTake *take) {
  const RsIdea *idea = rs_take_idea(take, rs_take_longest_idea(take));
  put_key(json, ",\n  \"key\": ", idea->key);
  put_boolean(json, ",\n  \"key_edited\": ", idea->key_edited);
  put_grid(json, ",\n  \"grid\": ", &idea->grid);
}

static void put_instrument(GString *json, const char *before, const RsInstrument *instrument) {
  g_autofree char *tuning = rs_instrument_format_tuning(instrument);
  put_text(g_string_append(json, before), " {\"tuning\": ", tuning);
  put_integer(json, ", \"capo\": ", instrument->capo);
  put_integer(json, ", \"frets\": ", instrument->frets);
  g_string_append_c(json, '}');
}

/* Without its trailing zeros, and so not at all if it was not measured. */
static void put_stray_ring(GString *json, const RsTake *take) {
  size_t count = G_N_ELEMENTS(take->stray_ring);
  while (count > 0 && take->stray_ring[count - 1] == 0)
    count--;
  for (size_t i = 0; i < count; i++)
    put_integer(json, i ? ", " : ",\n  \"stray_ring\": [", take->stray_ring[i]);
  if (count > 0)
    g_string_append_c(json, ']');
}

/* Relative when the audio is in the file's folder or below it, so that the two can be moved. */
static char *audio_location(const char *audio_path, const char *take_path) {
  g_autofree char *folder_path = g_path_get_dirname(take_path);
  g_autoptr(GFile) folder = g_file_new_for_path(folder_path);
  g_autoptr(GFile) audio = g_file_new_for_path(audio_path);
  g_autofree char *relative = g_file_get_relative_path(folder, audio);
  const char *path = relative ? relative : g_file_peek_path(audio);
  return g_utf8_validate(path, -1, NULL) ? g_strdup(path) : g_file_get_uri(audio);
}

static void put_backing(GString *json, const char *before, const RsBacking *backing,
                        const char *path) {
  put_text(g_string_append(json, before), "{\"title\": ", backing->title);
  if (backing->audio_path) {
    g_autofree char *location = audio_location(backing->audio_path, path);
    put_text(json, ", \"audio\": ", location);
  }
  put_double(json, ", \"level\": ", backing->level);
  put_double(json, ", \"pass\": ", backing->pass_seconds);
  put_double(json, ", \"lead\": ", backing->lead_seconds);
  if (isfinite(backing->end_seconds))
    put_double(json, ", \"end\": ", backing->end_seconds);
  g_string_append(json, ", \"anchors\": [");
  for (guint i = 0; i < backing->anchors->len; i++) {
    const RsAnchor *anchor = &g_array_index(backing->anchors, RsAnchor, i);
    put_double(json, i ? ",\n    {\"take\": " : "\n    {\"take\": ", anchor->seconds);
    put_double(json, ", \"backing\": ", anchor->backing_seconds);
    g_string_append_c(json, '}');
  }
  g_string_append(json, "]}");
}

static void put_summary(GString *json, const RsTake *take, const char *path) {
  put_text(json, "{\n  \"format\": ", RS_TAKE_FORMAT);
  put_integer(json, ",\n  \"version\": ", RS_TAKE_VERSION);
  put_text(json, ",\n  \"title\": ", take->title);
  put_integer(json, ",\n  \"created\": ", take->created);
  put_boolean(json, ",\n  \"starred\": ", take->starred);
  put_boolean(json, ",\n  \"transcribed\": ", take->transcribed);
  put_double(json, ",\n  \"duration\": ", take->duration_seconds);
  if (take->audio_path) {
    g_autofree char *location = audio_location(take->audio_path, path);
    put_text(json, ",\n  \"audio\": ", location);
  }
  RsPreviewNote preview[RS_PREVIEW_NOTES];
  int count = rs_take_file_preview(take, preview);
  g_string_append(json, ",\n  \"preview\": \"");
  for (int i = 0; i < count; i++)
    g_string_append_printf(json, "%s%ld:%d", i ? " " : "", lround(100 * preview[i].position),
                           preview[i].pitch);
  put_outline(json, "\",\n  \"outline\": ", take);
}

bool rs_take_file_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                        GError **error) {
  g_autoptr(GString) json = g_string_new(NULL);
  put_summary(json, take, rs_output_get_path(output));
  put_instrument(json, RS_TAKE_END_OF_SUMMARY, &take->instrument);
  put_double(json, ",\n  \"reference_hz\": ", take->reference_hz);
  put_integer(json, ",\n  \"dropouts\": ", take->dropouts);
  put_stray_ring(json, take);
  put_longest_idea(json, take);
  put_ideas(json, ",\n  \"ideas\": ", take);
  if (take->marks->len > 0)
    put_times(json, ",\n  \"marks\": ", take->marks);
  if (take->backing)
    put_backing(json, ",\n  \"backing\": ", take->backing, rs_output_get_path(output));
  put_chords(json, RS_TAKE_START_OF_CHORDS " ", take);
  put_notes(json, ",\n  \"notes\": ", take->notes);
  put_notes(json, ",\n  \"rejected\": ", take->rejected);
  g_string_append(json, "\n}\n");
  return rs_output_write(output, json->str, json->len, error);
}
