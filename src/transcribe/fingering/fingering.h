/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Chooses strings and frets as a player would, on any instrument.
 *
 * A small network, learned from real performances, says where the hand is likely to be, and a
 * search holds that to what a hand can do: one note a string, a playable stretch, few shifts, a
 * slide or slur on one string, no bend on an open string. A note that the instrument cannot play,
 * or for which a chord has no string left, gets string 0 and keeps its pitch.
 *
 * Dead notes have no say in this, and follow the hand. A harmonic that its string does not have
 * becomes a stopped note.
 *
 * Otherwise the functions on a take change only `string` and `fret`, unless said. Notes marked
 * RS_EDITED_STRING never move, unless the instrument no longer has their pitch on that string. */
#pragma once

#include "dsp/job.h"
#include "dsp/signal.h"
#include "music/guitar.h"
#include "music/take.h"

/* Fingers notes that were just heard in `signal`, by their sound too, and by what is `known` of the
 * guitar (which may be NULL). What no hand could do is put down to the detector: a ghost note is
 * removed, a technique is taken off, a note that cannot have been held is shortened. Edited notes
 * are spared. Fails only when cancelled. */
bool rs_fingering_hear(RsTake *take, const RsSignal *signal, const RsStringSet *known,
                       const RsJob *job, GError **error);

/* Fingers the whole take afresh, for its instrument. */
void rs_fingering_assign(RsTake *take);

/* Keeps every string that can play its note, and works out the rest. */
void rs_fingering_complete(RsTake *take);

/* After the user moved, added or changed the note at `index`: fingers its phrase again to suit. */
void rs_fingering_follow(RsTake *take, guint index);

/* Plays the notes with these ids as near `fret` as they allow, and marks them RS_EDITED_STRING.
 * Being a request of the user's, it also moves those of them that were marked already. */
void rs_fingering_near_fret(RsTake *take, const guint32 *ids, size_t count, int fret);

typedef struct {
  guint32 id;
  int string;
  int fret;
} RsFingeringChange;

/* After the user corrected the note with this id: the RsFingeringChanges that would finger the
 * other occurrences of its chord or riff in the same way (transfer full). `occurrences` receives
 * how many of those differ. One that has a note which the user placed otherwise is left alone. */
GArray *rs_fingering_find_repeats(const RsTake *take, guint32 id, guint *occurrences);
