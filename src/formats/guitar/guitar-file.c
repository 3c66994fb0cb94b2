/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/guitar/guitar-file.h"

#include "formats/io/input.h"
#include "formats/io/json-fields.h"
#include "formats/io/output.h"
#include "formats/io/text-encoding.h"
#include "music/pitch.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

#define FORMAT_NAME "riffscribe-guitar"
/* Far beyond any string, either way. */
#define LEAST_B 1e-8
#define GREATEST_B 0.1
#define GREATEST_ERROR 100

static RsStringProfile read_string(RsJsonFields fields) {
  RsStringProfile profile = {(int)rs_json_number(fields, "notes", 0, G_MAXINT, 0)};
  if (profile.notes == 0)
    return profile;
  profile.pitch = (int)rs_json_number(fields, "pitch", 0, RS_MAX_PITCH, RS_JSON_REQUIRED);
  profile.open = (float)rs_json_number(fields, "open", LEAST_B, GREATEST_B, RS_JSON_REQUIRED);
  profile.twelfth = (float)rs_json_number(fields, "twelfth", LEAST_B, GREATEST_B, RS_JSON_REQUIRED);
  profile.error = (float)rs_json_number(fields, "error", 0, GREATEST_ERROR, 0);
  return profile;
}

static RsGuitar *read_guitar(RsJsonFields fields) {
  RsInstrument instrument = rs_instrument_standard();
  if (!rs_instrument_set_tuning(&instrument, rs_json_text(fields, "tuning", NULL), NULL))
    rs_json_refuse(fields, "tuning");
  instrument.frets = (int)rs_json_number(fields, "frets", 1, RS_MAX_FRETS, RS_DEFAULT_FRETS);
  RsGuitar *guitar = rs_guitar_new(rs_json_text(fields, "name", ""), &instrument);
  JsonArray *strings = NULL;
  guint count = rs_json_array(fields, "strings", RS_MAX_STRINGS, &strings);
  if (count > 0 && (int)count != instrument.string_count)
    rs_json_refuse(fields, "strings");
  for (guint i = 0; i < count; i++)
    guitar->strings.strings[i] =
        read_string(rs_json_item_object(fields, "strings", json_array_get_element(strings, i)));
  return guitar;
}

static RsGuitar *parse(GBytes *contents, GError **error) {
  g_autofree char *text =
      rs_text_decode(g_bytes_get_data(contents, NULL), g_bytes_get_size(contents));
  bool ours = text && strstr(text, FORMAT_NAME);
  g_autoptr(JsonNode) root = ours ? rs_json_parse(text, error) : NULL;
  if (ours && !root)
    return NULL;
  g_autoptr(GError) fault = NULL;
  RsJsonFields fields = {root ? json_node_get_object(root) : NULL, &fault};
  if (!g_str_equal(rs_json_text(fields, "format", ""), FORMAT_NAME)) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                        _("It is not a guitar file, such as “riffscribe learn” writes."));
    return NULL;
  }
  if (rs_json_number(fields, "version", 1, G_MAXINT, RS_JSON_REQUIRED) > RS_GUITAR_FILE_VERSION) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_SUPPORTED,
                        _("It was saved by a newer version of Riffscribe."));
    return NULL;
  }
  g_autoptr(RsGuitar) guitar = read_guitar(fields);
  if (!fault)
    return g_steal_pointer(&guitar);
  g_propagate_error(error, g_steal_pointer(&fault));
  return NULL;
}

RsGuitar *rs_guitar_file_load(const char *path, GError **error) {
  g_autoptr(GBytes) contents = rs_input_load(path, error);
  if (!contents)
    return NULL;
  RsGuitar *guitar = parse(contents, error);
  if (!guitar)
    rs_input_name_error(error, path);
  return guitar;
}

static JsonObject *describe_string(const RsStringProfile *profile) {
  JsonObject *object = json_object_new();
  json_object_set_int_member(object, "notes", profile->notes);
  if (profile->notes > 0) {
    json_object_set_int_member(object, "pitch", profile->pitch);
    json_object_set_double_member(object, "open", profile->open);
    json_object_set_double_member(object, "twelfth", profile->twelfth);
    json_object_set_double_member(object, "error", profile->error);
  }
  return object;
}

bool rs_guitar_file_save(const RsGuitar *guitar, const char *path, GError **error) {
  g_autofree char *tuning = rs_instrument_format_tuning(&guitar->instrument);
  JsonArray *strings = json_array_new();
  for (int i = 0; i < guitar->instrument.string_count; i++)
    json_array_add_object_element(strings, describe_string(&guitar->strings.strings[i]));
  g_autoptr(JsonObject) object = json_object_new();
  json_object_set_string_member(object, "format", FORMAT_NAME);
  json_object_set_int_member(object, "version", RS_GUITAR_FILE_VERSION);
  json_object_set_string_member(object, "name", guitar->name);
  json_object_set_string_member(object, "tuning", tuning);
  json_object_set_int_member(object, "frets", guitar->instrument.frets);
  json_object_set_array_member(object, "strings", strings);

  g_autoptr(JsonNode) root = json_node_init_object(json_node_alloc(), object);
  g_autofree char *text = json_to_string(root, TRUE);
  g_autoptr(RsOutput) output = rs_output_new(path, error);
  return output && rs_output_write(output, text, strlen(text), error) &&
         rs_output_write(output, "\n", 1, error) && rs_output_commit(output, error);
}
