/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/take.h"

#include "music/backing.h"
#include "music/harmonics.h"

#include <glib/gi18n.h>
#include <math.h>

/* Two hearings of one pluck agree on its onset within this. */
#define SAME_PLUCK_SECONDS 0.06

RsTake *rs_take_new_like(const RsTake *other) {
  RsTake *self = g_memdup2(other, sizeof *other);
  self->title = g_strdup(other->title);
  self->audio_path = g_strdup(other->audio_path);
  self->duration_seconds = 0;
  self->notes = g_array_new(FALSE, TRUE, sizeof(RsNote));
  self->rejected = g_array_new(FALSE, TRUE, sizeof(RsNote));
  self->chords = g_array_new(FALSE, TRUE, sizeof(RsChordSpan));
  RsIdea idea = rs_idea_make(0);
  self->ideas = g_array_append_val(rs_idea_array_new(), idea);
  self->marks = g_array_new(FALSE, FALSE, sizeof(double));
  self->backing = other->backing ? rs_backing_copy(other->backing) : NULL;
  return self;
}

RsTake *rs_take_new(void) {
  return rs_take_new_like(&(RsTake){.title = (char *)"",
                                    .reference_hz = RS_CONCERT_A_HZ,
                                    .instrument = rs_instrument_standard()});
}

static void append_all(GArray *list, const GArray *items) {
  g_array_append_vals(list, items->data, items->len);
}

RsTake *rs_take_copy(const RsTake *self) {
  RsTake *copy = rs_take_new_like(self);
  copy->duration_seconds = self->duration_seconds;
  append_all(copy->notes, self->notes);
  append_all(copy->rejected, self->rejected);
  append_all(copy->chords, self->chords);
  append_all(copy->marks, self->marks);
  rs_take_splice_ideas(copy, 0, 1, rs_take_idea(self, 0), self->ideas->len);
  return copy;
}

void rs_take_free(RsTake *self) {
  if (!self)
    return;
  g_free(self->title);
  g_free(self->audio_path);
  g_array_unref(self->notes);
  g_array_unref(self->rejected);
  g_array_unref(self->chords);
  g_array_unref(self->ideas);
  g_array_unref(self->marks);
  g_clear_pointer(&self->backing, rs_backing_free);
  g_free(self);
}

void rs_take_set_title(RsTake *self, const char *title) {
  char *valid = rs_name_make_valid(title);
  g_free(self->title);
  self->title = valid;
}

