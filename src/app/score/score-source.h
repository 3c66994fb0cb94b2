/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Keeps a score of the document's take without ever holding up the window. A short take is written
 * out at once. A long one is written out on another thread, while the older score stays in use. */
#pragma once

#include "app/model/document.h"
#include "notation/score/score.h"

#define RS_TYPE_SCORE_SOURCE (rs_score_source_get_type())
G_DECLARE_FINAL_TYPE(RsScoreSource, rs_score_source, RS, SCORE_SOURCE, GObject)

/* The "changed" signal says that rs_score_source_refresh() has a newer score to give. */
RsScoreSource *rs_score_source_new(RsDocument *document);

/* The newest score. It lasts until the next call, and `renewed` tells whether it is another. */
const RsScore *rs_score_source_refresh(RsScoreSource *self, bool *renewed);

/* The take's note behind one of the score, or NULL if it has gone since. */
const RsNote *rs_score_source_find_note(RsScoreSource *self, const RsScoreNote *note);
