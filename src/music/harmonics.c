/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/harmonics.h"

#include "music/pitch.h"

/* The easiest first. */
static const struct {
  int fret, interval;
} nodes[] = {{12, 12}, {7, 19},  {5, 24},  {4, 28}, {3, 31},
             {2, 36},  {19, 19}, {24, 24}, {9, 28}, {16, 28}};

int rs_harmonic_interval(int fret) {
  for (size_t i = 0; i < G_N_ELEMENTS(nodes); i++)
    if (nodes[i].fret == fret)
      return nodes[i].interval;
  return 0;
}

int rs_note_find_fret(const RsNote *note, const RsInstrument *instrument) {
  if (!(note->techniques & RS_TECHNIQUE_HARMONIC) || note->string < 1 ||
      note->string > instrument->string_count)
    return rs_instrument_fret_for(instrument, note->string, note->pitch);
  int interval = note->pitch - rs_instrument_pitch_at(instrument, note->string, 0);
  if (interval > 0 && rs_harmonic_interval(note->fret) == interval)
    return note->fret;
  for (size_t i = 0; i < G_N_ELEMENTS(nodes); i++)
    if (nodes[i].interval == interval)
      return nodes[i].fret;
  return rs_instrument_fret_for(instrument, note->string, note->pitch);
}

static bool keep_place(RsNote *note, const RsInstrument *instrument) {
  int interval = note->string > 0 ? rs_harmonic_interval(note->fret) : 0;
  if (interval == 0 || rs_instrument_pitch_at(instrument, note->string, interval) > RS_MAX_PITCH)
    return false;
  note->pitch = rs_instrument_pitch_at(instrument, note->string, interval);
  return true;
}

static bool keep_pitch(RsNote *note, const RsInstrument *instrument) {
  for (size_t i = 0; i < G_N_ELEMENTS(nodes); i++)
    for (int string = 1; string <= instrument->string_count; string++)
      if (rs_instrument_pitch_at(instrument, string, nodes[i].interval) == note->pitch) {
        note->string = string;
        note->fret = nodes[i].fret;
        return true;
      }
  return false;
}

bool rs_note_make_harmonic(RsNote *note, const RsInstrument *instrument, bool place_first) {
  if (!(place_first && keep_place(note, instrument)) && !keep_pitch(note, instrument) &&
      !keep_place(note, instrument))
    return false;
  note->techniques |= RS_TECHNIQUE_HARMONIC;
  return true;
}
