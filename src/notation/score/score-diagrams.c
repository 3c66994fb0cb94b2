/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the shapes with which chords were played.
 *
 * Whatever sounds together under a name is one grip. A strum seldom catches every string and is
 * sometimes misheard, so each name gets the played shape that accounts for most of its grips. It
 * gets another only for a shape that is often played and really is another. */
#include "notation/score/score-private.h"

#define WIDEST_STRETCH (RS_DIAGRAM_FRETS - 1)
#define MAX_DIAGRAMS 64 /* more than a page of them helps nobody */
#define MOST_PER_NAME 3
#define MOST_CANDIDATES 32   /* of a name's commonest grips, which bounds the work */
#define RINGING_SECONDS 0.05 /* a note that sounds on for less under the next is not held */

/* A shape is played in at least one of this many of the grips that it accounts for; else it is
 * taken for a smaller shape and a stray note. */
#define RAREST_SHAPE 8

/* A name's further shape is played this many times, and in one of this many of its grips. */
#define FEWEST_OTHER_GRIPS 3
#define RAREST_OTHER_SHAPE 5

/* Shapes really differ by frets on this many strings, or by this many frets along the neck. */
#define OTHER_STRINGS 2
#define OTHER_POSITION 3

typedef struct {
  int name; /* the chord, as a number */
  gint8 frets[RS_MAX_STRINGS];
  int count; /* of times that it was played */
} Grip;

static int name_of(RsChord chord) {
  return ((int)chord.quality * 12 + chord.root) * 12 + chord.bass;
}

static int lowest_stopped(const Grip *grip) {
  int lowest = 0;
  for (int i = 0; i < RS_MAX_STRINGS; i++)
    if (grip->frets[i] > 0 && (lowest == 0 || grip->frets[i] < lowest))
      lowest = (int)grip->frets[i];
  return lowest;
}

static int highest_stopped(const Grip *grip) {
  int highest = 0;
  for (int i = 0; i < RS_MAX_STRINGS; i++)
    highest = MAX(highest, grip->frets[i]);
  return highest;
}

/* Strings that are left out between two that are played. */
static int count_holes(const Grip *grip) {
  int holes = 0;
  for (int i = 0, before = -1; i < RS_MAX_STRINGS; i++) {
    if (grip->frets[i] == RS_SCORE_NONE)
      continue;
    holes += before < 0 ? 0 : i - before - 1;
    before = i;
  }
  return holes;
}

/* The chord's notes that sound at a time, if they are enough of it and a hand can hold them. An
 * inversion must have its bass. */
static bool make_grip(RsChord chord, const RsNote *const *on_string, double seconds, Grip *grip) {
  *grip = (Grip){name_of(chord), .count = 1};
  unsigned wanted = rs_chord_pitch_classes(chord) | 1U << chord.bass;
  unsigned heard = 0;
  int tones = 0;
  int lowest = G_MAXINT;
  for (int i = 0; i < RS_MAX_STRINGS; i++) {
    const RsNote *note = on_string[i];
    unsigned tone = note ? 1U << rs_pitch_class(note->pitch) : 0;
    grip->frets[i] = RS_SCORE_NONE;
    if (!note || !(wanted & tone) ||
        (note->techniques & (RS_TECHNIQUE_DEAD | RS_TECHNIQUE_HARMONIC)) ||
        (note->onset_seconds < seconds && note->offset_seconds < seconds + RINGING_SECONDS))
      continue;
    grip->frets[i] = (gint8)note->fret;
    tones += !(heard & tone);
    heard |= tone;
    lowest = MIN(lowest, note->pitch);
  }
  return tones >= (chord.quality == RS_CHORD_POWER ? 2 : 3) &&
         (chord.bass == chord.root || rs_pitch_class(lowest) == chord.bass) &&
         count_holes(grip) <= 1 && highest_stopped(grip) - lowest_stopped(grip) <= WIDEST_STRETCH;
}

