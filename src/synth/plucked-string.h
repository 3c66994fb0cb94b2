/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One guitar string: a digital waveguide with a loss filter, a pick position and a Lagrange
 * fractional delay, so that it is in tune at the top of the neck and can be bent as it rings. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Lower frequencies are held at this. Plucks above a fifth of the sample rate are silent. */
#define RS_STRING_LOWEST_HERTZ 8.0

typedef struct RsPluckedString RsPluckedString;

typedef struct {
  double hertz;
  double level;      /* about the peak of the sound */
  double position;   /* of the pick from the bridge, as a share of the string: 0 to 0.5 */
  double brightness; /* 0 for a thumb to 1 for a hard pick */
  double stiffness;  /* B, in f(n) = n f0 sqrt(1 + B n²); about 0.00003 on a guitar */
  double carry;      /* the share of the earlier vibration that goes on: 0 to 1 */
  guint32 seed;      /* no two plucks are alike, unless they have the same seed */
} RsPluck;

RsPluckedString *rs_plucked_string_new(double sample_rate);
void rs_plucked_string_free(RsPluckedString *self);

/* None of the following allocates. */
void rs_plucked_string_pluck(RsPluckedString *self, const RsPluck *pluck);

/* Moves the pitch evenly to `hertz` over the next `samples`. */
void rs_plucked_string_glide(RsPluckedString *self, double hertz, int samples);

/* Lays a finger on the string, so that it falls by 60 dB in `seconds`. 0 silences it at once. */
void rs_plucked_string_mute(RsPluckedString *self, double seconds);

bool rs_plucked_string_is_ringing(const RsPluckedString *self);

/* Adds the sound to `samples`. Takes blocks of any size, with the same result. */
void rs_plucked_string_mix(RsPluckedString *self, float *samples, size_t count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsPluckedString, rs_plucked_string_free)
