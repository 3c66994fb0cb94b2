/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/take/take-file-private.h"

#include "formats/io/input.h"

#include <unistd.h>

/* Enough for the summary of most takes, and for that of a take with every idea it can have. */
#define USUAL_SUMMARY_BYTES 4096
#define LONGEST_SUMMARY_BYTES (4 << 20)

int rs_take_file_preview(const RsTake *take, RsPreviewNote preview[RS_PREVIEW_NOTES]) {
  int count = (int)MIN(take->notes->len, RS_PREVIEW_NOTES);
  for (int i = 0; i < count; i++) {
    double start = rs_take_note(take, 0)->onset_seconds;
    double span = rs_take_note(take, count - 1)->onset_seconds - start;
    const RsNote *note = rs_take_note(take, i);
    preview[i] = (RsPreviewNote){span > 0 ? (note->onset_seconds - start) / span : 0, note->pitch};
  }
  return count;
}

static void clear_outline(void *outline) {
  g_free(((RsIdeaOutline *)outline)->name);
}

static GArray *outlines_new(void) {
  GArray *outlines = g_array_new(FALSE, FALSE, sizeof(RsIdeaOutline));
  g_array_set_clear_func(outlines, clear_outline);
  return outlines;
}

GArray *rs_take_file_outline(const RsTake *take) {
  GArray *outlines = outlines_new();
  for (guint i = 0; i < rs_take_count_ideas(take); i++) {
    const RsIdea *idea = rs_take_idea(take, i);
    RsIdeaOutline outline = {.name = g_strdup(idea->name),
                             .span = rs_take_idea_span(take, i),
                             .tempo = idea->grid.freely ? 0 : rs_beat_grid_tempo(&idea->grid),
                             .meter = rs_beat_grid_usual_meter(&idea->grid),
                             .key = idea->key,
                             .starred = idea->starred};
    g_array_append_val(outlines, outline);
  }
  return outlines;
}

static GArray *read_outlines(RsJsonFields fields) {
  GArray *outlines = outlines_new();
  JsonArray *items = NULL;
  guint count = rs_json_array(fields, "outline", RS_MAX_IDEAS, &items);
  for (guint i = 0; i < count && !*fields.fault; i++) {
    RsJsonFields item = rs_json_item_object(fields, "outline", json_array_get_element(items, i));
    const char *name = rs_json_text(item, "name", "");
    RsIdeaOutline outline = {
        .name = *name ? rs_name_make_valid(name) : NULL,
        .span = {rs_json_number(item, "start", -1, RS_TAKE_FURTHEST_SECONDS, 0),
                 rs_json_number(item, "end", -1, RS_TAKE_FURTHEST_SECONDS, 0)},
        .tempo = rs_json_number(item, "tempo", 0, G_MAXINT, 0),
        .meter = rs_take_file_read_meter(item),
        .key = rs_take_file_read_key(item),
        .starred = rs_json_boolean(item, "starred", false)};
    g_array_append_val(outlines, outline);
  }
  if (count == 0)
    rs_json_refuse(fields, "outline");
  return outlines;
}

/* Version 1 stores no outline, but its key and beats come before its notes. */
static GArray *outline_version_1(RsJsonFields fields, RsTake *summary) {
  rs_take_file_read_ideas(fields, 1, summary);
  GArray *outlines = rs_take_file_outline(summary);
  g_array_index(outlines, RsIdeaOutline, 0).span.end_seconds = summary->duration_seconds;
  return outlines;
}

/* The start of a file up to the end of its summary, closed as an object of its own; or NULL. */
static char *read_summary_text(int descriptor) {
  for (size_t size = USUAL_SUMMARY_BYTES; size <= LONGEST_SUMMARY_BYTES; size *= 4) {
    g_autofree char *text = g_malloc0(size + 1);
    ssize_t count = pread(descriptor, text, size, 0);
    bool outlined = strstr(text, "\n  \"outline\":") != NULL;
    char *cut = strstr(text, outlined ? RS_TAKE_END_OF_SUMMARY : RS_TAKE_START_OF_CHORDS);
    if (cut) {
      g_strlcpy(cut, "}", 2);
      return g_steal_pointer(&text);
    }
    if (count < (ssize_t)size)
      break;
  }
  return NULL;
}

/* NULL unless the file is whole and laid out as we write it. */
static JsonNode *parse_summary(const char *path) {
  gint64 size = 0;
  int descriptor = rs_input_open(path, &size, NULL);
  if (descriptor < 0)
    return NULL;
  char end[4] = "";
  bool whole = pread(descriptor, end, 3, size - 3) == 3 && g_str_equal(end, "\n}\n");
  g_autofree char *text = whole ? read_summary_text(descriptor) : NULL;
  close(descriptor);
  return text ? rs_json_parse(text, NULL) : NULL;
}

static int parse_preview(const char *text, RsPreviewNote preview[RS_PREVIEW_NOTES]) {
  int count = 0;
  for (char *end = NULL; count < RS_PREVIEW_NOTES; text = end) {
    guint64 percent = g_ascii_strtoull(text, &end, 10);
    if (*end != ':')
      break;
    guint64 pitch = g_ascii_strtoull(end + 1, &end, 10);
    preview[count++] = (RsPreviewNote){MIN(percent, 100) / 100.0, MIN(pitch, RS_MAX_PITCH)};
  }
  return count;
}

RsTake *rs_take_file_load_listing(const char *path, RsPreviewNote preview[RS_PREVIEW_NOTES],
                                  int *preview_count, GArray **outlines, GError **error) {
  g_autoptr(JsonNode) root = parse_summary(path);
  if (root) {
    g_autoptr(GError) fault = NULL;
    RsJsonFields fields = {json_node_get_object(root), &fault};
    g_autoptr(RsTake) summary = rs_take_new();
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(GArray) found = rs_take_file_read_summary(fields, folder, summary) == 1
                                  ? outline_version_1(fields, summary)
                                  : read_outlines(fields);
    *preview_count = parse_preview(rs_json_text(fields, "preview", NULL), preview);
    if (!fault && outlines)
      *outlines = g_steal_pointer(&found);
    if (!fault)
      return g_steal_pointer(&summary);
  }
  RsTake *take = rs_take_file_load(path, error);
  *preview_count = take ? rs_take_file_preview(take, preview) : 0;
  if (take && outlines)
    *outlines = rs_take_file_outline(take);
  return take;
}
