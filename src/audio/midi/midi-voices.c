/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/midi/midi-voices.h"

/* From the top, where the channels of a six-string guitar's strings are not. -1 if there is none.
 */
static int find_channel(const RsMidiVoices *self, guint32 note_id) {
  int channel = RS_MIDI_LIVE_CHANNELS - 1;
  while (channel >= 0 && self->channels[channel].note_id != note_id)
    channel--;
  return channel;
}

static void end_note(RsMidiVoices *self, int channel) {
  RsMidiVoice *voice = &self->channels[channel];
  if (voice->note_id)
    self->send(rs_midi_note_off(channel, voice->pitch), self->user_data);
  voice->note_id = 0;
}

/* Not done as the note ends, which would drop the pitch of its release. */
static void reset_bend(RsMidiVoices *self, int channel) {
  if (self->channels[channel].bent)
    self->send(rs_midi_bend(channel, 0), self->user_data);
  self->channels[channel].bent = false;
}

/* A string sounds one note, so a new one ends the old. It gets the string's own channel, unless a
 * note that has since moved to another string still sounds there. */
static void begin_note(RsMidiVoices *self, const RsNote *note) {
  for (int channel = 0; channel < RS_MIDI_LIVE_CHANNELS; channel++)
    if (note->string != 0 && self->channels[channel].string == note->string)
      end_note(self, channel);
  int own = rs_midi_channel(note->string);
  int spare = find_channel(self, 0);
  int channel = self->channels[own].note_id && spare >= 0 ? spare : own;
  end_note(self, channel);
  reset_bend(self, channel);
  self->channels[channel] = (RsMidiVoice){note->id, note->string, note->pitch};
  self->send(rs_midi_note_on(channel, note->pitch, note->velocity), self->user_data);
}

/* A synthesiser may have been connected at any moment, so each bend declares its range anew. */
static void bend_note(RsMidiVoices *self, int channel, double cents) {
  if (!self->channels[channel].bent) {
    RsMidiMessage range[RS_MIDI_BEND_RANGE_MESSAGES];
    rs_midi_bend_range(channel, range);
    for (int i = 0; i < RS_MIDI_BEND_RANGE_MESSAGES; i++)
      self->send(range[i], self->user_data);
  }
  self->channels[channel].bent = true;
  self->send(rs_midi_bend(channel, cents), self->user_data);
}

void rs_midi_voices_play(RsMidiVoices *self, const RsEvent *event) {
  if (event->kind == RS_EVENT_NOTE_BEGAN) {
    begin_note(self, &event->note);
    return;
  }
  int channel = event->note.id ? find_channel(self, event->note.id) : -1;
  if (channel < 0)
    return;
  if (event->kind == RS_EVENT_NOTE_CHANGED)
    self->channels[channel].string = event->note.string;
  else if (event->kind == RS_EVENT_NOTE_BENT)
    bend_note(self, channel, event->cents);
  else if (event->kind == RS_EVENT_NOTE_ENDED)
    end_note(self, channel);
}

void rs_midi_voices_silence(RsMidiVoices *self) {
  for (int channel = 0; channel < RS_MIDI_LIVE_CHANNELS; channel++) {
    end_note(self, channel);
    reset_bend(self, channel);
  }
}
