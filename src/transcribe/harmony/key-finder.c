/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/harmony/key-finder.h"

#include "music/idea-excerpt.h"

#include <math.h>

/* How well a note fits a key, by its interval above the tonic: the tonic triad, then the rest of
 * the scale, then the blue notes and a minor key's raised sixth and seventh, then the others. */
static const float note_fits[2][12] = {
    {1.0F, -2.0F, 0.2F, -0.9F, 0.6F, 0.2F, -1.6F, 0.8F, -1.6F, 0.2F, -0.7F, -0.1F},
    {1.0F, -1.8F, 0.1F, 0.6F, -1.8F, 0.3F, -1.4F, 0.8F, -0.1F, -1.1F, 0.2F, -0.7F},
};

/* The same for chords, [minor key][minor chord], by the interval of the root. */
static const float chord_fits[2][2][12] = {
    {{1.0F, -1, -0.3F, -0.5F, -0.4F, 0.6F, -1, 0.6F, -0.5F, -0.4F, -0.1F, -0.8F},
     {-0.6F, -1, 0.3F, -1, 0.2F, -0.4F, -0.7F, -0.5F, -1, 0.3F, -1, -0.1F}},
    {{-0.6F, -0.5F, -0.6F, 0.3F, -1, -0.2F, -1, 0.6F, 0.4F, -1, 0.4F, -1},
     {1.1F, -1, 0.4F, -1, -1, 0.6F, -1, 0.3F, -1, -0.6F, -0.7F, -0.4F}},
};

/* A piece tends to begin and end at home, and to get there by
 * way of its dominant. */
#define CHORDS_WEIGHT 0.6F
#define FIRST_CHORD_WEIGHT 0.15F
#define LAST_CHORD_WEIGHT 0.15F
#define CADENCE_WEIGHT 0.3F
#define LAST_NOTE_WEIGHT 0.1F

/* More than the last note and the last chord can sway the fit, as they do with every phrase. */
#define CLEARLY_BETTER 0.3

/* A note that is left ringing is no more important than one of this length. */
#define LONGEST_NOTE_SECONDS 0.6
/* The last note of the melody, or the bass of the last chord, begins within this of the end. */
#define LAST_STRIKE_SECONDS 0.1

static void share_notes(const RsTake *take, double shares[12]) {
  double total = 0;
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    if (note->techniques & RS_TECHNIQUE_DEAD)
      continue;
    double seconds = CLAMP(note->offset_seconds - note->onset_seconds, 0.01, LONGEST_NOTE_SECONDS);
    shares[rs_pitch_class(note->pitch + rs_note_bend_cents(note) / 100)] += seconds;
    total += seconds;
  }
  for (int i = 0; total > 0 && i < 12; i++)
    shares[i] /= total;
}

static int last_pitch_class(const RsTake *take) {
  double end = NAN;
  int lowest = RS_MAX_PITCH;
  for (guint i = take->notes->len; i-- > 0;) {
    const RsNote *note = rs_take_note(take, i);
    if (note->techniques & RS_TECHNIQUE_DEAD)
      continue;
    if (note->onset_seconds < end - LAST_STRIKE_SECONDS)
      break;
    end = fmax(end, note->onset_seconds);
    lowest = MIN(lowest, note->pitch);
  }
  return isnan(end) ? -1 : rs_pitch_class(lowest);
}

/* A chord without a third is whichever suits the key. */
static bool can_be(RsChord chord, bool minor) {
  return !(rs_chord_pitch_classes((RsChord){chord.quality}) & 1 << (minor ? 4 : 3));
}

static double fit_chord(RsChord chord, RsKey key) {
  int degree = rs_pitch_class(chord.root - key.tonic);
  return MAX(can_be(chord, false) ? chord_fits[key.minor][0][degree] : -1,
             can_be(chord, true) ? chord_fits[key.minor][1][degree] : -1);
}

static bool is_home(RsChord chord, RsKey key) {
  return chord.quality != RS_CHORD_NONE && chord.root == key.tonic && can_be(chord, key.minor);
}

static double fit_chords(const RsTake *take, RsKey key, double whole_seconds) {
  RsChord previous = {RS_CHORD_NONE};
  double fit = 0;
  double ends = 0;
  double named_seconds = 0;
  for (guint i = 0; i < take->chords->len; i++) {
    const RsChordSpan *span = &g_array_index(take->chords, RsChordSpan, i);
    if (span->chord.quality == RS_CHORD_NONE)
      continue;
    double seconds = span->end_seconds - span->start_seconds;
    bool home = is_home(span->chord, key);
    bool cadence = home && previous.quality != RS_CHORD_NONE && can_be(previous, false) &&
                   previous.root == rs_pitch_class(key.tonic + 7);
    fit += seconds * (CHORDS_WEIGHT * fit_chord(span->chord, key) + CADENCE_WEIGHT * cadence);
    ends += FIRST_CHORD_WEIGHT * (home && named_seconds == 0);
    named_seconds += seconds;
    previous = span->chord;
  }
  ends += LAST_CHORD_WEIGHT * is_home(previous, key);
  return (fit + ends * named_seconds) / whole_seconds;
}

/* The idea's present key has a head start. */
static RsKey find_key(const RsTake *take, double head_start) {
  double shares[12] = {0};
  share_notes(take, shares);
  int last = last_pitch_class(take);
  RsSpan span = rs_take_idea_span(take, 0);
  double whole_seconds = MAX(span.end_seconds - span.start_seconds, 1);
  RsKey found = {0};
  double best = -INFINITY;
  for (int i = 0; i < 24; i++) {
    RsKey key = {i % 12, i >= 12};
    double fit = fit_chords(take, key, whole_seconds) + LAST_NOTE_WEIGHT * (last == key.tonic);
    fit += rs_key_equal(key, rs_take_idea(take, 0)->key) ? head_start : 0;
    for (int interval = 0; interval < 12; interval++)
      fit += note_fits[key.minor][interval] * shares[(key.tonic + interval) % 12];
    if (fit > best) {
      best = fit;
      found = key;
    }
  }
  return found;
}

static void set_key(RsTake *take, guint idea_index, double head_start) {
  RsIdea *idea = rs_take_idea(take, idea_index);
  if (idea->key_edited)
    return;
  g_autoptr(RsTake) passage = rs_take_excerpt_idea(take, idea_index);
  idea->key = find_key(passage, head_start);
}

void rs_key_detect(RsTake *take, guint idea_index) {
  set_key(take, idea_index, 0);
}

void rs_key_follow(RsTake *take, guint idea_index) {
  set_key(take, idea_index, CLEARLY_BETTER);
}

void rs_key_find(RsTake *take) {
  for (guint i = 0; i < rs_take_count_ideas(take); i++)
    rs_key_detect(take, i);
}
