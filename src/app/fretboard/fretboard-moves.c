/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/fretboard/fretboard-moves.h"

static void add_once(RsMoves *self, RsMove move) {
  for (int i = 0; i < self->count; i++)
    if (memcmp(&self->moves[i], &move, sizeof move) == 0)
      return;
  self->moves[self->count++] = move;
}

RsMoves rs_moves_find(const GArray *before, RsDocument *document) {
  const RsTake *take = rs_document_get_take(document);
  RsMoves found = {0};
  for (guint i = 0; i < before->len && found.count < RS_MOST_MOVES; i++) {
    const RsNote *old = &g_array_index(before, RsNote, i);
    for (guint j = rs_take_first_note_from(take, old->onset_seconds);
         j < take->notes->len && rs_take_note(take, j)->onset_seconds == old->onset_seconds; j++) {
      const RsNote *note = rs_take_note(take, j);
      if (note->id == old->id && note->string != old->string && note->string && old->string &&
          !rs_document_is_selected(document, note))
        add_once(&found, (RsMove){old->string, old->fret, note->string, note->fret});
    }
  }
  return found;
}
