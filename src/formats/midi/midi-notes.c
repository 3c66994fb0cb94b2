/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi-notes.h"

#include "formats/midi/midi-bends.h"
#include "formats/midi/midi-channels.h"
#include "formats/midi/midi-strings.h"
#include "formats/sheet/tempo-map.h"

#include <glib/gi18n.h>
#include <math.h>

#define USUAL_BEND_RANGE_CENTS 200
#define MAX_BEND_RANGE 96 /* semitones, as MPE allows */
#define SHORTEST_NOTE_SECONDS 0.01
#define OVERLAP_SECONDS 0.05 /* of two notes of one pitch that are played legato */
#define MIDDLE 64            /* of a controller's range */
#define NO_NOTE G_MAXUINT

enum {
  DATA_COARSE = 6,
  DATA_FINE = 38,
  SUSTAIN_PEDAL = 64,
  UNREGISTERED_FINE = 98,
  UNREGISTERED_COARSE,
  PARAMETER_FINE,
  PARAMETER_COARSE,
  ALL_SOUND_OFF = 120,
  RESET_CONTROLLERS,
  ALL_NOTES_OFF = 123
};
enum { NO_PARAMETER = 127, BEND_RANGE = 0, COARSE_TUNING = 2 };

typedef struct {
  guint note;    /* the index of the one that sounds, or NO_NOTE */
  bool restruck; /* its forerunner's note-off has yet to come */
  bool down;     /* otherwise only the pedal holds the note */
} Key;

typedef struct {
  Key keys[RS_MAX_PITCH + 1];
  GArray *notes;    /* guint indices */
  GArray *wheel;    /* RsWheelMove */
  int parameter[2]; /* the registered one that is selected: fine, coarse */
  int bend_range_cents;
  int tuning; /* in semitones */
  bool pedal;
} Channel;

typedef struct {
  RsTake *take;
  double seconds;
  int master_tuning; /* in semitones */
  Channel channels[RS_MIDI_CHANNELS];
} Player;

static void end_note(Player *self, Key *key) {
  if (key->note == NO_NOTE)
    return;
  RsNote *note = rs_take_note(self->take, key->note);
  note->offset_seconds = fmax(self->seconds, note->onset_seconds + SHORTEST_NOTE_SECONDS);
  key->note = NO_NOTE;
}

static void release_key(Player *self, const Channel *channel, Key *key) {
  /* Some programs write a repeated note's start before the end of the one before. */
  bool belongs_to_last =
      key->restruck && key->note != NO_NOTE &&
      self->seconds - rs_take_note(self->take, key->note)->onset_seconds < OVERLAP_SECONDS;
  key->restruck = false;
  key->down &= belongs_to_last;
  if (!key->down && !channel->pedal)
    end_note(self, key);
}

static void press_key(Player *self, Channel *channel, const RsMidiEvent *event) {
  Key *key = &channel->keys[event->data[0]];
  key->restruck = key->down && key->note != NO_NOTE;
  end_note(self, key);
  int pitch = event->data[0] + channel->tuning + self->master_tuning;
  RsNote note = rs_note_make(self->seconds, self->seconds, CLAMP(pitch, 0, RS_MAX_PITCH));
  note.velocity = event->data[1];
  note.string = (int)(channel - self->channels); /* for rs_midi_strings_assign() */
  key->down = true;
  key->note = self->take->notes->len;
  g_array_append_val(channel->notes, key->note);
  g_array_append_val(self->take->notes, note);
}

static void end_notes(Player *self, Channel *channel, bool pressed_too) {
  for (Key *key = channel->keys; key <= channel->keys + RS_MAX_PITCH; key++)
    if (pressed_too || !key->down)
      end_note(self, key);
}

static void set_parameter(Channel *channel, int number, int value) {
  int parameter = channel->parameter[1] == 0 ? channel->parameter[0] : NO_PARAMETER;
  if (parameter == BEND_RANGE && number == DATA_COARSE)
    channel->bend_range_cents = 100 * MIN(value, MAX_BEND_RANGE);
  else if (parameter == BEND_RANGE)
    channel->bend_range_cents = channel->bend_range_cents / 100 * 100 + MIN(value, 99);
  else if (parameter == COARSE_TUNING && number == DATA_COARSE)
    channel->tuning = value - MIDDLE;
}

static void control(Player *self, Channel *channel, int number, int value) {
  if (number == PARAMETER_FINE || number == PARAMETER_COARSE) {
    channel->parameter[number - PARAMETER_FINE] = value;
  } else if (number == UNREGISTERED_FINE || number == UNREGISTERED_COARSE) {
    channel->parameter[0] = channel->parameter[1] = NO_PARAMETER;
  } else if (number == DATA_COARSE || number == DATA_FINE) {
    set_parameter(channel, number, value);
  } else if (number == SUSTAIN_PEDAL || number == RESET_CONTROLLERS) {
    channel->pedal = number == SUSTAIN_PEDAL && value >= MIDDLE;
    if (!channel->pedal)
      end_notes(self, channel, false);
  } else if (number == ALL_SOUND_OFF || number == ALL_NOTES_OFF) {
    end_notes(self, channel, true);
  }
}

