/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Gives training the program's own features: fingering-features live|whole
 *
 * Reads performances from standard input, as native doubles: the number of notes, and then the
 * onset, offset, pitch and string of each. Writes a Row for each note, in the order of playing. */
#include "transcribe/fingering/fingering-features.h"

#include <stdio.h>

#define STRINGS 6

typedef struct {
  guint16 string; /* from 0 */
  guint16 note[RS_NOTE_FEATURES];
  guint16 moves[STRINGS][RS_MOVE_FEATURES]; /* zeros where the string cannot play the note */
} Row;

static void write_rows(const RsNote *notes, guint count, bool live) {
  RsInstrument guitar = rs_instrument_standard();
  RsFingeringView view = rs_fingering_view(&guitar, live);
  g_autofree RsStep *steps = rs_steps_new(notes, count, &guitar, &count);
  RsHand hand = {0};
  for (const RsStep *step = steps; step < steps + count; step++) {
    Row row = {.string = notes[step->note].string - 1};
    RsGrip grip = rs_grip_find(step, &hand);
    rs_note_features(view, step, row.note);
    for (int string = 1; string <= STRINGS; string++)
      if (step->frets[string] >= 0)
        rs_move_features(view, step, &hand, &grip, string, row.moves[string - 1]);
    rs_hand_play(&hand, step, notes[step->note].string);
    fwrite(&row, sizeof row, 1, stdout);
  }
}

int main(int argc, char **argv) {
  if (argc != 2) {
    g_printerr("Usage: fingering-features live|whole\n");
    return 2;
  }
  double count = 0;
  while (fread(&count, sizeof count, 1, stdin) == 1) {
    g_autofree RsNote *notes = g_new0(RsNote, (guint)count);
    for (guint i = 0; i < (guint)count; i++) {
      double fields[4];
      if (fread(fields, sizeof fields, 1, stdin) != 1)
        return 1;
      notes[i] = rs_note_make(fields[0], fields[1], (int)fields[2]);
      notes[i].string = (int)fields[3];
    }
    write_rows(notes, (guint)count, g_str_equal(argv[1], "live"));
  }
  return 0;
}
