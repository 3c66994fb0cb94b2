/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Writes what the rhythm model is trained on: rhythm-features KIND MODEL NOTES.csv...
 * Eighths need no model.
 *
 * For each file it writes the number of values as a float, and then rows of floats:
 *
 *   eighths     for each eighth of each track: the track's number, fit and tempo, the time, and
 *               the network's input
 *   readings    for each reading: its tempo, numerator, downbeat and cues, and the times of its
 * first bar lines boundaries  for each place that is tested: its time, whether it is a pause, and
 * its cues */
#include "notes-file.h"
#include "transcribe/rhythm/beat-search.h"
#include "transcribe/rhythm/boundaries.h"
#include "transcribe/rhythm/downbeats.h"

#include <stdio.h>

#define BAR_LINES 40

static void put(GArray *values, double value) {
  float single = (float)value;
  g_array_append_val(values, single);
}

static void put_eighths(GArray *values, const RsPlaying *playing) {
  g_autoptr(GArray) tracks = rs_tracks_propose(playing->strikes, &(RsBeatHints){.meter = {4, 4}});
  for (guint number = 0; number < tracks->len; number++) {
    const RsTrack *track = &g_array_index(tracks, RsTrack, number);
    RsBeatGrid grid = {.beat_seconds = track->beats};
    RsEighths eighths = rs_downbeats_describe(playing, track);
    for (int i = 0; i < eighths.count; i++) {
      put(values, number);
      put(values, track->fit);
      put(values, track->tempo);
      put(values, rs_beat_grid_seconds_at(&grid, (eighths.first_eighth + i) / 2.0));
      g_array_append_vals(values, eighths.rows[i], RS_DOWNBEAT_INPUTS);
    }
    g_free(eighths.rows);
  }
}

static void put_readings(GArray *values, const RsRhythmModel *model, const RsTake *take) {
  g_auto(RsBeatSearch) search;
  rs_beat_search_init(&search, model, take, &(RsBeatHints){0});
  for (guint i = 0; i < search.readings->len; i++) {
    const RsReading *reading = &g_array_index(search.readings, RsReading, i);
    put(values, rs_reading_tempo(reading));
    put(values, reading->meter.numerator);
    put(values, reading->downbeat);
    g_array_append_vals(values, reading->cues, RS_READING_CUES);
    for (int bar = 0; bar < BAR_LINES; bar++)
      put(values,
          rs_track_seconds_at(reading->track, reading->downbeat + bar * reading->bar_slots));
  }
}

static void put_boundaries(GArray *values, const RsRhythmModel *model, const RsPlaying *playing) {
  const GArray *strikes = playing->strikes;
  for (int at_pauses = 0; at_pauses <= 1; at_pauses++) {
    g_autoptr(GArray) proposed = rs_boundaries_propose(strikes, 0, strikes->len, at_pauses);
    for (guint i = 0; i < proposed->len; i++) {
      guint strike = g_array_index(proposed, guint, i);
      float cues[RS_BOUNDARY_CUES];
      rs_continuity_describe(model, playing, (RsSides){0, strike, strikes->len}, at_pauses, cues);
      put(values, rs_strike_at(strikes, strike)->seconds);
      put(values, at_pauses);
      g_array_append_vals(values, cues, RS_BOUNDARY_CUES);
    }
  }
}

int main(int argc, char **argv) {
  static RsRhythmModel model;
  bool eighths = argc < 3 || g_str_equal(argv[1], "eighths");
  g_autoptr(GMappedFile) file = !eighths ? g_mapped_file_new(argv[2], FALSE, NULL) : NULL;
  g_autoptr(GBytes) weights = file ? g_mapped_file_get_bytes(file) : NULL;
  if (!eighths && !(weights && rs_rhythm_model_read(&model, weights))) {
    g_printerr("%s is not a rhythm model.\n", argv[2]);
    return 1;
  }
  for (int i = 3; i < argc; i++) {
    g_autoptr(RsTake) take = notes_file_load(argv[i]);
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(float));
    g_auto(RsPlaying) playing;
    rs_playing_init(&playing, take);
    put(values, 0);
    if (g_str_equal(argv[1], "readings"))
      put_readings(values, &model, take);
    else if (eighths)
      put_eighths(values, &playing);
    else
      put_boundaries(values, &model, &playing);
    g_array_index(values, float, 0) = (float)(values->len - 1);
    if (fwrite(values->data, sizeof(float), values->len, stdout) != values->len)
      return 1;
  }
  return 0;
}
