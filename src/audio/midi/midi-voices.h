/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turns live notes into MIDI messages, and remembers what sounds so that nothing is left hanging.
 * Each note has a channel to itself, so that it can be bent. A plain value: zero it, and set
 * `send`. */
#pragma once

#include "formats/midi/midi-channels.h"
#include "transcribe/transcriber.h"

/* More than the detector ever has sounding at once. */
#define RS_MIDI_LIVE_CHANNELS (RS_MAX_STRINGS + 1)

typedef struct {
  guint32 note_id; /* 0 while nothing sounds */
  int string;      /* may change as the chord grows, though the channel cannot */
  int pitch;
  bool bent;
} RsMidiVoice;

typedef struct {
  void (*send)(RsMidiMessage message, void *user_data);
  void *user_data;
  RsMidiVoice channels[RS_MIDI_LIVE_CHANNELS];
} RsMidiVoices;

void rs_midi_voices_play(RsMidiVoices *self, const RsEvent *event);

/* Ends every note and resets every bend. */
void rs_midi_voices_silence(RsMidiVoices *self);
