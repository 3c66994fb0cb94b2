/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi-import.h"

#include "formats/midi/midi-bends.h"
#include "formats/midi/midi-channels.h"
#include "formats/midi/midi-events.h"
#include "formats/midi/tempo-map.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <math.h>

#define CHANNELS 16
#define DRUM_CHANNEL 9
#define USUAL_BEND_RANGE_CENTS 200
#define SHORTEST_NOTE_SECONDS 0.01
#define MAX_BEND_RANGE 24
#define OVERLAP_SECONDS 0.05 /* of two notes of one pitch that are played legato */
#define EARLY_BEATS 0.125
#define SHORTEST_BEAT_SECONDS (30 / RS_MAX_TEMPO)
#define MAX_TITLE_BYTES 1000
#define NO_NOTE G_MAXUINT

enum {
  DATA_COARSE = 6,
  DATA_FINE = 38,
  UNREGISTERED_FINE = 98,
  UNREGISTERED_COARSE,
  PARAMETER_FINE,
  PARAMETER_COARSE,
  ALL_SOUND_OFF = 120,
  ALL_NOTES_OFF = 123
};

typedef struct {
  guint sounding[RS_MAX_PITCH + 1]; /* the index of a note, or NO_NOTE */
  bool restruck[RS_MAX_PITCH + 1];  /* its forerunner's note-off has yet to come */
  GArray *notes;                    /* guint indices */
  GArray *wheel;                    /* RsWheelMove */
  int parameter[2];                 /* the registered one that is selected */
  int bend_range_cents;
} Channel;

typedef struct {
  const RsMidiEvents *file;
  RsTake *take;
  GArray *tempo_map;
  bool grid_stated;  /* by a tempo, or by a metre at the standard's default tempo */
  gint64 meter_tick; /* of a bar line in the chosen metre */
  gint64 first_tick; /* of a note */
  double seconds;
  Channel channels[CHANNELS];
} Reader;

static void end_note(Reader *self, Channel *channel, int pitch) {
  if (channel->sounding[pitch] == NO_NOTE)
    return;
  RsNote *note = rs_take_note(self->take, channel->sounding[pitch]);
  note->offset_seconds = fmax(self->seconds, note->onset_seconds + SHORTEST_NOTE_SECONDS);
  channel->sounding[pitch] = NO_NOTE;
}

static void release_key(Reader *self, Channel *channel, int pitch) {
  /* Some programs write a repeated note's start before the end of the one before. */
  bool belongs_to_last =
      channel->restruck[pitch] && channel->sounding[pitch] != NO_NOTE &&
      self->seconds - rs_take_note(self->take, channel->sounding[pitch])->onset_seconds <
          OVERLAP_SECONDS;
  channel->restruck[pitch] = false;
  if (!belongs_to_last)
    end_note(self, channel, pitch);
}

static void start_note(Reader *self, Channel *channel, const RsMidiEvent *event) {
  int pitch = event->data[0];
  channel->restruck[pitch] = channel->sounding[pitch] != NO_NOTE;
  end_note(self, channel, pitch);
  if (self->take->notes->len == 0)
    self->first_tick = event->tick;
  RsNote note = rs_note_make(self->seconds, self->seconds, pitch);
  note.velocity = event->data[1];
  channel->sounding[pitch] = self->take->notes->len;
  g_array_append_val(channel->notes, self->take->notes->len);
  g_array_append_val(self->take->notes, note);
}

static void control(Reader *self, Channel *channel, int number, int value) {
  bool bend_range = channel->parameter[0] == 0 && channel->parameter[1] == 0;
  if (number == PARAMETER_FINE || number == PARAMETER_COARSE)
    channel->parameter[number - PARAMETER_FINE] = value;
  else if (number == UNREGISTERED_FINE || number == UNREGISTERED_COARSE)
    channel->parameter[0] = channel->parameter[1] = -1;
  else if (number == DATA_COARSE && bend_range)
    channel->bend_range_cents = 100 * MIN(value, MAX_BEND_RANGE);
  else if (number == DATA_FINE && bend_range)
    channel->bend_range_cents = channel->bend_range_cents / 100 * 100 + MIN(value, 99);
  else if (number == ALL_SOUND_OFF || number == ALL_NOTES_OFF)
    for (int pitch = 0; pitch <= RS_MAX_PITCH; pitch++)
      end_note(self, channel, pitch);
}

