/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "synth/demo-riff.h"

#include <glib/gi18n.h>

#define TEMPO 100.0
#define EIGHTH_SECONDS (30 / TEMPO)
/* Silence before the first downbeat and after the last note. */
#define REST_SECONDS 0.6
/* The hand lifts a little before the next note. */
#define LIFT_SECONDS 0.02
#define STRUM_SECONDS_PER_STRING 0.007
#define UNPLAYED (-1)

/* Times are in eighth notes. */
typedef struct {
  int start, length;
  int string, fret;
  int velocity;
  unsigned techniques;
} Note;

typedef struct {
  int start, length;
  int frets[6]; /* from the low E up */
} Strum;

/* A call on the low strings and an answer on the high ones, in A minor. */
static const Note melody[] = {
    {0, 2, 5, 0, 104},
    {2, 1, 5, 3, 92},
    {3, 1, 4, 0, 90},
    {4, 1, 4, 2, 100},
    {5, 1, 3, 0, 90},
    {6, 2, 3, 2, 100},
    {8, 1, 2, 5, 96},
    {9, 1, 2, 8, 94},
    {10, 1, 1, 5, 100},
    {11, 1, 2, 8, 90},
    {12, 4, 3, 7, 108, RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE},
    {16, 1, 3, 5, 96},
    {17, 1, 4, 7, 92},
    {18, 1, 4, 5, 94},
    {19, 1, 5, 7, 92},
    {20, 4, 4, 7, 104, RS_TECHNIQUE_VIBRATO},
};

static const RsBendPoint bend[] = {{0, 0}, {0.1f, 0}, {0.28f, 200}, {0.6f, 200}, {0.78f, 0}};

static const Strum chords[] = {
    {24, 3, {UNPLAYED, 3, 2, 0, 1, 0}}, /* C */
    {27, 3, {UNPLAYED, 5, 7, 7, 6, 5}}, /* D minor */
    {30, 2, {0, 2, 2, 1, 0, 0}},        /* E */
    {32, 8, {UNPLAYED, 0, 2, 2, 1, 0}}, /* A minor */
};

static void add_note(RsTake *take, Note played, double late_seconds) {
  double onset = REST_SECONDS + played.start * EIGHTH_SECONDS;
  RsNote note =
      rs_note_make(onset + late_seconds, onset + played.length * EIGHTH_SECONDS - LIFT_SECONDS,
                   rs_instrument_pitch_at(&take->instrument, played.string, played.fret));
  note.string = played.string;
  note.fret = played.fret;
  note.velocity = played.velocity;
  note.techniques = played.techniques;
  if (note.techniques & RS_TECHNIQUE_BEND) {
    memcpy(note.bend_points, bend, sizeof bend);
    note.bend_point_count = G_N_ELEMENTS(bend);
  }
  rs_take_add_note(take, &note);
}

static void add_strum(RsTake *take, const Strum *strum) {
  int struck = 0;
  for (int i = 0; i < 6; i++)
    if (strum->frets[i] != UNPLAYED)
      add_note(take, (Note){strum->start, strum->length, 6 - i, strum->frets[i], 84},
               STRUM_SECONDS_PER_STRING * struck++);
}

RsTake *rs_demo_riff_new(void) {
  RsTake *take = rs_take_new();
  rs_take_set_title(take, _("Demo riff"));
  for (size_t i = 0; i < G_N_ELEMENTS(melody); i++)
    add_note(take, melody[i], 0);
  for (size_t i = 0; i < G_N_ELEMENTS(chords); i++)
    add_strum(take, &chords[i]);
  rs_beat_grid_set_steady(&rs_take_idea(take, 0)->grid, TEMPO, REST_SECONDS);
  rs_take_idea(take, 0)->key = (RsKey){.tonic = 9, .minor = true};
  take->duration_seconds = rs_take_end_seconds(take) + REST_SECONDS;
  return take;
}
