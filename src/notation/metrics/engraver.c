/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/metrics/engraver.h"

char *rs_chord_label(const RsEngraver *engraver, RsChord chord, RsKey key) {
  return engraver->style.chord_degrees ? rs_chord_degree(chord, key)
                                       : rs_chord_name(chord, key, engraver->style.note_names);
}

char *rs_event_chord_label(const RsEngraver *engraver, const RsScoreEvent *event) {
  const RsScore *score = engraver->score;
  return rs_chord_label(engraver, score->chords[event->chord].chord,
                        rs_event_section(score, event)->key);
}
