/* Finds how a guitar was tuned overall. */
#pragma once

#include "dsp/signal.h"

/* The frequency of A4, within a quarter tone of `nominal_hz`, which is also the answer when
 * nothing pitched is heard. */
double rs_reference_estimate(const RsSignal *signal, double nominal_hz);
