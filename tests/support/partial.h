/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Measures one partial of a sound by plain correlation, apart from any estimator of the product. */
#pragma once

#include <glib.h>

/* The amplitude at `hertz` under a Hann window over the samples. */
double rs_partial_amplitude(const float *samples, size_t count, double sample_rate, double hertz);

/* How many cents above `hertz` the strongest partial within `range_cents` of it lies. */
double rs_partial_cents(const float *samples, size_t count, double sample_rate, double hertz,
                        double range_cents);
