/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/score/stretch.h"

GArray *rs_stretches_find(const RsBeatGrid *grid, RsBar first, int most_ticks) {
  GArray *stretches = g_array_new(FALSE, FALSE, sizeof(RsStretch));
  RsStretch stretch = {grid, first, G_MAXINT, most_ticks};
  for (guint i = 0; grid->meter_changes && i < grid->meter_changes->len; i++) {
    RsBar change = g_array_index(grid->meter_changes, RsBar, i);
    double ticks =
        ((double)change.index - stretch.first.index) * rs_ticks_per_bar(stretch.first.meter);
    if (ticks <= 0)
      continue;
    if (ticks >= stretch.most_ticks)
      break;
    stretch.ticks = (int)ticks;
    g_array_append_val(stretches, stretch);
    stretch = (RsStretch){grid, change, G_MAXINT, stretch.most_ticks - stretch.ticks};
  }
  return g_array_append_val(stretches, stretch);
}

double rs_stretch_ticks_at(const RsStretch *self, double seconds) {
  double beats = rs_beat_grid_position_at(self->grid, seconds) - self->first.position;
  double ticks = beats * rs_ticks_per_beat(self->first.meter);
  return ticks > 0 ? MIN(ticks, self->most_ticks) : 0;
}

double rs_stretch_seconds_at(const RsStretch *self, int tick) {
  return rs_beat_grid_seconds_at(
      self->grid, self->first.position + (double)tick / rs_ticks_per_beat(self->first.meter));
}

RsBar rs_stretch_bar_at(const RsStretch *self, int tick) {
  RsBar bar = self->first;
  int count = tick / rs_ticks_per_bar(bar.meter);
  return (RsBar){bar.index + count, bar.position + count * rs_meter_beats_per_bar(bar.meter),
                 bar.meter};
}
