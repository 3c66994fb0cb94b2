/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the ideas in CSV files of notes: rhythm-report whole|live NOTES.csv...
 *
 * "live" goes note by note, as while recording. Prints a line of JSON for each file, with the
 * ideas and their bar lines, how often the live reading changed, and processor times. */
#include "notes-file.h"
#include "transcribe/harmony/key-finder.h"
#include "transcribe/rhythm/beats.h"
#include "transcribe/rhythm/ideas.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

#define FOLLOW_SECONDS 0.5
#define SAME_TEMPO 0.1

typedef struct {
  double wait_seconds; /* from the first note to the first bars */
  int tempo_changes;
  int key_changes;
  double slowest_ms;
} Live;

static double milliseconds_since(clock_t start) {
  return 1000.0 * (double)(clock() - start) / CLOCKS_PER_SEC;
}

static void follow(RsTake *take, Live *live) {
  g_auto(RsIdea) before = rs_idea_copy(rs_take_last_idea(take));
  clock_t start = clock();
  rs_ideas_follow(take);
  live->slowest_ms = fmax(live->slowest_ms, milliseconds_since(start));
  const RsIdea *idea = rs_take_last_idea(take);
  if (rs_take_idea(take, 0)->grid.source == RS_BEATS_DEFAULT)
    live->wait_seconds = take->followed_seconds - rs_take_note(take, 0)->onset_seconds;
  if (before.grid.source == RS_BEATS_DEFAULT || before.start_seconds != idea->start_seconds)
    return;
  double ratio = rs_beat_grid_tempo(&idea->grid) / rs_beat_grid_tempo(&before.grid);
  live->tempo_changes += fabs(ratio - 1) > SAME_TEMPO || before.grid.freely != idea->grid.freely;
  live->key_changes += !rs_key_equal(before.key, idea->key);
}

static void find_live(RsTake *take) {
  g_autoptr(GArray) notes = g_array_copy(take->notes);
  g_array_set_size(take->notes, 0);
  Live live = {0};
  double due = 0;
  for (guint i = 0; i < notes->len; i++) {
    const RsNote *note = &g_array_index(notes, RsNote, i);
    rs_take_add_note(take, note);
    if (note->onset_seconds >= due) {
      due = note->onset_seconds + FOLLOW_SECONDS;
      follow(take, &live);
    }
  }
  printf("{\"wait\": %.2f, \"tempo_changes\": %d, \"key_changes\": %d, \"slowest_ms\": %.2f",
         live.wait_seconds, live.tempo_changes, live.key_changes, live.slowest_ms);
}

static void find_whole(RsTake *take) {
  clock_t start = clock();
  rs_ideas_find(take);
  rs_key_find(take);
  printf("{\"ms\": %.2f", milliseconds_since(start));
  start = clock();
  g_autoptr(RsTake) copy = rs_take_copy(take);
  rs_beats_fit(copy, rs_take_longest_idea(copy), &(RsBeatHints){100, .meter = {4, 4}});
  printf(", \"new_tempo_ms\": %.2f", milliseconds_since(start));
}

static void print_idea(const RsTake *take, guint index) {
  const RsIdea *idea = rs_take_idea(take, index);
  const RsBeatGrid *grid = &idea->grid;
  RsSpan span = rs_take_idea_span(take, index);
  RsMeter meter = rs_beat_grid_usual_meter(grid);
  printf("%s{\"start\": %.3f, \"tempo\": %.2f, \"meter\": \"%d/%d\", \"fifths\": %d, \"changes\": "
         "%u, \"bars\": [",
         index ? ", " : "", span.start_seconds, grid->freely ? 0 : rs_beat_grid_tempo(grid),
         meter.numerator, meter.denominator, rs_key_fifths(idea->key),
         grid->meter_changes ? grid->meter_changes->len : 0);
  int first = rs_beat_grid_bar_at(grid, rs_beat_grid_position_at(grid, span.start_seconds)).index;
  for (int bar = first; !grid->freely; bar++) {
    double seconds = rs_beat_grid_seconds_at(grid, rs_beat_grid_bar(grid, bar).position);
    if (seconds > span.end_seconds)
      break;
    printf("%s%.3f", bar > first ? ", " : "", seconds);
  }
  printf("]}");
}

int main(int argc, char **argv) {
  for (int i = 2; i < argc; i++) {
    g_autoptr(RsTake) take = notes_file_load(argv[i]);
    if (g_str_equal(argv[1], "live"))
      find_live(take);
    else
      find_whole(take);
    printf(", \"ideas\": [");
    for (guint idea = 0; idea < rs_take_count_ideas(take); idea++)
      print_idea(take, idea);
    printf("]}\n");
  }
  return 0;
}
