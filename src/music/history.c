/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/history.h"

/* At `start`, the list now has `count` items in place of `others`. Applying a splice exchanges the
 * two, so the same step serves for undo and then for redo. */
typedef struct {
  guint start;
  guint count;
  GArray *others;
} Splice;

typedef struct {
  unsigned parts;
  Splice notes;
  Splice rejected;
  Splice chords;
  Splice ideas;
  RsTake values; /* only its plain values are used */
} Step;

struct RsHistory {
  GArray *steps;
  guint done;
};

static gboolean same_note(const void *a, const void *b) {
  const RsNote *x = a;
  const RsNote *y = b;
  if (x->bend_point_count != y->bend_point_count)
    return false;
  for (int i = 0; i < x->bend_point_count; i++)
    if (x->bend_points[i].position != y->bend_points[i].position ||
        x->bend_points[i].cents != y->bend_points[i].cents)
      return false;
  return rs_note_compare(x, y) == 0 && x->offset_seconds == y->offset_seconds &&
         x->string == y->string && x->fret == y->fret && x->velocity == y->velocity &&
         x->confidence == y->confidence && x->techniques == y->techniques &&
         x->edited == y->edited && x->timbre.inharmonicity == y->timbre.inharmonicity;
}

static gboolean same_chord(const void *a, const void *b) {
  const RsChordSpan *x = a;
  const RsChordSpan *y = b;
  return x->start_seconds == y->start_seconds && x->end_seconds == y->end_seconds &&
         x->edited == y->edited && rs_chord_equal(x->chord, y->chord);
}

static const char *item(GArray *list, guint index) {
  return list->data + (size_t)index * g_array_get_element_size(list);
}

static GArray *slice(GArray *list, guint start, guint count) {
  GArray *part = g_array_sized_new(FALSE, FALSE, g_array_get_element_size(list), count);
  return count ? g_array_append_vals(part, item(list, start), count) : part;
}

static Splice splice_between(GArray *before, GArray *after, GEqualFunc same) {
  guint shorter = MIN(before->len, after->len);
  guint head = 0;
  while (head < shorter && same(item(before, head), item(after, head)))
    head++;
  guint tail = 0;
  while (head + tail < shorter &&
         same(item(before, before->len - 1 - tail), item(after, after->len - 1 - tail)))
    tail++;
  return (Splice){head, after->len - head - tail, slice(before, head, before->len - head - tail)};
}

static bool splice_is_empty(const Splice *self) {
  return self->count == 0 && self->others->len == 0;
}

static void splice_apply(Splice *self, GArray *list) {
  g_autoptr(GArray) arriving = self->others;
  self->others = slice(list, self->start, self->count);
  g_array_remove_range(list, self->start, self->count);
  g_array_insert_vals(list, self->start, arriving->data, arriving->len);
  self->count = arriving->len;
}

static GArray *copy_ideas(const RsTake *take, guint start, guint count) {
  GArray *ideas = rs_idea_array_new();
  for (guint i = start; i < start + count; i++) {
    RsIdea copy = rs_idea_copy(rs_take_idea(take, i));
    g_array_append_val(ideas, copy);
  }
  return ideas;
}

static Splice splice_between_ideas(const RsTake *before, const RsTake *after) {
  guint before_end = rs_take_count_ideas(before);
  guint after_end = rs_take_count_ideas(after);
  guint head = 0;
  while (head < MIN(before_end, after_end) &&
         rs_idea_equal(rs_take_idea(before, head), rs_take_idea(after, head)))
    head++;
  for (; head < MIN(before_end, after_end); before_end--, after_end--)
    if (!rs_idea_equal(rs_take_idea(before, before_end - 1), rs_take_idea(after, after_end - 1)))
      break;
  return (Splice){head, after_end - head, copy_ideas(before, head, before_end - head)};
}

static void splice_apply_to_ideas(Splice *self, RsTake *take) {
  g_autoptr(GArray) arriving = self->others;
  self->others = copy_ideas(take, self->start, self->count);
  rs_take_splice_ideas(take, self->start, self->count, (RsIdea *)arriving->data, arriving->len);
  self->count = arriving->len;
}

