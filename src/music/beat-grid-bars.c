/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/beat-grid.h"

#include <math.h>

/* Keeps bar arithmetic inside an int, whatever the time. */
#define FURTHEST_BEATS 1e8

/* A run is a stretch of bars in one metre. Run 0 starts at bar 0, and also reaches back from it. */
static guint count_runs(const RsBeatGrid *self) {
  return 1 + (self->meter_changes ? self->meter_changes->len : 0);
}

static RsBar run_start(const RsBeatGrid *self, guint run) {
  return run == 0 ? (RsBar){0, 0, self->meter} : g_array_index(self->meter_changes, RsBar, run - 1);
}

/* The first bar of the last run that starts at or before both limits. */
static RsBar find_run(const RsBeatGrid *self, int index, double position) {
  guint low = 0;
  guint high = count_runs(self);
  while (high - low > 1) {
    guint middle = (low + high) / 2;
    RsBar start = run_start(self, middle);
    if (start.index <= index && start.position <= position)
      low = middle;
    else
      high = middle;
  }
  return run_start(self, low);
}

static RsBar bars_later(RsBar bar, int count) {
  return (RsBar){bar.index + count, bar.position + count * rs_meter_beats_per_bar(bar.meter),
                 bar.meter};
}

static int whole_beats(double position) {
  return (int)CLAMP(floor(position), -FURTHEST_BEATS, FURTHEST_BEATS);
}

RsBar rs_beat_grid_bar(const RsBeatGrid *self, int index) {
  RsBar start = find_run(self, index, INFINITY);
  return bars_later(start, index - start.index);
}

RsBar rs_beat_grid_bar_at(const RsBeatGrid *self, double position) {
  RsBar start = find_run(self, G_MAXINT, position);
  double beats = whole_beats(position) - start.position;
  return bars_later(start, (int)floor(beats / rs_meter_beats_per_bar(start.meter)));
}

/* Makes a bar the origin, and forgets the metres before it. */
static void move_origin(RsBeatGrid *self, RsBar origin) {
  self->first_downbeat += origin.position;
  self->meter = origin.meter;
  guint kept = 0;
  for (guint run = 1; run < count_runs(self); run++) {
    RsBar start = run_start(self, run);
    if (start.index > origin.index)
      g_array_index(self->meter_changes, RsBar, kept++) =
          (RsBar){start.index - origin.index, start.position - origin.position, start.meter};
  }
  if (self->meter_changes)
    g_array_set_size(self->meter_changes, kept);
}

void rs_beat_grid_change_meter(RsBeatGrid *self, int bar_index, RsMeter meter) {
  g_return_if_fail(rs_meter_is_valid(meter));
  while (count_runs(self) > 1 && run_start(self, count_runs(self) - 1).index >= bar_index)
    g_array_set_size(self->meter_changes, self->meter_changes->len - 1);
  RsBar bar = rs_beat_grid_bar(self, bar_index);
  if (bar_index <= 0) {
    self->meter = meter;
  } else if (!rs_meter_equal(bar.meter, meter)) {
    if (!self->meter_changes)
      self->meter_changes = g_array_new(FALSE, FALSE, sizeof(RsBar));
    bar.meter = meter;
    g_array_append_val(self->meter_changes, bar);
  }
}

static int first_listed(const RsBeatGrid *self) {
  return -self->first_downbeat;
}

static int last_listed(const RsBeatGrid *self) {
  return (int)self->beat_seconds->len - 1 - self->first_downbeat;
}

/* How many quarter notes of the listed beats lie in a run. */
static double quarters_in_run(const RsBeatGrid *self, guint run) {
  int first = first_listed(self);
  int last = last_listed(self);
  if (run > 0)
    first = MAX(first, run_start(self, run).position);
  if (run + 1 < count_runs(self))
    last = MIN(last, run_start(self, run + 1).position);
  return MAX(last - first, 0) * rs_meter_quarters_per_beat(run_start(self, run).meter);
}

