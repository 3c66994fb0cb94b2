/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/quiet.h"

#define STEADY_HOPS 125     /* two seconds, which is more than the live network remembers */
#define STEADY_RANGE 4.0f   /* from the softest hop to the loudest; rumble is this uneven */
#define WAKING_RISE 1.3f    /* over the loudest */
#define LOUDEST_QUIET 0.01f /* -40 dBFS: over that, a note may hide in the noise */
#define SILENCE 1e-6f

bool rs_quiet_hear(RsQuiet *self, const float *hop, bool note_sounds) {
  const int kept = RS_SPECTRA_LEVEL_SAMPLES - RS_SPECTRA_HOP;
  memmove(self->samples, self->samples + RS_SPECTRA_HOP, kept * sizeof(float));
  memmove(self->slopes, self->slopes + RS_SPECTRA_HOP, kept * sizeof(float));
  memcpy(self->samples + kept, hop, RS_SPECTRA_HOP * sizeof(float));
  for (int i = kept; i < RS_SPECTRA_LEVEL_SAMPLES; i++)
    self->slopes[i] = self->samples[i] - self->samples[i - 1];
  float levels[] = {rs_spectra_measure_level(self->samples) + SILENCE,
                    rs_spectra_measure_level(self->slopes) + SILENCE};

  bool resting = self->steady_hops >= STEADY_HOPS;
  bool steady = !note_sounds && levels[0] < LOUDEST_QUIET;
  for (int i = 0; i < 2; i++) {
    if (self->steady_hops == 0)
      self->loudest[i] = self->softest[i] = levels[i];
    if (!resting)
      self->loudest[i] = MAX(self->loudest[i], levels[i]);
    self->softest[i] = MIN(self->softest[i], levels[i]);
    steady &= levels[i] < WAKING_RISE * self->loudest[i] &&
              self->loudest[i] < STEADY_RANGE * self->softest[i];
  }
  self->steady_hops = steady ? MIN(self->steady_hops + 1, STEADY_HOPS) : 0;
  return self->steady_hops == STEADY_HOPS;
}
