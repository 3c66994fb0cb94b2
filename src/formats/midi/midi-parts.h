/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Divides a MIDI file's notes into parts, each played by one instrument: a track, or in a track
 * that mixes instruments, the channels of one of them. */
#pragma once

#include "formats/midi/midi-events.h"
#include "formats/sheet/tracks.h"

#define RS_MIDI_CHANNELS 16

typedef struct {
  RsTrack track; /* a tuning is stated only in our own files */
  int track_index;
  guint16 channels;    /* a bit for each */
  bool note_at_a_time; /* on each of the channels, as on a string */
} RsMidiPart;

/* Pointers to RsMidiPart, in the file's order. Drums are left out. (transfer full) */
GPtrArray *rs_midi_parts_find(const RsMidiEvents *file);

/* The name of the piece, or NULL when it has none that can be read. (transfer full) */
char *rs_midi_title(const RsMidiEvents *file);

/* A name, marker or other text. NULL when it cannot be read. (transfer full) */
char *rs_midi_event_text(const RsMidiEvent *event);

bool rs_midi_event_starts_note(const RsMidiEvent *event);
