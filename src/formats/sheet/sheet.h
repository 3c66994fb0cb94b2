/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Music as a score editor writes it: bars with repeat signs, and notes in quarter notes. The
 * readers of MusicXML and Guitar Pro fill a sheet in, and rs_sheet_play() makes the take. */
#pragma once

#include "formats/sheet/tracks.h"

#define RS_MAX_SHEET_BARS 30000
/* Notes, chord names and tempo marks, on all staves of all tracks. */
#define RS_MAX_SHEET_ITEMS 500000
/* The time that a grace note takes from the note before it. */
#define RS_GRACE_QUARTERS 0.125

typedef enum {
  /* Places to go to, at the start of their bar. */
  RS_SIGN_SEGNO = 1 << 0,
  RS_SIGN_DOUBLE_SEGNO = 1 << 1,
  RS_SIGN_CODA = 1 << 2,
  RS_SIGN_DOUBLE_CODA = 1 << 3,
  /* Instructions, at the end of theirs. */
  RS_SIGN_DA_CAPO = 1 << 4,
  RS_SIGN_DAL_SEGNO = 1 << 5,
  RS_SIGN_DAL_DOUBLE_SEGNO = 1 << 6,
  RS_SIGN_TO_CODA = 1 << 7,
  RS_SIGN_TO_DOUBLE_CODA = 1 << 8,
  RS_SIGN_FINE = 1 << 9,
} RsSheetSign;

typedef struct {
  RsMeter meter;
  double quarters; /* how long it really is, or 0 when it is as its metre says */
  RsKey key;
  bool has_key;
  int swung_value; /* 8 or 16 under a swing marking, or 0 */
  bool freely;
  char *marker; /* a rehearsal mark, or NULL */
  bool repeat_start;
  int repeat_plays; /* how often the passage is played in all; 0 without a closing sign */
  guint32 endings;  /* bit n is set when the bar is only for pass n + 1 */
  unsigned signs;   /* RsSheetSign flags */
} RsSheetBar;

typedef struct {
  int bar;
  double quarters; /* from the start of the bar */
} RsSheetPlace;

typedef struct {
  RsSheetPlace place;
  double quarters;
  RsNote note; /* without times. Its fret is -1 when not stated */
  unsigned
      leaves_by; /* to the next note on its string: RS_TECHNIQUE_SLIDE, or _HAMMER for a slur */
  bool tied;     /* it goes on from the last note of its pitch */
  bool rings;
  bool in_tuplet;
} RsSheetNote;

typedef struct {
  RsSheetPlace place;
  RsChord chord;
} RsSheetChord;

typedef struct {
  RsSheetPlace place;
  double quarters_per_minute;
} RsSheetTempo;

typedef struct {
  RsTrack track;
  GArray *notes;         /* RsSheetNote, in any order */
  GArray *chords;        /* RsSheetChord */
  char *simplified_name; /* the first chord name that could not be kept whole, or NULL */
} RsSheetTrack;

typedef struct {
  char *title;       /* or NULL */
  GArray *bars;      /* RsSheetBar */
  GArray *tempos;    /* RsSheetTempo */
  GPtrArray *tracks; /* RsSheetTrack */
  guint item_count;
} RsSheet;

RsSheet *rs_sheet_new(void);
void rs_sheet_free(RsSheet *self);

static inline RsSheetBar *rs_sheet_bar(const RsSheet *self, int index) {
  return &g_array_index(self->bars, RsSheetBar, index);
}

/* Adds a bar that keeps the metre, key and feel of the one before. The pointer holds until the
 * next is added. */
RsSheetBar *rs_sheet_add_bar(RsSheet *self);
RsSheetTrack *rs_sheet_add_track(RsSheet *self);
void rs_sheet_add_note(RsSheet *self, RsSheetTrack *track, const RsSheetNote *note);
void rs_sheet_add_tempo(RsSheet *self, RsSheetPlace place, double quarters_per_minute);

/* A name that a take cannot hold, such as E7#9, becomes the nearest that it can. */
void rs_sheet_add_chord(RsSheet *self, RsSheetTrack *track, RsSheetPlace place, const char *name);

/* Fails when the sheet has passed a limit. Readers call it as they go. */
bool rs_sheet_check_size(const RsSheet *self, GError **error);

/* Gives a note the pitch that its string and fret sound, also as a natural harmonic. Fails when the
 * instrument has no such place. */
bool rs_sheet_note_set_pitch(RsSheetNote *self, const RsInstrument *instrument);

/* The take of one track, with its repeats played out. (transfer full) */
RsTake *rs_sheet_play(RsSheet *self, const RsImportOptions *options, RsImportReport *report,
                      GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsSheet, rs_sheet_free)
