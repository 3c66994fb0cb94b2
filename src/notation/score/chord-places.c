/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/score/chord-places.h"

#include "music/backing.h"

#include <math.h>

/* A change of chord belongs to a note that starts this many ticks from it, or fewer. */
#define NEAR_TICKS RS_TICKS_PER_EIGHTH
/* The first chord of a pass starts within this of it, whatever the clocks' drift. */
#define PASS_START_SECONDS 0.05

static const RsChordSpan *span_at(const RsTake *take, guint index) {
  return &g_array_index(take->chords, RsChordSpan, index);
}

static guint first_starting_from(const RsTake *take, double seconds) {
  guint low = 0;
  for (guint high = take->chords->len; low < high;) {
    guint middle = (low + high) / 2;
    if (span_at(take, middle)->start_seconds < seconds)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

RsChordQueue rs_chord_queue_make(const RsTake *take, RsSpan span) {
  guint first = first_starting_from(take, span.start_seconds);
  if (first > 0 && span_at(take, first - 1)->end_seconds > span.start_seconds)
    first--;
  return (RsChordQueue){take, first, first_starting_from(take, span.end_seconds)};
}

/* The tick for a change. `onset` is where to start looking, and moves on. */
static int place_change(const RsRhythm *rhythm, const RsNoteValues *values, double tick,
                        guint *onset) {
  int beat = rs_ticks_per_beat(rhythm->stretch.first.meter);
  int on_beat = (int)lround(tick / beat) * beat;
  if (rhythm->onsets->len == 0)
    return on_beat;
  const RsOnset *onsets = rs_rhythm_onset(rhythm, 0);
  while (*onset + 1 < rhythm->onsets->len &&
         fabs(onsets[*onset + 1].tick - tick) <= fabs(onsets[*onset].tick - tick))
    ++*onset;
  double distance = fabs(onsets[*onset].tick - tick);
  if (rhythm->stretch.ticks - tick < distance && on_beat >= rhythm->stretch.ticks)
    return on_beat;
  bool on_note = distance <= NEAR_TICKS || rhythm->stretch.grid->freely ||
                 !rs_note_values_can_cut(values, on_beat);
  return on_note ? onsets[*onset].tick : on_beat;
}

/* A backing changes chord on its own beat, wherever the soloist's notes are. */
static int place_backing_change(const RsRhythm *rhythm, const RsNoteValues *values, double tick,
                                guint *onset) {
  int beat = rs_ticks_per_beat(rhythm->stretch.first.meter);
  int bar = rs_ticks_per_bar(rhythm->stretch.first.meter);
  int step = fabs(remainder(tick, bar)) <= RS_NEAR_BAR_LINE_BEATS * beat ? bar : beat;
  int on_beat = (int)lround(tick / step) * step;
  bool fits = on_beat >= rhythm->stretch.ticks ||
              (!rhythm->stretch.grid->freely && rs_note_values_can_cut(values, on_beat));
  return fits ? on_beat : place_change(rhythm, values, tick, onset);
}

static bool opens_pass(const RsTake *take, const RsChordSpan *span) {
  return take->backing && span->chord.quality != RS_CHORD_NONE &&
         rs_backing_pass_at(take->backing, span->start_seconds - PASS_START_SECONDS) <
             rs_backing_pass_at(take->backing, span->start_seconds + PASS_START_SECONDS);
}

/* Silence needs no "N.C.": only a bar or more of playing without chords does. */
static bool is_worth_no_chord(const RsTake *take, const RsStretch *stretch,
                              const RsChordSpan *span) {
  guint heard = rs_take_first_note_from(take, span->end_seconds) -
                rs_take_first_note_from(take, span->start_seconds);
  double ticks = rs_stretch_ticks_at(stretch, span->end_seconds) -
                 rs_stretch_ticks_at(stretch, span->start_seconds);
  return span->edited || (heard >= 2 && ticks >= rs_ticks_per_bar(stretch->first.meter));
}

/* The chord that is named before some of the places. */
static RsChord named_before(const RsChordQueue *self, const GArray *places, guint index) {
  return index == 0 ? self->named
                    : span_at(self->take, g_array_index(places, RsChordPlace, index - 1).span_index)
                          ->chord;
}

GArray *rs_chord_queue_place(RsChordQueue *self, const RsRhythm *rhythm, const RsNoteValues *values,
                             int first_tick) {
  GArray *places = g_array_new(FALSE, FALSE, sizeof(RsChordPlace));
  for (guint onset = 0; self->next < self->end; self->next++) {
    const RsChordSpan *span = span_at(self->take, self->next);
    double played = rs_stretch_ticks_at(&rhythm->stretch, span->start_seconds);
    RsChordPlace place = {rs_take_has_backing_chords(self->take)
                              ? place_backing_change(rhythm, values, played, &onset)
                              : place_change(rhythm, values, played, &onset),
                          self->next};
    place.tick = MAX(place.tick, first_tick);
    if (place.tick >= rhythm->stretch.ticks)
      break;
    if (span->chord.quality == RS_CHORD_NONE &&
        !is_worth_no_chord(self->take, &rhythm->stretch, span))
      continue;
    while (places->len > 0 &&
           g_array_index(places, RsChordPlace, places->len - 1).tick >= place.tick)
      g_array_set_size(places, places->len - 1);
    if (!rs_chord_equal(named_before(self, places, places->len), span->chord) ||
        opens_pass(self->take, span))
      g_array_append_val(places, place);
  }
  self->named = named_before(self, places, places->len);
  return places;
}
