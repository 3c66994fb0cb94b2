/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/idea.h"

RsIdea rs_idea_make(double start_seconds) {
  RsIdea self = {.start_seconds = start_seconds};
  rs_beat_grid_init(&self.grid);
  rs_beat_grid_delay(&self.grid, start_seconds);
  return self;
}

RsIdea rs_idea_copy(const RsIdea *self) {
  RsIdea copy = *self;
  copy.grid = rs_beat_grid_copy(&self->grid);
  copy.name = g_strdup(self->name);
  return copy;
}

void rs_idea_clear(RsIdea *self) {
  rs_beat_grid_clear(&self->grid);
  g_clear_pointer(&self->name, g_free);
}

bool rs_idea_equal(const RsIdea *a, const RsIdea *b) {
  return a->start_seconds == b->start_seconds && a->bounds_edited == b->bounds_edited &&
         a->starred == b->starred && g_strcmp0(a->name, b->name) == 0 &&
         rs_key_equal(a->key, b->key) && a->key_edited == b->key_edited &&
         rs_beat_grid_equal(&a->grid, &b->grid);
}

void rs_idea_set_name(RsIdea *self, const char *name) {
  g_autofree char *valid = g_strstrip(rs_name_make_valid(name ? name : ""));
  g_free(self->name);
  self->name = *valid ? g_steal_pointer(&valid) : NULL;
}

bool rs_idea_has_pulse(const RsIdea *self) {
  return !self->grid.freely && self->grid.source != RS_BEATS_DEFAULT;
}

bool rs_idea_has_open_beats(const RsIdea *self) {
  return self->grid.source == RS_BEATS_DEFAULT || self->grid.source == RS_BEATS_DETECTED;
}

bool rs_idea_has_open_bounds(const RsIdea *self) {
  return self->grid.source != RS_BEATS_USER && !self->bounds_edited;
}

static void clear_item(void *idea) {
  rs_idea_clear(idea);
}

GArray *rs_idea_array_new(void) {
  GArray *ideas = g_array_new(FALSE, FALSE, sizeof(RsIdea));
  g_array_set_clear_func(ideas, clear_item);
  return ideas;
}

char *rs_name_make_valid(const char *text) {
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  GString *clean = g_string_new(NULL);
  for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
    gunichar letter = g_utf8_get_char(at);
    bool barred_from_xml = letter == 0xfffe || letter == 0xffff;
    g_string_append_unichar(clean, g_unichar_iscntrl(letter) || barred_from_xml ? ' ' : letter);
  }
  return g_string_free(clean, FALSE);
}
