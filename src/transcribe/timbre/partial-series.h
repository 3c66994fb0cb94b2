/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Follows the partials of a note that sounds alone, from the fundamental up. Each is looked for
 * where those below it foretell, until they sink into the noise. Private to timbre. */
#pragma once

#include "transcribe/timbre/partial-fit.h"

#include <stdbool.h>

/* The bins that a peak's surroundings reach, on each side. */
#define RS_SPECTRUM_MARGIN 4

/* Of a Hann window as long as the transform. */
typedef struct {
  const float *powers; /* `bins` of them, and the margin */
  int bins;
  float bin_hertz;
} RsPowerSpectrum;

/* The ratio of a bin's power to that of the bins just outside its lobe. */
float rs_power_spectrum_clearness(const RsPowerSpectrum *self, int bin);

/* Adds what it finds to a fit that has just been initialised. */
void rs_partial_series_follow(const RsPowerSpectrum *spectrum, RsPartialFit *fit);

/* Whether the partials that were followed are all but the whole spectrum, and those of no higher
 * note. */
bool rs_partial_series_is_all(const RsPowerSpectrum *spectrum, const RsPartialFit *fit);
