/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tells strings apart by their stiffness, which it learns from the take itself. Private to
 * fingering.
 *
 * A string's inharmonicity doubles every six frets, so with the pitch taken out it is one number
 * for the whole string, and a take's notes fall into a tight cluster for each string that was
 * used. Which cluster is which string is settled by what sets of strings are usually like, and by
 * where the network expects the notes to be. */
#pragma once

#include "transcribe/fingering/fingering-network.h"

/* Adds to the steps' costs what their inharmonicity says, times their `timbre_weight`. Adds nothing
 * when the sound is not that of real strings. */
void rs_stiffness_add_costs(RsStep *steps, const RsFingeringReading *readings, guint count,
                            const RsInstrument *instrument);
