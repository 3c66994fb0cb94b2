/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering-features.h"

#include <math.h>

/* The performances were played on six strings, and hardly above this fret. */
#define LEARNED_STRINGS 6
#define LEARNED_FRETS 19

#define PACES 5
#define RECENT_STEPS 6
#define RECENT_SECONDS 1.5
/* A note that overlaps the next by more than this is taken to be held. */
#define HELD_SECONDS 0.06

/* Hands out consecutive blocks of a table, and notes one row of each. */
typedef struct {
  guint16 *rows;
  int base;
} Table;

static inline void choose(Table *table, int value, int choices) {
  *table->rows++ = table->base + value;
  table->base += choices;
}

/* From 0 to 2 * limit. */
static inline int around(int value, int limit) {
  return CLAMP(value, -limit, limit) + limit;
}

/* 0 to 7, in steps of about a half again. */
static int length_class(double seconds) {
  static const double edges[] = {0.09, 0.14, 0.2, 0.3, 0.45, 0.8, 1.6};
  int class = 0;
  for (size_t i = 0; i < G_N_ELEMENTS(edges); i++)
    class += seconds > edges[i];
  return class;
}

static double gap_before(const RsStep *step) {
  return step->number ? step->onset_seconds - step[-1].onset_seconds : INFINITY;
}

/* 0 to 3. Live, a note has either ended or not. */
static int overlap_class(RsFingeringView view, const RsStep *earlier, const RsStep *step) {
  double overlap = earlier->offset_seconds - step->onset_seconds;
  if (view.live)
    return overlap > HELD_SECONDS ? 3 : overlap > -0.15;
  return (overlap > -0.15) + (overlap > HELD_SECONDS) + (overlap > 0.15);
}

static int learned_string(RsFingeringView view, int string) {
  return MIN(string + view.string_shift, LEARNED_STRINGS) - 1;
}

RsFingeringView rs_fingering_view(const RsInstrument *instrument, bool live) {
  int missing = MAX(LEARNED_STRINGS - instrument->string_count, 0);
  return (RsFingeringView){live, rs_instrument_is_bass(instrument) ? missing : 0};
}

void rs_place_features(RsFingeringView view, const RsStep *step, int string,
                       guint16 rows[RS_PLACE_FEATURES]) {
  Table table = {rows, 1};
  choose(&table, MIN(step->frets[string], LEARNED_FRETS), LEARNED_FRETS + 1);
  choose(&table, learned_string(view, string), LEARNED_STRINGS);
}

void rs_note_features(RsFingeringView view, const RsStep *step, guint16 rows[RS_NOTE_FEATURES]) {
  memset(rows, 0, RS_NOTE_FEATURES * sizeof *rows);
  for (int string = 1; string <= RS_MAX_STRINGS; string++) {
    /* The extra low strings and top frets would only blur what the others say. */
    int fret = step->frets[string];
    if (fret >= 0 && fret <= LEARNED_FRETS && string + view.string_shift <= LEARNED_STRINGS)
      rs_place_features(view, step, string, rows + RS_PLACE_FEATURES * (string - 1));
  }
  Table table = {rows + RS_PLACE_FEATURES * RS_MAX_STRINGS, RS_PLACE_ROWS};
  bool in_chord = step->chord_index > 0;
  int above = step->chord_size - 1 - step->chord_index;
  choose(&table, step->number ? 1 + in_chord * 29 + around(step->pitch - step[-1].pitch, 14) : 0,
         59);
  choose(&table, in_chord ? 8 : length_class(gap_before(step)), 9);
  choose(&table, MIN(step->chord_index, 5) * 6 + MIN(above, 5), 36);
  choose(&table, above ? 1 + MIN(step[1].pitch - step->pitch, 13) : 0, 15);
  choose(&table, step->number ? overlap_class(view, step - 1, step) : 0, 4);
  if (view.live)
    choose(&table, above > 1 ? 1 + MIN(step[2].pitch - step->pitch, 20) : 0, 22);
  else
    choose(&table, length_class(step->offset_seconds - step->onset_seconds), 8);
  g_assert(table.base <= RS_NOTE_ROWS);
}