static guint first_from(const GArray *notes, double seconds) {
  guint low = 0;
  guint high = notes->len;
  while (low < high) {
    guint middle = (low + high) / 2;
    if (g_array_index(notes, RsNote, middle).onset_seconds < seconds)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

guint rs_take_first_note_from(const RsTake *self, double seconds) {
  return first_from(self->notes, seconds);
}

guint rs_take_add_note(RsTake *self, const RsNote *note) {
  RsNote copy = *note;
  if (copy.id == 0)
    copy.id = self->last_note_id + 1;
  self->last_note_id = MAX(self->last_note_id, copy.id);
  guint index = first_from(self->notes, copy.onset_seconds);
  while (index < self->notes->len && rs_note_compare(rs_take_note(self, index), &copy) < 0)
    index++;
  g_array_insert_val(self->notes, index, copy);
  return index;
}

void rs_take_sort_notes(RsTake *self) {
  for (guint i = 0; i < self->notes->len; i++)
    self->last_note_id = MAX(self->last_note_id, rs_take_note(self, i)->id);
  for (guint i = 0; i < self->notes->len; i++)
    if (rs_take_note(self, i)->id == 0)
      rs_take_note(self, i)->id = ++self->last_note_id;
  g_array_sort(self->notes, rs_note_compare);
}

void rs_take_fit_frets(RsTake *self) {
  for (guint i = 0; i < self->notes->len; i++) {
    RsNote *note = rs_take_note(self, i);
    note->fret = rs_note_find_fret(note, &self->instrument);
    if (note->fret < 0)
      note->string = note->fret = 0;
  }
}

RsNote *rs_take_find_note(const RsTake *self, guint32 id) {
  for (guint i = self->notes->len; i-- > 0;)
    if (rs_take_note(self, i)->id == id)
      return rs_take_note(self, i);
  return NULL;
}

double rs_take_end_seconds(const RsTake *self) {
  double end = self->duration_seconds;
  for (guint i = 0; i < self->notes->len; i++)
    end = fmax(end, rs_take_note(self, i)->offset_seconds);
  return end;
}

/* Each settled note stands for one heard note at most: the nearest of its pitch. */
static void remove_same_plucks(GArray *heard, const GArray *settled) {
  for (guint i = 0; i < settled->len; i++) {
    const RsNote *note = &g_array_index(settled, RsNote, i);
    double distance = SAME_PLUCK_SECONDS;
    guint nearest = heard->len;
    for (guint at = first_from(heard, note->onset_seconds - distance); at < heard->len; at++) {
      const RsNote *other = &g_array_index(heard, RsNote, at);
      if (other->onset_seconds > note->onset_seconds + distance)
        break;
      if (other->pitch == note->pitch) {
        distance = fabs(other->onset_seconds - note->onset_seconds);
        nearest = at;
      }
    }
    if (nearest < heard->len)
      g_array_remove_index(heard, nearest);
  }
}

void rs_take_replace_heard_notes(RsTake *self, const GArray *heard) {
  guint kept = 0;
  for (guint i = 0; i < self->notes->len; i++)
    if (rs_take_note(self, i)->edited)
      *rs_take_note(self, kept++) = *rs_take_note(self, i);
  g_array_set_size(self->notes, kept);

  g_autoptr(GArray) fresh = g_array_new(FALSE, FALSE, sizeof(RsNote));
  g_array_append_vals(fresh, heard->data, heard->len);
  g_array_sort(fresh, rs_note_compare);
  remove_same_plucks(fresh, self->rejected);
  remove_same_plucks(fresh, self->notes);
  for (guint i = 0; i < fresh->len; i++)
    g_array_index(fresh, RsNote, i).id = 0;
  g_array_append_vals(self->notes, fresh->data, fresh->len);
  rs_take_sort_notes(self);
}

guint rs_take_count_ideas(const RsTake *self) {
  return self->ideas->len;
}

RsIdea *rs_take_idea(const RsTake *self, guint index) {
  g_assert(index < rs_take_count_ideas(self));
  return &g_array_index(self->ideas, RsIdea, index);
}

RsIdea *rs_take_last_idea(const RsTake *self) {
  return rs_take_idea(self, rs_take_count_ideas(self) - 1);
}

guint rs_take_idea_index_at(const RsTake *self, double seconds) {
  guint low = 0;
  guint high = rs_take_count_ideas(self);
  while (high - low > 1) {
    guint middle = (low + high) / 2;
    if (rs_take_idea(self, middle)->start_seconds <= seconds)
      low = middle;
    else
      high = middle;
  }
  return low;
}

RsIdea *rs_take_idea_at(const RsTake *self, double seconds) {
  return rs_take_idea(self, rs_take_idea_index_at(self, seconds));
}

guint rs_take_longest_idea(const RsTake *self) {
  guint longest = 0;
  double most_seconds = 0;
  for (guint i = 0; i < rs_take_count_ideas(self); i++) {
    RsSpan span = rs_take_idea_span(self, i);
    if (span.end_seconds - span.start_seconds > most_seconds) {
      most_seconds = span.end_seconds - span.start_seconds;
      longest = i;
    }
  }
  return longest;
}

RsSpan rs_take_idea_bounds(const RsTake *self, guint index) {
  bool last = index + 1 == rs_take_count_ideas(self);
  return (RsSpan){index == 0 ? -INFINITY : rs_take_idea(self, index)->start_seconds,
                  last ? INFINITY : rs_take_idea(self, index + 1)->start_seconds};
}

void rs_take_idea_notes(const RsTake *self, guint index, guint *first, guint *end) {
  RsSpan bounds = rs_take_idea_bounds(self, index);
  *first = first_from(self->notes, bounds.start_seconds);
  *end = first_from(self->notes, bounds.end_seconds);
}

RsSpan rs_take_idea_span(const RsTake *self, guint index) {
  guint first;
  guint end;
  rs_take_idea_notes(self, index, &first, &end);
  double start = first < end ? rs_take_note(self, first)->onset_seconds
                             : rs_take_idea(self, index)->start_seconds;
  double last = start;
  for (guint i = first; i < end; i++)
    last = fmax(last, rs_take_note(self, i)->offset_seconds);
  return (RsSpan){start, fmin(last, rs_take_idea_bounds(self, index).end_seconds)};
}

char *rs_take_idea_label(const RsTake *self, guint index) {
  const char *name = rs_take_idea(self, index)->name;
  return name ? g_strdup(name) : g_strdup_printf(_("Idea %u"), index + 1);
}

void rs_take_splice_ideas(RsTake *self, guint index, guint count, const RsIdea *ideas,
                          guint idea_count) {
  g_return_if_fail(index + count <= rs_take_count_ideas(self));
  g_return_if_fail(count < rs_take_count_ideas(self) + idea_count);
  g_autofree RsIdea *copies = g_new(RsIdea, idea_count);
  for (guint i = 0; i < idea_count; i++)
    copies[i] = rs_idea_copy(&ideas[i]);
  g_array_remove_range(self->ideas, index, count);
  g_array_insert_vals(self->ideas, index, copies, idea_count);
  rs_take_idea(self, 0)->start_seconds = 0;
}
