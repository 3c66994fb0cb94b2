/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What Play Along can loop in the take on show. */
#pragma once

#include "app/model/document.h"

/* Of those that a document offers, the first is the likeliest to be meant. */
typedef enum {
  RS_ALONG_SELECTION,
  RS_ALONG_BACKING, /* what the take was itself played over, without its own playing */
  RS_ALONG_IDEA,    /* at the cursor */
  RS_ALONG_TAKE,
  RS_ALONG_LAST_IDEA, /* the one just played; never offered */
  RS_ALONG_PARTS,
} RsAlongPart;

/* "selection", "backing", "idea", "take" or "last-idea". Any other text is RS_ALONG_PARTS. */
const char *rs_along_part_id(RsAlongPart part);
RsAlongPart rs_along_part_parse(const char *id);

bool rs_along_part_is_offered(RsDocument *document, RsAlongPart part);
RsAlongPart rs_along_part_choose(RsDocument *document);

/* For a part that is offered: "Idea 2, 8 bars". (transfer full) */
char *rs_along_part_describe(RsDocument *document, RsAlongPart part);

/* The take to loop (transfer full), and in `span` the stretch of it. NULL if the document has no
 * such part; the idea is there even when it is the only one, and so not offered. */
RsTake *rs_along_part_find(RsDocument *document, RsAlongPart part, RsSpan *span);
