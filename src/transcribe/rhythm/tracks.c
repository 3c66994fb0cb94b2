/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/tracks.h"

#include "transcribe/rhythm/beat-tracker.h"
#include "transcribe/rhythm/sway.h"
#include "transcribe/rhythm/tempo-curves.h"

#include <math.h>

#define CURVES_PER_PULSE 3
#define COMPOUND_SHARE 0.1 /* of the strikes, on each third */

static void track_clear(void *data) {
  RsTrack *self = data;
  g_array_unref(self->beats);
  g_free(self->slots);
}

double rs_track_seconds_at(const RsTrack *self, int slot) {
  RsBeatGrid grid = {.beat_seconds = self->beats};
  return rs_beat_grid_seconds_at(&grid, (double)slot / self->per_beat);
}

int *rs_track_place(const RsTrack *self, const GArray *strikes) {
  int *slots = g_new(int, strikes->len);
  for (guint i = 0, beat = 0; i < strikes->len; i++) {
    int slot =
        rs_beat_tracker_fit(self->beats, self->pulse, rs_strike_at(strikes, i)->seconds, &beat)
            .slot;
    slots[i] = MAX((int)beat * self->per_beat + slot, i > 0 ? slots[i - 1] : 0);
  }
  return slots;
}

bool rs_track_is_compound(const RsTrack *self, guint strike_count) {
  double counts[RS_PULSE_MAX_SLOTS] = {0};
  for (guint i = 0; i < strike_count; i++)
    counts[self->slots[i] % self->per_beat]++;
  return MIN(counts[0], MIN(counts[2], counts[4])) >= COMPOUND_SHARE * strike_count;
}

static void add_track(GArray *tracks, const GArray *strikes, RsTrack track) {
  if (!isfinite(track.fit))
    return;
  g_array_ref(track.beats);
  const double *times = &g_array_index(track.beats, double, 0);
  track.tempo = 60 * (track.beats->len - 1) / (times[track.beats->len - 1] - times[0]);
  track.per_beat = rs_pulse_slot_count(track.pulse);
  track.slots = rs_track_place(&track, strikes);
  g_array_append_val(tracks, track);
}

static void add_tracks(GArray *tracks, const GArray *strikes, RsPulse pulse,
                       const RsBeatHints *hints) {
  if (rs_beat_hints_hold_tempo(hints)) {
    g_autoptr(GArray) beats = g_array_new(FALSE, FALSE, sizeof(double));
    double fit = rs_beat_tracker_hold(beats, strikes, pulse, 60 / hints->tempo);
    add_track(tracks, strikes, (RsTrack){.pulse = pulse, .beats = beats, .fit = fit});
    return;
  }
  g_autoptr(GPtrArray) curves =
      rs_tempo_curves_propose(strikes, pulse, hints->tempo, CURVES_PER_PULSE);
  for (guint i = 0; i < curves->len; i++) {
    rs_beat_tracker_lock(curves->pdata[i], strikes, pulse);
    double fit = rs_beat_tracker_smooth(curves->pdata[i], strikes, pulse, false);
    add_track(tracks, strikes, (RsTrack){.pulse = pulse, .beats = curves->pdata[i], .fit = fit});
  }
  if (pulse == RS_PULSE_STRAIGHT && hints->tempo == 0) {
    g_autoptr(GArray) beats = rs_sway_follow(strikes);
    double fit = rs_beat_tracker_smooth(beats, strikes, pulse, true);
    add_track(tracks, strikes,
              (RsTrack){.pulse = pulse, .sways = true, .beats = beats, .fit = fit});
  }
}

GArray *rs_tracks_propose(const GArray *strikes, const RsBeatHints *hints) {
  GArray *tracks = g_array_new(FALSE, FALSE, sizeof(RsTrack));
  g_array_set_clear_func(tracks, track_clear);
  for (RsPulse pulse = 0; pulse < RS_PULSE_COUNT; pulse++)
    if (rs_pulse_suits(pulse, hints->meter))
      add_tracks(tracks, strikes, pulse, hints);
  return tracks;
}