/* Appends a grip for each strike under a name that completes one. */
static void collect_grips(const RsScore *self, const RsTake *take, int index, GArray *grips) {
  const RsScoreChord *name = &self->chords[index];
  const RsScoreEvent *first = &self->events[name->event];
  const RsNote *on_string[RS_MAX_STRINGS] = {NULL};
  for (const RsScoreEvent *event = first; event == first || event->chord == RS_SCORE_NONE;
       event++) {
    for (int i = 0; i < event->note_count; i++) {
      const RsScoreNote *note = &self->notes[event->first_note + i];
      if (note->string > 0)
        on_string[note->string - 1] = rs_take_note(take, note->take_index);
    }
    Grip grip;
    if (event->note_count > 0 && (event == first || !rs_event_is_held(self, event)) &&
        make_grip(name->chord, on_string, event->seconds, &grip))
      g_array_append_val(grips, grip);
    if (rs_event_closes_section(self, event))
      break;
  }
}

static int compare_shapes(const void *a, const void *b) {
  const Grip *x = a;
  const Grip *y = b;
  return x->name != y->name ? x->name - y->name : memcmp(x->frets, y->frets, sizeof x->frets);
}

static int compare_counts(const void *a, const void *b) {
  const Grip *x = a;
  const Grip *y = b;
  return x->name != y->name ? x->name - y->name : y->count - x->count;
}

/* Each shape once: by name, and then the commonest first. (transfer full) */
static GArray *tally(GArray *grips) {
  GArray *shapes = g_array_copy(grips);
  g_array_sort(shapes, compare_shapes);
  guint count = 0;
  for (guint i = 0; i < shapes->len; i++) {
    const Grip *grip = &g_array_index(shapes, Grip, i);
    if (count > 0 && compare_shapes(grip, &g_array_index(shapes, Grip, count - 1)) == 0)
      g_array_index(shapes, Grip, count - 1).count++;
    else
      g_array_index(shapes, Grip, count++) = *grip;
  }
  g_array_sort(g_array_set_size(shapes, count), compare_counts);
  return shapes;
}

static bool contains(const Grip *whole, const Grip *part) {
  for (int i = 0; i < RS_MAX_STRINGS; i++)
    if (part->frets[i] != RS_SCORE_NONE && part->frets[i] != whole->frets[i])
      return false;
  return true;
}

static bool really_differ(const Grip *a, const Grip *b) {
  int strings = 0;
  for (int i = 0; i < RS_MAX_STRINGS; i++)
    strings += MIN(a->frets[i], b->frets[i]) != RS_SCORE_NONE && a->frets[i] != b->frets[i];
  return strings >= OTHER_STRINGS || ABS(lowest_stopped(a) - lowest_stopped(b)) >= OTHER_POSITION;
}

/* The shape that accounts for most grips, with their number as its count. */
static Grip best_shape(const Grip *shapes, int count) {
  Grip best = {0};
  for (const Grip *shape = shapes; shape < shapes + count; shape++) {
    int support = 0;
    for (const Grip *part = shapes; part < shapes + count; part++)
      support += contains(shape, part) ? part->count : 0;
    if (shape->count > 0 && RAREST_SHAPE * shape->count >= support && support > best.count) {
      best = *shape;
      best.count = support;
    }
  }
  return best;
}

/* Appends the diagrams of one name, and uses up the counts of its shapes. */
static void choose_shapes(Grip *shapes, int count, GArray *chosen) {
  int total = 0;
  for (int i = 0; i < count; i++)
    total += shapes[i].count;
  count = MIN(count, MOST_CANDIDATES);
  for (int round = 0; round < MOST_PER_NAME; round++) {
    Grip best = best_shape(shapes, count);
    if (best.count == 0 ||
        (round > 0 && (best.count < FEWEST_OTHER_GRIPS || RAREST_OTHER_SHAPE * best.count < total)))
      return;
    g_array_append_val(chosen, best);
    for (int i = 0; i < count; i++)
      if (!really_differ(&best, &shapes[i]))
        shapes[i].count = 0;
  }
}

