/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/transcriber.h"

#include "music/backing.h"

#include <math.h>

/* The user may have corrected the note since it began, or deleted it. */
static void update_note(const RsNote *heard, RsTake *take) {
  RsNote *note = rs_take_find_note(take, heard->id);
  if (!note)
    return;
  if (!note->edited)
    *note = *heard;
  else if (!(note->edited & RS_EDITED_TIMING))
    note->offset_seconds = heard->offset_seconds;
}

static RsChordSpan *last_chord(const RsTake *take) {
  return take->chords->len ? &g_array_index(take->chords, RsChordSpan, take->chords->len - 1)
                           : NULL;
}

static void change_chord(const RsEvent *event, RsTake *take) {
  RsChordSpan span = {event->chord_start_seconds, event->seconds};
  if (event->reading_count > 0)
    span.chord = event->readings[0];
  while (last_chord(take) && last_chord(take)->start_seconds >= span.start_seconds)
    g_array_set_size(take->chords, take->chords->len - 1);
  if (last_chord(take) && rs_chord_equal(last_chord(take)->chord, span.chord))
    return;
  if (last_chord(take))
    last_chord(take)->end_seconds = span.start_seconds;
  g_array_append_val(take->chords, span);
}

void rs_event_apply(const RsEvent *event, RsTake *take) {
  bool own_chords = !rs_take_has_backing_chords(take);
  switch (event->kind) {
  case RS_EVENT_NOTE_BEGAN:
    rs_take_add_note(take, &event->note);
    break;
  case RS_EVENT_NOTE_CHANGED:
  case RS_EVENT_NOTE_ENDED:
    update_note(&event->note, take);
    break;
  case RS_EVENT_CHORD:
    if (own_chords)
      change_chord(event, take);
    break;
  case RS_EVENT_NOTE_BENT:
    break;
  }
  if (own_chords && last_chord(take))
    last_chord(take)->end_seconds = fmax(last_chord(take)->end_seconds, event->seconds);
}
