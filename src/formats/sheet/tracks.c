/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/sheet/tracks.h"

#include "music/implied-instrument.h"

#include <glib/gi18n.h>

/* An unnamed line is a bass's when it lies mostly under G2 and goes below a seven-string's B1. */
#define BASS_MIDDLE_PITCH 43
#define LOWEST_GUITAR_PITCH 35
#define BASS_E_PITCH 28
#define BASS_D_PITCH 26

/* In rising order of preference. */
typedef enum { KIND_OTHER, KIND_BASS, KIND_GUITAR } Kind;

static bool is_named(const RsTrack *self, const char *pattern) {
  return self->name && g_regex_match_simple(pattern, self->name, G_REGEX_CASELESS, 0);
}

/* Many files leave the program at the piano, or give every track a guitar's. */
static Kind kind_of(const RsTrack *self) {
  int family = self->program / 8;
  if (family == RS_BASS_FAMILY)
    return KIND_BASS;
  if (self->program > 0 && family != RS_GUITAR_FAMILY)
    return is_named(self, "guitar|gtr") ? KIND_GUITAR : KIND_OTHER;
  if (is_named(self, "\\b(bass|basse|basso|baixo|bajo)\\b") ||
      (self->instrument.string_count > 0 && rs_instrument_is_bass(&self->instrument)))
    return KIND_BASS;
  if (is_named(self, "guit|gitar|gtr|chitarra|violão"))
    return KIND_GUITAR;
  if (is_named(self, "\\b(vocals?|voice|vox|voz|voix)\\b"))
    return KIND_OTHER;
  return family == RS_GUITAR_FAMILY || (self->program < 0 && self->instrument.string_count > 0)
             ? KIND_GUITAR
             : KIND_OTHER;
}

static char *label(const RsTrack *self, guint number) {
  Kind kind = kind_of(self);
  return self->name            ? rs_name_make_valid(self->name)
         : kind == KIND_GUITAR ? g_strdup(_("Guitar"))
         : kind == KIND_BASS   ? g_strdup(_("Bass"))
                               : g_strdup_printf(_("Track %u"), number);
}

static int preference(const RsTrack *self, const RsImportOptions *options) {
  Kind kind = kind_of(self);
  bool wants_bass = options->instrument && rs_instrument_is_bass(options->instrument);
  return wants_bass && kind == KIND_BASS ? KIND_GUITAR + 1 : (int)kind;
}

static bool is_better(const RsTrack *track, const RsTrack *other, const RsImportOptions *options) {
  int lead = preference(track, options) - preference(other, options);
  return lead > 0 || (lead == 0 && track->note_count > other->note_count);
}

bool rs_tracks_check_count(const GPtrArray *tracks, GError **error) {
  return tracks->len <= RS_MAX_TRACKS ||
         rs_reader_refuse(error, _("It has more than the limit of %d tracks."), RS_MAX_TRACKS);
}

RsTrack *rs_tracks_choose(const GPtrArray *tracks, const RsImportOptions *options,
                          RsImportReport *report, GError **error) {
  if (!rs_tracks_check_count(tracks, error))
    return NULL;
  RsTrack *chosen = NULL;
  for (guint i = 0; i < tracks->len; i++) {
    RsTrack *track = tracks->pdata[i];
    if (track->note_count == 0)
      continue;
    guint number = report->tracks->len + 1;
    g_ptr_array_add(report->tracks, label(track, number));
    if (options->track > 0 ? options->track == (int)number
                           : !chosen || is_better(track, chosen, options)) {
      chosen = track;
      report->track = (int)number;
    }
  }
  guint count = report->tracks->len;
  if (count == 0)
    rs_reader_refuse(error, "%s", _("It has no notes, other than any drums."));
  else if (!chosen)
    rs_reader_refuse(error,
                     ngettext("There is no track %d: it has %u track with notes.",
                              "There is no track %d: it has %u tracks with notes.", count),
                     options->track, count);
  return chosen;
}

static RsInstrument infer_instrument(const RsTrack *self, const GArray *notes,
                                     const RsInstrument *given) {
  int lowest = RS_MAX_PITCH;
  guint low_count = 0;
  bool has_frets = false;
  for (guint i = 0; i < notes->len; i++) {
    const RsNote *note = &g_array_index(notes, RsNote, i);
    lowest = MIN(lowest, note->pitch);
    low_count += note->pitch < BASS_MIDDLE_PITCH;
    has_frets |= note->string > 0 && note->fret >= 0;
  }
  Kind kind = kind_of(self);
  bool is_bass = kind == KIND_BASS || (kind == KIND_OTHER && !given && 2 * low_count > notes->len &&
                                       lowest < LOWEST_GUITAR_PITCH);
  if (given && (!is_bass || rs_instrument_is_bass(given)))
    return *given;
  if (!is_bass)
    return has_frets ? rs_instrument_implied(notes) : rs_instrument_standard();
  RsInstrument bass = rs_instrument_standard();
  rs_instrument_set_tuning(&bass,
                           lowest >= BASS_E_PITCH   ? "E1,A1,D2,G2"
                           : lowest >= BASS_D_PITCH ? "D1,A1,D2,G2"
                                                    : "B0,E1,A1,D2,G2",
                           NULL);
  return bass;
}

RsInstrument rs_track_instrument(const RsTrack *self, const GArray *notes,
                                 const RsImportOptions *options) {
  if (self->instrument.string_count == 0)
    return infer_instrument(self, notes, options->instrument);
  RsInstrument instrument = self->instrument;
  int frets = MAX(instrument.frets, instrument.capo + 1);
  for (guint i = 0; i < notes->len; i++)
    frets = MAX(frets, instrument.capo + g_array_index(notes, RsNote, i).fret);
  instrument.frets = MIN(frets, RS_MAX_FRETS);
  return instrument;
}
