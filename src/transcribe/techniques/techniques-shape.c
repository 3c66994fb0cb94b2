/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/techniques-shape.h"

#include <math.h>

/* Lengths are in frames of 16 ms. */
#define FEWEST_FRAMES 7
#define LONGEST_GAP 5
/* A note that starts further than this from its pitch is already on its way. */
#define MISTUNING_CENTS 25.0f

/* Vibrato: swings of 3 to 9 Hz in a row. Fewer of them will do when they are wide. */
#define TURN_CENTS 8.0f
#define SHORTEST_SWING 3
#define LONGEST_SWING 11
#define WIDEST_SWING_CENTS 160.0f
#define WIDE_SWING_CENTS 28.0f
#define WIDE_SWINGS 4
#define NARROW_SWINGS 7
/* Neighbouring swings are alike, unlike a bend beside a waver. */
#define SWING_RATIO 2.6f

/* The least that is written, a quarter-tone bend, with room for a lazy one. */
#define BEND_CENTS 36.0f
#define HIGHEST_BEND_CENTS 450.0f
#define RELEASE_CENTS 75.0f
#define RELEASE_SHARE 0.6f
/* A bend takes time to rise, unlike a change of fret, and is heard before the note ends. */
#define STEEPEST_SHARE 0.39f
#define HELD_FRAMES 5
/* A note that begins by falling faster than this is slid down, not released. One fret's slide has
 * no steps to show it, so takes longer to rule out. */
#define QUICKEST_RELEASE_FRAMES 4.5f
#define QUICKEST_SEMITONE_FRAMES 6.0f
/* A later fall is the hand leaving the note. */
#define LATEST_RELEASE_FRAMES 40
/* The share of a move, and of what follows it, in which the note must be heard. */
#define HEARD_SHARE 0.8f
/* A move is measured between these shares of its height, and drawn straight through them. */
#define CORNER_SHARE 0.15f

typedef struct {
  int count;
  float cents[RS_CONTOUR_FRAMES];
  const float *measured; /* the contour's, with its gaps */
} Curve;

typedef struct {
  int count;
  int frames[RS_CONTOUR_FRAMES]; /* the start, then highs and lows by turns */
} Turns;

typedef struct {
  float from_cents, to_cents;
  float start, end; /* in frames */
} Move;

static float median_of_three(float a, float b, float c) {
  return MAX(MIN(a, b), MIN(MAX(a, b), c));
}

/* Bridges short gaps and removes single glitches. After a long gap, it counts only if it resumes
 * where it was: otherwise something else was picked up. */
static void clean(const RsContour *contour, int count, Curve *curve) {
  float *cents = curve->cents;
  curve->count = 0;
  curve->measured = contour->cents;
  for (int i = 0; i < count; i++) {
    float value = contour->cents[i];
    if (isnan(value))
      continue;
    float last = curve->count ? cents[curve->count - 1] : value;
    int gap = i - curve->count;
    if (gap > LONGEST_GAP && fabsf(value - (curve->count ? last : 0)) > BEND_CENTS)
      break;
    for (int step = 1; step <= gap + 1; step++)
      cents[curve->count++] = last + (value - last) * (float)step / (float)(gap + 1);
  }
  float before = curve->count > 1 ? cents[1] : 0;
  for (int i = 0; i + 1 < curve->count; i++) {
    float value = cents[i];
    cents[i] = (value + median_of_three(before, value, cents[i + 1])) / 2;
    before = value;
  }
}

/* A note that is slid to may begin with the last frets of the slide. */
static void skip_arrival(Curve *curve) {
  for (int i = 0; i < FEWEST_FRAMES; i++) {
    if (fabsf(curve->cents[i]) < MISTUNING_CENTS) {
      for (int before = 0; before < i; before++)
        curve->cents[before] = curve->cents[i];
      return;
    }
  }
}

static void find_turns(const Curve *curve, float least_cents, Turns *turns) {
  const float *cents = curve->cents;
  int low = 0;
  int high = 0;
  int direction = 0;
  turns->count = 0;
  for (int i = 1; i < curve->count; i++) {
    low = cents[i] < cents[low] ? i : low;
    high = cents[i] > cents[high] ? i : high;
    if (direction <= 0 && cents[i] - cents[low] >= least_cents) {
      turns->frames[turns->count++] = low;
      direction = 1;
      high = i;
    } else if (direction >= 0 && cents[high] - cents[i] >= least_cents) {
      turns->frames[turns->count++] = high;
      direction = -1;
      low = i;
    }
  }
  if (direction != 0)
    turns->frames[turns->count++] = direction > 0 ? high : low;
}

