/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering-repeats.h"

#include "music/pitch.h"
#include "transcribe/fingering/fingering.h"

#include <math.h>

/* A note's surroundings are its chord, with the notes on either side if the chord is small. */
#define FULL_CHORD 3
#define NEIGHBOURS 2
/* How many notes of its pitch each way a note is compared with, and how soon they stop mattering.
 */
#define KIN 12
#define KIN_SECONDS 20.0F
/* Surroundings that share less than this are unrelated. */
#define LEAST_LIKENESS 0.4F
/* What an exact repeat's evidence counts for beside a note's own. */
#define KIN_WEIGHT 0.5F
/* Repeats err alike, so their summed evidence is divided by this power of their number. */
#define POOL_POWER 0.75F

/* A riff is the same if this many notes agree, or the notes of one chord. */
#define RIFF_NOTES 4
#define LONGEST_RIFF_STEPS 32
/* The hand may go anywhere in a pause. */
#define RIFF_REST_SECONDS 1.5

static RsPitchSet surroundings(const RsStep *steps, guint count, guint index) {
  RsPitchSet set = rs_step_chord_pitches(&steps[index]);
  if (steps[index].chord_size >= FULL_CHORD)
    return set;
  for (guint i = index - MIN(index, NEIGHBOURS); i < MIN(index + NEIGHBOURS + 1, count); i++)
    set |= rs_step_chord_pitches(&steps[i]);
  return set;
}

typedef struct {
  RsPitchSet surroundings;
  guint before; /* 1 + the index of the last step of the same pitch, or 0 */
  float weight;
  float timbre_costs[RS_MAX_STRINGS + 1];
  float place_costs[RS_MAX_STRINGS + 1];
} Pool;

static void pour(Pool *pool, const RsStep *step, const RsFingeringReading *reading, float weight) {
  pool->weight += weight;
  for (int string = 1; string <= RS_MAX_STRINGS; string++) {
    pool->timbre_costs[string] += weight * step->timbre_costs[string];
    pool->place_costs[string] += weight * reading->place_costs[string];
  }
}

static float kinship(const Pool *a, const Pool *b, double seconds) {
  float likeness = (float)rs_pitch_set_count(a->surroundings & b->surroundings) /
                   (float)rs_pitch_set_count(a->surroundings | b->surroundings);
  return KIN_WEIGHT * MAX(likeness - LEAST_LIKENESS, 0) / (1 - LEAST_LIKENESS) /
         (1 + (float)fabs(seconds) / KIN_SECONDS);
}

void rs_repeats_pool(RsStep *steps, RsFingeringReading *readings, guint count) {
  g_autofree Pool *pools = g_new0(Pool, count);
  guint latest[RS_MAX_PITCH + 1] = {0};
  for (guint i = 0; i < count; i++) {
    pour(&pools[i], &steps[i], &readings[i], 1);
    if (steps[i].techniques & RS_TECHNIQUE_HARMONIC)
      continue;
    guint *last = &latest[CLAMP(steps[i].pitch, 0, RS_MAX_PITCH)];
    pools[i].surroundings = surroundings(steps, count, i);
    pools[i].before = *last;
    *last = i + 1;
    for (guint kin = 0, at = pools[i].before; at > 0 && kin < KIN;
         kin++, at = pools[at - 1].before) {
      guint j = at - 1;
      float weight = kinship(&pools[i], &pools[j], steps[i].onset_seconds - steps[j].onset_seconds);
      pour(&pools[i], &steps[j], &readings[j], weight);
      pour(&pools[j], &steps[i], &readings[i], weight);
    }
  }
  for (guint i = 0; i < count; i++) {
    float share = steps[i].timbre_weight / powf(pools[i].weight, POOL_POWER);
    for (int string = 1; string <= RS_MAX_STRINGS; string++) {
      steps[i].timbre_costs[string] = share * pools[i].timbre_costs[string];
      readings[i].place_costs[string] = pools[i].place_costs[string] / pools[i].weight;
    }
  }
}

/* Some consecutive steps: whole chords. */
typedef struct {
  guint first;
  guint end;
} Run;

typedef struct {
  const RsTake *take;
  const RsStep *steps;
  guint count;
} Search;

static Run chord_at(const Search *search, guint index) {
  guint first = index - search->steps[index].chord_index;
  return (Run){first, first + search->steps[index].chord_size};
}

