/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/techniques-tremolo.h"

#include <math.h>

/* Faster than sixteenths at 190 beats a minute, a few strokes are a tremolo. */
#define FAST_SECONDS 0.078
#define FAST_STROKES 6
/* Down to this pace they are one only when there are more, and no run of like notes surrounds
 * them: otherwise they are part of a riff, and are written out. */
#define SLOW_SECONDS 0.096
#define SLOW_STROKES 8
#define SLOW_LONGEST_SECONDS 2.5
#define STEADY_RATIO 1.12
#define RIFF_NOTES 3
/* Strokes across this many strings are strumming, however fast. */
#define STRUM_NOTES 3

/* The detector may miss a stroke or two. */
#define LONGEST_GAP_SECONDS 0.26
#define MISSED_SHARE 0.35
#define MOST_STROKES 1024
#define CHORD_SECONDS 0.04
#define NONE G_MAXUINT
/* At either end of the run, a longer gap than this sets off a note of its own. */
#define EVEN_RATIO 1.4

typedef enum { UNSEEN, KEPT, MERGED } Fate;

static RsNote *note_at(const GArray *notes, guint index) {
  return &g_array_index(notes, RsNote, index);
}

/* The next stroke on the same pitch, unless another note is played in between. */
static guint next_stroke(const GArray *notes, guint index) {
  const RsNote *note = note_at(notes, index);
  double interruption = INFINITY;
  for (guint i = index + 1; i < notes->len; i++) {
    const RsNote *later = note_at(notes, i);
    double gap = later->onset_seconds - note->onset_seconds;
    if (gap > LONGEST_GAP_SECONDS || gap > interruption + CHORD_SECONDS)
      break;
    if (later->pitch == note->pitch)
      return later->onset_seconds - note->offset_seconds < SLOW_SECONDS ? i : NONE;
    if (gap > CHORD_SECONDS)
      interruption = fmin(interruption, gap);
  }
  return NONE;
}

static int compare_doubles(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double gap_after(const GArray *notes, const guint *stroke) {
  return note_at(notes, stroke[1])->onset_seconds - note_at(notes, stroke[0])->onset_seconds;
}

static double median_gap(const GArray *notes, const guint *strokes, int count) {
  double gaps[MOST_STROKES];
  for (int i = 0; i + 1 < count; i++)
    gaps[i] = gap_after(notes, strokes + i);
  qsort(gaps, count - 1, sizeof *gaps, compare_doubles);
  return gaps[(count - 1) / 2];
}

/* Whether notes go on at the same pace before (-1) or after (1) this one. */
static bool runs_on(const GArray *notes, guint index, int direction, double pace) {
  double last = note_at(notes, index)->onset_seconds;
  int count = 0;
  for (guint i = index + direction; i < notes->len && count < RIFF_NOTES; i += direction) {
    double gap = fabs(note_at(notes, i)->onset_seconds - last);
    if (gap < CHORD_SECONDS)
      continue;
    if (fabs(gap - pace) > pace / 4)
      return false;
    last = note_at(notes, i)->onset_seconds;
    count++;
  }
  return count == RIFF_NOTES;
}

static int count_struck_with(const GArray *notes, guint index) {
  double onset = note_at(notes, index)->onset_seconds;
  int count = 1;
  for (int direction = -1; direction <= 1; direction += 2)
    for (guint i = index + direction;
         i < notes->len && fabs(note_at(notes, i)->onset_seconds - onset) < CHORD_SECONDS;
         i += direction)
      count++;
  return count;
}

static bool is_strummed(const GArray *notes, const guint *strokes, int count) {
  int strums = 0;
  for (int i = 0; i < count; i++)
    strums += count_struck_with(notes, strokes[i]) >= STRUM_NOTES;
  return 2 * strums > count;
}

/* A tremolo holds its pace, while a repeated note may hurry or drag. */
static bool is_steady(const GArray *notes, const guint *strokes, int count) {
  int half = count / 2;
  double ratio = median_gap(notes, strokes, half + 1) /
                 median_gap(notes, strokes + count - half - 1, half + 1);
  return ratio < STEADY_RATIO && 1 / ratio < STEADY_RATIO;
}

/* `slower` counts the strokes on the same pitch that lead into the run or out of it. */
static bool is_tremolo(const GArray *notes, const guint *strokes, int count, double pace,
                       int slower) {
  double span =
      note_at(notes, strokes[count - 1])->onset_seconds - note_at(notes, strokes[0])->onset_seconds;
  if (count < FAST_STROKES || count - 1 < (1 - MISSED_SHARE) * span / pace ||
      is_strummed(notes, strokes, count))
    return false;
  int beats = 0;
  for (int i = 0; i + 1 < count; i++)
    beats += MAX((int)lround(gap_after(notes, strokes + i) / pace), 1);
  pace = span / beats;
  return pace <= FAST_SECONDS ||
         (pace <= SLOW_SECONDS && beats + 1 >= SLOW_STROKES && span < SLOW_LONGEST_SECONDS &&
          slower < RIFF_NOTES && is_steady(notes, strokes, count) &&
          !runs_on(notes, strokes[0], -1, pace) && !runs_on(notes, strokes[count - 1], 1, pace));
}

static void merge_run(GArray *notes, guint first, Fate *fates) {
  guint run[MOST_STROKES];
  int count = 0;
  for (guint i = first; i != NONE && count < MOST_STROKES; i = next_stroke(notes, i)) {
    run[count++] = i;
    fates[i] = KEPT;
  }
  if (count < FAST_STROKES)
    return;
  double pace = median_gap(notes, run, count);
  const guint *strokes = run;
  int whole_count = count;
  for (; gap_after(notes, strokes) > EVEN_RATIO * pace; count--)
    strokes++;
  while (gap_after(notes, strokes + count - 2) > EVEN_RATIO * pace)
    count--;
  if (!is_tremolo(notes, strokes, count, pace, whole_count - count))
    return;
  RsNote *note = note_at(notes, strokes[0]);
  note->offset_seconds = note_at(notes, strokes[count - 1])->offset_seconds;
  note->techniques = RS_TECHNIQUE_TREMOLO;
  note->bend_point_count = 0;
  for (int i = 1; i < count; i++)
    fates[strokes[i]] = MERGED;
}

void rs_tremolo_merge(GArray *notes) {
  g_autofree Fate *fates = g_new0(Fate, notes->len + 1);
  for (guint i = 0; i < notes->len; i++)
    if (fates[i] == UNSEEN)
      merge_run(notes, i, fates);
  guint kept = 0;
  for (guint i = 0; i < notes->len; i++)
    if (fates[i] == KEPT)
      *note_at(notes, kept++) = *note_at(notes, i);
  g_array_set_size(notes, kept);
}
