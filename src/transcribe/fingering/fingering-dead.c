/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering-dead.h"

#include "music/harmonics.h"

#include <math.h>

/* Notes this close are one stroke, and cannot share a string. */
#define STROKE_SECONDS 0.04
/* In nats: more than any ordinary place costs. */
#define TAKEN_COST 40.0F

static bool is_dead(const RsNote *note) {
  return note->techniques & RS_TECHNIQUE_DEAD;
}

/* A bit for the string of each other note in a note's stroke that has all of `techniques`. */
static unsigned strings_beside(const RsTake *take, guint index, unsigned techniques) {
  double onset = rs_take_note(take, index)->onset_seconds;
  unsigned strings = 0;
  for (guint i = index - MIN(index, RS_MAX_STRINGS);
       i < MIN(index + RS_MAX_STRINGS, take->notes->len); i++) {
    const RsNote *other = rs_take_note(take, i);
    if (i != index && (other->techniques & techniques) == techniques &&
        fabs(other->onset_seconds - onset) < STROKE_SECONDS)
      strings |= 1U << CLAMP(other->string, 0, RS_MAX_STRINGS);
  }
  return strings;
}

void rs_dead_notes_reserve(const RsTake *take, guint index, RsStep *step) {
  unsigned taken = strings_beside(take, index, RS_TECHNIQUE_DEAD);
  for (int string = 1; string <= RS_MAX_STRINGS; string++)
    if (taken >> string & 1)
      step->costs[string] += TAKEN_COST;
}

/* The string of a note's pitch in the last stroke before it that sounded, or 0. */
static int find_hand_string(const RsTake *take, guint index) {
  double stroke_seconds = NAN;
  for (guint i = index; i-- > index - MIN(index, RS_HAND_MEMORY);) {
    const RsNote *note = rs_take_note(take, i);
    if (is_dead(note))
      continue;
    if (stroke_seconds - note->onset_seconds > STROKE_SECONDS)
      break;
    if (note->pitch == rs_take_note(take, index)->pitch)
      return note->string;
    stroke_seconds = note->onset_seconds;
  }
  return 0;
}

static int choose_string(const RsTake *take, guint index, bool keep) {
  const RsNote *note = rs_take_note(take, index);
  int own =
      rs_instrument_fret_for(&take->instrument, note->string, note->pitch) < 0 ? 0 : note->string;
  if (own && (keep || note->edited & RS_EDITED_STRING))
    return own;
  unsigned open = 0;
  for (int string = 1; string <= take->instrument.string_count; string++)
    open |= (unsigned)(rs_instrument_fret_for(&take->instrument, string, note->pitch) >= 0)
            << string;
  open &= ~strings_beside(take, index, 0);
  int hand = CLAMP(find_hand_string(take, index), 0, RS_MAX_STRINGS);
  if (open >> hand & 1)
    return hand;
  return own || !open ? own : __builtin_ctz(open);
}

void rs_dead_notes_place(RsTake *take, guint first, guint end, bool keep) {
  for (guint i = first; i < end; i++) {
    RsNote *note = rs_take_note(take, i);
    if (!is_dead(note))
      continue;
    note->string = choose_string(take, i, keep);
    note->fret = MAX(rs_note_find_fret(note, &take->instrument), 0);
  }
}
