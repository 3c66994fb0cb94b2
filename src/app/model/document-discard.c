/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Discarding corrections. An edit leaves the note as it was heard among the take's rejected notes,
 * so no audio has to be analysed again to get it back. */
#include "app/model/document.h"

#include "music/edits.h"
#include "transcribe/fingering/fingering.h"
#include "transcribe/harmony/chords.h"

#include <glib/gi18n.h>
#include <math.h>

#define NOTE(notes, index) (&g_array_index(notes, RsNote, index))
#define NOT_AS_HEARD (RS_EDITED_PITCH | RS_EDITED_TIMING)

/* A selected note or place stands for all that is struck this close to it. */
#define STRUM_SECONDS 0.03
/* A note that was moved is looked for this far from where it was heard. */
#define MOVED_SECONDS 0.5
/* Fingering a note again does its phrase, which lasts at least about this long. */
#define PHRASE_SECONDS 1.0

typedef struct {
  double from;
  double to;
} Range;

static bool contains(Range range, double seconds) {
  return seconds >= range.from && seconds < range.to;
}

static bool is_as_heard(const RsNote *note) {
  return !(note->edited & NOT_AS_HEARD);
}

/* The index of the rejected note that a moved one came from, or -1. */
static int find_origin(const RsTake *take, const RsNote *moved) {
  int origin = -1;
  double distance = MOVED_SECONDS;
  for (guint i = 0; i < take->rejected->len; i++) {
    const RsNote *heard = NOTE(take->rejected, i);
    if (is_as_heard(heard) && heard->id == moved->id)
      return (int)i;
    double gap = fabs(heard->onset_seconds - moved->onset_seconds);
    /* Rejected notes that were read from a file have no ids. */
    if (is_as_heard(heard) && heard->id == 0 && heard->pitch == moved->pitch && gap < distance) {
      origin = (int)i;
      distance = gap;
    }
  }
  return origin;
}

/* Marks which notes and rejected notes are concerned. A note that was moved into or out of the
 * range goes with its origin. */
static void choose(const RsTake *take, Range range, bool *notes, bool *rejected) {
  for (guint i = 0; i < take->rejected->len; i++)
    rejected[i] = contains(range, NOTE(take->rejected, i)->onset_seconds);
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    notes[i] = note->edited && contains(range, note->onset_seconds);
    int origin =
        isfinite(range.to) && (note->edited & RS_EDITED_TIMING) ? find_origin(take, note) : -1;
    if (origin >= 0 && (notes[i] || rejected[origin]))
      notes[i] = rejected[origin] = true;
  }
}

/* Of the versions of one heard note, the least edited comes first. */
static int compare_versions(const void *a, const void *b) {
  const RsNote *x = a;
  const RsNote *y = b;
  if (x->onset_seconds != y->onset_seconds || x->pitch != y->pitch)
    return rs_note_compare(x, y);
  return (int)x->edited - (int)y->edited;
}

/* Moves the chosen notes to `taken`. */
static void take_out(GArray *notes, const bool *chosen, GArray *taken) {
  guint kept = 0;
  for (guint i = 0; i < notes->len; i++) {
    if (chosen[i])
      g_array_append_vals(taken, NOTE(notes, i), 1);
    else
      *NOTE(notes, kept++) = *NOTE(notes, i);
  }
  g_array_set_size(notes, kept);
}

static void put_back(RsTake *take, const GArray *versions) {
  const RsNote *last = NULL;
  for (guint i = 0; i < versions->len; i++) {
    const RsNote *version = NOTE(versions, i);
    /* A unison has two unedited notes of one pitch and onset, on different strings. */
    bool repeated = last && last->onset_seconds == version->onset_seconds &&
                    last->pitch == version->pitch &&
                    (version->edited || last->string == version->string);
    if (repeated || !is_as_heard(version))
      continue;
    RsNote note = *version;
    note.id = note.edited = 0;
    g_array_append_val(take->notes, note);
    last = version;
  }
  rs_take_sort_notes(take);
  rs_take_fit_frets(take);
}

/* A correction also moved the notes around it to other strings. */
static void finger_again(RsTake *take, const GArray *versions) {
  double done_until = -INFINITY;
  for (guint i = 0; i < versions->len && take->notes->len > 0; i++) {
    double seconds = NOTE(versions, i)->onset_seconds;
    if (!NOTE(versions, i)->edited || seconds < done_until)
      continue;
    rs_fingering_follow(take, MIN(rs_take_first_note_from(take, seconds), take->notes->len - 1));
    done_until = seconds + PHRASE_SECONDS;
  }
}

static bool discard_notes(RsTake *take, Range range) {
  g_autofree bool *notes = g_new0(bool, take->notes->len + 1);
  g_autofree bool *rejected = g_new0(bool, take->rejected->len + 1);
  g_autoptr(GArray) versions = g_array_new(FALSE, FALSE, sizeof(RsNote));
  guint unplayable = rs_edit_count_unplayable(take);
  choose(take, range, notes, rejected);
  take_out(take->notes, notes, versions);
  take_out(take->rejected, rejected, versions);
  if (versions->len == 0)
    return false;
  g_array_sort(versions, compare_versions);
  put_back(take, versions);
  /* The strings of a take without audio may be its author's, and stay while they can be played. */
  if (take->audio_path && !isfinite(range.to))
    rs_fingering_assign(take);
  else if (take->audio_path || rs_edit_count_unplayable(take) > unplayable)
    finger_again(take, versions);
  if (rs_edit_count_unplayable(take) > unplayable)
    rs_fingering_complete(take); /* the tuning may have changed since the notes were deleted */
  return true;
}

static bool discard_chord_names(RsTake *take, Range range) {
  g_autoptr(GArray) named = g_array_new(FALSE, FALSE, sizeof(RsChordSpan));
  for (guint i = 0; i < take->chords->len; i++) {
    RsChordSpan *span = &g_array_index(take->chords, RsChordSpan, i);
    if (span->edited && span->start_seconds < range.to && span->end_seconds > range.from) {
      span->edited = false;
      g_array_append_val(named, *span);
    }
  }
  if (named->len == 0)
    return false;
  g_autoptr(RsTake) heard = rs_take_copy(take);
  rs_chords_find(heard, NULL, NULL, NULL);
  for (guint i = 0; i < named->len; i++) {
    const RsChordSpan *span = &g_array_index(named, RsChordSpan, i);
    rs_edit_merge_chords(take, heard->chords, span->start_seconds, span->end_seconds);
  }
  return true;
}

static void discard(RsDocument *self, Range range) {
  if (rs_document_is_recording(self))
    return;
  RsTake *take = rs_document_begin_edit(self);
  bool notes = discard_notes(take, range);
  bool names = discard_chord_names(take, range);
  rs_document_end_edit(self);
  if (notes || names)
    rs_document_notice(self, _("Corrections discarded. Ctrl+Z brings them back."));
  else if (isfinite(range.to))
    rs_document_notice(self, _("The selection has no corrections."));
  else
    rs_document_notice(self, _("This take has no corrections."));
}

void rs_document_discard_all_corrections(RsDocument *self) {
  discard(self, (Range){-INFINITY, INFINITY});
}

void rs_document_discard_corrections(RsDocument *self) {
  const RsSelection *selection = rs_document_get_selection(self);
  double start = selection->start_seconds;
  if (selection->kind == RS_SELECTION_NONE)
    rs_document_discard_all_corrections(self);
  else if (selection->kind == RS_SELECTION_RANGE)
    discard(self, (Range){start, selection->end_seconds});
  else
    discard(self, (Range){start - STRUM_SECONDS, start + STRUM_SECONDS});
}
