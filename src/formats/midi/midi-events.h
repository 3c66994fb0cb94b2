/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Takes a standard MIDI file apart into events. Nothing in the file is trusted. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Well above what the notes of the longest take need, with their bends. */
#define RS_MAX_MIDI_EVENTS 4000000

typedef struct {
  gint64 tick;
  const guint8 *data; /* in the file's bytes; a channel message's are all under 128 */
  guint32 size;
  guint16 track;
  guint8 status;
  guint8 meta; /* its kind, when the status is RS_MIDI_META */
} RsMidiEvent;

typedef struct {
  GArray *events; /* RsMidiEvent, of all tracks in order of time */
  guint track_count;
  int ticks_per_quarter;   /* 0 in a file that counts film frames */
  double ticks_per_second; /* of such a file */
} RsMidiEvents;

/* The events point into `bytes`. Clear them whether it succeeds or not. */
bool rs_midi_events_read(RsMidiEvents *self, GBytes *bytes, GError **error);
void rs_midi_events_clear(RsMidiEvents *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RsMidiEvents, rs_midi_events_clear)
