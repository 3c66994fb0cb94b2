/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/take.h"

#include <math.h>

/* Two hearings of one pluck agree on its onset within this. */
#define SAME_PLUCK_SECONDS 0.06

RsTake *rs_take_new(void) {
  RsTake *self = g_new0(RsTake, 1);
  self->title = g_strdup("");
  self->reference_hz = RS_CONCERT_A_HZ;
  self->instrument = rs_instrument_standard();
  self->notes = g_array_new(FALSE, TRUE, sizeof(RsNote));
  self->rejected = g_array_new(FALSE, TRUE, sizeof(RsNote));
  self->chords = g_array_new(FALSE, TRUE, sizeof(RsChordSpan));
  rs_beat_grid_init(&self->grid);
  return self;
}

RsTake *rs_take_copy(const RsTake *self) {
  RsTake *copy = g_memdup2(self, sizeof *self);
  copy->title = g_strdup(self->title);
  copy->audio_path = g_strdup(self->audio_path);
  copy->notes = g_array_copy(self->notes);
  copy->rejected = g_array_copy(self->rejected);
  copy->chords = g_array_copy(self->chords);
  copy->grid.beat_seconds = g_array_copy(self->grid.beat_seconds);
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
  rs_beat_grid_clear(&self->grid);
  g_free(self);
}

void rs_take_set_title(RsTake *self, const char *title) {
  g_autofree char *valid = g_utf8_make_valid(title, -1);
  GString *clean = g_string_new(NULL);
  for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
    gunichar letter = g_utf8_get_char(at);
    bool barred_from_xml = letter == 0xfffe || letter == 0xffff;
    g_string_append_unichar(clean, g_unichar_iscntrl(letter) || barred_from_xml ? ' ' : letter);
  }
  g_free(self->title);
  self->title = g_string_free(clean, FALSE);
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
    note->fret = rs_instrument_fret_for(&self->instrument, note->string, note->pitch);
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
