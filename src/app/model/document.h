/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the views of a take share: the RsTake that they show, the selection, the caret, the playback
 * cursor and the history of edits. For the main loop only.
 *
 * Signals:
 *   "changed" (guint RsChange flags)  the take is different
 *   "selection-changed"               the selection or the caret is
 *   "cursor-changed"                  the cursor moved: every frame, while playing or recording
 *   "heard" (const RsEvent *)         a live event, after it was applied
 *   "seek"                            the user moved the cursor, so playback is to go on from there
 *   "audition" (const GArray *)       these RsNotes are to be sounded now
 *   "notice" (const char *)           plain text for a toast, such as why an edit was not made
 *
 * Boolean properties, for reading and "notify": "recording", "playing", "can-undo", "can-redo". */
#pragma once

#include "music/history.h"
#include "notation/score/score.h"
#include "transcribe/transcriber.h"

#include <glib-object.h>

typedef enum {
  RS_CHANGE_NOTES = RS_PART_NOTES,
  RS_CHANGE_GRID = RS_PART_GRID,
  RS_CHANGE_HARMONY = RS_PART_HARMONY,
  RS_CHANGE_INSTRUMENT = RS_PART_INSTRUMENT,
  RS_CHANGE_IDEAS = RS_PART_IDEAS,
  RS_CHANGE_DETAILS = 1 << 4, /* title, star, length, audio, the backing's level */
  RS_CHANGE_OPENED = 1 << 5,  /* another take: all the flags above are set too */
  RS_CHANGE_LIVE = 1 << 6,    /* by a live event, so only near the end */
} RsChange;

#define RS_TYPE_DOCUMENT (rs_document_get_type())
G_DECLARE_FINAL_TYPE(RsDocument, rs_document, RS, DOCUMENT, GObject)

/* Holds an empty take. */
RsDocument *rs_document_new(void);

/* Shows `take` (transfer full), or an empty one for NULL. Forgets the history and the selection. */
void rs_document_open(RsDocument *self, RsTake *take);

/* Shows a copy of the take of `from`, and takes over its steps to undo and redo. */
void rs_document_move_from(RsDocument *self, RsDocument *from);

/* Never NULL. It lasts until another is opened, and its notes until the next change. */
const RsTake *rs_document_get_take(RsDocument *self);

/* The take as it is written, made when first asked for. It lasts until the next change. */
const RsScore *rs_document_get_score(RsDocument *self);

/* Change the returned take in any way, then end the edit before returning to the main loop. What
 * differs in its notes, grid, chords, key and instrument becomes one step to undo, except while
 * recording. Chord names follow the notes. Its details (title, star, length, audio) may be changed
 * too, and are never undone. */
RsTake *rs_document_begin_edit(RsDocument *self);
void rs_document_end_edit(RsDocument *self);

/* In place of ending the edit: puts the take back as it was. */
void rs_document_cancel_edit(RsDocument *self);

/* Brings in what rs_analysis_run() found in a copy of the take. Whatever the user has set stays,
 * even if it was set after the copy was made. Any analysis but the take's first can be undone;
 * the edits made before the first can still be undone after it. */
void rs_document_apply_analysis(RsDocument *self, const RsTake *analysed);

/* Each is one edit, which puts notes and chord names back as they were heard, deleted and trimmed
 * ones too: in the selection, or everywhere if there is none; and everywhere. */
void rs_document_discard_corrections(RsDocument *self);
void rs_document_discard_all_corrections(RsDocument *self);

/* The monotonic time of the edit that is next to be undone, or 0 when there is none. */
gint64 rs_document_get_undo_time(RsDocument *self);

bool rs_document_can_undo(RsDocument *self);
bool rs_document_can_redo(RsDocument *self);
void rs_document_undo(RsDocument *self);
void rs_document_redo(RsDocument *self);

/* While recording nothing is selected, edited or played. */
void rs_document_set_recording(RsDocument *self, bool recording);
bool rs_document_is_recording(RsDocument *self);

/* Applies a live event to the take. */
void rs_document_apply_event(RsDocument *self, const RsEvent *event);

/* Whether a live note has begun and not ended, or else whether playback is within the note. */
bool rs_document_is_sounding(RsDocument *self, const RsNote *note);

/* Whether the note deserves a second look: the detector was unsure of it, or the instrument has
 * no place for it, and the user has not yet touched it. */
bool rs_document_is_doubtful(RsDocument *self, const RsNote *note);

/* The selection is a note, a chord or a range of time. The caret is a time and a string, where
 * typed frets go; it is on the selected note, or on an empty place. */
typedef enum {
  RS_SELECTION_NONE,
  RS_SELECTION_CARET, /* an empty place */
  RS_SELECTION_NOTE,
  RS_SELECTION_CHORD, /* the notes that are struck together */
  RS_SELECTION_RANGE, /* the notes that start in it */
} RsSelectionKind;

typedef struct {
  RsSelectionKind kind;
  double start_seconds; /* of a note or chord: its first onset */
  double end_seconds;   /* and its last offset */
  double caret_seconds;
  int caret_string;
  guint32 note_id; /* under the caret, or 0 */
} RsSelection;

const RsSelection *rs_document_get_selection(RsDocument *self);
bool rs_document_is_selected(RsDocument *self, const RsNote *note);

/* Copies of the selected RsNotes, in order. Free with g_array_unref(). */
GArray *rs_document_get_selected_notes(RsDocument *self);

/* The same for the chord at the caret, whether selected or not. Empty in a rest. */
GArray *rs_document_get_caret_chord(RsDocument *self);

/* Selecting also moves the cursor there, unless the take is playing. */
void rs_document_select_none(RsDocument *self);
void rs_document_select_note(RsDocument *self, guint32 id);
void rs_document_select_chord(RsDocument *self, guint32 id_of_any_note);
void rs_document_select_range(RsDocument *self, double from_seconds, double to_seconds);

/* Selects the note on that string in the chord at that time, or else the empty place. */
void rs_document_select_place(RsDocument *self, double seconds, int string);

/* For Shift and for dragging: the range from where the selection began to the chord at this time,
 * both included. */
void rs_document_extend_selection(RsDocument *self, double seconds);

/* Moves the caret to the next chord or rest, or to the one before for a negative `direction`, or
 * else extends the selection to it. */
void rs_document_step_caret(RsDocument *self, int direction, bool extend);

/* While recording the cursor is the time recorded so far, which whoever records keeps setting. */
double rs_document_get_cursor(RsDocument *self);
void rs_document_set_cursor(RsDocument *self, double seconds);

/* For a click in a view: moves the cursor, and playback with it. */
void rs_document_seek(RsDocument *self, double seconds);

/* Set by playback. */
void rs_document_set_playing(RsDocument *self, bool playing);
bool rs_document_is_playing(RsDocument *self);

/* The stretch that playback repeats; an empty one means none. It stays while notes in it are
 * selected and corrected. Setting it emits "cursor-changed". */
void rs_document_set_loop(RsDocument *self, double start_seconds, double end_seconds);
bool rs_document_get_loop(RsDocument *self, double *start_seconds, double *end_seconds);

/* Sounds the selected note or chord. */
void rs_document_audition(RsDocument *self);

/* Sounds any RsNotes. */
void rs_document_sound(RsDocument *self, const GArray *notes);

void rs_document_notice(RsDocument *self, const char *text);
