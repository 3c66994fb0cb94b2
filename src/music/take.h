/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The document: one recording and all that is known about it, in seconds. Notation is derived. */
#pragma once

#include "music/chord.h"
#include "music/idea.h"
#include "music/instrument.h"
#include "music/note.h"

/* Limits on what is read from files, well above real use. */
#define RS_MAX_TAKE_SECONDS (12 * 3600.0)
#define RS_MAX_TAKE_NOTES 250000

typedef struct RsBacking RsBacking; /* see music/backing.h */

typedef struct {
  char *title;      /* valid UTF-8, never NULL */
  char *audio_path; /* NULL when there are only notes */
  gint64 created;   /* Unix time */
  bool starred;
  bool transcribed; /* false until the whole of the audio has been analysed */
  double duration_seconds;
  double reference_hz; /* A4, as the guitar was tuned */
  guint dropouts;      /* gaps in the input, filled with silence */
  RsInstrument instrument;
  GArray *notes;    /* RsNote, in the order of rs_note_compare() */
  GArray *rejected; /* RsNote: heard, but deleted or changed by the user, so not to come back */
  guint32 last_note_id;
  GArray *chords; /* RsChordSpan, in order, not overlapping */
  GArray *ideas;  /* RsIdea: one or more, in order. Add and remove with rs_take_splice_ideas() */
  GArray *marks;  /* double: the moments that were starred while recording */
  double followed_seconds; /* how far the ideas have been followed while recording; not stored */
  /* By pitch: how much it rang when no note explains it, as idle open strings do. All 0 if that was
   * not measured. */
  guint8 stray_ring[RS_MAX_PITCH + 1];
  RsBacking *backing; /* what it was played over, or NULL */
} RsTake;

/* An empty take for a guitar in standard tuning. */
RsTake *rs_take_new(void);

/* A take with the other's title, audio, instrument and such, but no music and no length. */
RsTake *rs_take_new_like(const RsTake *other);
RsTake *rs_take_copy(const RsTake *self);
void rs_take_free(RsTake *self);

/* Any bytes will do: invalid UTF-8 is repaired, and control characters become spaces. */
void rs_take_set_title(RsTake *self, const char *title);

static inline RsNote *rs_take_note(const RsTake *self, guint index) {
  return &g_array_index(self->notes, RsNote, index);
}

/* Inserts a copy in order, and gives it an id if it has none. Returns its index. */
guint rs_take_add_note(RsTake *self, const RsNote *note);

/* Restores the order, and gives out ids, after `notes` was changed directly. */
void rs_take_sort_notes(RsTake *self);

/* Works out each note's fret from its pitch and string. Where the string cannot play the pitch, the
 * note is left on none. */
void rs_take_fit_frets(RsTake *self);

/* NULL when there is no such note. Quickest for the latest notes. */
RsNote *rs_take_find_note(const RsTake *self, guint32 id);

/* The index of the first note that starts at or after the time, or the number of notes. */
guint rs_take_first_note_from(const RsTake *self, double seconds);

/* The end of the audio or of the last note, whichever is later. */
double rs_take_end_seconds(const RsTake *self);

/* Puts newly heard notes in place of the old ones, except that the user's edits stay: edited notes
 * are kept, and heard notes that stand for an edited or a rejected one are left out. */
void rs_take_replace_heard_notes(RsTake *self, const GArray *heard);

/* One or more. */
guint rs_take_count_ideas(const RsTake *self);

/* The pointer holds until ideas are added or removed. */
RsIdea *rs_take_idea(const RsTake *self, guint index);
RsIdea *rs_take_last_idea(const RsTake *self);

/* The idea that a time lies in: the first or last one outside the take. */
guint rs_take_idea_index_at(const RsTake *self, double seconds);
RsIdea *rs_take_idea_at(const RsTake *self, double seconds);

/* The idea whose playing lasts longest. */
guint rs_take_longest_idea(const RsTake *self);

/* The indices of an idea's notes, from `first` up to but not including `end`. There may be none. */
void rs_take_idea_notes(const RsTake *self, guint index, guint *first, guint *end);

/* All the time that is an idea's, with its pauses: from -INFINITY for the first, and to INFINITY
 * for the last. */
RsSpan rs_take_idea_bounds(const RsTake *self, guint index);

/* From its first note to the end of its last, within its bounds. Empty when it has no notes. */
RsSpan rs_take_idea_span(const RsTake *self, guint index);

/* Its name, or "Idea 3" in the user's language. (transfer full) */
char *rs_take_idea_label(const RsTake *self, guint index);

/* Puts copies of `ideas` in place of `count` ideas from an index on. At least one idea must remain,
 * and their starts must rise. */
void rs_take_splice_ideas(RsTake *self, guint index, guint count, const RsIdea *ideas,
                          guint idea_count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsTake, rs_take_free)
