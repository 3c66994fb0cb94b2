/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A file's clock: stretches of ticks, each at one tempo. A tick may be any part of a beat. */
#pragma once

#include <glib.h>

typedef struct {
  double tick;
  double seconds;
  double seconds_per_tick;
} RsTempoStretch;

/* An array of RsTempoStretch, in order. Free with g_array_unref(). */
GArray *rs_tempo_map_new(double seconds_per_tick);

/* Changes the tempo from a tick, which is not before the last change. */
void rs_tempo_map_change(GArray *map, double tick, double seconds_per_tick);

double rs_tempo_map_seconds_at(const GArray *map, double tick);
double rs_tempo_map_tick_at(const GArray *map, double seconds);
