#include "audio/midi-voices.h"

static RsMidiVoice *find_voice(RsMidiVoices *self, guint32 note_id) {
  for (int i = 0; i < RS_MIDI_VOICES; i++)
    if (self->voices[i].note_id == note_id)
      return &self->voices[i];
  return NULL;
}

static int notes_on(const RsMidiVoices *self, int channel) {
  int count = 0;
  for (int i = 0; i < RS_MIDI_VOICES; i++)
    count += self->voices[i].note_id != 0 && self->voices[i].channel == channel;
  return count;
}

static void end_voice(RsMidiVoices *self, RsMidiVoice *voice) {
  self->send(rs_midi_note_off(voice->channel, voice->pitch), self->user_data);
  voice->note_id = 0;
}

static void reset_bend(RsMidiVoices *self, int channel) {
  if (self->bent[channel])
    self->send(rs_midi_bend(channel, 0), self->user_data);
  self->bent[channel] = false;
}

/* A string sounds one note, so a new one ends the old. Notes on no string share their channel. */
static void begin_note(RsMidiVoices *self, const RsNote *note) {
  int channel = rs_midi_channel(note->string);
  for (int i = 0; i < RS_MIDI_VOICES; i++) {
    RsMidiVoice *voice = &self->voices[i];
    if (voice->note_id && voice->channel == channel &&
        (note->string != 0 || voice->pitch == note->pitch))
      end_voice(self, voice);
  }
  RsMidiVoice *voice = find_voice(self, 0);
  if (!voice)
    return;
  *voice = (RsMidiVoice){note->id, channel, note->pitch};
  reset_bend(self, channel);
  self->send(rs_midi_note_on(channel, note->pitch, note->velocity), self->user_data);
}

/* A synthesiser may have been connected at any moment, so each bend declares its range anew. */
static void bend_note(RsMidiVoices *self, const RsMidiVoice *voice, double cents) {
  if (notes_on(self, voice->channel) > 1)
    return;
  if (!self->bent[voice->channel]) {
    RsMidiMessage range[RS_MIDI_BEND_RANGE_MESSAGES];
    rs_midi_bend_range(voice->channel, range);
    for (int i = 0; i < RS_MIDI_BEND_RANGE_MESSAGES; i++)
      self->send(range[i], self->user_data);
  }
  self->bent[voice->channel] = true;
  self->send(rs_midi_bend(voice->channel, cents), self->user_data);
}

void rs_midi_voices_play(RsMidiVoices *self, const RsEvent *event) {
  if (event->kind == RS_EVENT_CHORD || event->note.id == 0)
    return;
  RsMidiVoice *voice = find_voice(self, event->note.id);
  if (event->kind == RS_EVENT_NOTE_BEGAN)
    begin_note(self, &event->note);
  else if (voice && event->kind == RS_EVENT_NOTE_BENT)
    bend_note(self, voice, event->cents);
  else if (voice && event->kind == RS_EVENT_NOTE_ENDED)
    end_voice(self, voice);
}

void rs_midi_voices_silence(RsMidiVoices *self) {
  for (int i = 0; i < RS_MIDI_VOICES; i++)
    if (self->voices[i].note_id)
      end_voice(self, &self->voices[i]);
  for (int channel = 0; channel < RS_MIDI_LIVE_CHANNELS; channel++)
    reset_bend(self, channel);
}
