/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A part of a take that the user wants out of it, to export, print or make a new take of. */
#pragma once

#include "app/model/document.h"

typedef struct {
  char *label;   /* for a list of choices: "Selection, 0:12 to 0:31" */
  char *title;   /* of the take that it makes, or NULL for the whole take */
  GArray *spans; /* RsSpan: what to cut from the audio, in order; none for the whole take */
} RsPassage;

RsPassage *rs_passage_new_whole(void);

/* Each is NULL when it would have no notes. The selection counts only if it is a range. */
RsPassage *rs_passage_new_selection(RsDocument *document);
RsPassage *rs_passage_new_idea(const RsTake *take, guint index);
RsPassage *rs_passage_new_starred(const RsTake *take);

void rs_passage_free(RsPassage *self);

/* The passage as a take (transfer full). A part starts at 0 s and has no audio. */
RsTake *rs_passage_cut(const RsPassage *self, const RsTake *take);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsPassage, rs_passage_free)
