/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the page says at the head of an idea, so that the controls can say the same. */
#pragma once

#include "app/model/document.h"

typedef struct {
  bool freely;
  double tempo; /* at its start, which is not the mean if the pace changes */
  bool swings;
} RsIdeaHeading;

RsIdeaHeading rs_idea_heading_read(RsDocument *document, guint index);

/* "130 BPM" or "Freely". Free with g_free(). */
char *rs_idea_heading_label(RsIdeaHeading heading);
