/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering.h"

#include "transcribe/fingering/fingering-dead.h"
#include "transcribe/fingering/fingering-doubts.h"
#include "transcribe/fingering/fingering-search.h"
#include "transcribe/timbre/timbre.h"

#include <math.h>

/* A correction reaches this many notes each way, or to a rest that is long enough for the hand to
 * go anywhere. People correct from the start onwards, so what lies behind moves less readily. */
#define FOLLOW_STEPS_BEFORE 16
#define FOLLOW_STEPS_AFTER 96
#define PHRASE_REST_SECONDS 3.0
#define MOVE_EARLIER_COST 2.0F

/* The notes next to a correction are drawn to within a hand's reach of it, whatever they sounded
 * like: nats for each fret out, fading over this many notes. */
#define PULL_FRETS 3
#define PULL_COST 1.5F
#define PULL_STEPS 5.0F

/* "Near fret N" means a hand whose first finger is at most one below N: nats for each fret out. */
#define NEAR_FRETS_BELOW 1
#define NEAR_FRETS_ABOVE 3
#define NEAR_COST 6.0F
#define NEAR_OPEN_COST 2.0F

/* Some of a take's notes, with enough of their neighbours to know where the hand is. */
typedef struct {
  RsTake *take;
  guint first;              /* the note that the steps count from */
  guint own_first, own_end; /* the notes that may move */
  guint count;              /* of steps */
  RsStep *steps;
  bool keep_dead; /* dead notes stay on their strings */
} Passage;

static RsNote *note_of(const Passage *passage, const RsStep *step) {
  return rs_take_note(passage->take, passage->first + step->note);
}

static void keep_string(RsStep *step, const RsNote *note) {
  if (note->string >= 1 && note->string <= RS_MAX_STRINGS && step->frets[note->string] >= 0)
    step->hint = step->fixed = (gint16)note->string;
}

/* Of the notes from `first` to before `end`, only those that the user placed keep their strings. */
static Passage passage_open(RsTake *take, guint first, guint end) {
  Passage passage = {take, first - MIN(first, RS_HAND_MEMORY), first, end};
  guint notes = MIN(end + RS_HAND_MEMORY, take->notes->len) - passage.first;
  if (notes)
    passage.steps =
        rs_steps_new(rs_take_note(take, passage.first), notes, &take->instrument, &passage.count);
  for (guint i = 0; i < passage.count; i++) {
    RsStep *step = &passage.steps[i];
    const RsNote *note = note_of(&passage, step);
    guint index = passage.first + step->note;
    if (index < first || index >= end)
      step->fixed = 0;
    if (index < first || index >= end || note->edited & RS_EDITED_STRING)
      keep_string(step, note);
    rs_dead_notes_reserve(take, index, step);
  }
  return passage;
}

static void passage_search(const Passage *passage, const RsStringSet *known) {
  g_autofree guint8 *strings =
      rs_fingering_search(passage->steps, passage->count, &passage->take->instrument, known);
  for (guint i = 0; i < passage->count; i++)
    rs_step_place(&passage->steps[i], strings[i], note_of(passage, &passage->steps[i]));
  rs_dead_notes_place(passage->take, passage->own_first, passage->own_end, passage->keep_dead);
}

static void passage_finish(Passage *passage) {
  passage_search(passage, NULL);
  g_clear_pointer(&passage->steps, g_free);
}

void rs_fingering_assign(RsTake *take) {
  Passage passage = passage_open(take, 0, take->notes->len);
  passage_finish(&passage);
}

bool rs_fingering_hear(RsTake *take, const RsSignal *signal, const RsStringSet *known,
                       const RsJob *job, GError **error) {
  if (take->notes->len == 0)
    return true;
  rs_doubts_settle_harmonics(take);
  g_autoptr(GArray) measured = rs_timbre_measure(take, signal, job, error);
  if (!measured)
    return false;
  Passage passage = passage_open(take, 0, take->notes->len);
  g_autofree RsStep *steps = passage.steps;
  for (guint i = 0; i < passage.count; i++)
    steps[i].stiffness = g_array_index(measured, RsStiffness, steps[i].note);
  g_clear_pointer(&measured, g_array_unref); /* the search needs the memory */
  rs_doubts_raise(steps, passage.count, take);
  passage_search(&passage, known);
  rs_doubts_settle(steps, passage.count, take);
  return true;
}

