/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/engraver.h"

char *rs_chord_label(const RsEngraver *engraver, RsChord chord) {
  RsKey key = engraver->score->key;
  return engraver->style.chord_degrees ? rs_chord_degree(chord, key)
                                       : rs_chord_name(chord, key, engraver->style.note_names);
}
