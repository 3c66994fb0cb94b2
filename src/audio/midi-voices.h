/* Turns live notes into MIDI messages, and remembers what sounds so that nothing is left hanging.
 * A plain value: zero it, and set `send`. */
#pragma once

#include "formats/midi-channels.h"
#include "transcribe/transcriber.h"

#define RS_MIDI_LIVE_CHANNELS (RS_MAX_STRINGS + 1)
/* More than the detector ever has sounding at once. */
#define RS_MIDI_VOICES 32

typedef struct {
  guint32 note_id; /* 0 while free */
  int channel;
  int pitch;
} RsMidiVoice;

typedef struct {
  void (*send)(RsMidiMessage message, void *user_data);
  void *user_data;
  RsMidiVoice voices[RS_MIDI_VOICES];
  bool bent[RS_MIDI_LIVE_CHANNELS];
} RsMidiVoices;

void rs_midi_voices_play(RsMidiVoices *self, const RsEvent *event);

/* Ends every note and resets every bend. */
void rs_midi_voices_silence(RsMidiVoices *self);
