/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/score/rhythm.h"

#include <math.h>

/* A sound that reaches less far than this over a change of metre ends at its bar line. */
#define SHORTEST_HELD_TICKS (RS_TICKS_PER_SIXTEENTH * 1.5)

static void rhythm_clear(void *data) {
  g_array_unref(((RsRhythm *)data)->onsets);
}

/* The index after the strikes from `first` on that were played within the stretch. */
static guint end_of_stretch(const RsStretch *stretch, const RsStrike *strikes, guint first,
                            guint count) {
  if (stretch->ticks == G_MAXINT)
    return count;
  while (first < count && rs_stretch_ticks_at(stretch, strikes[first].seconds) < stretch->ticks)
    first++;
  return first;
}

/* The stretches are laid end to end for this, each from a whole note, so that pairs line up. */
static RsFeel measure_feel(const GArray *stretches, const RsStrike *strikes, guint count) {
  g_autofree double *played = g_new0(double, count);
  double start = 0;
  for (guint i = 0, next = 0; i < stretches->len; i++) {
    const RsStretch *stretch = &g_array_index(stretches, RsStretch, i);
    for (guint end = end_of_stretch(stretch, strikes, next, count); next < end; next++)
      played[next] = start + rs_stretch_ticks_at(stretch, strikes[next].seconds);
    start += ceil((double)stretch->ticks / RS_TICKS_PER_WHOLE) * RS_TICKS_PER_WHOLE;
  }
  return rs_feel_measure(g_array_index(stretches, RsStretch, 0).grid, played, count);
}

static void add_strike(RsRhythm *self, RsStrike strike, int tick, double end_seconds) {
  strike.offset_seconds = fmin(strike.offset_seconds, end_seconds);
  double length = rs_stretch_ticks_at(&self->stretch, strike.offset_seconds) -
                  rs_stretch_ticks_at(&self->stretch, strike.seconds);
  RsOnset onset = {strike, tick, tick + fmax(length, 0)};
  RsOnset *last =
      self->onsets->len ? &g_array_index(self->onsets, RsOnset, self->onsets->len - 1) : NULL;
  if (!last || last->tick != tick) {
    g_array_append_val(self->onsets, onset);
    return;
  }
  last->strike.note_count += strike.note_count;
  last->strike.strings |= strike.strings;
  last->strike.offset_seconds = fmax(last->strike.offset_seconds, strike.offset_seconds);
  last->offset_tick = fmax(last->offset_tick, onset.offset_tick);
}

/* Returns how many it took. A strike that is written on the last bar line is the next stretch's. */
static guint add_strikes(RsRhythm *self, RsFeel feel, const RsStrike *strikes, guint count,
                         double end_seconds) {
  g_autofree int *ticks = g_new0(int, count);
  rs_quantise(&self->stretch, feel, strikes, count, ticks);
  guint taken = 0;
  for (; taken < count && ticks[taken] < self->stretch.ticks; taken++)
    add_strike(self, strikes[taken], ticks[taken], end_seconds);
  return taken;
}

static void hold_over(RsRhythm *self, const RsRhythm *before) {
  if (before->onsets->len == 0 || (self->onsets->len > 0 && rs_rhythm_onset(self, 0)->tick == 0))
    return;
  RsStrike strike = rs_rhythm_onset(before, before->onsets->len - 1)->strike;
  RsOnset onset = {strike, 0, rs_stretch_ticks_at(&self->stretch, strike.offset_seconds), true};
  if (onset.offset_tick >= SHORTEST_HELD_TICKS)
    g_array_prepend_val(self->onsets, onset);
}

GArray *rs_rhythms_find(const GArray *stretches, const RsStrike *strikes, guint count,
                        double end_seconds, RsSwing *swing) {
  RsFeel feel = measure_feel(stretches, strikes, count);
  *swing = feel.swing;
  GArray *rhythms = g_array_sized_new(FALSE, FALSE, sizeof(RsRhythm), stretches->len);
  g_array_set_clear_func(rhythms, rhythm_clear);
  for (guint i = 0, next = 0; i < stretches->len; i++) {
    RsRhythm rhythm = {g_array_index(stretches, RsStretch, i),
                       g_array_new(FALSE, FALSE, sizeof(RsOnset)), feel.mechanical};
    guint end = end_of_stretch(&rhythm.stretch, strikes, next, count);
    if (end > next)
      next += add_strikes(&rhythm, feel, &strikes[next], end - next, end_seconds);
    if (i > 0)
      hold_over(&rhythm, &g_array_index(rhythms, RsRhythm, i - 1));
    g_array_append_val(rhythms, rhythm);
  }
  return rhythms;
}
