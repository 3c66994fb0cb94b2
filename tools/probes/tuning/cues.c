/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads takes from standard input, each with a line "onset offset pitch confidence techniques" for
 * a note, a line "ring pitch amount" for its stray ring, and then an empty line. Prints a line for
 * each: the tuning and capo found, and with any argument every candidate with its cues, parted by
 * tabs. */
#include "transcribe/tuning/tuning-cues.h"
#include "transcribe/tuning/tuning-finder.h"

#include <stdio.h>

static void print_instrument(const RsInstrument *instrument) {
  printf("%s %d", rs_instrument_find_preset(instrument)->id, instrument->capo);
}

static void report(RsTake *take, bool with_cues) {
  RsInstrument found;
  rs_take_sort_notes(take);
  rs_tuning_find(take, &found);
  print_instrument(&found);
  g_autoptr(GArray) candidates = rs_tuning_list_candidates(&take->instrument);
  g_autoptr(RsTuningEvidence) evidence = rs_tuning_evidence_new(take);
  for (guint i = 0; with_cues && i < candidates->len; i++) {
    float cues[RS_CUE_COUNT];
    rs_tuning_evidence_weigh(evidence, &g_array_index(candidates, RsInstrument, i), cues);
    putchar('\t');
    print_instrument(&g_array_index(candidates, RsInstrument, i));
    for (int cue = 0; cue < RS_CUE_COUNT; cue++)
      printf(" %g", cues[cue]);
  }
  putchar('\n');
}

static void read_ring(char *text, RsTake *take) {
  int pitch = (int)g_ascii_strtod(text, &text);
  take->stray_ring[CLAMP(pitch, 0, RS_MAX_PITCH)] = (guint8)g_ascii_strtod(text, NULL);
}

static void read_note(char *text, RsTake *take) {
  double onset = g_ascii_strtod(text, &text), offset = g_ascii_strtod(text, &text);
  RsNote note = rs_note_make(onset, offset, (int)g_ascii_strtod(text, &text));
  note.confidence = (float)g_ascii_strtod(text, &text);
  g_auto(GStrv) words = g_strsplit(g_strstrip(text), " ", -1);
  for (char **word = words; *word; word++)
    note.techniques |= rs_technique_parse(*word);
  g_array_append_val(take->notes, note);
}

int main(int argc, char **argv) {
  g_autoptr(RsTake) take = rs_take_new();
  for (char line[200]; fgets(line, sizeof line, stdin);) {
    if (g_str_has_prefix(line, "ring")) {
      read_ring(line + strlen("ring"), take);
    } else if (line[0] != '\n') {
      read_note(line, take);
    } else {
      report(take, argc > 1);
      g_array_set_size(take->notes, 0);
      memset(take->stray_ring, 0, sizeof take->stray_ring);
    }
  }
  return 0;
}
