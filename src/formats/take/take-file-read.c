/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/take/take-file-private.h"

#include "formats/io/input.h"
#include "formats/io/text-encoding.h"
#include "music/backing.h"

#include <glib/gi18n.h>

/* The end of the year 9999, where GDateTime stops. */
#define LATEST_TIME 253402214400.0
/* A recording of the greatest length ends a little after it. */
#define OVERRUN_SECONDS 60
#define MAX_BEND_CENTS 2400

static int find_word(const char *const *words, const char *word) {
  for (int i = 0; words[i]; i++)
    if (g_str_equal(words[i], word))
      return i;
  return -1;
}

int rs_take_file_read_word(RsJsonFields fields, const char *name, const char *const *words) {
  int index = find_word(words, rs_json_text(fields, name, words[0]));
  if (index < 0)
    rs_json_refuse(fields, name);
  return MAX(index, 0);
}

/* A time that counts towards the length of the take. */
static double read_time(RsJsonFields fields, const char *name, double least, double fallback) {
  double seconds = rs_json_number(fields, name, least, G_MAXDOUBLE, fallback);
  if (seconds > RS_MAX_TAKE_SECONDS + OVERRUN_SECONDS && !*fields.fault)
    g_set_error(fields.fault, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                _("It lasts longer than the limit of %.0f hours."), RS_MAX_TAKE_SECONDS / 3600);
  return seconds;
}

static unsigned parse_edit(const char *word) {
  int bit = find_word(rs_take_file_edits, word);
  return bit < 0 ? 0 : 1U << bit;
}

static unsigned read_flags(RsJsonFields fields, const char *name, unsigned (*parse)(const char *)) {
  g_auto(GStrv) words = g_strsplit(rs_json_text(fields, name, ""), " ", -1);
  unsigned flags = 0;
  for (char **word = words; *word; word++) {
    if (**word && !parse(*word))
      rs_json_refuse(fields, name);
    flags |= parse(*word);
  }
  return flags;
}

static void read_bend(RsJsonFields fields, RsNote *note) {
  JsonArray *points = NULL;
  note->bend_point_count = (int)rs_json_array(fields, "bend", RS_MAX_BEND_POINTS, &points);
  for (int i = 0; i < note->bend_point_count; i++) {
    JsonNode *node = json_array_get_element(points, i);
    JsonArray *pair = JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
    if (!pair || json_array_get_length(pair) != 2) {
      rs_json_refuse(fields, "bend");
      return;
    }
    double position = rs_json_item_number(fields, "bend", json_array_get_element(pair, 0), -1, 2);
    double cents = rs_json_item_number(fields, "bend", json_array_get_element(pair, 1),
                                       -MAX_BEND_CENTS, MAX_BEND_CENTS);
    note->bend_points[i] = (RsBendPoint){CLAMP(position, 0, 1), cents};
  }
}

static RsNote read_note(RsJsonFields fields) {
  RsNote note = {0};
  note.onset_seconds = read_time(fields, "onset", -1, RS_JSON_REQUIRED);
  note.offset_seconds = read_time(fields, "offset", note.onset_seconds, RS_JSON_REQUIRED);
  note.pitch = (int)rs_json_number(fields, "pitch", 0, RS_MAX_PITCH, RS_JSON_REQUIRED);
  note.string = (int)rs_json_number(fields, "string", 0, RS_MAX_STRINGS, 0);
  note.fret = (int)rs_json_number(fields, "fret", 0, RS_MAX_FRETS, 0);
  note.velocity = (int)rs_json_number(fields, "velocity", 0, 127, RS_DEFAULT_VELOCITY);
  note.confidence = rs_json_number(fields, "confidence", 0, 1, 1);
  note.timbre.inharmonicity = rs_json_number(fields, "inharmonicity", -G_MAXFLOAT, G_MAXFLOAT, 0);
  note.timbre.error = rs_json_number(fields, "inharmonicity_error", -G_MAXFLOAT, G_MAXFLOAT, 0);
  note.techniques = read_flags(fields, "techniques", rs_technique_parse);
  note.edited = read_flags(fields, "edited", parse_edit);
  read_bend(fields, &note);
  return note;
}