RsMeter rs_beat_grid_usual_meter(const RsBeatGrid *self) {
  if (count_runs(self) == 1)
    return self->meter;
  g_autoptr(GHashTable) totals = g_hash_table_new_full(NULL, NULL, NULL, g_free);
  RsMeter usual = self->meter;
  double most = 0;
  for (guint run = 0; run < count_runs(self); run++) {
    RsMeter meter = run_start(self, run).meter;
    void *name = GINT_TO_POINTER(meter.denominator << 8 | meter.numerator);
    double *total = g_hash_table_lookup(totals, name);
    if (!total)
      g_hash_table_insert(totals, name, total = g_new0(double, 1));
    *total += quarters_in_run(self, run);
    if (*total > most) {
      most = *total;
      usual = meter;
    }
  }
  return usual;
}

double rs_beat_grid_tempo(const RsBeatGrid *self) {
  double quarters = 0;
  for (guint run = 0; run < count_runs(self); run++)
    quarters += quarters_in_run(self, run);
  const double *beats = &g_array_index(self->beat_seconds, double, 0);
  return 60 * quarters / rs_meter_quarters_per_beat(rs_beat_grid_usual_meter(self)) /
         (beats[self->beat_seconds->len - 1] - beats[0]);
}

int rs_beat_grid_pickup_beats(const RsBeatGrid *self, double first_position) {
  RsBar bar = rs_beat_grid_bar_at(self, first_position);
  int per_bar = rs_meter_beats_per_bar(bar.meter);
  int beats = bar.position + per_bar - whole_beats(first_position);
  return self->pickup && !self->freely && 2 * beats <= per_bar ? beats : 0;
}

void rs_beat_grid_crop(RsBeatGrid *self, double start_seconds, double end_seconds) {
  int from = whole_beats(rs_beat_grid_position_at(self, start_seconds));
  int to = whole_beats(rs_beat_grid_position_at(self, end_seconds)) + 1;
  int first = CLAMP(from, first_listed(self), last_listed(self) - 1);
  int last = CLAMP(to, first + 1, last_listed(self));
  RsBar last_bar = rs_beat_grid_bar_at(self, to);
  if (count_runs(self) > 1)
    rs_beat_grid_change_meter(self, MAX(last_bar.index, 0), last_bar.meter);
  g_array_set_size(self->beat_seconds, last + self->first_downbeat + 1);
  g_array_remove_range(self->beat_seconds, 0, first + self->first_downbeat);
  self->first_downbeat = -first;
  move_origin(self, rs_beat_grid_bar_at(self, from));
}

static void list_beats(GArray *beats, const RsBeatGrid *grid, int first, int last) {
  for (int position = first; position <= last; position++) {
    double seconds = rs_beat_grid_seconds_at(grid, position);
    g_array_append_val(beats, seconds);
  }
}

void rs_beat_grid_append(RsBeatGrid *self, const RsBeatGrid *next, int next_bar_index) {
  RsBar entry = rs_beat_grid_bar(next, next_bar_index);
  double seconds = rs_beat_grid_seconds_at(next, entry.position);
  int joint = whole_beats(rs_beat_grid_position_at(self, seconds) + 0.5);
  RsBar cut = rs_beat_grid_bar_at(self, joint - 1);
  int first = MIN(first_listed(self), joint - 1);
  GArray *beats = g_array_new(FALSE, FALSE, sizeof(double));
  list_beats(beats, self, first, joint - 1);
  list_beats(beats, next, entry.position, MAX(last_listed(next), entry.position + 1));
  g_array_unref(self->beat_seconds);
  self->beat_seconds = beats;
  self->first_downbeat = -first;

  int count = joint - cut.position;
  if (cut.index < 1) {
    move_origin(self, rs_beat_grid_bar(self, cut.index - 1));
    cut.index = 1;
  }
  cut.meter.numerator = cut.meter.numerator / rs_meter_beats_per_bar(cut.meter) * count;
  rs_beat_grid_change_meter(self, cut.index, cut.meter);
  rs_beat_grid_change_meter(self, cut.index + 1, entry.meter);
  for (guint run = 1; run < count_runs(next); run++) {
    RsBar change = run_start(next, run);
    if (change.index > entry.index)
      rs_beat_grid_change_meter(self, cut.index + 1 + change.index - entry.index, change.meter);
  }
}
