/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds techniques live, and follows the pitch of sounding notes for MIDI pitch bend.
 *
 * It reads the signal up to its end, so its results repeat for any block size as long as it is
 * called at the same lengths of the signal. Nothing allocates after it is made. */
#pragma once

#include "dsp/signal.h"
#include "music/note.h"

/* How much a recent signal must keep. */
#define RS_TECHNIQUE_FOLLOWER_SECONDS 2.0

typedef struct RsTechniqueFollower RsTechniqueFollower;

/* A sounding note has moved to `cents` above its pitch. A steady note is never reported. */
typedef void (*RsNoteBentFunc)(guint32 id, double cents, void *user_data);

/* The signal must outlive the follower. */
RsTechniqueFollower *rs_technique_follower_new(const RsSignal *signal, RsNoteBentFunc func,
                                               void *user_data);
void rs_technique_follower_free(RsTechniqueFollower *self);

/* Call when the detector reports an onset, before choosing the string. Sets slide, hammer-on or
 * pull-off in `note`. Returns false when it is no note of its own but a step in the bend of one
 * that sounds: leave it out then. */
bool rs_technique_follower_begin(RsTechniqueFollower *self, RsNote *note, double reference_hz);

/* Call after appending to the signal, every 16 ms or so. */
void rs_technique_follower_advance(RsTechniqueFollower *self);

/* Ask when the detector reports an offset. True when the note sounds on in a bend: do not end it
 * yet. It lasts until it fades or another note begins. */
bool rs_technique_follower_holds(RsTechniqueFollower *self, const RsNote *heard);

/* Gives a held note whose time is up, with its true offset, to be ended like any other. Ask until
 * it returns false, after beginning a note and after advancing. At the `last`, all are given. */
bool rs_technique_follower_let_go(RsTechniqueFollower *self, bool last, RsNote *heard);

/* Adds the other techniques, and the bend points, to a note that ends. */
void rs_technique_follower_end(RsTechniqueFollower *self, RsNote *note);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsTechniqueFollower, rs_technique_follower_free)