static void read_notes(RsJsonFields fields, const char *name, GArray *notes) {
  JsonArray *items = NULL;
  guint count = rs_json_array(fields, name, RS_MAX_TAKE_NOTES, &items);
  for (guint i = 0; i < count && !*fields.fault; i++) {
    RsNote note = read_note(rs_json_item_object(fields, name, json_array_get_element(items, i)));
    g_array_append_val(notes, note);
  }
}

static void read_chords(RsJsonFields fields, GArray *chords) {
  JsonArray *items = NULL;
  guint count = rs_json_array(fields, "chords", RS_MAX_TAKE_NOTES, &items);
  double earliest = -RS_TAKE_FURTHEST_SECONDS;
  for (guint i = 0; i < count && !*fields.fault; i++) {
    RsJsonFields item = rs_json_item_object(fields, "chords", json_array_get_element(items, i));
    RsChordSpan span = {.edited = rs_json_boolean(item, "edited", false)};
    earliest = rs_json_number(item, "start", earliest, RS_TAKE_FURTHEST_SECONDS, RS_JSON_REQUIRED);
    span.start_seconds = earliest;
    span.end_seconds =
        rs_json_number(item, "end", earliest, RS_TAKE_FURTHEST_SECONDS, RS_JSON_REQUIRED);
    if (!rs_chord_parse(rs_json_text(item, "label", NULL), &span.chord, NULL))
      rs_json_refuse(item, "label");
    g_array_append_val(chords, span);
  }
}

static void read_instrument(RsJsonFields fields, RsInstrument *instrument) {
  if (!rs_instrument_set_tuning(instrument, rs_json_text(fields, "tuning", "standard"), NULL))
    rs_json_refuse(fields, "tuning");
  instrument->frets = (int)rs_json_number(fields, "frets", 1, RS_MAX_FRETS, RS_DEFAULT_FRETS);
  instrument->capo = (int)rs_json_number(fields, "capo", 0, instrument->frets - 1, 0);
}

/* NULL when there is none. (transfer full) */
static char *read_audio_path(RsJsonFields fields, const char *folder) {
  const char *audio = rs_json_text(fields, "audio", "");
  if (g_str_has_prefix(audio, "file:///"))
    return g_filename_from_uri(audio, NULL, NULL);
  if (!*audio)
    return NULL;
  return g_path_is_absolute(audio) ? g_strdup(audio) : g_build_filename(folder, audio, NULL);
}

/* NULL when there is none. (transfer full) */
static RsBacking *read_backing(RsJsonFields fields, const char *folder) {
  const double furthest = RS_TAKE_FURTHEST_SECONDS;
  if (!fields.object)
    return NULL;
  const double shortest = 0.1; /* less than any loop lasts */
  double pass_seconds = rs_json_number(fields, "pass", shortest, furthest, RS_JSON_REQUIRED);
  RsBacking *backing = rs_backing_new(rs_json_text(fields, "title", ""), pass_seconds,
                                      rs_json_number(fields, "lead", 0, 1, 0));
  backing->audio_path = read_audio_path(fields, folder);
  backing->level = rs_json_number(fields, "level", 0, 1, RS_DEFAULT_BACKING_LEVEL);
  backing->end_seconds = rs_json_number(fields, "end", -furthest, furthest, INFINITY);
  JsonArray *items = NULL;
  guint count = rs_json_array(fields, "anchors", RS_MAX_TAKE_NOTES, &items);
  for (guint i = 0; i < count && !*fields.fault; i++) {
    RsJsonFields item = rs_json_item_object(fields, "anchors", json_array_get_element(items, i));
    RsAnchor anchor = {rs_json_number(item, "take", -furthest, furthest, RS_JSON_REQUIRED)};
    anchor.backing_seconds = rs_json_number(item, "backing", -furthest, furthest, RS_JSON_REQUIRED);
    rs_backing_note_anchor(backing, anchor);
  }
  return backing;
}

