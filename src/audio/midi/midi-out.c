/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/midi/midi-out.h"

#include "audio/midi/midi-systems.h"
#include "audio/midi/midi-voices.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

#define PORT_NAME "Guitar"

/* Closing a JACK port disconnects it, so the last messages are first given time to be read. */
#define JACK_DRAIN_MICROSECONDS 100000

struct RsMidiOut {
  RsMidiVoices voices;
  RtMidiOutPtr alsa;
  RtMidiOutPtr jack;
  RsMidiSystems *systems;
};

static RtMidiOutPtr open_port(const RsMidiOut *self, enum RtMidiApi api) {
  if (!rs_midi_systems_has(self->systems, api))
    return NULL;
  RtMidiOutPtr port = rtmidi_out_create(api, RS_MIDI_CLIENT_NAME);
  if (port->ok && rtmidi_out_get_current_api(port) == api) {
    rtmidi_open_virtual_port(port, PORT_NAME);
    if (port->ok)
      return port;
  }
  rtmidi_out_free(port);
  return NULL;
}

static bool has_jack(const RsMidiOut *self) {
  return self->jack && rs_midi_systems_has(self->systems, RTMIDI_API_UNIX_JACK);
}

static void send_message(RsMidiMessage message, void *user_data) {
  RsMidiOut *self = user_data;
  if (self->alsa)
    rtmidi_out_send_message(self->alsa, message.bytes, sizeof message.bytes);
  if (has_jack(self))
    rtmidi_out_send_message(self->jack, message.bytes, sizeof message.bytes);
}

RsMidiOut *rs_midi_out_new(GError **error) {
  RsMidiOut *self = g_new0(RsMidiOut, 1);
  self->voices = (RsMidiVoices){.send = send_message, .user_data = self};
  self->systems = rs_midi_systems_new();
  self->alsa = open_port(self, RTMIDI_API_LINUX_ALSA);
  self->jack = open_port(self, RTMIDI_API_UNIX_JACK);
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
  rs_midi_systems_free(self->systems);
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