RsGrip rs_grip_find(const RsStep *step, const RsHand *hand) {
  double gap = gap_before(step);
  RsGrip grip = {step->chord_index ? 0 : 1 + (gap > 0.17) + (gap > 0.35) + (gap > 0.9),
                 RS_MAX_FRETS, 0, RS_MAX_FRETS, 0};
  for (guint32 back = 1; back <= MIN(step->number, RECENT_STEPS); back++) {
    const RsStep *earlier = step - back;
    int fret = rs_hand_fret(hand, earlier);
    if (fret <= 0)
      continue;
    if (back <= step->chord_index || earlier->offset_seconds > step->onset_seconds + HELD_SECONDS) {
      grip.held_low = MIN(grip.held_low, fret);
      grip.held_high = MAX(grip.held_high, fret);
    }
    if (step->onset_seconds - earlier->onset_seconds < RECENT_SECONDS) {
      grip.used_low = MIN(grip.used_low, fret);
      grip.used_high = MAX(grip.used_high, fret);
    }
  }
  return grip;
}

#define SHIFTS 17

static int shift_class(int fret, int earlier_fret) {
  if (fret == 0 || earlier_fret <= 0)
    return 13 + 2 * (fret == 0) + (earlier_fret <= 0);
  return around(fret - earlier_fret, 6);
}

#define REACHES 47

/* How far outside a span of frets a fret lies, and how wide that span was. */
static int reach_class(int fret, int low, int high) {
  if (fret == 0 || high == 0)
    return fret == 0;
  return 2 + 9 * MIN(high - low, 4) + around(fret - CLAMP(fret, low, high), 4);
}

#define DISTANCES 34

/* From the hand's place, in half frets. For an open string it is that place itself that tells. */
static int distance_class(int fret, float place) {
  if (place == 0)
    return 0;
  return fret ? 1 + around((int)(2 * (fret - place) + 100.5F) - 100, 12) : 26 + MIN((int)place, 7);
}

/* The note that last took the string: 0 to 49. */
static int string_class(RsFingeringView view, const RsStep *step, const RsHand *hand, int string) {
  const RsStep *last = rs_hand_last_on(hand, step, string);
  if (!last)
    return 0;
  if (step - last <= step->chord_index)
    return 1;
  double age = step->onset_seconds - last->onset_seconds;
  int change = abs(step->pitch - last->pitch);
  return 2 + (overlap_class(view, last, step) * 3 + (age > 0.6) + (age > 2.5)) * 4 + (change > 0) +
         (change > 2) + (change > 4);
}

/* Whether the same pitch was on this string before: 0 to 32. */
static int echo_class(const RsStep *step, const RsHand *hand, int string) {
  if (!step->echo)
    return 0;
  const RsStep *echo = step - step->echo;
  double age = step->onset_seconds - echo->onset_seconds;
  return 1 + (step->echo_context * 4 + (age > 0.5) + (age > 1.5) + (age > 4)) * 2 +
         (rs_hand_string(hand, echo) == string);
}

void rs_move_features(RsFingeringView view, const RsStep *step, const RsHand *hand,
                      const RsGrip *grip, int string, guint16 rows[RS_MOVE_FEATURES]) {
  int fret = step->frets[string];
  int shifts[2];
  int crossings[2];
  for (guint32 i = 0; i < 2; i++) {
    int earlier = step->number > i ? rs_hand_string(hand, step - 1 - i) : 0;
    shifts[i] = shift_class(fret, earlier ? (step - 1 - i)->frets[earlier] : -1);
    crossings[i] = earlier ? around(string - earlier, 3) : 7;
  }
  rs_place_features(view, step, string, rows);
  Table table = {rows + RS_PLACE_FEATURES, RS_PLACE_ROWS};
  choose(&table, shifts[0] * PACES + grip->pace, SHIFTS * PACES);
  choose(&table, (shifts[0] * 8 + crossings[0]) * 2 + (grip->pace > 0), SHIFTS * 8 * 2);
  choose(&table, shifts[1] * 8 + crossings[1], SHIFTS * 8);
  choose(&table, distance_class(fret, hand->fret_now) * PACES + grip->pace, DISTANCES * PACES);
  choose(&table, distance_class(fret, hand->fret_lately), DISTANCES);
  choose(&table, reach_class(fret, grip->held_low, grip->held_high), REACHES);
  choose(&table, reach_class(fret, grip->used_low, grip->used_high), REACHES);
  choose(&table, string_class(view, step, hand, string), 50);
  choose(&table, echo_class(step, hand, string), 33);
  g_assert(table.base <= RS_MOVE_ROWS);
}