void rs_fingering_complete(RsTake *take) {
  Passage passage = passage_open(take, 0, take->notes->len);
  for (guint i = 0; i < passage.count; i++)
    keep_string(&passage.steps[i], note_of(&passage, &passage.steps[i]));
  passage.keep_dead = true;
  passage_finish(&passage);
}

static bool rests_before(const RsTake *take, guint index) {
  return rs_take_note(take, index)->onset_seconds - rs_take_note(take, index - 1)->offset_seconds >
         PHRASE_REST_SECONDS;
}

/* Charges each place for the frets by which it lies outside a range. */
static void draw_between(RsStep *step, int low, int high, float cost, float open_cost) {
  for (int string = 1; string <= RS_MAX_STRINGS; string++) {
    int fret = step->frets[string];
    step->costs[string] += (fret == 0 ? open_cost : cost) * abs(fret - CLAMP(fret, low, high));
  }
}

void rs_fingering_follow(RsTake *take, guint index) {
  g_return_if_fail(index < take->notes->len);
  guint first = index;
  guint end = index + 1;
  while (first > 0 && (int)(index - first) < FOLLOW_STEPS_BEFORE && !rests_before(take, first))
    first--;
  while (end < take->notes->len && (int)(end - index) < FOLLOW_STEPS_AFTER &&
         !rests_before(take, end))
    end++;

  Passage passage = passage_open(take, first, end);
  const RsNote *corrected = rs_take_note(take, index);
  bool stopped = !(corrected->techniques & (RS_TECHNIQUE_DEAD | RS_TECHNIQUE_HARMONIC));
  int fret =
      stopped ? rs_instrument_fret_for(&take->instrument, corrected->string, corrected->pitch) : 0;
  for (RsStep *step = passage.steps; step < passage.steps + passage.count; step++) {
    int string = note_of(&passage, step)->string;
    int after = (int)(passage.first + step->note) - (int)index;
    float nearness = expf(-abs(after) / PULL_STEPS);
    step->hint = step->frets[CLAMP(string, 0, RS_MAX_STRINGS)] >= 0 ? string : 0;
    step->timbre_weight = 1 - nearness;
    if (fret > 0)
      draw_between(step, fret - PULL_FRETS, fret + PULL_FRETS, PULL_COST * nearness, 0);
    if (after < 0)
      step->costs[step->hint] -= MOVE_EARLIER_COST * (1 - nearness);
  }
  passage_finish(&passage);
}

void rs_fingering_near_fret(RsTake *take, const guint32 *ids, size_t count, int fret) {
  g_autoptr(GHashTable) chosen = g_hash_table_new(g_int_hash, g_int_equal);
  for (size_t i = 0; i < count; i++)
    g_hash_table_add(chosen, (gpointer)&ids[i]);
  guint first = take->notes->len;
  guint end = 0;
  for (guint i = 0; i < take->notes->len; i++) {
    if (g_hash_table_contains(chosen, &rs_take_note(take, i)->id)) {
      first = MIN(first, i);
      end = i + 1;
    }
  }
  if (end == 0)
    return;
  fret = CLAMP(fret, 0, rs_instrument_last_fret(&take->instrument));

  Passage passage = passage_open(take, first, end);
  for (guint i = 0; i < passage.count; i++) {
    RsStep *step = &passage.steps[i];
    RsNote *note = note_of(&passage, step);
    if (g_hash_table_contains(chosen, &note->id)) {
      step->fixed = RS_STEP_FREE;
      step->timbre_weight = 0;
      draw_between(step, fret - NEAR_FRETS_BELOW, fret + NEAR_FRETS_ABOVE, NEAR_COST,
                   NEAR_OPEN_COST);
      note->edited |= RS_EDITED_STRING;
    } else {
      keep_string(step, note);
    }
  }
  passage_finish(&passage);
}
