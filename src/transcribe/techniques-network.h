/* The network that judges junctions: three dense layers, trained by tools/techniques/train.py. */
#pragma once

#include "transcribe/techniques-junction.h"

typedef struct RsJunctionNetwork RsJunctionNetwork;

/* The weights that are compiled in. They last until the program ends; any thread may ask. */
const RsJunctionNetwork *rs_junction_network_get(void);

void rs_junction_network_run(const RsJunctionNetwork *self,
                             const float features[RS_JUNCTION_FEATURES],
                             float chances[RS_JUNCTION_KINDS]);
