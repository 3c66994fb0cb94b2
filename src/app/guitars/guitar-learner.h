/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Teaches the chosen guitar's strings from everyday use: from the open strings that are played
 * while tuning up, and from the notes whose strings the user corrects. When what it hears
 * contradicts what is remembered, it says so through the document's notices, once for each guitar.
 */
#pragma once

#include "app/model/document.h"
#include "app/recording/studio.h"

#define RS_TYPE_GUITAR_LEARNER (rs_guitar_learner_get_type())
G_DECLARE_FINAL_TYPE(RsGuitarLearner, rs_guitar_learner, RS, GUITAR_LEARNER, GObject)

/* (transfer full) Unref it before the application exits: it then learns what is left. */
RsGuitarLearner *rs_guitar_learner_new(RsDocument *document, RsStudio *studio);

/* Whether the tuner is open. What was heard is learned when it closes; a player who has no guitar
 * yet and tuned every string is given one. */
void rs_guitar_learner_set_tuning_up(RsGuitarLearner *self, bool tuning_up);