int rs_take_file_read_summary(RsJsonFields fields, const char *folder, RsTake *take) {
  if (!g_str_equal(rs_json_text(fields, "format", ""), RS_TAKE_FORMAT) && !*fields.fault)
    g_set_error_literal(fields.fault, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                        _("It is not a Riffscribe take."));
  int version = (int)rs_json_number(fields, "version", 1, G_MAXINT, RS_JSON_REQUIRED);
  if (version > RS_TAKE_VERSION)
    g_set_error(fields.fault, G_IO_ERROR, G_IO_ERROR_NOT_SUPPORTED,
                _("A newer Riffscribe saved this take, in format version %d. Update to open it."),
                version);
  rs_take_set_title(take, rs_json_text(fields, "title", ""));
  take->created = (gint64)rs_json_number(fields, "created", 0, LATEST_TIME, 0);
  take->starred = rs_json_boolean(fields, "starred", false);
  take->transcribed = rs_json_boolean(fields, "transcribed", true);
  take->duration_seconds = read_time(fields, "duration", 0, 0);
  take->audio_path = read_audio_path(fields, folder);
  return version;
}

static void read_stray_ring(RsJsonFields fields, RsTake *take) {
  JsonArray *items = NULL;
  guint count = rs_json_array(fields, "stray_ring", G_N_ELEMENTS(take->stray_ring), &items);
  for (guint i = 0; i < count; i++)
    take->stray_ring[i] = (guint8)rs_json_item_number(
        fields, "stray_ring", json_array_get_element(items, i), 0, G_MAXUINT8);
}

static void read_music(RsJsonFields fields, int version, RsTake *take) {
  read_instrument(rs_json_object(fields, "instrument"), &take->instrument);
  take->reference_hz = rs_json_number(fields, "reference_hz", 220, 880, RS_CONCERT_A_HZ);
  take->dropouts = (guint)rs_json_number(fields, "dropouts", 0, G_MAXUINT, 0);
  read_stray_ring(fields, take);
  rs_take_file_read_ideas(fields, version, take);
  read_chords(fields, take->chords);
  /* Without this, a damaged name would open as an empty take and be saved so. */
  if (!json_object_has_member(fields.object, "notes"))
    rs_json_refuse(fields, "notes");
  read_notes(fields, "notes", take->notes);
  read_notes(fields, "rejected", take->rejected);
  rs_take_fit_frets(take);
  rs_take_sort_notes(take);
}

/* Parsing takes a kilobyte a value, so lists that are too long are refused before it. */
static bool check_size(const char *text, GError **error) {
  guint objects[RS_JSON_MAX_DEPTH + 1] = {0};
  guint commas[RS_JSON_MAX_DEPTH + 1] = {0};
  int depth = 0;
  bool quoted = false;
  for (const char *at = text; *at && depth >= 0 && depth < RS_JSON_MAX_DEPTH; at++) {
    if (quoted && *at == '\\' && at[1]) {
      at++;
    } else if (*at == '"') {
      quoted = !quoted;
    } else if (!quoted && (*at == '[' || *at == '{')) {
      objects[depth++] += *at == '{';
      objects[depth] = commas[depth] = 0;
    } else if (!quoted && (*at == ']' || *at == '}')) {
      depth--;
    } else if (!quoted && *at == ',' &&
               (objects[depth] >= RS_MAX_TAKE_NOTES || ++commas[depth] >= RS_TAKE_MAX_BEATS)) {
      g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                  _("It has more than the limit of %d notes or %d beats."), RS_MAX_TAKE_NOTES,
                  RS_TAKE_MAX_BEATS);
      return false;
    }
  }
  return true;
}

RsTake *rs_take_file_read(GBytes *contents, const char *folder, GError **error) {
  g_autofree char *text =
      rs_text_decode(g_bytes_get_data(contents, NULL), g_bytes_get_size(contents));
  if (text && !check_size(text, error))
    return NULL;
  g_autoptr(JsonNode) root = rs_json_parse(text ? text : "", error);
  if (!root)
    return NULL;
  GError *fault = NULL;
  RsJsonFields fields = {json_node_get_object(root), &fault};
  g_autoptr(RsTake) take = rs_take_new();
  read_music(fields, rs_take_file_read_summary(fields, folder, take), take);
  take->backing = read_backing(rs_json_object(fields, "backing"), folder);
  if (!fault)
    return g_steal_pointer(&take);
  g_propagate_error(error, fault);
  return NULL;
}

RsTake *rs_take_file_load(const char *path, GError **error) {
  g_autoptr(GBytes) contents = rs_input_load(path, error);
  if (!contents)
    return NULL;
  g_autofree char *folder = g_path_get_dirname(path);
  RsTake *take = rs_take_file_read(contents, folder, error);
  if (!take)
    rs_input_name_error(error, path);
  return take;
}
