/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A search of the list of takes. Each word must begin a word of the title or of an idea's name,
 * whatever its case and accents. A key ("F# minor", "Bbm") and a tempo ("120", "120 BPM") find the
 * takes that have one idea with both. */
#pragma once

#include "library/library.h"

typedef struct RsTakeSearch RsTakeSearch;

RsTakeSearch *rs_take_search_new(const char *text);
void rs_take_search_free(RsTakeSearch *self);

/* An empty search matches every take. */
bool rs_take_search_matches(const RsTakeSearch *self, const RsEntry *entry);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsTakeSearch, rs_take_search_free)
