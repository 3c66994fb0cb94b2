/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tells strings apart by their stiffness, which it learns from the take itself. Private to
 * fingering.
 *
 * A string's inharmonicity doubles every six frets, so with the pitch taken out it is one number
 * for the whole string, and a take's notes fall into a tight cluster for each string that was
 * used. Which cluster is which string is settled by what is remembered of the guitar, by what sets
 * of strings are usually like, and by where the network expects the notes to be. The remembered
 * guitar is only the likeliest of those accounts, so a take that contradicts it prevails. */
#pragma once

#include "music/guitar.h"
#include "transcribe/fingering/fingering-network.h"

typedef struct RsCalibration RsCalibration;

/* `known` may be NULL. Nothing else here allocates. */
RsCalibration *rs_calibration_new(const RsInstrument *instrument, const RsStringSet *known);
void rs_calibration_free(RsCalibration *self);

/* Takes a step as evidence, in place of the oldest when there are many. Returns whether it was
 * measured clearly enough. */
bool rs_calibration_add(RsCalibration *self, const RsStep *step, const RsFingeringReading *reading);

/* The same for an even sample of the steps. */
void rs_calibration_add_all(RsCalibration *self, const RsStep *steps,
                            const RsFingeringReading *readings, guint count);

/* Works out the strings from the evidence so far, which may be none. */
void rs_calibration_solve(RsCalibration *self);

/* Sets the step's `timbre_costs`: to zeros when the sound is not that of real strings. */
void rs_calibration_judge(const RsCalibration *self, RsStep *step);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsCalibration, rs_calibration_free)
