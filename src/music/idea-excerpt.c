/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/idea-excerpt.h"

#include "music/backing.h"

#include <math.h>

#define LEAD_IN_SECONDS 0.25
#define RING_OUT_SECONDS 0.5

RsSpan rs_take_idea_cut(const RsTake *self, guint index) {
  RsSpan span = rs_take_idea_span(self, index);
  RsSpan bounds = rs_take_idea_bounds(self, index);
  double earliest = fmax(bounds.start_seconds, fmin(span.start_seconds, 0));
  double latest = fmin(bounds.end_seconds, fmax(span.end_seconds, self->duration_seconds));
  return (RsSpan){fmax(span.start_seconds - LEAD_IN_SECONDS, earliest),
                  fmin(span.end_seconds + RING_OUT_SECONDS, latest)};
}

GArray *rs_take_starred_cuts(const RsTake *self) {
  GArray *cuts = g_array_new(FALSE, FALSE, sizeof(RsSpan));
  for (guint i = 0; i < rs_take_count_ideas(self); i++) {
    RsSpan cut = rs_take_idea_cut(self, i);
    if (rs_take_idea(self, i)->starred)
      g_array_append_val(cuts, cut);
  }
  return cuts;
}

/* In each of these, `delay` is added to the times. */

static void add_note(GArray *notes, RsNote note, RsSpan span, double delay) {
  if (note.onset_seconds < span.start_seconds || note.onset_seconds >= span.end_seconds)
    return;
  note.onset_seconds += delay;
  note.offset_seconds = fmin(note.offset_seconds, span.end_seconds) + delay;
  g_array_append_val(notes, note);
}

static void add_notes(RsTake *excerpt, const RsTake *take, RsSpan span, double delay) {
  guint end = rs_take_first_note_from(take, span.end_seconds);
  for (guint i = rs_take_first_note_from(take, span.start_seconds); i < end; i++)
    add_note(excerpt->notes, *rs_take_note(take, i), span, delay);
  for (guint i = 0; i < take->rejected->len; i++)
    add_note(excerpt->rejected, g_array_index(take->rejected, RsNote, i), span, delay);
}

static guint first_chord_after(const GArray *chords, double seconds) {
  guint low = 0;
  guint high = chords->len;
  while (low < high) {
    guint middle = (low + high) / 2;
    if (g_array_index(chords, RsChordSpan, middle).end_seconds <= seconds)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static void add_chords(RsTake *excerpt, const RsTake *take, RsSpan span, double delay) {
  for (guint i = first_chord_after(take->chords, span.start_seconds); i < take->chords->len; i++) {
    RsChordSpan chord = g_array_index(take->chords, RsChordSpan, i);
    if (chord.start_seconds >= span.end_seconds)
      break;
    chord.start_seconds = fmax(chord.start_seconds, span.start_seconds) + delay;
    chord.end_seconds = fmin(chord.end_seconds, span.end_seconds) + delay;
    g_array_append_val(excerpt->chords, chord);
  }
}

static void add_idea(GArray *ideas, const RsTake *take, guint index, RsSpan span, double delay) {
  RsIdea idea = rs_idea_copy(rs_take_idea(take, index));
  RsSpan played = rs_take_idea_span(take, index);
  if (span.start_seconds > played.start_seconds || span.end_seconds < played.end_seconds)
    rs_beat_grid_crop(&idea.grid, fmax(span.start_seconds, played.start_seconds),
                      fmin(span.end_seconds, played.end_seconds));
  idea.grid.pickup |= span.start_seconds > played.start_seconds;
  rs_beat_grid_delay(&idea.grid, delay);
  idea.start_seconds = fmax(idea.start_seconds, span.start_seconds) + delay;
  g_array_append_val(ideas, idea);
}

/* Only those that have notes in the span. */
static void add_ideas(GArray *ideas, const RsTake *take, RsSpan span, double delay) {
  guint end = rs_take_first_note_from(take, span.end_seconds);
  for (guint note = rs_take_first_note_from(take, span.start_seconds); note < end;) {
    guint index = rs_take_idea_index_at(take, rs_take_note(take, note)->onset_seconds);
    add_idea(ideas, take, index, span, delay);
    note = rs_take_first_note_from(take, rs_take_idea_bounds(take, index).end_seconds);
  }
}

RsTake *rs_take_excerpt(const RsTake *self, const RsSpan *spans, guint count,
                        RsExcerptTiming timing) {
  RsTake *excerpt = rs_take_new_like(self);
  g_autoptr(GArray) ideas = rs_idea_array_new();
  bool close_up = timing == RS_EXCERPT_CLOSE_UP;
  RsBacking *backing = close_up ? excerpt->backing : NULL;
  if (backing) {
    g_array_set_size(backing->anchors, 0);
    backing->end_seconds = INFINITY;
  }
  for (guint i = 0; i < count; i++) {
    RsSpan span = spans[i];
    double start = isfinite(span.start_seconds) ? span.start_seconds : 0;
    double end = isfinite(span.end_seconds) ? span.end_seconds : rs_take_end_seconds(self);
    double delay = close_up ? excerpt->duration_seconds - start : 0;
    add_notes(excerpt, self, span, delay);
    add_chords(excerpt, self, span, delay);
    add_ideas(ideas, self, span, delay);
    if (backing)
      rs_backing_append_span(backing, self->backing, (RsSpan){start, end}, delay);
    excerpt->duration_seconds = fmax(end + delay, 0);
  }
  if (ideas->len > 0)
    rs_take_splice_ideas(excerpt, 0, 1, &g_array_index(ideas, RsIdea, 0), ideas->len);
  if (close_up) {
    g_clear_pointer(&excerpt->audio_path, g_free);
    excerpt->dropouts = 0;
  }
  return excerpt;
}

RsTake *rs_take_excerpt_idea(const RsTake *self, guint index) {
  RsSpan bounds = rs_take_idea_bounds(self, index);
  RsTake *excerpt = rs_take_excerpt(self, &bounds, 1, RS_EXCERPT_KEEP_TIMES);
  if (excerpt->notes->len == 0)
    rs_take_splice_ideas(excerpt, 0, 1, rs_take_idea(self, index), 1);
  return excerpt;
}
