/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tells which channel of an input the guitar is being played on.
 *
 * Loudness cannot: a tap, hiss or a voice may be louder. But a string rings, so that its spectrum
 * stays the same from one moment to the next, while that of speech or noise does not. Each channel
 * earns the seconds for which it rang above its own steady background, such as hum.
 *
 * Channels count from 0 here, and a set of them is a mask of bits. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* -60 dB: above the hiss of an empty input. */
#define RS_SIGNAL_LEVEL 0.001f

typedef struct RsGuitarFinder RsGuitarFinder;

/* What a channel has earned fades with a time constant of `memory_seconds`, which may be INFINITY.
 */
RsGuitarFinder *rs_guitar_finder_new(int channels, double sample_rate, double memory_seconds);
void rs_guitar_finder_free(RsGuitarFinder *self);

/* Takes any number of finite, interleaved frames. Does not allocate. */
void rs_guitar_finder_feed(RsGuitarFinder *self, const float *frames, size_t count);

/* The channels that were above their background in the last moment, and those of them that rang. */
guint32 rs_guitar_finder_get_sounding(const RsGuitarFinder *self);
guint32 rs_guitar_finder_get_ringing(const RsGuitarFinder *self);

/* The seconds of playing that the channel has earned. Other sounds count for very little. */
double rs_guitar_finder_get_playing(const RsGuitarFinder *self, int channel);

/* The best of the first `candidates` channels, or `current` unless that is clearly better. */
int rs_guitar_finder_choose(const RsGuitarFinder *self, int candidates, int current);

/* Whether the channel had something that `chosen` had not, and that might be the guitar. */
bool rs_guitar_finder_is_rival(const RsGuitarFinder *self, int channel, int chosen);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsGuitarFinder, rs_guitar_finder_free)