static void read_message(Reader *self, const RsMidiEvent *event) {
  Channel *channel = &self->channels[event->status & 0x0f];
  int kind = event->status & 0xf0;
  if (kind == RS_MIDI_NOTE_ON && event->data[1] > 0) {
    start_note(self, channel, event);
  } else if (kind == RS_MIDI_NOTE_ON || kind == RS_MIDI_NOTE_OFF) {
    release_key(self, channel, event->data[0]);
  } else if (kind == RS_MIDI_CONTROL) {
    control(self, channel, event->data[0], event->data[1]);
  } else if (kind == RS_MIDI_PITCH_BEND) {
    double share = (double)(event->data[1] << 7 | event->data[0]) / RS_MIDI_BEND_CENTRE - 1;
    RsWheelMove move = {self->seconds, share * channel->bend_range_cents};
    g_array_append_val(channel->wheel, move);
  }
}

/* The standard names no encoding: older programs wrote Latin-1. */
static void read_title(RsTake *take, const RsMidiEvent *event) {
  g_autofree char *text = g_strndup((const char *)event->data, MIN(event->size, MAX_TITLE_BYTES));
  g_autofree char *latin = g_utf8_validate(text, -1, NULL)
                               ? NULL
                               : g_convert(text, -1, "UTF-8", "ISO-8859-1", NULL, NULL, NULL);
  rs_take_set_title(take, g_strstrip(latin ? latin : text));
}

static void read_meta(Reader *self, const RsMidiEvent *event) {
  const guint8 *data = event->data;
  if (event->meta == RS_MIDI_META_TEMPO && event->size == 3 && self->file->ticks_per_quarter > 0) {
    int microseconds = MAX(data[0] << 16 | data[1] << 8 | data[2], 1);
    rs_tempo_map_change(self->tempo_map, (double)event->tick,
                        microseconds / 1e6 / self->file->ticks_per_quarter);
    self->grid_stated = true;
  } else if (event->meta == RS_MIDI_META_METER && self->file->ticks_per_quarter > 0) {
    self->grid_stated = true;
  } else if (event->meta == RS_MIDI_META_NAME && event->track == 0 && !*self->take->title) {
    read_title(self->take, event);
  }
}

static bool read_events(Reader *self, GError **error) {
  for (guint i = 0; i < self->file->events->len; i++) {
    const RsMidiEvent *event = &g_array_index(self->file->events, RsMidiEvent, i);
    guint count = self->take->notes->len;
    double seconds = rs_tempo_map_seconds_at(self->tempo_map, (double)event->tick);
    self->seconds = fmin(seconds, RS_MAX_TAKE_SECONDS - SHORTEST_NOTE_SECONDS);
    if (event->status == RS_MIDI_META)
      read_meta(self, event);
    else if ((event->status & 0x0f) != DRUM_CHANNEL)
      read_message(self, event);
    if (self->take->notes->len > RS_MAX_TAKE_NOTES) {
      g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                  _("The MIDI file has too many notes. The limit is %d."), RS_MAX_TAKE_NOTES);
      return false;
    }
    if (self->take->notes->len > count && seconds > self->seconds) {
      g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                  _("The MIDI file is too long. The limit is %d hours."),
                  (int)(RS_MAX_TAKE_SECONDS / 3600));
      return false;
    }
  }
  if (self->take->notes->len == 0)
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                        _("The MIDI file has no notes, other than any drums."));
  return self->take->notes->len > 0;
}

static void finish_channel(Reader *self, Channel *channel) {
  control(self, channel, ALL_NOTES_OFF, 0);
  for (guint i = 0; i < channel->notes->len && channel->wheel->len > 0; i++) {
    const guint *index = &g_array_index(channel->notes, guint, i);
    rs_midi_bends_apply(rs_take_note(self->take, index[0]),
                        i + 1 < channel->notes->len ? rs_take_note(self->take, index[1]) : NULL,
                        channel->wheel);
  }
  g_array_unref(channel->notes);
  g_array_unref(channel->wheel);
}