/* A strum may miss a string or two. */
static bool are_alike(const RsStep *a, const RsStep *b) {
  RsPitchSet first = rs_step_chord_pitches(a);
  RsPitchSet second = rs_step_chord_pitches(b);
  return first == second || (rs_pitch_set_count(first & second) >= FULL_CHORD &&
                             (first & second) == (a->chord_size < b->chord_size ? first : second));
}

static bool rests_before(const Search *search, guint index) {
  return search->steps[index].onset_seconds - search->steps[index - 1].offset_seconds >
         RIFF_REST_SECONDS;
}

/* Grows two runs for as long as they agree and stay apart. */
static void grow(const Search *search, Run *model, Run *copy) {
  Run *early = model->first < copy->first ? model : copy;
  Run *late = early == model ? copy : model;
  for (bool grew = true; grew && model->end - model->first < LONGEST_RIFF_STEPS;) {
    grew = late->end < search->count && early->end < late->first &&
           !rests_before(search, early->end) && !rests_before(search, late->end) &&
           are_alike(&search->steps[early->end], &search->steps[late->end]);
    if (grew) {
      early->end = chord_at(search, early->end).end;
      late->end = chord_at(search, late->end).end;
    }
    if (early->first > 0 && early->end < late->first && !rests_before(search, early->first) &&
        !rests_before(search, late->first) &&
        are_alike(&search->steps[early->first - 1], &search->steps[late->first - 1])) {
      early->first = chord_at(search, early->first - 1).first;
      late->first = chord_at(search, late->first - 1).first;
      grew = true;
    }
  }
}

static const RsNote *note_at(const Search *search, guint index) {
  return rs_take_note(search->take, search->steps[index].note);
}

/* Copies the places of one chord to another like it. False when that cannot be done. */
static bool copy_chord(const Search *search, Run model, Run copy, GArray *changes) {
  unsigned strings = 0;
  for (guint i = copy.first; i < copy.end; i++) {
    const RsNote *note = note_at(search, i);
    const RsNote *like = note;
    for (guint j = model.first; j < model.end; j++)
      if (note_at(search, j)->pitch == note->pitch && note_at(search, j)->string > 0 &&
          !((note->techniques | note_at(search, j)->techniques) & RS_TECHNIQUE_HARMONIC))
        like = note_at(search, j);
    bool moves = like->string != note->string;
    if ((moves && note->edited & RS_EDITED_STRING) || (like->string && strings >> like->string & 1))
      return false;
    strings |= 1U << like->string;
    RsFingeringChange change = {note->id, like->string, like->fret};
    if (moves)
      g_array_append_val(changes, change);
  }
  return true;
}

/* Returns whether it added any changes. */
static bool copy_run(const Search *search, Run model, Run copy, GArray *changes) {
  guint before = changes->len;
  while (model.first < model.end) {
    Run from = chord_at(search, model.first);
    Run to = chord_at(search, copy.first);
    if (!copy_chord(search, from, to, changes)) {
      g_array_set_size(changes, before);
      break;
    }
    model.first = from.end;
    copy.first = to.end;
  }
  return changes->len > before;
}

GArray *rs_fingering_find_repeats(const RsTake *take, guint32 id, guint *occurrences) {
  GArray *changes = g_array_new(FALSE, FALSE, sizeof(RsFingeringChange));
  *occurrences = 0;
  const RsNote *note = rs_take_find_note(take, id);
  if (!note || note->techniques & RS_TECHNIQUE_DEAD)
    return changes;
  guint count = 0;
  g_autofree RsStep *steps =
      rs_steps_new(rs_take_note(take, 0), take->notes->len, &take->instrument, &count);
  Search search = {take, steps, count};
  guint index = 0;
  while (note_at(&search, index)->id != id)
    index++;
  const Run corrected = chord_at(&search, index);
  guint done = 0; /* no note is changed twice */
  for (guint at = 0; at < search.count; at = chord_at(&search, at).end) {
    if (at < done || at == corrected.first || !are_alike(&steps[at], &steps[index]))
      continue;
    Run model = corrected;
    Run copy = chord_at(&search, at);
    if (steps[index].chord_size < FULL_CHORD) {
      grow(&search, &model, &copy);
      if (copy.end - copy.first < RIFF_NOTES)
        continue;
    }
    for (; copy.first < done; copy.first = chord_at(&search, copy.first).end)
      model.first = chord_at(&search, model.first).end;
    *occurrences += copy_run(&search, model, copy, changes);
    done = copy.end;
  }
  return changes;
}
