/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/score/note-values.h"

#include <math.h>

/* What one more sign on the page costs, against a written length that is wrong by a quarter note.
 * A player's staccato quarters stay quarters; a machine's rests are meant. */
#define SIGN_COST 0.65
#define MECHANICAL_SIGN_COST 0.3
#define SHORT_REST_COST 0.5  /* more for a rest under an eighth */
#define CUT_SHORT_WEIGHT 1.5 /* players let go early, so a written note is seldom the shorter */

struct RsNoteValues {
  const RsRhythm *rhythm;
  RsMeter meter;
  int bar;
  int beat; /* what notes must not hide: a quarter, or the dotted one of a compound metre */
  guint16 *triplets; /* for each eighth, the ticks of the triplet that it is in, or 0 */
  int eighth_count;
};

static const RsNoteValue plain_values[] = {{2880, 1, 1}, {1920, 1, 0}, {1440, 2, 1}, {960, 2, 0},
                                           {720, 4, 1},  {480, 4, 0},  {360, 8, 1},  {240, 8, 0},
                                           {180, 16, 1}, {120, 16, 0}, {60, 32, 0},  {30, 64, 0}};

static int tick_of(const RsNoteValues *self, guint onset) {
  return rs_rhythm_onset(self->rhythm, onset)->tick;
}

/* Whether the span round an onset holds only notes on its thirds. */
static bool is_triplet_of(const RsNoteValues *self, guint onset, int span) {
  int in_bar = tick_of(self, onset) % self->bar;
  if (in_bar / span * span + span > self->bar)
    return false;
  int start = tick_of(self, onset) - in_bar % span;
  while (onset > 0 && tick_of(self, onset - 1) > start)
    onset--;
  int inside = 0;
  for (; onset < self->rhythm->onsets->len && tick_of(self, onset) < start + span;
       onset++, inside++)
    if ((tick_of(self, onset) - start) % (span / 3) != 0)
      return false;
  return span < RS_TICKS_PER_HALF || inside == 2;
}

RsNoteValues *rs_note_values_new(const RsRhythm *rhythm) {
  RsMeter meter = rhythm->stretch.first.meter;
  RsNoteValues *self = g_new0(RsNoteValues, 1);
  *self =
      (RsNoteValues){rhythm, meter, rs_ticks_per_bar(meter),
                     rs_meter_is_compound(meter) ? rs_ticks_per_beat(meter) : RS_TICKS_PER_QUARTER};
  guint count = rhythm->onsets->len;
  self->eighth_count =
      (count ? tick_of(self, count - 1) + RS_TICKS_PER_WHOLE : 0) / RS_TICKS_PER_EIGHTH;
  self->triplets = g_new0(guint16, self->eighth_count + 1);
  for (guint i = 0; i < count; i++) {
    int tick = tick_of(self, i);
    if (tick % RS_TICKS_PER_SIXTY_FOURTH == 0)
      continue;
    int span = meter.denominator == 8 ? RS_TICKS_PER_EIGHTH : RS_TICKS_PER_HALF;
    while (span > RS_TICKS_PER_EIGHTH && !is_triplet_of(self, i, span))
      span /= 2;
    int start = tick - tick % self->bar % span;
    for (int at = start; at < start + span; at += RS_TICKS_PER_EIGHTH)
      self->triplets[at / RS_TICKS_PER_EIGHTH] = span;
  }
  return self;
}

void rs_note_values_free(RsNoteValues *self) {
  if (!self)
    return;
  g_free(self->triplets);
  g_free(self);
}

static int triplet_at(const RsNoteValues *self, int tick) {
  return self->triplets[MIN(tick / RS_TICKS_PER_EIGHTH, self->eighth_count)];
}

/* How far a tick is into its triplet, or 0. */
static int into_triplet(const RsNoteValues *self, int tick) {
  int span = triplet_at(self, tick);
  return span ? tick % self->bar % span : 0;
}

bool rs_note_values_can_cut(const RsNoteValues *self, int tick) {
  return into_triplet(self, tick) == 0;
}

