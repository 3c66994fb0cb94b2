/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering-doubts.h"

#include "transcribe/fingering/fingering-rules.h"

#include <math.h>

/* In nats, for a note that is as likely as not, and for each nat of the odds that it is real. That
 * is more than any ordinary place costs. */
#define GHOST_COST 8.0F
#define GHOST_COST_PER_NAT 3.0F
#define SUREST 0.999F

/* With this many sure notes under the lowest string, or such a share of all, the guitar is tuned
 * otherwise than we were told, and absurd places are no sign of ghosts. */
#define SURE_NOTE 0.9F
#define SURE_NOTES_OFF_THE_NECK 2
#define SHARE_OFF_THE_NECK 0.05

/* Notes this close are struck together. */
#define STRIKE_SECONDS 0.04

/* A note is not cut to less than this. */
#define SHORTEST_SECONDS 0.04
#define HELD_NOTES (2 * RS_MAX_STRINGS)

static bool has_place(const RsStep *step) {
  for (int string = 1; string <= RS_MAX_STRINGS; string++)
    if (step->frets[string] >= 0)
      return true;
  return false;
}

static bool fits_tuning(const RsStep *steps, guint count, const RsTake *take) {
  guint off = 0;
  guint surely_off = 0;
  for (const RsStep *step = steps; step < steps + count; step++) {
    bool under = !has_place(step) && step->pitch < take->instrument.open_pitches[0];
    off += under;
    surely_off += under && rs_take_note(take, step->note)->confidence > SURE_NOTE;
  }
  return surely_off < SURE_NOTES_OFF_THE_NECK && off <= SHARE_OFF_THE_NECK * count;
}

static bool is_chord_edited(const RsStep *step, const RsTake *take) {
  for (int i = -step->chord_index; i < step->chord_size - step->chord_index; i++)
    if (rs_take_note(take, step[i].note)->edited)
      return true;
  return false;
}

static bool needs_fret(const RsNote *note, const RsInstrument *instrument) {
  bool open = false;
  for (int string = 1; string <= instrument->string_count; string++)
    open |= rs_instrument_fret_for(instrument, string, note->pitch) == 0;
  return !open && !(note->techniques & (RS_TECHNIQUE_HARMONIC | RS_TECHNIQUE_DEAD)) &&
         note->confidence > SURE_NOTE;
}

void rs_doubts_settle_harmonics(RsTake *take) {
  for (guint i = 0; i < take->notes->len; i++) {
    RsNote *note = rs_take_note(take, i);
    if (note->edited || !(note->techniques & RS_TECHNIQUE_HARMONIC))
      continue;
    for (guint j = i - MIN(i, RS_MAX_STRINGS); j < MIN(i + RS_MAX_STRINGS, take->notes->len); j++)
      if (j != i &&
          fabs(rs_take_note(take, j)->onset_seconds - note->onset_seconds) < STRIKE_SECONDS &&
          needs_fret(rs_take_note(take, j), &take->instrument))
        note->techniques &= ~RS_TECHNIQUE_HARMONIC;
  }
}

void rs_doubts_raise(RsStep *steps, guint count, const RsTake *take) {
  bool fits = fits_tuning(steps, count, take);
  for (RsStep *step = steps; step < steps + count; step++) {
    const RsNote *note = rs_take_note(take, step->note);
    step->heard = !note->edited;
    if (!fits || is_chord_edited(step, take) || (!has_place(step) && note->confidence > SURE_NOTE))
      continue;
    float sure = CLAMP(note->confidence, 0.5F, SUREST);
    step->ghost_cost = GHOST_COST + GHOST_COST_PER_NAT * logf(sure / (1 - sure));
  }
}

void rs_doubts_settle_open_string(RsNote *note) {
  if (note->string == 0 || note->fret > 0)
    return;
  rs_note_remove_bend(note);
  note->techniques &= ~(RS_TECHNIQUE_VIBRATO | RS_TECHNIQUE_SLIDE | RS_TECHNIQUE_HAMMER);
}

static void settle_techniques(const RsStep *step, RsTake *take) {
  RsNote *note = rs_take_note(take, step->note);
  rs_doubts_settle_open_string(note);
  if (!step->slur || note->string == 0)
    return;
  const RsNote *from = rs_take_note(take, (step - step->slur)->note);
  if (from->string != note->string) {
    note->techniques &= ~RS_TECHNIQUES_LEGATO;
  } else if (from->fret == 0 && note->techniques & RS_TECHNIQUE_SLIDE) {
    note->techniques &= ~RS_TECHNIQUE_SLIDE;
    note->techniques |= RS_TECHNIQUE_HAMMER;
  }
}

static bool is_stopped(const RsNote *note) {
  return note->fret > 0 && !(note->techniques & (RS_TECHNIQUE_HARMONIC | RS_TECHNIQUE_DEAD));
}

static void let_go_for(RsTake *take, guint index) {
  const RsNote *note = rs_take_note(take, index);
  for (guint i = index - MIN(index, HELD_NOTES); i < index && is_stopped(note); i++) {
    RsNote *held = rs_take_note(take, i);
    if (!held->edited && is_stopped(held) &&
        abs(held->fret - note->fret) >= RS_OUT_OF_REACH_FRETS &&
        held->offset_seconds > note->onset_seconds + RS_SHIFT_SECONDS &&
        held->onset_seconds + SHORTEST_SECONDS < note->onset_seconds)
      held->offset_seconds = note->onset_seconds;
  }
}

void rs_doubts_settle(const RsStep *steps, guint count, RsTake *take) {
  g_autofree bool *ghosts = g_new0(bool, take->notes->len);
  for (const RsStep *step = steps; step < steps + count; step++) {
    ghosts[step->note] = isfinite(step->ghost_cost) && rs_take_note(take, step->note)->string == 0;
    if (step->heard)
      settle_techniques(step, take);
  }
  guint kept = 0;
  for (guint i = 0; i < take->notes->len; i++) {
    if (ghosts[i])
      continue;
    *rs_take_note(take, kept) = *rs_take_note(take, i);
    let_go_for(take, kept++);
  }
  g_array_set_size(take->notes, kept);
}
