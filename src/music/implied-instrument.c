/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/implied-instrument.h"

#include "music/note.h"
#include "music/pitch.h"

#define HIGHEST_CAPO 12
#define UNSEEN (-1)

/* What most of each string's notes say that it sounds when open, so that a few whose pitch was
 * corrected by hand do not retune it. Returns the highest fret. */
static int vote(const GArray *notes, int open_pitches[RS_MAX_STRINGS]) {
  guint votes[RS_MAX_STRINGS][RS_MAX_PITCH + 1] = {0};
  int last_fret = 0;
  for (int string = 0; string < RS_MAX_STRINGS; string++)
    open_pitches[string] = UNSEEN;
  for (guint i = 0; i < notes->len; i++) {
    const RsNote *note = &g_array_index(notes, RsNote, i);
    if (note->string < 1 || note->fret < 0 || note->fret > note->pitch)
      continue;
    guint *tally = votes[note->string - 1];
    int *leader = &open_pitches[note->string - 1];
    int open = note->pitch - note->fret;
    tally[open]++;
    if (*leader == UNSEEN || tally[open] > tally[*leader])
      *leader = open;
    last_fret = MAX(last_fret, note->fret);
  }
  return last_fret;
}

static bool explains(const RsInstrument *instrument, const int open_pitches[RS_MAX_STRINGS]) {
  for (int string = 1; string <= RS_MAX_STRINGS; string++)
    if (open_pitches[string - 1] != UNSEEN &&
        rs_instrument_fret_for(instrument, string, open_pitches[string - 1]) != 0)
      return false;
  return true;
}

static RsInstrument find_tuning(const int open_pitches[RS_MAX_STRINGS]) {
  size_t count = 0;
  const RsTuningPreset *presets = rs_tuning_presets(&count);
  RsInstrument instrument = rs_instrument_standard();
  for (size_t i = 0; i < count; i++) {
    rs_instrument_set_tuning(&instrument, presets[i].id, NULL);
    for (instrument.capo = 0; instrument.capo <= HIGHEST_CAPO; instrument.capo++)
      if (explains(&instrument, open_pitches))
        return instrument;
  }

  /* A string that is never played lies at its usual interval from the one above. */
  static const int intervals[RS_MAX_STRINGS] = {0, 5, 4, 5, 5, 5, 5, 5};
  instrument = rs_instrument_standard();
  for (int i = 0, pitch = instrument.open_pitches[0]; i < RS_MAX_STRINGS; i++) {
    pitch = open_pitches[i] != UNSEEN ? open_pitches[i] : MAX(pitch - intervals[i], 0);
    instrument.open_pitches[i] = pitch;
    if (open_pitches[i] != UNSEEN)
      instrument.string_count = MAX(instrument.string_count, i + 1);
  }
  return instrument;
}

RsInstrument rs_instrument_implied(const GArray *notes) {
  int open_pitches[RS_MAX_STRINGS];
  int last_fret = vote(notes, open_pitches);
  RsInstrument instrument = find_tuning(open_pitches);
  instrument.frets = CLAMP(instrument.capo + last_fret, instrument.frets, RS_MAX_FRETS);
  return instrument;
}
