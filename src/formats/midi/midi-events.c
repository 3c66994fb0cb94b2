/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi-events.h"

#include "formats/midi/midi-channels.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

enum { CHANNEL_PRESSURE = 0xd0, EXCLUSIVE_MORE = 0xf7 };

#define HEADER_SIZE 6
#define RIFF_HEADER_SIZE 20  /* "RIFF", a size, "RMID", "data" and a size */
#define TRACKS_IN_SEQUENCE 2 /* the format in which each track follows the last */

/* Reading past the end gives zeros and sets `failed`. */
typedef struct {
  const guint8 *at;
  gsize left;
  bool failed;
} Cursor;

static Cursor take_bytes(Cursor *self, gsize size) {
  Cursor part = {self->at, MIN(size, self->left)};
  self->failed |= size > self->left;
  if (part.left > 0)
    self->at += part.left;
  self->left -= part.left;
  return part;
}

static guint32 take_number(Cursor *self, int size) {
  Cursor part = take_bytes(self, size);
  guint32 value = 0;
  for (gsize i = 0; i < part.left; i++)
    value = value << 8 | part.at[i];
  return value;
}

static guint32 take_variable(Cursor *self) {
  guint32 value = 0;
  for (int i = 0; i < 4; i++) {
    guint32 byte = take_number(self, 1);
    value = value << 7 | (byte & 0x7f);
    if (byte < 0x80)
      return value;
  }
  self->failed = true;
  return 0;
}

/* `running` is the status that a channel message may leave out. */
static bool take_event(Cursor *track, RsMidiEvent *event, guint8 *running) {
  event->tick += take_variable(track);
  event->status = track->left > 0 && *track->at >= 0x80 ? take_number(track, 1) : *running;
  event->meta = event->status == RS_MIDI_META ? take_number(track, 1) : 0;
  bool sized = event->status == RS_MIDI_META || event->status == RS_MIDI_EXCLUSIVE ||
               event->status == EXCLUSIVE_MORE;
  if (!sized && (event->status < RS_MIDI_NOTE_OFF || event->status > RS_MIDI_EXCLUSIVE))
    return false;
  int kind = event->status & 0xf0;
  event->size = sized                                                 ? take_variable(track)
                : kind == RS_MIDI_PROGRAM || kind == CHANNEL_PRESSURE ? 1
                                                                      : 2;
  event->data = take_bytes(track, event->size).at;
  if (sized || track->failed)
    return !track->failed;
  *running = event->status;
  return event->data[0] < 0x80 && event->data[event->size - 1] < 0x80;
}

static bool fail_at_track(int track, GError **error) {
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
              _("Track %d of the MIDI file is damaged or cut off."), track + 1);
  return false;
}

/* `event` brings the track's number and first tick, and leaves with its last. */
static bool read_track(RsMidiEvents *self, Cursor track, RsMidiEvent *event, GError **error) {
  guint8 running = 0;
  while (track.left > 0) {
    if (!take_event(&track, event, &running))
      return fail_at_track(event->track, error);
    if (self->events->len == RS_MAX_MIDI_EVENTS) {
      g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                  _("The MIDI file has too many events. The limit is %d."), RS_MAX_MIDI_EVENTS);
      return false;
    }
    g_array_append_val(self->events, *event);
    if (event->meta == RS_MIDI_META_END)
      break;
  }
  return true;
}

static bool take_tag(Cursor *self, const char *tag) {
  Cursor part = take_bytes(self, 4);
  return part.left == 4 && memcmp(part.at, tag, 4) == 0;
}

static bool read_header(RsMidiEvents *self, Cursor *file, guint *format, guint *track_count) {
  if (file->left > RIFF_HEADER_SIZE && memcmp(file->at, "RIFF", 4) == 0)
    take_bytes(file, RIFF_HEADER_SIZE);
  if (!take_tag(file, "MThd"))
    return false;
  Cursor header = take_bytes(file, take_number(file, 4));
  if (header.left < HEADER_SIZE)
    return false;
  *format = take_number(&header, 2);
  *track_count = take_number(&header, 2);
  int division = (int)take_number(&header, 2);
  int frames = 256 - (division >> 8);
  if (division < 0x8000)
    self->ticks_per_quarter = division;
  else
    self->ticks_per_second = (frames == 29 ? 29.97 : frames) * (division & 0xff);
  return *format <= TRACKS_IN_SEQUENCE &&
         (self->ticks_per_quarter > 0 || self->ticks_per_second > 0);
}

static int compare_ticks(const void *a, const void *b) {
  const RsMidiEvent *x = a;
  const RsMidiEvent *y = b;
  return (x->tick > y->tick) - (x->tick < y->tick);
}

bool rs_midi_events_read(RsMidiEvents *self, GBytes *bytes, GError **error) {
  *self = (RsMidiEvents){g_array_new(FALSE, FALSE, sizeof(RsMidiEvent))};
  Cursor file = {g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes)};
  guint format = 0;
  guint track_count = 0;
  if (!read_header(self, &file, &format, &track_count)) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                        _("This is not a standard MIDI file."));
    return false;
  }
  RsMidiEvent event = {0};
  while (event.track < track_count && file.left > 0) {
    bool is_track = take_tag(&file, "MTrk");
    Cursor chunk = take_bytes(&file, take_number(&file, 4));
    if (!is_track)
      continue;
    if (format != TRACKS_IN_SEQUENCE)
      event.tick = 0;
    if (!read_track(self, chunk, &event, error))
      return false;
    if (file.failed && event.meta != RS_MIDI_META_END)
      break;
    event.track++;
  }
  if (event.track < track_count)
    return fail_at_track(event.track, error);
  self->track_count = track_count;
  g_array_sort(self->events, compare_ticks); /* stable, so each track keeps its order */
  return true;
}

void rs_midi_events_clear(RsMidiEvents *self) {
  g_clear_pointer(&self->events, g_array_unref);
}
