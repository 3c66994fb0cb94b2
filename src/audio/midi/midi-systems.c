/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/midi/midi-systems.h"

#include "audio/device/jack-guard.h"
#include "audio/device/stderr-silencer.h"

#include <alsa/asoundlib.h>
#include <glib.h>
#include <jack/jack.h>
#include <stdatomic.h>

struct RsMidiSystems {
  bool has_alsa;
  jack_client_t *jack_watcher;
  atomic_bool jack_died;
};

static void on_jack_shutdown(void *user_data) {
  RsMidiSystems *self = user_data;
  self->jack_died = true;
}

RsMidiSystems *rs_midi_systems_new(void) {
  rs_stderr_silence_libraries();
  rs_jack_guard_install();
  RsMidiSystems *self = g_new0(RsMidiSystems, 1);
  snd_seq_t *sequencer;
  self->has_alsa = snd_seq_open(&sequencer, "default", SND_SEQ_OPEN_OUTPUT, SND_SEQ_NONBLOCK) >= 0;
  if (self->has_alsa)
    snd_seq_close(sequencer);
  self->jack_watcher = jack_client_open("riffscribe-watcher", JackNoStartServer, NULL);
  if (self->jack_watcher)
    jack_on_shutdown(self->jack_watcher, on_jack_shutdown, self);
  return self;
}

void rs_midi_systems_free(RsMidiSystems *self) {
  g_clear_pointer(&self->jack_watcher, jack_client_close);
  g_free(self);
}

bool rs_midi_systems_has(const RsMidiSystems *self, enum RtMidiApi api) {
  return api == RTMIDI_API_UNIX_JACK ? self->jack_watcher && !self->jack_died : self->has_alsa;
}
