/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tells tremolo picking from notes that are simply repeated. */
#pragma once

#include "music/note.h"

/* Makes one note of each long, fast run on one pitch. The RsNotes are in order of onset. */
void rs_tremolo_merge(GArray *notes);
