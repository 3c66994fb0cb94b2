/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/harmonics.h"

#include "music/pitch.h"
#include "transcribe/techniques/cue-network.h"
#include "transcribe/techniques/harmonic-cues.h"
#include "transcribe/techniques/harmonic-touches.h"
#include "transcribe/techniques/passages.h"

#include <math.h>

/* In log odds. A harmonic on its own must pay for both ends of a passage. */
#define SWITCH_COST 1.5f
#define CERTAIN 6.0f
#define NO_CANDIDATE (-2.0f) /* it may be a harmonic's leak, or a bass note under harmonics */
#define LEAST_ODDS (-3.0f)
#define LEAST_ODDS_TO_RAISE 0.5f /* a note that was heard as the open string */
#define BIAS 0.7f                /* as the real playing in training has no harmonics at all */

#define CHORD_SECONDS 0.06
#define LOOK_BACK_NOTES 12

static RsCueNetwork network = {"harmonics.bin", "RSHARMONICS1", RS_HARMONIC_CUES};

typedef struct {
  GArray *notes;
  const RsSignal *signal;
  const RsInstrument *instrument;
  double reference_hz;
  bool *leaks; /* by note: it is only the open string of a harmonic, and is to go */
} Hearing;

static bool is_harmonic(const RsNote *note) {
  return note->techniques & RS_TECHNIQUE_HARMONIC;
}

/* The harmonic that last sounded on a string before the note at `index`, or NULL. */
static RsNote *find_earlier(GArray *notes, guint index, int string) {
  for (guint i = index; i-- > index - MIN(index, LOOK_BACK_NOTES);) {
    RsNote *note = &g_array_index(notes, RsNote, i);
    if (is_harmonic(note) && note->string == string)
      return note;
  }
  return NULL;
}

/* The likeliest of one note's candidates whose string is not struck for another, or NULL. */
static const RsHarmonicCandidate *choose(GArray *notes, const RsHarmonicCandidate *candidates,
                                         const float *odds, guint count) {
  const RsNote *note = &g_array_index(notes, RsNote, candidates->note);
  const RsHarmonicCandidate *chosen = NULL;
  float best = LEAST_ODDS;
  for (guint i = 0; i < count; i++) {
    const RsNote *earlier = find_earlier(notes, candidates->note, candidates[i].string);
    if (odds[i] > best && (candidates[i].pitch == note->pitch || odds[i] > LEAST_ODDS_TO_RAISE) &&
        !(earlier && note->onset_seconds - earlier->onset_seconds < CHORD_SECONDS)) {
      best = odds[i];
      chosen = &candidates[i];
    }
  }
  return chosen;
}

static void mark(const Hearing *self, const RsHarmonicCandidate *chosen) {
  RsNote *note = &g_array_index(self->notes, RsNote, chosen->note);
  RsNote *earlier = find_earlier(self->notes, chosen->note, chosen->string);
  if (earlier)
    earlier->offset_seconds = fmin(earlier->offset_seconds, note->onset_seconds);
  int open_pitch = rs_instrument_pitch_at(self->instrument, chosen->string, 0);
  int leak = rs_harmonic_find_companion(self->notes, chosen->note, open_pitch);
  if (note->pitch == open_pitch)
    note->offset_seconds =
        rs_harmonic_find_end(self->signal, note->onset_seconds,
                             rs_pitch_to_hertz(open_pitch, self->reference_hz), chosen->partial);
  else if (leak >= 0 && !is_harmonic(&g_array_index(self->notes, RsNote, leak)))
    self->leaks[leak] = true;
  note->techniques = RS_TECHNIQUE_HARMONIC;
  note->pitch = chosen->pitch;
  note->string = chosen->string;
  note->fret = rs_harmonic_fret_of_partial(chosen->partial);
}

/* Fills the log odds of each candidate, and returns which notes lie in passages of harmonics.
 * (transfer full) */
static bool *find_passages(const GArray *notes, const GArray *found, float *odds) {
  const RsHarmonicCandidate *candidates = &g_array_index(found, RsHarmonicCandidate, 0);
  g_autofree float *note_odds = g_new(float, notes->len);
  for (guint note = 0, i = 0; note < notes->len; note++) {
    float best = -G_MAXFLOAT, least = NO_CANDIDATE;
    for (; i < found->len && candidates[i].note == note; i++) {
      odds[i] = BIAS + rs_cue_network_log_odds(&network, candidates[i].cues);
      best = MAX(best, odds[i]);
      least = candidates[i].pitch == g_array_index(notes, RsNote, note).pitch ? -CERTAIN : least;
    }
    note_odds[note] = CLAMP(best, least, CERTAIN);
  }
  return rs_passages_find(note_odds, notes->len, SWITCH_COST);
}

static void mark_plucked(const Hearing *self, const GArray *found) {
  const RsHarmonicCandidate *candidates = &g_array_index(found, RsHarmonicCandidate, 0);
  g_autofree float *odds = g_new0(float, found->len);
  g_autofree bool *inside = find_passages(self->notes, found, odds);
  for (guint first = 0, end = 0; first < found->len; first = end) {
    guint note = candidates[first].note;
    while (end < found->len && candidates[end].note == note)
      end++;
    const RsHarmonicCandidate *chosen =
        inside[note] && !self->leaks[note]
            ? choose(self->notes, candidates + first, odds + first, end - first)
            : NULL;
    if (chosen)
      mark(self, chosen);
  }
  guint kept = 0;
  for (guint i = 0; i < self->notes->len; i++)
    if (!self->leaks[i])
      g_array_index(self->notes, RsNote, kept++) = g_array_index(self->notes, RsNote, i);
  g_array_set_size(self->notes, kept);
  g_array_sort(self->notes, rs_note_compare);
}

void rs_harmonics_mark(GArray *notes, const RsSignal *signal, const RsInstrument *instrument,
                       double reference_hz) {
  g_autoptr(GArray) found = rs_harmonic_cues_measure(notes, signal, instrument, reference_hz);
  g_autofree bool *leaks = g_new0(bool, notes->len);
  if (found->len > 0)
    mark_plucked(&(Hearing){notes, signal, instrument, reference_hz, leaks}, found);
  rs_harmonic_touches_add(notes, signal, instrument, reference_hz);
}
