/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/midi/midi-out.h"

#include "audio/device/jack-guard.h"
#include "audio/device/stderr-silencer.h"
#include "audio/midi/midi-voices.h"

#include <alsa/asoundlib.h>
#include <gio/gio.h>
#include <glib/gi18n.h>
#include <jack/jack.h>
#include <rtmidi_c.h>
#include <stdatomic.h>

#define CLIENT_NAME "Riffscribe"
#define PORT_NAME "Guitar"

/* Closing a JACK port disconnects it, so the last messages are first given time to be read. */
#define JACK_DRAIN_MICROSECONDS 100000

struct RsMidiOut {
  RsMidiVoices voices;
  RtMidiOutPtr alsa;
  RtMidiOutPtr jack;
  /* RtMidi does not notice that the server has died, and spins for ever once its buffer is full.
   * A client of our own does notice. */
  jack_client_t *jack_watcher;
  atomic_bool jack_died;
};

static RtMidiOutPtr open_port(enum RtMidiApi api) {
  RtMidiOutPtr port = rtmidi_out_create(api, CLIENT_NAME);
  if (port->ok && rtmidi_out_get_current_api(port) == api) {
    rtmidi_open_virtual_port(port, PORT_NAME);
    if (port->ok)
      return port;
  }
  rtmidi_out_free(port);
  return NULL;
}

/* Each system is tried first without RtMidi, which writes its failures to standard error. */
static void open_alsa(RsMidiOut *self) {
  snd_seq_t *sequencer;
  if (snd_seq_open(&sequencer, "default", SND_SEQ_OPEN_OUTPUT, SND_SEQ_NONBLOCK) < 0)
    return;
  snd_seq_close(sequencer);
  self->alsa = open_port(RTMIDI_API_LINUX_ALSA);
}

static void on_jack_shutdown(void *user_data) {
  RsMidiOut *self = user_data;
  self->jack_died = true;
}

static void open_jack(RsMidiOut *self) {
  self->jack_watcher = jack_client_open("riffscribe-watcher", JackNoStartServer, NULL);
  if (!self->jack_watcher)
    return;
  jack_on_shutdown(self->jack_watcher, on_jack_shutdown, self);
  self->jack = open_port(RTMIDI_API_UNIX_JACK);
}

static bool has_jack(const RsMidiOut *self) {
  return self->jack && !self->jack_died;
}

static void send_message(RsMidiMessage message, void *user_data) {
  RsMidiOut *self = user_data;
  if (self->alsa)
    rtmidi_out_send_message(self->alsa, message.bytes, sizeof message.bytes);
  if (has_jack(self))
    rtmidi_out_send_message(self->jack, message.bytes, sizeof message.bytes);
}

RsMidiOut *rs_midi_out_new(GError **error) {
  rs_stderr_silence_libraries();
  rs_jack_guard_install();
  RsMidiOut *self = g_new0(RsMidiOut, 1);
  self->voices = (RsMidiVoices){.send = send_message, .user_data = self};
  open_alsa(self);
  open_jack(self);
  if (self->alsa || self->jack)
    return self;
  rs_midi_out_free(self);
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                      _("MIDI out is off, because there is no MIDI system. Load ALSA’s sequencer "
                        "(snd-seq) or start JACK."));
  return NULL;
}

void rs_midi_out_free(RsMidiOut *self) {
  rs_midi_voices_silence(&self->voices);
  if (has_jack(self))
    g_usleep(JACK_DRAIN_MICROSECONDS);
  g_clear_pointer(&self->alsa, rtmidi_out_free);
  g_clear_pointer(&self->jack, rtmidi_out_free);
  g_clear_pointer(&self->jack_watcher, jack_client_close);
  g_free(self);
}

bool rs_midi_out_send(RsMidiOut *self, const RsEvent *event, GError **error) {
  if (!self->alsa && !has_jack(self)) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CONNECTION_CLOSED,
                        _("MIDI out is off, because the JACK server stopped."));
    return false;
  }
  rs_midi_voices_play(&self->voices, event);
  return true;
}