/* The first frame from `from` on that has gone a share of the way to `to`, between frames. */
static float crossing(const Curve *curve, int from, int to, float share) {
  float span = curve->cents[to] - curve->cents[from];
  float before = 0;
  for (int i = from + 1; i <= to; i++) {
    float gone = (curve->cents[i] - curve->cents[from]) / span;
    if (gone >= share)
      return (float)i - (gone - share) / (gone - before);
    before = gone;
  }
  return (float)to;
}

static Move measure_move(const Curve *curve, const Turns *turns, int index) {
  int from = turns->frames[index];
  int to = turns->frames[index + 1];
  float start = crossing(curve, from, to, CORNER_SHARE);
  float end = crossing(curve, from, to, 1 - CORNER_SHARE);
  float run_out = (end - start) * CORNER_SHARE / (1 - 2 * CORNER_SHARE);
  return (Move){curve->cents[from], curve->cents[to], MAX(start - run_out, (float)from),
                MIN(end + run_out, (float)to)};
}

static float swing_cents(const Curve *curve, const Turns *turns, int index) {
  return fabsf(curve->cents[turns->frames[index + 1]] - curve->cents[turns->frames[index]]);
}

static bool is_heard(const Curve *curve, int first, int end) {
  end = MIN(end, curve->count);
  int heard = 0;
  for (int i = first; i < end; i++)
    heard += !isnan(curve->measured[i]);
  return (float)heard >= HEARD_SHARE * (float)(end - first);
}

static bool is_swing(const Curve *curve, const Turns *turns, int index, bool first) {
  float cents = swing_cents(curve, turns, index);
  int frames = turns->frames[index + 1] - turns->frames[index];
  if (first) { /* it may set out from a long, level stretch */
    Move move = measure_move(curve, turns, index);
    frames = MIN(frames, (int)(move.end - move.start) + 2);
  }
  float before = first ? cents : swing_cents(curve, turns, index - 1);
  return frames >= SHORTEST_SWING && frames <= LONGEST_SWING && cents <= WIDEST_SWING_CENTS &&
         is_heard(curve, turns->frames[index], turns->frames[index + 1]) &&
         cents < SWING_RATIO * before && before < SWING_RATIO * cents;
}

/* Replaces the swings from turn `first` to turn `last` by the pitch that they are made about. */
static void flatten(Curve *curve, const Turns *turns, int first, int last) {
  float lows = 0;
  float highs = 0;
  for (int i = first; i < last; i++) {
    float a = curve->cents[turns->frames[i]];
    float b = curve->cents[turns->frames[i + 1]];
    lows += MIN(a, b) / (float)(last - first);
    highs += MAX(a, b) / (float)(last - first);
  }
  float centre = lows < BEND_CENTS ? CLAMP(0, lows, highs) : (lows + highs) / 2;
  int start = turns->frames[first];
  int end = turns->frames[last];
  /* The part swings at either end go too. */
  for (int left = LONGEST_SWING; left > 0 && start > 0 && curve->cents[start] > centre; left--)
    start--;
  if (curve->count - end <= LONGEST_SWING &&
      fabsf(curve->cents[curve->count - 1] - centre) < 1.3f * (highs - lows))
    end = curve->count - 1;
  for (int left = LONGEST_SWING; left > 0 && end + 1 < curve->count && curve->cents[end] > centre;
       left--)
    end++;
  for (int i = start; i <= end; i++)
    curve->cents[i] = centre;
}

static bool take_out_vibrato(Curve *curve) {
  Turns turns;
  find_turns(curve, TURN_CENTS, &turns);
  const Curve played = *curve;
  bool found = false;
  for (int first = 0; first + 1 < turns.count;) {
    int last = first;
    float sum = 0;
    for (; last + 1 < turns.count && is_swing(&played, &turns, last, last == first); last++)
      sum += swing_cents(&played, &turns, last);
    int swings = last - first;
    if (swings >= NARROW_SWINGS ||
        (swings >= WIDE_SWINGS && sum >= WIDE_SWING_CENTS * (float)swings)) {
      flatten(curve, &turns, first, last);
      found = true;
    }
    first = MAX(last, first + 1);
  }
  return found;
}

