/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/midi/midi-voices.h"

/* What a synthesiser would be doing. */
typedef struct {
  bool sounding[16][128];
  int bends[16];
  int controls;
  int last_velocity;
} Synth;

static void receive(RsMidiMessage message, void *user_data) {
  Synth *synth = user_data;
  int channel = message.bytes[0] & 0x0f;
  switch (message.bytes[0] & 0xf0) {
  case RS_MIDI_NOTE_ON:
    g_assert_false(synth->sounding[channel][message.bytes[1]]);
    g_assert_cmpint(synth->bends[channel], ==, 0);
    synth->sounding[channel][message.bytes[1]] = true;
    synth->last_velocity = message.bytes[2];
    break;
  case RS_MIDI_NOTE_OFF:
    g_assert_true(synth->sounding[channel][message.bytes[1]]);
    synth->sounding[channel][message.bytes[1]] = false;
    break;
  case RS_MIDI_PITCH_BEND:
    g_assert_cmpint(synth->controls, >=, RS_MIDI_BEND_RANGE_MESSAGES);
    synth->bends[channel] = message.bytes[1] + 128 * message.bytes[2] - RS_MIDI_BEND_CENTRE;
    break;
  default:
    synth->controls++;
  }
}

static void play(RsMidiVoices *voices, RsEventKind kind, guint32 id, int string, int pitch) {
  RsNote note = {.id = id, .string = string, .pitch = pitch, .velocity = 99};
  rs_midi_voices_play(voices, &(RsEvent){.kind = kind, .note = note, .cents = 150});
}

static void assert_at_rest(const Synth *synth) {
  const Synth rest = {0};
  g_assert_cmpmem(synth->sounding, sizeof rest.sounding, rest.sounding, sizeof rest.sounding);
  g_assert_cmpmem(synth->bends, sizeof rest.bends, rest.bends, sizeof rest.bends);
}

static void test_bend_moves_one_string_and_is_reset(void) {
  Synth synth = {0};
  RsMidiVoices voices = {receive, &synth};
  play(&voices, RS_EVENT_NOTE_BEGAN, 1, 3, 62);
  play(&voices, RS_EVENT_NOTE_BEGAN, 2, 2, 64);
  play(&voices, RS_EVENT_NOTE_BENT, 1, 3, 62);
  g_assert_cmpint(synth.last_velocity, ==, 99);
  g_assert_cmpint(synth.bends[2], ==, RS_MIDI_BEND_CENTRE / 8);
  g_assert_cmpint(synth.bends[1], ==, 0);

  play(&voices, RS_EVENT_NOTE_BEGAN, 3, 3, 62);
  play(&voices, RS_EVENT_NOTE_ENDED, 1, 3, 62); /* too late to end the new note */
  g_assert_true(synth.sounding[2][62]);
  g_assert_cmpint(synth.bends[2], ==, 0);
}

static void test_refingered_note_rings_on(void) {
  Synth synth = {0};
  RsMidiVoices voices = {receive, &synth};
  play(&voices, RS_EVENT_NOTE_BEGAN, 1, 1, 64);
  play(&voices, RS_EVENT_NOTE_CHANGED, 1, 2, 64);
  play(&voices, RS_EVENT_NOTE_BEGAN, 2, 1, 69);
  g_assert_true(synth.sounding[0][64]);
  play(&voices, RS_EVENT_NOTE_BENT, 2, 1, 69);
  g_assert_cmpint(synth.bends[0], ==, 0);
  play(&voices, RS_EVENT_NOTE_ENDED, 1, 2, 64);
  g_assert_false(synth.sounding[0][64]);
  rs_midi_voices_silence(&voices);
  assert_at_rest(&synth);
}

static void test_nothing_hangs_after_any_events(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  Synth synth = {0};
  RsMidiVoices voices = {receive, &synth};
  for (guint32 id = 10; id < 5000; id++) {
    play(&voices, RS_EVENT_NOTE_BEGAN, id, g_rand_int_range(random, 0, RS_MAX_STRINGS + 1),
         g_rand_int_range(random, 28, 89));
    play(&voices, RS_EVENT_NOTE_BENT, id - g_rand_int_range(random, 0, 9), 1, 60);
    play(&voices, RS_EVENT_NOTE_ENDED, id - g_rand_int_range(random, 0, 9), 1, 60);
  }
  rs_midi_voices_silence(&voices);
  assert_at_rest(&synth);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/midi-voices/bend-moves-one-string-and-is-reset",
                  test_bend_moves_one_string_and_is_reset);
  g_test_add_func("/midi-voices/refingered-note-rings-on", test_refingered_note_rings_on);
  g_test_add_func("/midi-voices/nothing-hangs-after-any-events",
                  test_nothing_hangs_after_any_events);
  return g_test_run();
}