/* A take has one metre: the one that lasts longest, counted from where that stretch begins. */
static void choose_meter(Reader *self, double last_tick) {
  RsMeter meter = {4, 4};
  gint64 since = 0;
  double longest = -1;
  for (guint i = 0; i <= self->file->events->len; i++) {
    const RsMidiEvent *event =
        i < self->file->events->len ? &g_array_index(self->file->events, RsMidiEvent, i) : NULL;
    if (event && (event->meta != RS_MIDI_META_METER || event->size < 2))
      continue;
    double length = (event ? fmin((double)event->tick, last_tick) : last_tick) - (double)since;
    if (length > longest && rs_meter_is_valid(meter)) {
      longest = length;
      self->take->grid.meter = meter;
      self->meter_tick = since;
    }
    if (event) {
      meter = (RsMeter){event->data[0], 1 << MIN(event->data[1], 8)};
      since = event->tick;
    }
  }
}

/* Lists the beats from the bar of the first note, or leaves the grid to be found if the file's
 * tempo is not one that a person could tap. */
static void read_grid(Reader *self) {
  RsBeatGrid *grid = &self->take->grid;
  double last_tick = rs_tempo_map_tick_at(self->tempo_map, self->take->duration_seconds);
  choose_meter(self, last_tick);
  double beat_ticks = self->file->ticks_per_quarter * rs_meter_quarters_per_beat(grid->meter);
  double bar_ticks = beat_ticks * rs_meter_beats_per_bar(grid->meter);
  /* A first note that is only a little early belongs to the bar that it anticipates. */
  double bars =
      floor(((double)(self->first_tick - self->meter_tick) + EARLY_BEATS * beat_ticks) / bar_ticks);
  double first_tick = (double)self->meter_tick + bars * bar_ticks;
  double count = ceil((last_tick - first_tick) / beat_ticks) + 1;
  if (count > RS_MAX_TAKE_SECONDS * RS_MAX_TEMPO / 60)
    return;

  /* The silence before the first note may have a tempo of its own, so beats start after it. */
  int first = (int)fmax(ceil(((double)self->first_tick - first_tick) / beat_ticks), 0);
  g_auto(RsBeatGrid) stated = {g_array_new(FALSE, FALSE, sizeof(double)), 0, grid->meter,
                               grid->subdivision, RS_BEATS_USER};
  double pace = rs_tempo_map_seconds_at(self->tempo_map, first_tick + (first + 1) * beat_ticks) -
                rs_tempo_map_seconds_at(self->tempo_map, first_tick + first * beat_ticks);
  for (int beat = 0; beat < MAX((int)count, first + 2); beat++) {
    double seconds =
        rs_tempo_map_seconds_at(self->tempo_map, first_tick + MAX(beat, first) * beat_ticks) -
        MAX(first - beat, 0) * pace;
    if (beat > 0 &&
        seconds - g_array_index(stated.beat_seconds, double, beat - 1) < SHORTEST_BEAT_SECONDS)
      return;
    g_array_append_val(stated.beat_seconds, seconds);
  }
  double tempo = round(rs_beat_grid_tempo(&stated));
  if (tempo >= RS_MIN_TEMPO && tempo <= RS_MAX_TEMPO)
    rs_beat_grid_assign(grid, &stated);
}

RsTake *rs_midi_read(GBytes *bytes, GError **error) {
  g_auto(RsMidiEvents) file;
  if (!rs_midi_events_read(&file, bytes, error))
    return NULL;
  g_autoptr(RsTake) take = rs_take_new();
  double ticks_per_second = file.ticks_per_quarter > 0
                                ? file.ticks_per_quarter * RS_DEFAULT_TEMPO / 60
                                : file.ticks_per_second;
  g_autoptr(GArray) tempo_map = rs_tempo_map_new(1 / ticks_per_second);
  Reader reader = {&file, take, tempo_map};
  for (Channel *channel = reader.channels; channel < reader.channels + CHANNELS; channel++) {
    *channel = (Channel){.notes = g_array_new(FALSE, FALSE, sizeof(guint)),
                         .wheel = g_array_new(FALSE, FALSE, sizeof(RsWheelMove)),
                         .parameter = {-1, -1},
                         .bend_range_cents = USUAL_BEND_RANGE_CENTS};
    for (int pitch = 0; pitch <= RS_MAX_PITCH; pitch++)
      channel->sounding[pitch] = NO_NOTE;
  }
  bool read = read_events(&reader, error);
  for (Channel *channel = reader.channels; channel < reader.channels + CHANNELS; channel++)
    finish_channel(&reader, channel);
  if (!read)
    return NULL;
  rs_take_sort_notes(take);
  take->duration_seconds = rs_take_end_seconds(take);
  if (reader.grid_stated)
    read_grid(&reader);
  return g_steal_pointer(&take);
}
