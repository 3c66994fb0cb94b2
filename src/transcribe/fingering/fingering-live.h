/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Chooses strings and frets from the past alone, for the live view.
 *
 * A note gets a place as soon as it begins. It may move while it sounds and is less than
 * RS_FINGERER_SETTLING_SECONDS old: to make room in its chord, or when its timbre has been heard.
 */
#pragma once

#include "transcribe/fingering/fingering.h"

#define RS_FINGERER_SETTLING_SECONDS 0.25

typedef struct RsFingerer RsFingerer;

/* Tells that a sounding note has moved, or that its timbre (otherwise zeros) is now known. */
typedef void (*RsFingererFunc)(RsFingeringChange change, RsTimbre timbre, void *user_data);

/* `known` may be NULL. So may `signal`, for notes without sound; otherwise it must outlive the
 * fingerer and hold the last half second. Nothing else here allocates. */
RsFingerer *rs_fingerer_new(const RsInstrument *instrument, const RsStringSet *known,
                            const RsSignal *signal, RsFingererFunc func, void *user_data);
void rs_fingerer_free(RsFingerer *self);

/* Sets the string and fret of a note that has just begun; notes come in about the order of their
 * onsets. */
void rs_fingerer_begin_note(RsFingerer *self, RsNote *note);

/* Hears the timbre of the notes that would be too old to move after `until_next_seconds`. Call it
 * that often. `reference_hz` is A4. */
void rs_fingerer_listen(RsFingerer *self, double reference_hz, double until_next_seconds);

/* Settles the note's place and frees its string. One that turns out to be bent moves off an open
 * string, or loses its bend if it has nowhere to go. */
void rs_fingerer_end_note(RsFingerer *self, RsNote *note);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsFingerer, rs_fingerer_free)
