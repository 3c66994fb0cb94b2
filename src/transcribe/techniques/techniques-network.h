/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The network that judges junctions: three dense layers, made by tools/train techniques. */
#pragma once

#include "transcribe/techniques/techniques-junction.h"

/* Loads the weights that are compiled in, so that running does not allocate. Any thread may. */
void rs_junction_network_prepare(void);

void rs_junction_network_run(const float features[RS_JUNCTION_FEATURES],
                             float chances[RS_JUNCTION_KINDS]);
