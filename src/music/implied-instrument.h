/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Works out the instrument from notes that name their strings and frets but not the tuning. */
#pragma once

#include "music/instrument.h"

/* The preset and capo that explain all the RsNotes, or else the tuning that they spell out. Notes
 * without a string, or with a negative fret, say nothing. In doubt it is the standard guitar. */
RsInstrument rs_instrument_implied(const GArray *notes);
