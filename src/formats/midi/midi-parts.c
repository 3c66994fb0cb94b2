/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi-parts.h"

#include "formats/io/text-encoding.h"
#include "formats/midi/midi-channels.h"

#define DRUM_CHANNEL 9
#define MAX_TEXT_BYTES 1000
/* A MIDI guitar may start a note just before it ends the last, but not at the same tick. */
#define CHORD_SHARE_OF_A_STRING 0.02

typedef struct {
  int program;
  guint note_count;
  guint chord_notes;       /* that start together with another of the channel */
  guint accompanied_notes; /* that start while another channel of the track sounds */
  guint sounding;
  gint64 last_tick;
} Channel;

typedef struct {
  const RsMidiEvent *name;
  RsInstrument instrument;
  Channel channels[RS_MIDI_CHANNELS];
} Track;

char *rs_midi_event_text(const RsMidiEvent *event) {
  return rs_text_decode_name(event->data, MIN(event->size, MAX_TEXT_BYTES));
}

bool rs_midi_event_starts_note(const RsMidiEvent *event) {
  return (event->status & 0xf0) == RS_MIDI_NOTE_ON && event->data[1] > 0;
}

/* In a file of several tracks, the first names the piece only when it has no notes of its own. */
char *rs_midi_title(const RsMidiEvents *file) {
  const RsMidiEvent *name = NULL;
  for (guint i = 0; i < file->events->len; i++) {
    const RsMidiEvent *event = &g_array_index(file->events, RsMidiEvent, i);
    if (event->track == 0 && file->track_count > 1 && rs_midi_event_starts_note(event))
      return NULL;
    if (event->track == 0 && event->meta == RS_MIDI_META_NAME && !name)
      name = event;
  }
  return name ? rs_midi_event_text(name) : NULL;
}

/* Our writer's "tuning=E2,A2,D3,G3,B3,E4 capo=2". */
static void read_tuning(Track *track, const RsMidiEvent *event) {
  g_autofree char *text = rs_midi_event_text(event);
  char *capo = text && g_str_has_prefix(text, "tuning=") ? strstr(text, " capo=") : NULL;
  if (!capo)
    return;
  *capo = '\0';
  RsInstrument instrument = rs_instrument_standard();
  instrument.capo = (int)MIN(g_ascii_strtoull(capo + strlen(" capo="), NULL, 10), RS_MAX_FRETS - 1);
  if (rs_instrument_set_tuning(&instrument, text + strlen("tuning="), NULL))
    track->instrument = instrument;
}

static void count_note(Track *track, Channel *channel, gint64 tick) {
  guint sounding = 0;
  for (int i = 0; i < RS_MIDI_CHANNELS; i++)
    sounding += track->channels[i].sounding;
  channel->accompanied_notes += sounding > channel->sounding;
  channel->chord_notes += channel->note_count > 0 && channel->last_tick == tick;
  channel->note_count++;
  channel->sounding++;
  channel->last_tick = tick;
}

/* `programs` has each channel's latest, which another track may have set. */
static void survey(Track *track, const RsMidiEvent *event, int programs[RS_MIDI_CHANNELS]) {
  int number = event->status & 0x0f;
  int kind = event->status & 0xf0;
  Channel *channel = &track->channels[number];
  if (event->meta == RS_MIDI_META_NAME && !track->name) {
    track->name = event;
  } else if (event->meta == RS_MIDI_META_TEXT) {
    read_tuning(track, event);
  } else if (kind == RS_MIDI_PROGRAM) {
    programs[number] = event->data[0];
    if (channel->note_count == 0 || channel->program == RS_NO_PROGRAM)
      channel->program = event->data[0];
  } else if (rs_midi_event_starts_note(event) && number != DRUM_CHANNEL) {
    if (channel->program == RS_NO_PROGRAM)
      channel->program = programs[number];
    count_note(track, channel, event->tick);
  } else if ((kind == RS_MIDI_NOTE_ON || kind == RS_MIDI_NOTE_OFF) && channel->sounding > 0) {
    channel->sounding--;
  }
}

static bool plays_chords(const Channel *channel) {
  return channel->chord_notes > CHORD_SHARE_OF_A_STRING * channel->note_count;
}

/* The channels that share a program with one are the same instrument: its strings, or a spare one
 * for bent notes. But those that play along with chords on another are instruments of their own. */
static guint16 find_companions(const Track *track, int first) {
  guint16 channels = 0;
  bool chords = false;
  bool together = false;
  for (int i = 0; i < RS_MIDI_CHANNELS; i++) {
    const Channel *channel = &track->channels[i];
    if (channel->note_count == 0 || channel->program != track->channels[first].program)
      continue;
    channels |= 1 << i;
    chords |= plays_chords(channel);
    together |= 2 * channel->accompanied_notes > channel->note_count;
  }
  return chords && together && track->instrument.string_count == 0 ? 1 << first : channels;
}

static void free_part(void *data) {
  RsMidiPart *part = data;
  g_free(part->track.name);
  g_free(part);
}

static void add_parts(GPtrArray *parts, const Track *track, int index) {
  guint first_part = parts->len;
  guint16 taken = 0;
  for (int first = 0; first < RS_MIDI_CHANNELS; first++) {
    if (track->channels[first].note_count == 0 || taken >> first & 1)
      continue;
    RsMidiPart *part = g_new(RsMidiPart, 1);
    *part = (RsMidiPart){{NULL, track->channels[first].program, track->instrument},
                         index,
                         find_companions(track, first),
                         true};
    for (int i = 0; i < RS_MIDI_CHANNELS; i++) {
      if (part->channels >> i & 1) {
        part->track.note_count += track->channels[i].note_count;
        part->note_at_a_time &= !plays_chords(&track->channels[i]) || i == rs_midi_channel(0);
      }
    }
    taken |= part->channels;
    g_ptr_array_add(parts, part);
  }
  /* A name that several instruments share says nothing of any of them. */
  if (parts->len == first_part + 1 && track->name)
    ((RsMidiPart *)parts->pdata[first_part])->track.name = rs_midi_event_text(track->name);
}

GPtrArray *rs_midi_parts_find(const RsMidiEvents *file) {
  g_autofree Track *tracks = g_new0(Track, file->track_count);
  int programs[RS_MIDI_CHANNELS];
  for (int channel = 0; channel < RS_MIDI_CHANNELS; channel++) {
    programs[channel] = RS_NO_PROGRAM;
    for (guint i = 0; i < file->track_count; i++)
      tracks[i].channels[channel].program = RS_NO_PROGRAM;
  }
  for (guint i = 0; i < file->events->len; i++) {
    const RsMidiEvent *event = &g_array_index(file->events, RsMidiEvent, i);
    survey(&tracks[event->track], event, programs);
  }
  GPtrArray *parts = g_ptr_array_new_with_free_func(free_part);
  for (guint i = 0; i < file->track_count; i++)
    add_parts(parts, &tracks[i], (int)i);
  return parts;
}
