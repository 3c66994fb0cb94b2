/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/export/passage.h"

#include "app/corrections/editor-description.h"
#include "music/idea-excerpt.h"

#include <glib/gi18n.h>
#include <math.h>

/* An attack begins a little before its note's onset, so a cut stays this far ahead of one. */
#define ATTACK_SECONDS 0.03
/* After a selection that no note follows at once, the last one may ring for this long. */
#define RING_OUT_SECONDS 0.5

/* The texts are (transfer full). */
static RsPassage *new_passage(char *label, char *title, const RsSpan *spans, guint count) {
  RsPassage *self = g_new(RsPassage, 1);
  self->label = label;
  self->title = title;
  self->spans = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(RsSpan)), spans, count);
  return self;
}

static char *name_part(const RsTake *take, const char *part) {
  /* Translators: a take's title, then which part of it is meant. */
  return g_strdup_printf(C_("title of a part", "%s – %s"), take->title, part);
}

RsPassage *rs_passage_new_whole(void) {
  return new_passage(g_strdup(_("Whole take")), NULL, NULL, 0);
}

/* Between the onset of the note at `index` and that of the one before. */
static double cut_before(const RsTake *take, guint index) {
  double onset = rs_take_note(take, index)->onset_seconds;
  double earliest = index > 0 ? (rs_take_note(take, index - 1)->onset_seconds + onset) / 2 : 0;
  return fmax(onset - ATTACK_SECONDS, earliest);
}

RsPassage *rs_passage_new_selection(RsDocument *document) {
  const RsTake *take = rs_document_get_take(document);
  const RsSelection *selection = rs_document_get_selection(document);
  guint first = rs_take_first_note_from(take, selection->start_seconds);
  guint end = rs_take_first_note_from(take, selection->end_seconds);
  if (selection->kind != RS_SELECTION_RANGE || first == end)
    return NULL;
  RsSpan span = {fmin(selection->start_seconds, cut_before(take, first)),
                 fmin(selection->end_seconds + RING_OUT_SECONDS, rs_take_end_seconds(take))};
  if (end < take->notes->len)
    span.end_seconds = fmin(span.end_seconds, cut_before(take, end));

  g_autofree char *from = rs_describe_time(selection->start_seconds, 0);
  g_autofree char *to = rs_describe_time(selection->end_seconds, 0);
  /* Translators: two times in a take, such as 0:12 and 0:31. */
  g_autofree char *times = g_strdup_printf(_("%s to %s"), from, to);
  return new_passage(g_strdup_printf(_("Selection, %s"), times), name_part(take, times), &span, 1);
}

RsPassage *rs_passage_new_idea(const RsTake *take, guint index) {
  guint first = 0;
  guint end = 0;
  if (index < rs_take_count_ideas(take))
    rs_take_idea_notes(take, index, &first, &end);
  if (first == end)
    return NULL;
  RsSpan span = rs_take_idea_cut(take, index);
  char *label = rs_take_idea_label(take, index);
  char *title = rs_take_idea(take, index)->name ? g_strdup(label) : name_part(take, label);
  return new_passage(label, title, &span, 1);
}

RsPassage *rs_passage_new_starred(const RsTake *take) {
  g_autoptr(GArray) cuts = rs_take_starred_cuts(take);
  if (cuts->len == 0)
    return NULL;
  char *label =
      g_strdup_printf(ngettext("%u starred idea", "%u starred ideas", cuts->len), cuts->len);
  return new_passage(label, name_part(take, _("Starred Ideas")), (RsSpan *)cuts->data, cuts->len);
}

void rs_passage_free(RsPassage *self) {
  if (!self)
    return;
  g_free(self->label);
  g_free(self->title);
  g_array_unref(self->spans);
  g_free(self);
}

RsTake *rs_passage_cut(const RsPassage *self, const RsTake *take) {
  if (self->spans->len == 0)
    return rs_take_copy(take);
  RsTake *part =
      rs_take_excerpt(take, (RsSpan *)self->spans->data, self->spans->len, RS_EXCERPT_CLOSE_UP);
  rs_take_set_title(part, self->title);
  return part;
}
