/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/library/take-search.h"

#include "app/widgets/labels.h"
#include "music/pitch.h"

#include <math.h>

/* Nobody remembers a tempo more closely than this share. */
#define TEMPO_TOLERANCE 0.03

struct RsTakeSearch {
  char *text;
  char *other_words; /* those that are neither the key nor the tempo */
  bool has_key;
  RsKey key;
  double tempo; /* 0 for any */
};

/* In lower case ASCII where possible, with one space before and after each word. */
static GString *normalise(const char *text) {
  g_autoptr(GString) typed = g_string_new(text);
  g_string_replace(typed, "♯", "#", 0);
  g_string_replace(typed, "♭", "b", 0);
  g_autofree char *folded = g_utf8_casefold(typed->str, -1);
  g_auto(GStrv) words = g_strsplit_set(folded, " ,", -1);
  GString *normal = g_string_new(" ");
  for (char **word = words; *word; word++) {
    g_autofree char *plain = g_str_to_ascii(*word, "C");
    if (**word)
      g_string_append_printf(normal, "%s ", strchr(plain, '?') ? *word : plain);
  }
  return normal;
}

static bool remove_phrase(GString *words, const char *phrase) {
  g_autoptr(GString) normal = normalise(phrase);
  return g_string_replace(words, normal->str, " ", 1) > 0;
}

/* The key as the window writes it, or in letters with either accidental. */
static bool remove_key(GString *words, RsKey key) {
  g_autofree char *label = rs_label_for_key(key);
  bool found = remove_phrase(words, label);
  for (int flat = 0; flat <= 1 && !found; flat++) {
    g_autofree char *tonic = rs_pitch_class_name(key.tonic, RS_NOTE_NAMES_LETTERS, flat);
    g_autofree char *whole = g_strconcat(tonic, key.minor ? " minor" : " major", NULL);
    g_autofree char *brief = g_strconcat(tonic, key.minor ? "m" : "maj", NULL);
    found = remove_phrase(words, whole) || remove_phrase(words, brief);
  }
  return found;
}

static double remove_tempo(GString *words) {
  g_autoptr(GRegex) pattern = g_regex_new(" ([0-9]{2,3})( ?(b|bp|bpm))? ", 0, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  if (!g_regex_match(pattern, words->str, 0, &match))
    return 0;
  g_autofree char *number = g_match_info_fetch(match, 1);
  g_autofree char *phrase = g_match_info_fetch(match, 0);
  remove_phrase(words, phrase);
  return g_ascii_strtod(number, NULL);
}

RsTakeSearch *rs_take_search_new(const char *text) {
  RsTakeSearch *self = g_new0(RsTakeSearch, 1);
  self->text = g_strdup(text);
  GString *words = normalise(text);
  for (int i = 0; *text && i < 2 * 12 && !self->has_key; i++) {
    self->key = (RsKey){.tonic = i / 2, .minor = i % 2};
    self->has_key = remove_key(words, self->key);
  }
  self->tempo = remove_tempo(words);
  self->other_words = g_string_free(words, FALSE);
  return self;
}

void rs_take_search_free(RsTakeSearch *self) {
  if (!self)
    return;
  g_free(self->text);
  g_free(self->other_words);
  g_free(self);
}

static bool has_music(const RsTakeSearch *self, const RsIdeaOutline *idea) {
  return (self->has_key || self->tempo > 0) &&
         (!self->has_key || rs_key_equal(self->key, idea->key)) &&
         (self->tempo == 0 || fabs(idea->tempo - self->tempo) <= TEMPO_TOLERANCE * self->tempo);
}

bool rs_take_search_matches(const RsTakeSearch *self, const RsEntry *entry) {
  if (!*self->text)
    return true;
  g_autoptr(GString) names = g_string_new(entry->title);
  bool music = false;
  for (guint i = 0; entry->ideas && i < entry->ideas->len; i++) {
    const RsIdeaOutline *idea = &g_array_index(entry->ideas, RsIdeaOutline, i);
    music |= has_music(self, idea);
    if (idea->name)
      g_string_append_printf(names, " %s", idea->name);
  }
  return g_str_match_string(self->text, names->str, TRUE) ||
         (music && g_str_match_string(self->other_words, names->str, TRUE));
}
