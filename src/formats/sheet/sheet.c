/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/sheet/sheet.h"

#include "music/harmonics.h"

#include <glib/gi18n.h>

#define MAX_CHORD_NAME_BYTES 32
/* In quarter notes a minute. A mark outside these is passed over. */
#define SLOWEST_TEMPO 5
#define FASTEST_TEMPO 1000

static void clear_bar(void *bar) {
  g_free(((RsSheetBar *)bar)->marker);
}

static void free_track(void *data) {
  RsSheetTrack *track = data;
  g_free(track->track.name);
  g_array_unref(track->notes);
  g_array_unref(track->chords);
  g_free(track->simplified_name);
  g_free(track);
}

RsSheet *rs_sheet_new(void) {
  RsSheet *self = g_new0(RsSheet, 1);
  self->bars = g_array_new(FALSE, FALSE, sizeof(RsSheetBar));
  g_array_set_clear_func(self->bars, clear_bar);
  self->tempos = g_array_new(FALSE, FALSE, sizeof(RsSheetTempo));
  self->tracks = g_ptr_array_new_with_free_func(free_track);
  return self;
}

void rs_sheet_free(RsSheet *self) {
  if (!self)
    return;
  g_free(self->title);
  g_array_unref(self->bars);
  g_array_unref(self->tempos);
  g_ptr_array_unref(self->tracks);
  g_free(self);
}

RsSheetBar *rs_sheet_add_bar(RsSheet *self) {
  int index = (int)self->bars->len;
  RsSheetBar bar = {.meter = {4, 4}};
  if (index > 0) {
    const RsSheetBar *last = rs_sheet_bar(self, index - 1);
    bar = (RsSheetBar){last->meter, 0, last->key, last->has_key, last->swung_value};
  }
  g_array_append_val(self->bars, bar);
  return rs_sheet_bar(self, index);
}

RsSheetTrack *rs_sheet_add_track(RsSheet *self) {
  RsSheetTrack *track = g_new0(RsSheetTrack, 1);
  track->track.program = RS_NO_PROGRAM;
  track->notes = g_array_new(FALSE, FALSE, sizeof(RsSheetNote));
  track->chords = g_array_new(FALSE, FALSE, sizeof(RsSheetChord));
  g_ptr_array_add(self->tracks, track);
  return track;
}

void rs_sheet_add_note(RsSheet *self, RsSheetTrack *track, const RsSheetNote *note) {
  g_array_append_vals(track->notes, note, 1);
  self->item_count++;
}

void rs_sheet_add_tempo(RsSheet *self, RsSheetPlace place, double quarters_per_minute) {
  RsSheetTempo tempo = {place, quarters_per_minute};
  if (quarters_per_minute >= SLOWEST_TEMPO && quarters_per_minute <= FASTEST_TEMPO)
    g_array_append_val(self->tempos, tempo);
  self->item_count++;
}

/* Keeps the third and the seventh, by the first pattern that the suffix matches. */
static RsChordQuality nearest_quality(const char *suffix) {
  static const struct {
    const char *patterns;
    RsChordQuality quality;
  } kinds[] = {
      {"maj7* maj9* maj1* Maj7* Maj9* M7* M9* M1* Δ* 7M*", RS_CHORD_MAJOR_7},
      {"maj* Maj*", RS_CHORD_MAJOR},
      {"m*b5* m*♭5*", RS_CHORD_HALF_DIMINISHED_7},
      {"m7* m9* m1* min7* min9* min1* -7* -9*", RS_CHORD_MINOR_7},
      {"m6* min6* -6*", RS_CHORD_MINOR_6},
      {"m* -*", RS_CHORD_MINOR},
      {"*sus2*", RS_CHORD_SUS2},
      {"*sus*", RS_CHORD_SUS4},
      {"dim* °*", RS_CHORD_DIMINISHED},
      {"aug* +*", RS_CHORD_AUGMENTED},
      {"7* 9* 11* 13*", RS_CHORD_7},
      {"6*", RS_CHORD_6},
      {"5*", RS_CHORD_POWER},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
    g_auto(GStrv) patterns = g_strsplit(kinds[i].patterns, " ", -1);
    for (char **pattern = patterns; *pattern; pattern++)
      if (g_pattern_match_simple(*pattern, suffix))
        return kinds[i].quality;
  }
  return RS_CHORD_MAJOR;
}

static bool simplify_chord(const char *name, RsChord *chord) {
  const char *suffix = rs_pitch_class_parse(name, &chord->root);
  const char *slash = strrchr(name, '/');
  if (!suffix)
    return false;
  if (!slash || !rs_pitch_class_parse(slash + 1, &chord->bass))
    chord->bass = chord->root;
  *chord =
      (RsChord){nearest_quality(suffix), rs_pitch_class(chord->root), rs_pitch_class(chord->bass)};
  return true;
}

void rs_sheet_add_chord(RsSheet *self, RsSheetTrack *track, RsSheetPlace place, const char *name) {
  RsSheetChord chord = {place};
  self->item_count++;
  if (strlen(name) > MAX_CHORD_NAME_BYTES)
    return;
  if (!rs_chord_parse(name, &chord.chord, NULL)) {
    if (!track->simplified_name)
      track->simplified_name = g_strdup(name);
    if (!simplify_chord(name, &chord.chord))
      return;
  }
  g_array_append_val(track->chords, chord);
}

bool rs_sheet_check_size(const RsSheet *self, GError **error) {
  if (self->bars->len > RS_MAX_SHEET_BARS)
    return rs_reader_refuse(error, _("It has more than the limit of %d bars."), RS_MAX_SHEET_BARS);
  if (self->item_count > RS_MAX_SHEET_ITEMS)
    return rs_reader_refuse(error, _("Its tracks have more than the limit of %d notes and marks."),
                            RS_MAX_SHEET_ITEMS);
  return rs_tracks_check_count(self->tracks, error);
}

bool rs_sheet_note_set_pitch(RsSheetNote *self, const RsInstrument *instrument) {
  RsNote *note = &self->note;
  if (note->string < 1 || note->string > instrument->string_count || note->fret < 0)
    return false;
  if (rs_harmonic_interval(note->fret) == 0)
    note->techniques &= ~RS_TECHNIQUE_HARMONIC;
  int above =
      note->techniques & RS_TECHNIQUE_HARMONIC ? rs_harmonic_interval(note->fret) : note->fret;
  note->pitch = MIN(rs_instrument_pitch_at(instrument, note->string, above), RS_MAX_PITCH);
  return true;
}
