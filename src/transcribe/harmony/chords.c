/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/harmony/chords.h"

#include "transcribe/harmony/chord-slices.h"
#include "transcribe/harmony/chord-tally.h"
#include "transcribe/harmony/key-finder.h"

#include <math.h>

/* Chords change where notes are struck, and most readily on a bar line or just before one. */
#define RINGING_RELUCTANCE 1.5F
#define BAR_LINE_RELUCTANCE 0.5F
#define BAR_LINE_BEATS 0.3

/* A bass that holds this long is an inversion of its own, and not one of an alternating pair. */
#define STEADY_BASS_SECONDS 1.3
#define STEADY_BASS_SHARE 0.75F
/* What is left of a span beside one of the user's is not worth a name if it is shorter. */
#define SLIVER_SECONDS 0.15
/* A take as short as this is one strum, which is worth a name however soon it is damped. */
#define LONE_STRUM_SECONDS 0.5

#define SLICE(index) (&g_array_index(slices, RsChordEvidence, index))

static double middle_of(const RsChordEvidence *slice) {
  return (slice->start_seconds + slice->end_seconds) / 2;
}

static float reluctance_at(const RsTake *take, const RsChordEvidence *slice) {
  if (!slice->struck)
    return slice->has_notes ? RINGING_RELUCTANCE : 1;
  const RsBeatGrid *grid = &rs_take_idea_at(take, slice->start_seconds)->grid;
  if (grid->source == RS_BEATS_DEFAULT || grid->freely)
    return 1;
  double position = rs_beat_grid_position_at(grid, slice->start_seconds);
  double off = position - rs_beat_grid_bar_at(grid, position + BAR_LINE_BEATS).position;
  return fabs(off) < BAR_LINE_BEATS ? BAR_LINE_RELUCTANCE : 1;
}

static void append_span(GArray *spans, RsChordSpan span) {
  RsChordSpan *last = spans->len ? &g_array_index(spans, RsChordSpan, spans->len - 1) : NULL;
  if (span.end_seconds <= span.start_seconds)
    return;
  if (last && !last->edited && !span.edited && rs_chord_equal(last->chord, span.chord))
    last->end_seconds = span.end_seconds;
  else
    g_array_append_val(spans, span);
}

/* Whether a pitch class is the bass for most of some slices. */
static bool holds_bass(const GArray *slices, guint first, guint end, int pitch_class) {
  float same = 0;
  float total = 0;
  for (guint i = first; i < end; i++) {
    total += SLICE(i)->weight;
    same += SLICE(i)->bass % 12 == pitch_class ? SLICE(i)->weight : 0;
  }
  return same > STEADY_BASS_SHARE * total;
}

/* `steady_bass` is a pitch class, or -1. */
static void name_slices(GArray *spans, const GArray *slices, guint first, guint end,
                        RsChord expected, int steady_bass) {
  RsChordTally tally = {0};
  for (guint i = first; i < end; i++)
    rs_chord_tally_add(&tally, SLICE(i));
  if (SLICE(slices->len - 1)->end_seconds < LONE_STRUM_SECONDS)
    rs_chord_tally_blend(&tally, 1, &tally);
  RsChordSpan span = {SLICE(first)->start_seconds, SLICE(end - 1)->end_seconds};
  if (expected.quality != RS_CHORD_NONE && rs_chord_tally_is_chord(&tally, expected))
    rs_chord_tally_read(&tally, expected, &span.chord, 1);
  if (steady_bass >= 0 && rs_chord_pitch_classes(span.chord) >> steady_bass & 1 &&
      holds_bass(slices, first, end, steady_bass))
    span.chord.bass = steady_bass;
  append_span(spans, span);
}

/* The pitch class that is the bass at a slice and for most of the time after it, or -1. */
static int steady_bass_from(const GArray *slices, guint first, guint end) {
  double until = SLICE(first)->start_seconds + STEADY_BASS_SECONDS;
  if (SLICE(first)->bass < 0 || SLICE(end - 1)->end_seconds < until)
    return -1;
  guint last = first;
  while (last < end && SLICE(last)->start_seconds < until)
    last++;
  int pitch_class = SLICE(first)->bass % 12;
  return holds_bass(slices, first, last, pitch_class) ? pitch_class : -1;
}

/* Names one harmony, in parts wherever one steady bass gives way to another. */
static void name_harmony(GArray *spans, const GArray *slices, guint first, guint end,
                         RsChord expected) {
  int steady_bass = -1;
  for (guint i = first; i < end; i++) {
    /* A bass that merely dies away, or gives way to the upper voices, starts nothing new. */
    bool afresh =
        i == first || SLICE(i)->struck >= 2 ||
        (SLICE(i)->struck && SLICE(i)->bass < SLICE(i - 1)->bass) ||
        (SLICE(i - 1)->amplitude > 0 && SLICE(i)->amplitude > 2 * SLICE(i - 1)->amplitude);
    int bass = afresh ? steady_bass_from(slices, i, end) : -1;
    if (bass < 0)
      continue;
    if (steady_bass >= 0 && bass != steady_bass) {
      name_slices(spans, slices, first, i, expected, steady_bass);
      first = i;
    }
    steady_bass = bass;
  }
  name_slices(spans, slices, first, end, expected, steady_bass);
}

