/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Brings what analysis has found into a take that the user has corrected. */
#include "music/edits.h"

#include "music/backing.h"
#include "music/idea-edits.h"

#include <math.h>

#define SPAN(spans, index) (&g_array_index(spans, RsChordSpan, index))

static int compare_spans(const void *a, const void *b) {
  double x = ((const RsChordSpan *)a)->start_seconds;
  double y = ((const RsChordSpan *)b)->start_seconds;
  return (x > y) - (x < y);
}

static void append_part(GArray *spans, RsChordSpan span, double start, double end) {
  span.start_seconds = fmax(span.start_seconds, start);
  span.end_seconds = fmin(span.end_seconds, end);
  if (span.end_seconds > span.start_seconds)
    g_array_append_val(spans, span);
}

static void append_around(GArray *spans, RsChordSpan span, const GArray *named, double start,
                          double end) {
  for (guint i = 0; i < named->len; i++) {
    append_part(spans, span, start, fmin(end, SPAN(named, i)->start_seconds));
    start = fmax(start, SPAN(named, i)->end_seconds);
  }
  append_part(spans, span, start, end);
}

static void join_equal_neighbours(GArray *spans) {
  guint kept = 0;
  for (guint i = 0; i < spans->len; i++) {
    RsChordSpan span = *SPAN(spans, i);
    RsChordSpan *last = kept ? SPAN(spans, kept - 1) : NULL;
    if (last && !last->edited && !span.edited && last->end_seconds == span.start_seconds &&
        rs_chord_equal(last->chord, span.chord))
      last->end_seconds = span.end_seconds;
    else
      *SPAN(spans, kept++) = span;
  }
  g_array_set_size(spans, kept);
}

void rs_edit_merge_chords(RsTake *take, const GArray *found, double start_seconds,
                          double end_seconds) {
  g_autoptr(GArray) old = g_array_copy(take->chords);
  g_autoptr(GArray) named = g_array_new(FALSE, FALSE, sizeof(RsChordSpan));
  g_array_set_size(take->chords, 0);
  for (guint i = 0; i < old->len; i++) {
    RsChordSpan span = *SPAN(old, i);
    if (span.edited) {
      g_array_append_val(named, span);
      g_array_append_val(take->chords, span);
    } else {
      append_part(take->chords, span, -INFINITY, start_seconds);
      append_part(take->chords, span, end_seconds, INFINITY);
    }
  }
  for (guint i = 0; i < found->len; i++)
    if (!SPAN(found, i)->edited)
      append_around(take->chords, *SPAN(found, i), named, start_seconds, end_seconds);
  g_array_sort(take->chords, compare_spans);
  join_equal_neighbours(take->chords);
}

/* An edited note whose string the user left open was fingered along with the heard ones. */
static void follow_fingering(RsTake *take, const RsNote *analysed) {
  RsNote *note = rs_take_find_note(take, analysed->id);
  if (!note || (note->edited & RS_EDITED_STRING) || note->pitch != analysed->pitch)
    return;
  note->string = analysed->string;
  note->fret = analysed->fret;
}

/* Analysis does not hear a note again that was edited or deleted when it began. If that has been
 * undone since, the take's own note has to stand. */
static void keep_restored_notes(GArray *heard, const RsTake *take, const RsTake *analysed) {
  g_autoptr(GHashTable) passed_over = g_hash_table_new(NULL, NULL);
  for (guint i = 0; i < analysed->rejected->len; i++)
    g_hash_table_add(passed_over,
                     GUINT_TO_POINTER(g_array_index(analysed->rejected, RsNote, i).id));
  for (guint i = 0; i < analysed->notes->len; i++)
    if (rs_take_note(analysed, i)->edited)
      g_hash_table_add(passed_over, GUINT_TO_POINTER(rs_take_note(analysed, i)->id));
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    if (!note->edited && g_hash_table_contains(passed_over, GUINT_TO_POINTER(note->id)))
      g_array_append_vals(heard, note, 1);
  }
}

static void merge_notes(RsTake *take, const RsTake *analysed) {
  g_autoptr(GArray) heard = g_array_new(FALSE, FALSE, sizeof(RsNote));
  keep_restored_notes(heard, take, analysed);
  for (guint i = 0; i < analysed->notes->len; i++) {
    const RsNote *note = rs_take_note(analysed, i);
    if (note->edited)
      follow_fingering(take, note);
    else
      g_array_append_vals(heard, note, 1);
  }
  g_array_sort(heard, rs_note_compare);
  rs_take_replace_heard_notes(take, heard);
}

void rs_edit_merge_analysis(RsTake *take, const RsTake *analysed) {
  merge_notes(take, analysed);
  rs_take_end_backing(take, analysed->duration_seconds);
  rs_edit_merge_chords(take, analysed->chords, -INFINITY, INFINITY);
  rs_take_adopt_ideas(take, analysed);
  take->reference_hz = analysed->reference_hz;
  memcpy(take->stray_ring, analysed->stray_ring, sizeof take->stray_ring);
  take->duration_seconds = analysed->duration_seconds;
  take->transcribed = analysed->transcribed;
}
