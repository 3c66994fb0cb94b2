/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Chooses strings and frets as a player would, on any instrument.
 *
 * A small network, learned from real performances, says where the hand is likely to be, and a
 * search holds that to what a hand can do: one note a string, a playable stretch, few shifts, a
 * slide or slur on one string, no bend on an open string. A note that the instrument cannot play,
 * or for which a chord has no string left, gets string 0 and keeps its pitch.
 *
 * The functions on a take change only `string` and `fret`, unless said. Notes marked
 * RS_EDITED_STRING never move, unless the instrument no longer has their pitch on that string. */
#pragma once

#include "music/take.h"

/* Fingers the whole take afresh, for its instrument. */
void rs_fingering_assign(RsTake *take);

/* Keeps every string that can play its note, and works out the rest. */
void rs_fingering_complete(RsTake *take);

/* After the user moved, added or changed the note at `index`: fingers its phrase again to suit. */
void rs_fingering_follow(RsTake *take, guint index);

/* Plays the notes with these ids as near `fret` as they allow, and marks them RS_EDITED_STRING.
 * Being a request of the user's, it also moves those of them that were marked already. */
void rs_fingering_near_fret(RsTake *take, const guint32 *ids, size_t count, int fret);

/* Decides from the past alone, for the live view. */
typedef struct RsFingerer RsFingerer;

typedef struct {
  guint32 id;
  int string;
  int fret;
} RsFingeringChange;

RsFingerer *rs_fingerer_new(const RsInstrument *instrument);
void rs_fingerer_free(RsFingerer *self);

/* Sets the string and fret of a note that has just begun; notes come in about the order of their
 * onsets. Earlier notes of the chord in progress may move to make room: returns how many did, and
 * lists them in `changes`. Does not allocate. */
int rs_fingerer_begin_note(RsFingerer *self, RsNote *note,
                           RsFingeringChange changes[RS_MAX_STRINGS]);

/* Frees the note's string. One that turns out to be bent moves off an open string, or loses its
 * bend if it has nowhere to go. */
void rs_fingerer_end_note(RsFingerer *self, RsNote *note);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsFingerer, rs_fingerer_free)
