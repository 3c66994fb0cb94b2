/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A small network that judges the fit of a lone note's partials, and says what B may be where the
 * fit is vague or misled: in a dull or muted note, and under distortion. Private to timbre. */
#pragma once

#include "transcribe/timbre/stiffness-cues.h"

typedef struct RsStiffnessNetwork RsStiffnessNetwork;

/* The weights that are built into the program. */
const RsStiffnessNetwork *rs_stiffness_network_get(void);

/* Keeps the curve's own value of B where the network bears it out. Does not allocate. */
RsStiffness rs_stiffness_network_judge(const RsStiffnessNetwork *self, const RsStiffnessCues *cues,
                                       RsPartialCurve curve);
