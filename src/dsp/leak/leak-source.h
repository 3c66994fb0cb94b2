/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What was played through the loudspeakers, in mono, while a recording was made. */
#pragma once

#include "dsp/signal.h"

typedef struct {
  /* Reads the backing as it was played, pass after pass, at RS_SIGNAL_RATE by the output's own
   * clock: with no samples added or dropped to follow the input. It is asked for any place, also
   * before the start and a second ahead of what has been played. What is not there is silence. */
  void (*read)(gint64 first, size_t count, float *samples, void *user_data);

  /* The second of that backing which left the output as a second of the recording was captured.
   * It may jitter, and the leak may come up to 0.1 s sooner or 0.3 s later than it says. */
  double (*locate)(double recording_seconds, void *user_data);

  void *user_data;
} RsLeakSource;