/* (transfer full) */
static GArray *choose_all_shapes(GArray *grips) {
  g_autoptr(GArray) tallied = tally(grips);
  GArray *chosen = g_array_new(FALSE, FALSE, sizeof(Grip));
  for (guint first = 0, end = 1; first < tallied->len; first = end++) {
    Grip *shapes = &g_array_index(tallied, Grip, first);
    while (end < tallied->len && g_array_index(tallied, Grip, end).name == shapes->name)
      end++;
    choose_shapes(shapes, (int)(end - first), chosen);
  }
  return chosen;
}

/* How many of the grips from `first` to `end` are like a shape. */
static int count_alike(const Grip *shape, const GArray *grips, guint first, guint end) {
  int alike = 0;
  for (guint i = first; i < end; i++)
    alike += !really_differ(shape, &g_array_index(grips, Grip, i));
  return alike;
}

/* Which of a name's shapes is most like the grips from `first` to `end`, or RS_SCORE_NONE. */
static int likeliest(const GArray *chosen, int name, const GArray *grips, guint first, guint end) {
  int best = RS_SCORE_NONE;
  int most = -1;
  for (guint i = 0; i < chosen->len; i++) {
    const Grip *shape = &g_array_index(chosen, Grip, i);
    int alike = shape->name == name ? count_alike(shape, grips, first, end) : -1;
    if (alike > most) {
      most = alike;
      best = (int)i;
    }
  }
  return best;
}

static int add_diagram(RsScore *self, const RsScoreChord *name, const Grip *shape) {
  if (self->diagram_count == MAX_DIAGRAMS)
    return RS_SCORE_NONE;
  RsScoreDiagram *diagram = &self->diagrams[self->diagram_count];
  diagram->chord = name->chord;
  diagram->key = rs_event_section(self, &self->events[name->event])->key;
  diagram->first_fret = highest_stopped(shape) <= RS_DIAGRAM_FRETS ? 1 : lowest_stopped(shape);
  for (int i = 0; i < RS_MAX_STRINGS; i++)
    diagram->frets[i] = (int)shape->frets[i];
  return self->diagram_count++;
}

void rs_score_find_diagrams(RsScore *self, const RsTake *take) {
  g_autoptr(GArray) grips = g_array_new(FALSE, FALSE, sizeof(Grip));
  g_autofree guint *starts = g_new0(guint, self->chord_count + 1); /* of each name's grips */
  for (int i = 0; i < self->chord_count; i++) {
    if (self->chords[i].chord.quality != RS_CHORD_NONE)
      collect_grips(self, take, i, grips);
    starts[i + 1] = grips->len;
  }
  g_autoptr(GArray) chosen = choose_all_shapes(grips);
  g_autofree int *listed = g_new0(int, chosen->len + 1); /* each shape's diagram, from 1 */
  self->diagrams = g_new0(RsScoreDiagram, MAX_DIAGRAMS);
  for (int i = 0; i < self->chord_count; i++) {
    RsScoreChord *name = &self->chords[i];
    int shape = likeliest(chosen, name_of(name->chord), grips, starts[i], starts[i + 1]);
    if (shape == RS_SCORE_NONE)
      continue;
    if (listed[shape] == 0)
      listed[shape] = add_diagram(self, name, &g_array_index(chosen, Grip, shape)) + 1;
    name->diagram = listed[shape] - 1;
  }
  /* A shape may be played often without ever being the main one under a name. */
  for (guint shape = 0; shape < chosen->len; shape++) {
    const Grip *grip = &g_array_index(chosen, Grip, shape);
    for (int i = 0; i < self->chord_count && listed[shape] == 0; i++)
      if (name_of(self->chords[i].chord) == grip->name)
        listed[shape] = add_diagram(self, &self->chords[i], grip) + 1;
  }
}
