/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/sheet/tempo-map.h"

#include <stdbool.h>

GArray *rs_tempo_map_new(double seconds_per_tick) {
  GArray *map = g_array_new(FALSE, FALSE, sizeof(RsTempoStretch));
  RsTempoStretch first = {0, 0, seconds_per_tick};
  return g_array_append_val(map, first);
}

void rs_tempo_map_change(GArray *map, double tick, double seconds_per_tick) {
  RsTempoStretch *last = &g_array_index(map, RsTempoStretch, map->len - 1);
  RsTempoStretch next = {tick, last->seconds + (tick - last->tick) * last->seconds_per_tick,
                         seconds_per_tick};
  if (tick == last->tick)
    *last = next;
  else if (seconds_per_tick != last->seconds_per_tick)
    g_array_append_val(map, next);
}

static const RsTempoStretch *stretch_at(const GArray *map, double when, bool in_ticks) {
  guint low = 0;
  guint high = map->len;
  while (high - low > 1) {
    guint middle = (low + high) / 2;
    const RsTempoStretch *stretch = &g_array_index(map, RsTempoStretch, middle);
    if ((in_ticks ? stretch->tick : stretch->seconds) <= when)
      low = middle;
    else
      high = middle;
  }
  return &g_array_index(map, RsTempoStretch, low);
}

double rs_tempo_map_seconds_at(const GArray *map, double tick) {
  const RsTempoStretch *stretch = stretch_at(map, tick, true);
  return stretch->seconds + (tick - stretch->tick) * stretch->seconds_per_tick;
}

double rs_tempo_map_tick_at(const GArray *map, double seconds) {
  const RsTempoStretch *stretch = stretch_at(map, seconds, false);
  return stretch->tick + (seconds - stretch->seconds) / stretch->seconds_per_tick;
}
