/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/take/take-file-private.h"

/* Closer beats are passed over, which keeps the bars in proportion to the length of the take. */
#define SHORTEST_BEAT_SECONDS 0.01

RsKey rs_take_file_read_key(RsJsonFields fields) {
  RsKey key = {0};
  if (!rs_key_parse(rs_json_text(fields, "key", "C:major"), &key, NULL))
    rs_json_refuse(fields, "key");
  return key;
}

RsMeter rs_take_file_read_meter(RsJsonFields fields) {
  RsMeter meter = {4, 4};
  if (!rs_meter_parse_any(rs_json_text(fields, "meter", "4/4"), &meter))
    rs_json_refuse(fields, "meter");
  return meter;
}

static void read_beats(RsJsonFields fields, RsBeatGrid *grid) {
  JsonArray *beats = NULL;
  guint count = rs_json_array(fields, "beats", RS_TAKE_MAX_BEATS, &beats);
  if (count == 1)
    rs_json_refuse(fields, "beats");
  if (count < 2)
    return;
  g_array_set_size(grid->beat_seconds, 0);
  double last = -RS_TAKE_FURTHEST_SECONDS - 1;
  for (guint i = 0; i < count; i++) {
    double seconds = rs_json_item_number(fields, "beats", json_array_get_element(beats, i), last,
                                         RS_TAKE_FURTHEST_SECONDS);
    if (seconds < last + SHORTEST_BEAT_SECONDS)
      continue;
    g_array_append_val(grid->beat_seconds, seconds);
    last = seconds;
  }
  if (grid->beat_seconds->len < 2)
    rs_beat_grid_set_steady(grid, RS_DEFAULT_TEMPO, 0);
}

static void read_meter_changes(RsJsonFields fields, RsBeatGrid *grid) {
  JsonArray *items = NULL;
  guint count = rs_json_array(fields, "changes", RS_MAX_TAKE_NOTES, &items);
  int bar = 0;
  for (guint i = 0; i < count && !*fields.fault; i++) {
    RsJsonFields item = rs_json_item_object(fields, "changes", json_array_get_element(items, i));
    bar = (int)rs_json_number(item, "bar", bar + 1, RS_TAKE_MAX_BEATS, RS_JSON_REQUIRED);
    rs_beat_grid_change_meter(grid, bar, rs_take_file_read_meter(item));
  }
}

static void read_grid(RsJsonFields fields, RsBeatGrid *grid) {
  grid->meter = rs_take_file_read_meter(fields);
  if (!rs_subdivision_parse(rs_json_text(fields, "subdivision", "auto"), &grid->subdivision, NULL))
    rs_json_refuse(fields, "subdivision");
  grid->source = rs_take_file_read_word(fields, "source", rs_take_file_beat_sources);
  grid->swing = rs_take_file_read_word(fields, "swing", rs_take_file_swings);
  grid->pickup = rs_json_boolean(fields, "pickup", false);
  grid->freely = rs_json_boolean(fields, "freely", false);
  grid->first_downbeat =
      (int)rs_json_number(fields, "first_downbeat", -RS_TAKE_MAX_BEATS, RS_TAKE_MAX_BEATS, 0);
  read_beats(fields, grid);
  read_meter_changes(fields, grid);
}

/* The members that version 1 has at its top, and version 2 in each idea. */
static void read_key_and_grid(RsJsonFields fields, RsIdea *idea) {
  idea->key = rs_take_file_read_key(fields);
  idea->key_edited = rs_json_boolean(fields, "key_edited", false);
  read_grid(rs_json_object(fields, "grid"), &idea->grid);
}

static RsIdea read_idea(RsJsonFields fields, double earliest_seconds) {
  RsIdea idea = rs_idea_make(rs_json_number(fields, "start", earliest_seconds,
                                            RS_TAKE_FURTHEST_SECONDS, RS_JSON_REQUIRED));
  rs_idea_set_name(&idea, rs_json_text(fields, "name", ""));
  idea.starred = rs_json_boolean(fields, "starred", false);
  idea.bounds_edited = rs_json_boolean(fields, "bounds_edited", false);
  read_key_and_grid(fields, &idea);
  return idea;
}

static void read_marks(RsJsonFields fields, GArray *marks) {
  JsonArray *items = NULL;
  guint count = rs_json_array(fields, "marks", RS_MAX_TAKE_NOTES, &items);
  for (guint i = 0; i < count; i++) {
    double seconds = rs_json_item_number(fields, "marks", json_array_get_element(items, i), -1,
                                         RS_TAKE_FURTHEST_SECONDS);
    g_array_append_val(marks, seconds);
  }
}

void rs_take_file_read_ideas(RsJsonFields fields, int version, RsTake *take) {
  if (version == 1) {
    read_key_and_grid(fields, rs_take_idea(take, 0));
    return;
  }
  JsonArray *items = NULL;
  guint count = rs_json_array(fields, "ideas", RS_MAX_IDEAS, &items);
  g_autoptr(GArray) ideas = rs_idea_array_new();
  double earliest = 0;
  for (guint i = 0; i < count && !*fields.fault; i++) {
    RsIdea idea =
        read_idea(rs_json_item_object(fields, "ideas", json_array_get_element(items, i)), earliest);
    earliest = idea.start_seconds;
    g_array_append_val(ideas, idea);
  }
  if (ideas->len > 0)
    rs_take_splice_ideas(take, 0, 1, &g_array_index(ideas, RsIdea, 0), ideas->len);
  else
    rs_json_refuse(fields, "ideas");
  read_marks(fields, take->marks);
}
