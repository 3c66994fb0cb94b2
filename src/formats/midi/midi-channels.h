/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How a guitar is laid out on MIDI channels, in files and live: a channel a string, so that a bend
 * moves one string only. */
#pragma once

#include "music/instrument.h"

enum {
  RS_MIDI_NOTE_OFF = 0x80,
  RS_MIDI_NOTE_ON = 0x90,
  RS_MIDI_CONTROL = 0xb0,
  RS_MIDI_PROGRAM = 0xc0,
  RS_MIDI_PITCH_BEND = 0xe0,
};

/* In files only. */
enum {
  RS_MIDI_EXCLUSIVE = 0xf0,
  RS_MIDI_META = 0xff,
  RS_MIDI_META_TEXT = 0x01,
  RS_MIDI_META_NAME = 0x03,
  RS_MIDI_META_END = 0x2f,
  RS_MIDI_META_TEMPO = 0x51,
  RS_MIDI_META_METER = 0x58,
  RS_MIDI_META_KEY = 0x59,
};

/* Either way, in semitones: the range that guitar synthesisers use. */
#define RS_MIDI_BEND_RANGE 12
#define RS_MIDI_BEND_CENTRE 8192
#define RS_MIDI_BEND_RANGE_MESSAGES 6

typedef struct {
  guint8 bytes[3];
} RsMidiMessage;

/* Channels count from 0. String 1 is on channel 0, and notes on no string are on channel 8. */
int rs_midi_channel(int string);

/* The General MIDI sound, counting from 0: a clean electric guitar or a fingered bass. */
int rs_midi_program(const RsInstrument *instrument);

RsMidiMessage rs_midi_note_on(int channel, int pitch, int velocity);
RsMidiMessage rs_midi_note_off(int channel, int pitch);

/* A bend stays until it is reset with 0 cents, which must come before the channel's next note. */
RsMidiMessage rs_midi_bend(int channel, double cents);

/* The messages that declare RS_MIDI_BEND_RANGE. Send them before the channel's first bend. */
void rs_midi_bend_range(int channel, RsMidiMessage messages[RS_MIDI_BEND_RANGE_MESSAGES]);
