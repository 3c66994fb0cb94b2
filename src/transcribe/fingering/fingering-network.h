/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The learned part of fingering. Recurrent layers read the notes, one forwards and (except live)
 * one backwards, and say how likely each place is for a note. A second output says how likely each
 * move is, given also where the hand has been. Private to fingering. */
#pragma once

#include "transcribe/fingering/fingering-features.h"

#define RS_FINGERING_INPUTS 32
#define RS_FINGERING_UNITS 48
#define RS_FINGERING_HIDDEN 32

typedef struct RsFingeringNetwork RsFingeringNetwork;

typedef enum { RS_FINGERING_FORWARDS, RS_FINGERING_BACKWARDS } RsFingeringDirection;

/* A recurrent layer's memory, which starts as zeros. */
typedef struct {
  float units[RS_FINGERING_UNITS];
} RsFingeringMemory;

/* What the network makes of one note. */
typedef struct {
  float place_costs[RS_MAX_STRINGS + 1]; /* by string, in nats */
  float context[RS_FINGERING_HIDDEN];
} RsFingeringReading;

/* The weights that are built into the program. */
const RsFingeringNetwork *rs_fingering_network_get(bool live);

void rs_fingering_network_advance(const RsFingeringNetwork *self, RsFingeringView view,
                                  RsFingeringDirection direction, const RsStep *step,
                                  RsFingeringMemory *memory);

/* Both memories have been advanced by the step. `backwards` is NULL when live. */
void rs_fingering_network_read(const RsFingeringNetwork *self, RsFingeringView view,
                               const RsStep *step, const RsFingeringMemory *forwards,
                               const RsFingeringMemory *backwards, RsFingeringReading *reading);

/* The cost in nats of the hand's move to each string that can play the step. */
void rs_fingering_network_moves(const RsFingeringNetwork *self, RsFingeringView view,
                                const RsStep *step, const RsFingeringReading *reading,
                                const RsHand *hand, float costs[RS_MAX_STRINGS + 1]);
