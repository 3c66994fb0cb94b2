/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi-channels.h"

#include <math.h>

#define RELEASE_VELOCITY 64
#define CLEAN_GUITAR 27
#define FINGERED_BASS 33

static RsMidiMessage message(int kind, int channel, int first, int second) {
  return (RsMidiMessage){{kind | channel, CLAMP(first, 0, 127), CLAMP(second, 0, 127)}};
}

int rs_midi_channel(int string) {
  return string >= 1 && string <= RS_MAX_STRINGS ? string - 1 : RS_MAX_STRINGS;
}

int rs_midi_program(const RsInstrument *instrument) {
  return rs_instrument_is_bass(instrument) ? FINGERED_BASS : CLEAN_GUITAR;
}

RsMidiMessage rs_midi_note_on(int channel, int pitch, int velocity) {
  return message(RS_MIDI_NOTE_ON, channel, pitch, MAX(velocity, 1));
}

RsMidiMessage rs_midi_note_off(int channel, int pitch) {
  return message(RS_MIDI_NOTE_OFF, channel, pitch, RELEASE_VELOCITY);
}

RsMidiMessage rs_midi_bend(int channel, double cents) {
  double exact = RS_MIDI_BEND_CENTRE * (1 + cents / (100 * RS_MIDI_BEND_RANGE));
  int value = (int)lround(fmin(fmax(exact, 0), 2 * RS_MIDI_BEND_CENTRE - 1));
  return message(RS_MIDI_PITCH_BEND, channel, value & 0x7f, value >> 7);
}

void rs_midi_bend_range(int channel, RsMidiMessage messages[RS_MIDI_BEND_RANGE_MESSAGES]) {
  /* Select registered parameter 0, give its semitones and cents, then select none. */
  static const int controls[RS_MIDI_BEND_RANGE_MESSAGES][2] = {
      {101, 0}, {100, 0}, {6, RS_MIDI_BEND_RANGE}, {38, 0}, {101, 127}, {100, 127}};
  for (int i = 0; i < RS_MIDI_BEND_RANGE_MESSAGES; i++)
    messages[i] = message(RS_MIDI_CONTROL, channel, controls[i][0], controls[i][1]);
}