static void copy_values(RsTake *to, const RsTake *from) {
  to->reference_hz = from->reference_hz;
  to->instrument = from->instrument;
  to->last_note_id = from->last_note_id;
}

static unsigned changed_parts_of_ideas(const Splice *splice, const RsTake *after) {
  const unsigned all = RS_PART_IDEAS | RS_PART_GRID | RS_PART_HARMONY;
  if (splice->count != splice->others->len)
    return all;
  unsigned parts = 0;
  for (guint i = 0; i < splice->count; i++) {
    const RsIdea *a = &g_array_index(splice->others, RsIdea, i);
    const RsIdea *b = rs_take_idea(after, splice->start + i);
    if (a->start_seconds != b->start_seconds)
      return all;
    if (!rs_beat_grid_equal(&a->grid, &b->grid))
      parts |= RS_PART_GRID;
    if (!rs_key_equal(a->key, b->key) || a->key_edited != b->key_edited)
      parts |= RS_PART_HARMONY;
    if (g_strcmp0(a->name, b->name) != 0 || a->starred != b->starred ||
        a->bounds_edited != b->bounds_edited)
      parts |= RS_PART_IDEAS;
  }
  return parts;
}

static unsigned changed_parts(const Step *step, const RsTake *a, const RsTake *b) {
  unsigned parts = changed_parts_of_ideas(&step->ideas, b);
  if (!splice_is_empty(&step->notes) || !splice_is_empty(&step->rejected))
    parts |= RS_PART_NOTES;
  if (!splice_is_empty(&step->chords))
    parts |= RS_PART_HARMONY;
  if (!rs_instrument_equal(&a->instrument, &b->instrument) || a->reference_hz != b->reference_hz)
    parts |= RS_PART_INSTRUMENT;
  return parts;
}

static unsigned step_apply(Step *self, RsTake *take) {
  splice_apply(&self->notes, take->notes);
  splice_apply(&self->rejected, take->rejected);
  splice_apply(&self->chords, take->chords);
  splice_apply_to_ideas(&self->ideas, take);
  RsTake current = *take;
  copy_values(take, &self->values);
  copy_values(&self->values, &current);
  return self->parts;
}

static void step_clear(void *data) {
  Step *self = data;
  g_array_unref(self->notes.others);
  g_array_unref(self->rejected.others);
  g_array_unref(self->chords.others);
  g_array_unref(self->ideas.others);
}

RsHistory *rs_history_new(void) {
  RsHistory *self = g_new0(RsHistory, 1);
  self->steps = g_array_new(FALSE, TRUE, sizeof(Step));
  g_array_set_clear_func(self->steps, step_clear);
  return self;
}

void rs_history_free(RsHistory *self) {
  if (!self)
    return;
  g_array_unref(self->steps);
  g_free(self);
}

void rs_history_clear(RsHistory *self) {
  g_array_set_size(self->steps, 0);
  self->done = 0;
}

unsigned rs_history_record(RsHistory *self, const RsTake *before, const RsTake *after) {
  Step step = {
      .notes = splice_between(before->notes, after->notes, same_note),
      .rejected = splice_between(before->rejected, after->rejected, same_note),
      .chords = splice_between(before->chords, after->chords, same_chord),
      .ideas = splice_between_ideas(before, after),
  };
  step.parts = changed_parts(&step, before, after);
  if (step.parts == 0) {
    step_clear(&step);
    return 0;
  }
  copy_values(&step.values, before);
  g_array_set_size(self->steps, self->done++);
  g_array_append_val(self->steps, step);
  return step.parts;
}

unsigned rs_history_undo(RsHistory *self, RsTake *take) {
  if (rs_history_count_undo(self) == 0)
    return 0;
  return step_apply(&g_array_index(self->steps, Step, --self->done), take);
}

unsigned rs_history_redo(RsHistory *self, RsTake *take) {
  if (rs_history_count_redo(self) == 0)
    return 0;
  return step_apply(&g_array_index(self->steps, Step, self->done++), take);
}

guint rs_history_count_undo(const RsHistory *self) {
  return self->done;
}

guint rs_history_count_redo(const RsHistory *self) {
  return self->steps->len - self->done;
}