static bool reads_within_beat(const RsNoteValues *self, int in_beat, RsNoteValue value, bool rest) {
  int undotted = RS_TICKS_PER_WHOLE / value.value;
  if (value.ticks == self->beat)
    return true;
  if (rest)
    return value.dots ? in_beat == 0 && value.value == 8 : in_beat % undotted == 0;
  if (value.ticks < RS_TICKS_PER_EIGHTH)
    return in_beat % RS_TICKS_PER_EIGHTH + value.ticks <= RS_TICKS_PER_EIGHTH &&
           in_beat % MIN(undotted, RS_TICKS_PER_THIRTY_SECOND) == 0;
  return in_beat % (undotted / 2) == 0;
}

static bool reads_well(const RsNoteValues *self, int start, RsNoteValue value, bool rest) {
  int in_beat = start % self->beat;
  if (in_beat + value.ticks <= self->beat)
    return reads_within_beat(self, in_beat, value, rest);
  if (rs_meter_is_compound(self->meter))
    return in_beat == 0 && value.ticks % self->beat == 0 && (!rest || start % value.ticks == 0);
  if (rest)
    return !value.dots && start % value.ticks == 0 && self->bar % value.ticks == 0 && in_beat == 0;
  if (value.ticks < RS_TICKS_PER_QUARTER || start % RS_TICKS_PER_EIGHTH != 0)
    return false;
  if (in_beat == 0 && value.ticks % self->beat == 0)
    return true;
  /* A syncopated or dotted quarter must leave the middle of a long bar in sight. */
  bool halved = self->bar % RS_TICKS_PER_HALF == 0;
  return value.value == 4 &&
         (!halved || start % RS_TICKS_PER_HALF + value.ticks <= RS_TICKS_PER_HALF);
}

RsNoteValue rs_note_values_first(const RsNoteValues *self, int start, int end, bool rest) {
  int in_bar = start % self->bar;
  end = MIN(end, start - in_bar + self->bar);
  int span = triplet_at(self, start);
  if (span) {
    int ticks = MIN(end - start, span - in_bar % span);
    return (RsNoteValue){ticks, RS_TICKS_PER_WHOLE * 2 / (3 * ticks), 0, span};
  }
  end -= into_triplet(self, end);
  const RsNoteValue *value = plain_values;
  const RsNoteValue *shortest = &plain_values[G_N_ELEMENTS(plain_values) - 1];
  while (value < shortest &&
         (value->ticks > end - start || !reads_well(self, in_bar, *value, rest)))
    value++;
  return *value;
}

/* The signs that a length takes up to a limit, with short rests counting for more. */
static double count_signs(const RsNoteValues *self, int start, int end, bool rest) {
  double signs = 0;
  while (start < end) {
    int ticks = rs_note_values_first(self, start, end, rest).ticks;
    signs += 1 + (rest && ticks < RS_TICKS_PER_EIGHTH ? SHORT_REST_COST : 0);
    start += ticks;
  }
  return signs;
}

int rs_note_values_written_end(const RsNoteValues *self, guint onset) {
  const RsOnset *at = rs_rhythm_onset(self->rhythm, onset);
  int heard = (int)at->offset_tick;
  /* What lies beyond the bar after the sound's end is rest whichever end is chosen. */
  int horizon = MIN((heard / self->bar + 2) * self->bar, self->rhythm->stretch.ticks);
  int next = onset + 1 < self->rhythm->onsets->len ? MIN(at[1].tick, horizon) : horizon;
  if (heard > next - RS_TICKS_PER_SIXTEENTH * 3 / 2)
    return next;

  double sign_cost = self->rhythm->mechanical ? MECHANICAL_SIGN_COST : SIGN_COST;
  int from = MAX(at->tick, (heard / self->bar - 1) * self->bar); /* likewise all ties before */
  int best = next;
  double best_cost = INFINITY;
  int first = MAX(heard - RS_TICKS_PER_QUARTER, at->tick) / RS_TICKS_PER_EIGHTH + 1;
  for (int end = first * RS_TICKS_PER_EIGHTH; end < heard + RS_TICKS_PER_HALF;
       end += RS_TICKS_PER_EIGHTH) {
    end = next - end < RS_TICKS_PER_EIGHTH ? next : end;
    if (end == next || rs_note_values_can_cut(self, end)) {
      double wrong = end < heard ? CUT_SHORT_WEIGHT * (heard - end) : end - heard;
      double cost =
          wrong / RS_TICKS_PER_QUARTER +
          sign_cost * (count_signs(self, from, end, false) + count_signs(self, end, next, true));
      if (cost < best_cost) {
        best = end;
        best_cost = cost;
      }
    }
    if (end == next)
      break;
  }
  return best;
}
