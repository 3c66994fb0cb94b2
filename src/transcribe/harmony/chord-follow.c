/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/harmony/chord-follow.h"

#include "music/edits.h"
#include "transcribe/harmony/chords.h"

#include <math.h>

/* A chord is known by the notes around it: about two bars on either side. */
#define CONTEXT_SECONDS 4.0
/* A name that differs for less than this has only had its edge moved. */
#define SHORTEST_CHANGE_SECONDS 0.15

typedef struct {
  double start;
  double end;
} Stretch;

static bool sound_alike(const RsNote *a, const RsNote *b) {
  return a->pitch == b->pitch && a->onset_seconds == b->onset_seconds &&
         a->offset_seconds == b->offset_seconds;
}

static void cover_notes(Stretch *stretch, const RsTake *take, guint first, guint end) {
  for (guint i = first; i < end; i++) {
    stretch->start = fmin(stretch->start, rs_take_note(take, i)->onset_seconds);
    stretch->end = fmax(stretch->end, rs_take_note(take, i)->offset_seconds);
  }
}

/* It ends before it starts if the takes sound alike. */
static Stretch find_difference(const RsTake *a, const RsTake *b) {
  guint first = 0;
  guint a_end = a->notes->len;
  guint b_end = b->notes->len;
  while (first < MIN(a_end, b_end) && sound_alike(rs_take_note(a, first), rs_take_note(b, first)))
    first++;
  for (; first < MIN(a_end, b_end); a_end--, b_end--)
    if (!sound_alike(rs_take_note(a, a_end - 1), rs_take_note(b, b_end - 1)))
      break;
  Stretch stretch = {INFINITY, -INFINITY};
  cover_notes(&stretch, a, first, a_end);
  cover_notes(&stretch, b, first, b_end);
  return stretch;
}

static GArray *name_from_notes(const RsTake *take, Stretch stretch) {
  g_autoptr(RsTake) passage = rs_take_new();
  guint first = rs_take_first_note_from(take, stretch.start);
  guint end = rs_take_first_note_from(take, stretch.end);
  if (end > first)
    g_array_append_vals(passage->notes, rs_take_note(take, first), end - first);
  passage->duration_seconds = stretch.end;
  guint first_idea = rs_take_idea_index_at(take, stretch.start);
  for (guint i = first_idea; i <= rs_take_idea_index_at(take, stretch.end); i++) {
    RsIdea idea = *rs_take_idea(take, i);
    idea.key_edited = true;
    idea.start_seconds = i == first_idea ? 0 : idea.start_seconds;
    rs_take_splice_ideas(passage, i - first_idea, i == first_idea, &idea, 1);
  }
  rs_chords_find(passage, NULL, NULL, NULL);
  return g_array_copy(passage->chords);
}

static void rename_between(RsTake *take, const RsChordSpan *span, double start, double end) {
  g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof *span);
  rs_edit_merge_chords(take, g_array_append_vals(found, span, 1), start, end);
}

/* Both lists cover the stretch without a break. */
static void rename_where_different(RsTake *take, const GArray *was, const GArray *now,
                                   Stretch stretch) {
  double start = stretch.start;
  for (guint i = 0, j = 0; i < was->len && j < now->len;) {
    const RsChordSpan *old = &g_array_index(was, RsChordSpan, i);
    const RsChordSpan *new = &g_array_index(now, RsChordSpan, j);
    double edge = fmin(old->end_seconds, new->end_seconds);
    double end = fmin(edge, stretch.end);
    if (end - start >= SHORTEST_CHANGE_SECONDS && !rs_chord_equal(old->chord, new->chord))
      rename_between(take, new, start, end);
    start = fmax(start, end);
    i += old->end_seconds == edge;
    j += new->end_seconds == edge;
  }
}

void rs_chords_follow(RsTake *take, const RsTake *before) {
  Stretch stretch = find_difference(take, before);
  if (stretch.end < stretch.start)
    return;
  stretch.start = fmax(stretch.start - CONTEXT_SECONDS, 0);
  stretch.end = fmin(stretch.end + CONTEXT_SECONDS,
                     fmax(rs_take_end_seconds(take), rs_take_end_seconds(before)));
  g_autoptr(GArray) was = name_from_notes(before, stretch);
  g_autoptr(GArray) now = name_from_notes(take, stretch);
  rename_where_different(take, was, now, stretch);
}
