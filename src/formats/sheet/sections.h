/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turns the bars that a file states into a take's ideas, with their beats, metres and keys. */
#pragma once

#include "music/take.h"

#define RS_MAX_PLAYED_BARS 100000

/* A bar in the order of playing, so once for each repeat. */
typedef struct {
  double start; /* in quarter notes */
  RsMeter meter;
  RsKey key;
  bool has_key;
  RsSwingChoice swing;
  bool freely;
  bool starts_section;
  const char *name; /* of that section, or NULL */
} RsPlayedBar;

/* Starts an idea at each section and change of key that has notes. `bars` holds RsPlayedBar, and
 * the ticks of the RsTempoStretch in `tempo_map` are quarter notes. With `padded_silence`, the
 * time before an idea's first note is filler: its tempo is not trusted, and a whole first bar may
 * be a pickup. Fails, changing nothing, when the beats are too fast or too slow to count. */
bool rs_sections_apply(RsTake *take, const GArray *bars, const GArray *tempo_map,
                       bool padded_silence);

double rs_bar_quarters(RsMeter meter);

/* The metre of a bar that lasts for some quarter notes under another time signature. */
RsMeter rs_meter_for_length(RsMeter signature, double quarters);

/* `fifths` counts sharps, or flats when negative. */
RsKey rs_key_from_signature(int fifths, bool minor);

/* Whether words over a bar say that it has no steady pulse. */
bool rs_words_mean_freely(const char *words);
