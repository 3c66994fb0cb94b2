/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the beats of notes CSV files and writes them as scores: rhythm-report MODE NOTES.csv...
 *
 * MODE is "whole", "live" (note by note, as while recording) or "labelled" (no finding: the tempo
 * is the number between the first two dashes of the file's name, from 0 s). Prints a line of JSON
 * for each file, with its beats, counts of what is hard to read, and processor times. */
#include "formats/csv/csv.h"
#include "notation/score/score.h"
#include "transcribe/rhythm/beats.h"

#include <stdio.h>
#include <time.h>

static double milliseconds_since(clock_t start) {
  return 1000.0 * (double)(clock() - start) / CLOCKS_PER_SEC;
}

static void find_live(RsTake *take) {
  g_autoptr(GArray) notes = g_array_copy(take->notes);
  g_array_set_size(take->notes, 0);
  for (guint i = 0; i < notes->len; i++) {
    rs_take_add_note(take, &g_array_index(notes, RsNote, i));
    rs_beats_follow(take);
  }
}

static void print_score(const RsTake *take) {
  clock_t start = clock();
  g_autoptr(RsScore) score = rs_score_new(take);
  printf("\"score_ms\": %.3f, ", milliseconds_since(start));
  int struck = 0, tied = 0, rests = 0, tiny_rests = 0, triplets = 0, fine = 0;
  for (const RsScoreEvent *event = score->events; event < score->events + score->event_count;
       event++) {
    if (event->note_count == 0) {
      rests++;
      tiny_rests += event->value > 8;
    } else if (score->notes[event->first_note].tied_from) {
      tied++;
    } else {
      struck++;
      triplets += event->tuplet != RS_GROUP_NONE;
      fine += event->value >= 32;
    }
  }
  printf("\"swing\": %d, \"struck\": %d, \"tied\": %d, \"rests\": %d, \"tiny_rests\": %d, "
         "\"triplets\": %d, \"fine\": %d, ",
         score->swing, struck, tied, rests, tiny_rests, triplets, fine);
}

static void report(const char *mode, const char *path, RsTake *take) {
  clock_t start = clock();
  if (g_str_equal(mode, "labelled"))
    rs_beat_grid_set_steady(&take->grid, g_ascii_strtod(strchr(strrchr(path, '/'), '-') + 1, NULL),
                            0);
  else if (g_str_equal(mode, "live"))
    find_live(take);
  else
    rs_beats_find(take);
  printf("{\"beats_ms\": %.3f, \"tempo\": %.3f, \"meter\": \"%d/%d\", ", milliseconds_since(start),
         rs_beat_grid_tempo(&take->grid), take->grid.meter.numerator, take->grid.meter.denominator);
  print_score(take);
  printf("\"beats\": [");
  double end = rs_take_end_seconds(take);
  for (int beat = 0; beat == 0 || rs_beat_grid_seconds_at(&take->grid, beat) < end; beat++)
    printf("%s%.3f", beat ? ", " : "", rs_beat_grid_seconds_at(&take->grid, beat));
  printf("]}\n");
}

int main(int argc, char **argv) {
  for (int i = 2; i < argc; i++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(GMappedFile) file = g_mapped_file_new(argv[i], FALSE, &error);
    g_autoptr(GBytes) bytes = file ? g_mapped_file_get_bytes(file) : NULL;
    g_autoptr(RsTake) take = bytes ? rs_csv_read(bytes, &error) : NULL;
    if (!take) {
      g_printerr("%s: %s\n", argv[i], error->message);
      return 1;
    }
    report(argv[1], argv[i], take);
  }
  return 0;
}
