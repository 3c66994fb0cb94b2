/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Chooses one track of a file that has several instruments, and the instrument to play it on. */
#pragma once

#include "formats/io/reader.h"

#define RS_MAX_TRACKS 256
#define RS_NO_PROGRAM (-1)
/* General MIDI's families have eight programs each. */
#define RS_GUITAR_FAMILY 3
#define RS_BASS_FAMILY 4

typedef struct {
  char *name;              /* or NULL */
  int program;             /* General MIDI's, from 0, or RS_NO_PROGRAM */
  RsInstrument instrument; /* with no strings when the file states no tuning */
  guint note_count;        /* 0 for drums */
} RsTrack;

/* Fails when there are more than RS_MAX_TRACKS. */
bool rs_tracks_check_count(const GPtrArray *tracks, GError **error);

/* Lists the tracks that have notes in the report, and returns the one that the options ask for, or
 * NULL when there is no such track. `tracks` holds pointers to RsTrack. */
RsTrack *rs_tracks_choose(const GPtrArray *tracks, const RsImportOptions *options,
                          RsImportReport *report, GError **error);

/* The stated instrument, or else one that suits the track's kind and its RsNotes, with enough
 * frets for them. */
RsInstrument rs_track_instrument(const RsTrack *self, const GArray *notes,
                                 const RsImportOptions *options);
