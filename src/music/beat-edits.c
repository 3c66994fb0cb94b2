/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/beat-edits.h"

#include <math.h>

/* In beats. A note this close to a beat was meant to be on it. */
#define ON_THE_BEAT 0.1
/* Taps stray from their pace by less than this share. */
#define CHANGE_OF_PACE 0.3

/* Lays new beats at every `step` old ones, with the first downbeat at the old position `origin`. */
static void resample(RsBeatGrid *self, double origin, double step) {
  RsMeter meter = rs_beat_grid_usual_meter(self);
  int first = (int)floor((-self->first_downbeat - origin) / step);
  int last = (int)ceil(((int)self->beat_seconds->len - 1 - self->first_downbeat - origin) / step);
  first = MIN(first, 0);
  last = MAX(last, MAX(first + 1, 0));
  GArray *beats = g_array_sized_new(FALSE, FALSE, sizeof(double), last - first + 1);
  for (int i = first; i <= last; i++) {
    double seconds = rs_beat_grid_seconds_at(self, origin + i * step);
    g_array_append_val(beats, seconds);
  }
  g_array_unref(self->beat_seconds);
  self->beat_seconds = beats;
  self->first_downbeat = -first;
  rs_beat_grid_set_meter(self, meter);
}

bool rs_beat_grid_halve(RsBeatGrid *self) {
  if (rs_beat_grid_tempo(self) / 2 < RS_MIN_TEMPO)
    return false;
  resample(self, 0, 2);
  return true;
}

bool rs_beat_grid_double(RsBeatGrid *self) {
  if (rs_beat_grid_tempo(self) * 2 > RS_MAX_TEMPO)
    return false;
  resample(self, 0, 0.5);
  return true;
}

void rs_beat_grid_shift_downbeat(RsBeatGrid *self, int beats) {
  resample(self, beats, 1);
}

void rs_beat_grid_set_downbeat(RsBeatGrid *self, double seconds) {
  double position = rs_beat_grid_position_at(self, seconds);
  resample(self, fabs(position - round(position)) <= ON_THE_BEAT ? round(position) : position, 1);
  self->pickup = true;
}

void rs_beat_grid_set_meter(RsBeatGrid *self, RsMeter meter) {
  g_return_if_fail(rs_meter_is_valid(meter));
  rs_beat_grid_change_meter(self, 0, meter);
  self->freely = false;
  self->source = RS_BEATS_USER;
}

void rs_beat_grid_set_freely(RsBeatGrid *self, bool freely) {
  self->freely = freely;
  self->source = RS_BEATS_USER;
}

double rs_tempo_taps_add(RsTempoTaps *self, double seconds) {
  double gap = seconds - self->last_seconds;
  if (self->count == 0 || gap <= 0 || gap > 60 / RS_MIN_TEMPO) {
    *self = (RsTempoTaps){seconds, seconds, 1};
    return 0;
  }
  double usual = (self->last_seconds - self->first_seconds) / MAX(self->count - 1, 1);
  if (self->count > 1 && fabs(gap - usual) > CHANGE_OF_PACE * usual)
    *self = (RsTempoTaps){self->last_seconds, self->last_seconds, 1};
  self->last_seconds = seconds;
  if (++self->count < 3)
    return 0;
  return fmin(60 * (self->count - 1) / (seconds - self->first_seconds), RS_MAX_TEMPO);
}