static bool is_gradual(const Curve *curve, Move move) {
  float steepest = 0;
  for (int i = (int)move.start; i + 1 < curve->count && (float)i < move.end; i++)
    steepest = MAX(steepest, fabsf(curve->cents[i + 1] - curve->cents[i]));
  return steepest < STEEPEST_SHARE * fabsf(move.to_cents - move.from_cents) &&
         is_heard(curve, (int)move.start, (int)move.end + 2) &&
         is_heard(curve, (int)move.start, (int)move.end + HELD_FRAMES);
}

static void add_point(RsNote *note, const RsContour *contour, float frame, float cents) {
  double position = (rs_contour_seconds(contour, frame) - note->onset_seconds) /
                    (note->offset_seconds - note->onset_seconds);
  float earliest = note->bend_points[note->bend_point_count - 1].position + 0.001f;
  if (earliest <= 1)
    note->bend_points[note->bend_point_count++] =
        (RsBendPoint){CLAMP((float)position, earliest, 1), cents};
}

/* `fret_cents` is where the unbent string lies on the curve. */
static void trace_bend(const RsContour *contour, const Curve *curve, const Turns *turns,
                       float start_cents, float fret_cents, RsNote *note) {
  float height = start_cents;
  note->bend_points[0] = (RsBendPoint){0, height};
  note->bend_point_count = 1;
  for (int i = 0; i + 1 < turns->count && note->bend_point_count + 2 <= RS_MAX_BEND_POINTS; i++) {
    Move move = measure_move(curve, turns, i);
    float next = move.to_cents - fret_cents < BEND_CENTS ? 0 : roundf(move.to_cents - fret_cents);
    if (next == height || !is_gradual(curve, move))
      break;
    if (next > height)
      note->techniques |= RS_TECHNIQUE_BEND;
    else if (height - next >= MIN(RELEASE_CENTS, RELEASE_SHARE * height))
      note->techniques |= RS_TECHNIQUE_RELEASE;
    else
      continue;
    add_point(note, contour, move.start, height);
    add_point(note, contour, move.end, next);
    height = next;
  }
}

/* Whether a first move down is that of a string which was bent before it was picked. */
static bool is_release(const Curve *curve, Move move, int frets) {
  float quickest = frets > 1 ? QUICKEST_RELEASE_FRAMES : QUICKEST_SEMITONE_FRAMES;
  bool timely = move.start >= 2 && move.start <= LATEST_RELEASE_FRAMES &&
                move.end - move.start >= quickest &&
                (float)curve->count - move.end >= HELD_FRAMES - 2;
  bool between_frets = fabsf(move.from_cents) < 2 * MISTUNING_CENTS &&
                       move.from_cents - move.to_cents >= RELEASE_CENTS &&
                       fabsf(move.to_cents + 100 * (float)frets) < BEND_CENTS;
  return timely && between_frets && is_heard(curve, 0, curve->count);
}

static void read_bend(const RsContour *contour, const Curve *curve, bool may_lower, RsNote *note) {
  Turns turns;
  find_turns(curve, BEND_CENTS, &turns);
  if (turns.count < 2)
    return;
  Move move = measure_move(curve, &turns, 0);
  float span = move.to_cents - move.from_cents;
  if (fabsf(span) > HIGHEST_BEND_CENTS || !is_gradual(curve, move) ||
      (float)curve->count - (move.start + move.end) / 2 < HELD_FRAMES)
    return;
  if (span > 0) {
    float fret_cents = CLAMP(move.from_cents, -MISTUNING_CENTS, MISTUNING_CENTS);
    if (move.from_cents > -2 * MISTUNING_CENTS &&
        move.to_cents - MAX(fret_cents, -MISTUNING_CENTS / 2) >= BEND_CENTS)
      trace_bend(contour, curve, &turns, 0, fret_cents, note);
    return;
  }
  int frets = (int)lroundf(-move.to_cents / 100);
  if (may_lower && frets > 0 && frets <= note->pitch && is_release(curve, move, frets)) {
    note->pitch -= frets;
    trace_bend(contour, curve, &turns, roundf(-span), move.to_cents, note);
  }
}

void rs_shape_read(const RsContour *contour, double end_seconds, bool may_lower, RsNote *note) {
  Curve curve;
  clean(contour, rs_contour_count_before(contour, fmin(end_seconds, note->offset_seconds)), &curve);
  if (curve.count < FEWEST_FRAMES)
    return;
  if (note->techniques & RS_TECHNIQUE_SLIDE)
    skip_arrival(&curve);
  if (take_out_vibrato(&curve))
    note->techniques |= RS_TECHNIQUE_VIBRATO;
  read_bend(contour, &curve, may_lower, note);
}
