/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where chord names stand in a score, and the shapes with which they were played. */
#include "notation/score/score-private.h"

#include <math.h>

/* A change of chord belongs to a note that starts this many ticks from it, or fewer. */
#define NEAR_TICKS RS_TICKS_PER_EIGHTH
#define WIDEST_STRETCH (RS_DIAGRAM_FRETS - 1)
#define EASY_STRETCH 3  /* a note further off than this was played after the hand had moved */
#define MAX_DIAGRAMS 64 /* more than a page of them helps nobody */

/* The tick for a change. `onset` is where to start looking, and moves on. */
static int place_change(const RsRhythm *rhythm, const RsNoteValues *values, int beat, double tick,
                        guint *onset) {
  const RsOnset *onsets = (const RsOnset *)(void *)rhythm->onsets->data;
  while (*onset + 1 < rhythm->onsets->len &&
         fabs(onsets[*onset + 1].tick - tick) <= fabs(onsets[*onset].tick - tick))
    ++*onset;
  if (rhythm->onsets->len > 0 && fabs(onsets[*onset].tick - tick) <= NEAR_TICKS)
    return onsets[*onset].tick;
  int on_beat = (int)lround(tick / beat) * beat;
  return rs_note_values_can_cut(values, on_beat) ? on_beat : onsets[*onset].tick;
}

static RsChord chord_of(const RsTake *take, const GArray *places, guint index) {
  return g_array_index(take->chords, RsChordSpan,
                       g_array_index(places, RsChordPlace, index).span_index)
      .chord;
}

GArray *rs_score_place_chords(const RsTake *take, const RsRhythm *rhythm,
                              const RsNoteValues *values) {
  GArray *places = g_array_new(FALSE, FALSE, sizeof(RsChordPlace));
  guint onset = 0;
  for (guint i = 0; i < take->chords->len; i++) {
    const RsChordSpan *span = &g_array_index(take->chords, RsChordSpan, i);
    double tick = rs_ticks_at(&take->grid, rhythm->first_position, span->start_seconds);
    RsChordPlace place = {
        place_change(rhythm, values, rs_ticks_per_beat(take->grid.meter), tick, &onset), i};
    if (span->chord.quality == RS_CHORD_NONE) {
      /* Silence needs no "N.C.": only a bar or more of playing without chords does. */
      double end = rs_ticks_at(&take->grid, rhythm->first_position, span->end_seconds);
      guint heard = rs_take_first_note_from(take, span->end_seconds) -
                    rs_take_first_note_from(take, span->start_seconds);
      if (places->len == 0 ||
          (!span->edited && (heard < 2 || end - tick < rs_ticks_per_bar(take->grid.meter))))
        continue;
    }
    while (places->len > 0 &&
           g_array_index(places, RsChordPlace, places->len - 1).tick >= place.tick)
      g_array_set_size(places, places->len - 1);
    if (places->len == 0 || !rs_chord_equal(chord_of(take, places, places->len - 1), span->chord))
      g_array_append_val(places, place);
  }
  return places;
}

typedef struct {
  RsScoreDiagram diagram;
  int lowest; /* of the stopped frets */
  int highest;
  int string_count;
  unsigned pitch_classes;
} Shape;

static Shape empty_shape(RsChord chord) {
  Shape shape = {{chord, .first_fret = 1}, RS_MAX_FRETS, 0};
  for (int i = 0; i < RS_MAX_STRINGS; i++)
    shape.diagram.frets[i] = RS_SCORE_NONE;
  return shape;
}

/* False when the fret is more than `stretch` from the others. */
static bool stop_string(Shape *shape, int index, int fret, int stretch) {
  if (fret > 0) {
    if (MAX(shape->highest, fret) - MIN(shape->lowest, fret) > stretch)
      return false;
    shape->lowest = MIN(shape->lowest, fret);
    shape->highest = MAX(shape->highest, fret);
    shape->diagram.first_fret = shape->highest <= RS_DIAGRAM_FRETS ? 1 : shape->lowest;
  }
  shape->diagram.frets[index] = fret;
  shape->string_count++;
  return true;
}

/* Adds a note if it is in the chord, its string is free and the hand can reach it. */
static void add_to_shape(Shape *shape, const RsScoreNote *note, int stretch) {
  unsigned pitch_class = 1U << rs_pitch_class(note->pitch);
  if (note->string > 0 && (rs_chord_pitch_classes(shape->diagram.chord) & pitch_class) &&
      shape->diagram.frets[note->string - 1] == RS_SCORE_NONE &&
      stop_string(shape, note->string - 1, note->fret, stretch))
    shape->pitch_classes |= pitch_class;
}

/* Starts from the fullest strum under the name, then fills the other strings in playing order. */
static bool find_shape(const RsScore *self, int index, RsScoreDiagram *diagram) {
  const RsScoreChord *name = &self->chords[index];
  const RsScoreEvent *first = &self->events[name->event];
  const RsScoreEvent *end =
      self->events + (index + 1 < self->chord_count ? name[1].event : self->event_count);
  const RsScoreEvent *fullest = first;
  for (const RsScoreEvent *event = first; event < end; event++)
    if (event->note_count > fullest->note_count && !self->notes[event->first_note].tied_from)
      fullest = event;

  Shape shape = empty_shape(name->chord);
  for (int i = 0; i < fullest->note_count; i++)
    add_to_shape(&shape, &self->notes[fullest->first_note + i], WIDEST_STRETCH);
  for (int i = first->first_note; i < end[-1].first_note + end[-1].note_count; i++)
    if (!self->notes[i].tied_from)
      add_to_shape(&shape, &self->notes[i], EASY_STRETCH);
  *diagram = shape.diagram;
  bool one_pitch_class = (shape.pitch_classes & (shape.pitch_classes - 1)) == 0;
  return !one_pitch_class && shape.string_count >= (name->chord.quality == RS_CHORD_POWER ? 2 : 3);
}

/* Adds a shape to a diagram if both are parts of one grip: a strum seldom catches every string. */
static bool merge(RsScoreDiagram *into, const RsScoreDiagram *shape) {
  if (!rs_chord_equal(into->chord, shape->chord))
    return false;
  Shape both = empty_shape(into->chord);
  int shared = 0;
  for (int i = 0; i < RS_MAX_STRINGS; i++) {
    int fret = MAX(into->frets[i], shape->frets[i]);
    bool in_both = MIN(into->frets[i], shape->frets[i]) != RS_SCORE_NONE;
    if ((in_both && into->frets[i] != shape->frets[i]) ||
        (fret != RS_SCORE_NONE && !stop_string(&both, i, fret, WIDEST_STRETCH)))
      return false;
    shared += in_both;
  }
  if (shared >= 2)
    *into = both.diagram;
  return shared >= 2;
}

void rs_score_find_diagrams(RsScore *self) {
  self->diagrams = g_new0(RsScoreDiagram, MAX_DIAGRAMS);
  for (int i = 0; i < self->chord_count; i++) {
    RsScoreDiagram shape;
    if (self->chords[i].chord.quality == RS_CHORD_NONE || !find_shape(self, i, &shape))
      continue;
    int known = 0;
    while (known < self->diagram_count && !merge(&self->diagrams[known], &shape))
      known++;
    if (known == MAX_DIAGRAMS)
      continue;
    if (known == self->diagram_count)
      self->diagrams[self->diagram_count++] = shape;
    self->chords[i].diagram = known;
  }
}