/* Names the slices between two rests. */
static void name_passage(GArray *spans, const RsTake *take, const GArray *slices, guint first,
                         guint end, const RsKey *key) {
  guint count = end - first;
  g_autofree RsChordLinks *links = g_new(RsChordLinks, count);
  g_autofree guint8 *states = g_new(guint8, count);
  RsChordPath path = {0};
  for (guint i = 0; i < count; i++)
    rs_chord_path_advance(&path, SLICE(first + i), reluctance_at(take, SLICE(first + i)), key,
                          &links[i]);
  for (guint i = count, state = path.best; i-- > 0; state = links[i].from[state])
    states[i] = state;
  for (guint run = 0, next = 0; run < count; run = next) {
    while (next < count && states[next] == states[run])
      next++;
    name_harmony(spans, slices, first + run, first + next, rs_chord_of_state(states[run]));
  }
}

/* The end of the last slice with sound before the next rest, the next idea, or a step from one
 * power chord to another: a riff's roots would otherwise be heard as one chord's arpeggio. */
static guint passage_end(const RsTake *take, const GArray *slices, guint first) {
  double idea_end =
      rs_take_idea_bounds(take, rs_take_idea_index_at(take, middle_of(SLICE(first)))).end_seconds;
  RsPowerRiff riff = {0};
  rs_power_riff_moves(&riff, SLICE(first));
  guint end = first + 1;
  for (guint i = end; i < slices->len && middle_of(SLICE(i)) < idea_end; i++) {
    if (SLICE(i)->start_seconds - SLICE(end - 1)->end_seconds > RS_CHORD_REST_SECONDS)
      break;
    if (rs_power_riff_moves(&riff, SLICE(i)))
      return i;
    if (SLICE(i)->bass >= 0)
      end = i + 1;
  }
  return end;
}

static GArray *name_all(const RsTake *take, const GArray *slices, bool in_key) {
  GArray *spans = g_array_new(FALSE, FALSE, sizeof(RsChordSpan));
  for (guint first = 0, end = 1; first < slices->len; first = end++) {
    if (SLICE(first)->bass < 0) {
      append_span(spans, (RsChordSpan){SLICE(first)->start_seconds, SLICE(first)->end_seconds});
      continue;
    }
    end = passage_end(take, slices, first);
    name_passage(spans, take, slices, first, end,
                 in_key ? &rs_take_idea_at(take, middle_of(SLICE(first)))->key : NULL);
  }
  return spans;
}

/* Appends what `found` has between two times. `next` is where to look from. */
static void append_between(GArray *spans, const GArray *found, guint *next, double start,
                           double end) {
  for (double from = start; *next < found->len && from < end;) {
    RsChordSpan span = g_array_index(found, RsChordSpan, *next);
    bool cut = span.start_seconds < start || span.end_seconds > end;
    if (span.end_seconds <= end)
      (*next)++;
    if (span.end_seconds <= from)
      continue;
    span.start_seconds = from;
    span.end_seconds = from = MIN(span.end_seconds, end);
    if (cut && span.end_seconds - span.start_seconds < SLIVER_SECONDS)
      span.chord = (RsChord){RS_CHORD_NONE};
    append_span(spans, span);
  }
}

static void replace_unedited(RsTake *take, const GArray *found) {
  g_autoptr(GArray) old = g_array_copy(take->chords);
  g_array_set_size(take->chords, 0);
  guint next = 0;
  double seconds = 0;
  for (guint i = 0; i < old->len; i++) {
    RsChordSpan span = g_array_index(old, RsChordSpan, i);
    if (!span.edited)
      continue;
    append_between(take->chords, found, &next, seconds, span.start_seconds);
    append_span(take->chords, span);
    seconds = span.end_seconds;
  }
  append_between(take->chords, found, &next, seconds, INFINITY);
}

bool rs_chords_find(RsTake *take, const RsSignal *signal, const RsJob *job, GError **error) {
  g_autoptr(GArray) slices =
      rs_chord_slices_find(take, 0, rs_take_end_seconds(take), signal, job, error);
  if (!slices)
    return false;
  /* The key settles what the notes leave open, so the chords are found once to learn it. */
  g_autoptr(RsTake) draft = rs_take_copy(take);
  g_array_unref(draft->chords);
  draft->chords = name_all(take, slices, false);
  rs_key_find(draft);
  g_autoptr(GArray) found = name_all(draft, slices, true);
  replace_unedited(take, found);
  return true;
}

int rs_chords_readings(const RsTake *take, double start_seconds, double end_seconds,
                       RsChord *readings, int capacity) {
  g_autoptr(GArray) slices =
      rs_chord_slices_find(take, start_seconds, end_seconds, NULL, NULL, NULL);
  RsChordTally tally = {0};
  for (guint i = 0; i < slices->len; i++)
    rs_chord_tally_add(&tally, SLICE(i));
  return rs_chord_tally_read(&tally, (RsChord){RS_CHORD_NONE}, readings, capacity);
}