static void read_message(Player *self, const RsMidiEvent *event) {
  Channel *channel = &self->channels[event->status & 0x0f];
  int kind = event->status & 0xf0;
  if (rs_midi_event_starts_note(event)) {
    press_key(self, channel, event);
  } else if (kind == RS_MIDI_NOTE_ON || kind == RS_MIDI_NOTE_OFF) {
    release_key(self, channel, &channel->keys[event->data[0]]);
  } else if (kind == RS_MIDI_CONTROL) {
    control(self, channel, event->data[0], event->data[1]);
  } else if (kind == RS_MIDI_PITCH_BEND) {
    double share = (double)(event->data[1] << 7 | event->data[0]) / RS_MIDI_BEND_CENTRE - 1;
    RsWheelMove move = {self->seconds, share * channel->bend_range_cents};
    g_array_append_val(channel->wheel, move);
  }
}

/* The universal message 7F device 04 04 fine coarse. */
static void read_exclusive(Player *self, const RsMidiEvent *event) {
  const guint8 *data = event->data;
  if (event->size >= 6 && data[0] == 0x7f && data[2] == 4 && data[3] == 4)
    self->master_tuning = (data[5] & 0x7f) - MIDDLE;
}

/* The channels whose messages count in each track. A track without notes on a channel may set it
 * up for another. */
static guint16 *find_heeded_channels(const RsMidiEvents *file, const RsMidiPart *part) {
  guint16 *heeded = g_new(guint16, file->track_count);
  for (guint i = 0; i < file->track_count; i++)
    heeded[i] = part->channels;
  for (guint i = 0; i < file->events->len; i++) {
    const RsMidiEvent *event = &g_array_index(file->events, RsMidiEvent, i);
    if (event->track != part->track_index && rs_midi_event_starts_note(event))
      heeded[event->track] &= ~(1 << (event->status & 0x0f));
  }
  return heeded;
}

static bool read_events(Player *self, const RsMidiEvents *file, const RsMidiPart *part,
                        const GArray *tempo_map, GError **error) {
  g_autofree guint16 *heeded = find_heeded_channels(file, part);
  if (part->track.note_count > RS_MAX_TAKE_NOTES)
    return rs_reader_refuse(error, _("It has more than the limit of %d notes."), RS_MAX_TAKE_NOTES);
  for (guint i = 0; i < file->events->len; i++) {
    const RsMidiEvent *event = &g_array_index(file->events, RsMidiEvent, i);
    guint count = self->take->notes->len;
    double seconds = rs_tempo_map_seconds_at(tempo_map, (double)event->tick);
    self->seconds = fmin(seconds, RS_MAX_TAKE_SECONDS - SHORTEST_NOTE_SECONDS);
    if (event->status == RS_MIDI_EXCLUSIVE)
      read_exclusive(self, event);
    else if (event->status < RS_MIDI_EXCLUSIVE &&
             heeded[event->track] >> (event->status & 0x0f) & 1)
      read_message(self, event);
    if (self->take->notes->len > count && seconds > self->seconds)
      return rs_reader_refuse(error, _("It is longer than the limit of %d hours."),
                              (int)(RS_MAX_TAKE_SECONDS / 3600));
  }
  return true;
}

static void finish_channel(Player *self, Channel *channel) {
  end_notes(self, channel, true);
  for (guint i = 0; i < channel->notes->len && channel->wheel->len > 0; i++) {
    const guint *index = &g_array_index(channel->notes, guint, i);
    rs_midi_bends_apply(rs_take_note(self->take, index[0]),
                        i + 1 < channel->notes->len ? rs_take_note(self->take, index[1]) : NULL,
                        channel->wheel);
  }
  g_array_unref(channel->notes);
  g_array_unref(channel->wheel);
}

/* Without strings to tell them apart, two notes in unison are one. */
static void merge_unisons(GArray *notes) {
  RsNote *last[RS_MAX_PITCH + 1] = {NULL};
  guint kept = 0;
  for (guint i = 0; i < notes->len; i++) {
    RsNote note = g_array_index(notes, RsNote, i);
    RsNote *twin = last[note.pitch];
    if (twin && note.onset_seconds - twin->onset_seconds < RS_MIDI_UNISON_SECONDS) {
      twin->offset_seconds = fmax(twin->offset_seconds, note.offset_seconds);
    } else {
      last[note.pitch] = &g_array_index(notes, RsNote, kept++);
      *last[note.pitch] = note;
    }
  }
  g_array_set_size(notes, kept);
}

bool rs_midi_notes_read(RsTake *take, const RsMidiEvents *file, const RsMidiPart *part,
                        const GArray *tempo_map, const RsImportOptions *options, GError **error) {
  Player player = {take};
  for (Channel *channel = player.channels; channel < player.channels + RS_MIDI_CHANNELS;
       channel++) {
    *channel = (Channel){.notes = g_array_new(FALSE, FALSE, sizeof(guint)),
                         .wheel = g_array_new(FALSE, FALSE, sizeof(RsWheelMove)),
                         .parameter = {NO_PARAMETER, NO_PARAMETER},
                         .bend_range_cents = USUAL_BEND_RANGE_CENTS};
    for (int pitch = 0; pitch <= RS_MAX_PITCH; pitch++)
      channel->keys[pitch].note = NO_NOTE;
  }
  bool read = read_events(&player, file, part, tempo_map, error);
  int first_channel = g_bit_nth_lsf(part->channels, -1);
  bool guitar_synthesiser =
      player.channels[first_channel].bend_range_cents == 100 * RS_MIDI_BEND_RANGE;
  for (int channel = 0; channel < RS_MIDI_CHANNELS; channel++)
    finish_channel(&player, &player.channels[channel]);
  if (!read)
    return false;
  if (!rs_midi_strings_assign(take, part, guitar_synthesiser, options))
    merge_unisons(take->notes);
  rs_take_sort_notes(take);
  take->duration_seconds = rs_take_end_seconds(take);
  return true;
}
