/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/recording/studio.h"

#include "app/model/settings.h"

struct _RsStudio {
  GObject parent_instance;
  RsEngine *engine;
  RsMixer *mixer;
  RsMetronome *metronome;
  char *device; /* that the engine was asked to open; NULL when it was not, or has failed */
  char *problem;
  int holds;
  bool attended;
  bool in_take;
  bool standing_in;
  bool remembers;
};

G_DEFINE_FINAL_TYPE(RsStudio, rs_studio, G_TYPE_OBJECT)

static guint message_signal;
static guint changed_signal;
static guint problem_signal;

static bool is_on(RsStudio *self, const char *key) {
  return self->attended && g_settings_get_boolean(rs_settings_get(), key);
}

static bool wants_input(RsStudio *self) {
  return self->in_take || self->holds > 0 || is_on(self, "keep-listening") ||
         is_on(self, "midi-out");
}

static void open_input(RsStudio *self) {
  if (!self->in_take || !self->device) {
    g_free(self->device);
    self->device = g_settings_get_string(rs_settings_get(), "input-device");
  }
  rs_engine_open(self->engine, self->device,
                 g_settings_get_int(rs_settings_get(), "input-channel"));
}

static void update_input(RsStudio *self) {
  if (self->standing_in)
    return;
  if (wants_input(self)) {
    g_autofree char *chosen = g_settings_get_string(rs_settings_get(), "input-device");
    if (!self->device || (!self->in_take && !g_str_equal(chosen, self->device)))
      open_input(self);
    return;
  }
  rs_engine_close(self->engine);
  g_clear_pointer(&self->device, g_free);
  g_clear_pointer(&self->problem, g_free);
  g_signal_emit(self, changed_signal, 0);
}

static void update_hearing(RsStudio *self) {
  RsHearingOptions options = rs_settings_get_hearing_options();
  rs_engine_set_hearing(self->engine, &options);
}

static void update_listening(RsStudio *self) {
  bool remembering = is_on(self, "keep-listening");
  rs_engine_set_remembering(self->engine, remembering);
  rs_engine_set_midi_out(self->engine, is_on(self, "midi-out"));
  self->remembers =
      remembering && (self->remembers || rs_engine_get_state(self->engine) == RS_ENGINE_LISTENING);
  update_input(self);
  g_signal_emit(self, changed_signal, 0);
}

static void update_output(RsStudio *self) {
  g_autofree char *device = g_settings_get_string(rs_settings_get(), "output-device");
  rs_mixer_set_device(self->mixer, device);
}

static void on_setting_changed(RsStudio *self, const char *key) {
  if (rs_settings_key_affects_hearing(key))
    update_hearing(self);
  else if (g_str_equal(key, "keep-listening") || g_str_equal(key, "midi-out"))
    update_listening(self);
  else if (g_str_equal(key, "output-device"))
    update_output(self);
  else if (g_str_equal(key, "input-channel") && self->device)
    open_input(self);
  else if (g_str_has_prefix(key, "input-"))
    update_input(self);
}

static void note_state(RsStudio *self, const RsMessage *message) {
  if (message->error) {
    g_clear_pointer(&self->device, g_free);
    g_free(self->problem);
    self->problem = g_strdup(message->error->message);
  } else if (message->state == RS_ENGINE_LISTENING || message->state == RS_ENGINE_RECORDING) {
    g_clear_pointer(&self->problem, g_free);
    self->remembers = is_on(self, "keep-listening");
  }
  g_signal_emit(self, changed_signal, 0);
}

static void on_message(const RsMessage *message, void *user_data) {
  RsStudio *self = user_data;
  if (message->kind == RS_MESSAGE_STATE)
    note_state(self, message);
  if (message->kind == RS_MESSAGE_MIDI_REFUSED)
    g_settings_set_boolean(rs_settings_get(), "midi-out", FALSE);
  if (message->kind == RS_MESSAGE_MIDI_REFUSED || message->kind == RS_MESSAGE_NOTICE)
    g_signal_emit(self, problem_signal, 0, message->error->message);
  g_signal_emit(self, message_signal, 0, message);
}

static void on_output_problem(const GError *error, bool stopped, void *self) {
  g_signal_emit(self, problem_signal, 0, error->message);
}

void rs_studio_set_attended(RsStudio *self, bool attended) {
  self->attended = attended;
  update_listening(self);
}

void rs_studio_hold(RsStudio *self) {
  self->holds++;
  update_input(self);
}

void rs_studio_release(RsStudio *self) {
  if (--self->holds == 0 && !wants_input(self))
    update_input(self);
}

void rs_studio_begin_take(RsStudio *self, const RsInstrument *instrument,
                          const RsSimulatedInput *simulated) {
  RsHearingOptions options = rs_settings_get_hearing_options();
  if (!rs_instrument_equal(&options.instrument, instrument)) {
    options.instrument = *instrument;
    rs_engine_set_hearing(self->engine, &options);
  }
  self->in_take = true;
  self->standing_in = simulated != NULL;
  if (simulated) {
    g_clear_pointer(&self->device, g_free);
    rs_engine_open_simulated(self->engine, simulated, 1);
  } else {
    update_input(self);
  }
}

void rs_studio_end_take(RsStudio *self) {
  if (self->standing_in)
    update_hearing(self);
  self->in_take = false;
  self->standing_in = false;
  if (!self->problem)
    update_input(self);
}

void rs_studio_reconnect(RsStudio *self) {
  if (self->problem)
    update_input(self);
}

const char *rs_studio_get_problem(RsStudio *self) {
  return self->problem;
}

bool rs_studio_remembers(RsStudio *self) {
  return self->remembers;
}

RsEngine *rs_studio_get_engine(RsStudio *self) {
  return self->engine;
}

RsMixer *rs_studio_get_mixer(RsStudio *self) {
  return self->mixer;
}

RsMetronome *rs_studio_get_metronome(RsStudio *self) {
  return self->metronome;
}

static void rs_studio_finalize(GObject *object) {
  RsStudio *self = RS_STUDIO(object);
  rs_engine_free(self->engine);
  rs_metronome_stop(self->metronome);
  rs_metronome_unref(self->metronome);
  rs_mixer_free(self->mixer);
  g_free(self->device);
  g_free(self->problem);
  G_OBJECT_CLASS(rs_studio_parent_class)->finalize(object);
}

static void rs_studio_class_init(RsStudioClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_studio_finalize;
  message_signal = g_signal_new("message", RS_TYPE_STUDIO, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 1, G_TYPE_POINTER);
  changed_signal = g_signal_new("changed", RS_TYPE_STUDIO, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 0);
  problem_signal = g_signal_new("problem", RS_TYPE_STUDIO, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void rs_studio_init(RsStudio *self) {
  self->mixer = rs_mixer_new(on_output_problem, self);
  self->metronome = rs_metronome_new(self->mixer);
  self->engine = rs_engine_new(on_message, self);
  rs_engine_set_metronome(self->engine, self->metronome);
  g_signal_connect_object(rs_settings_get(), "changed", G_CALLBACK(on_setting_changed), self,
                          G_CONNECT_SWAPPED);
  update_hearing(self);
  update_output(self);
}

RsStudio *rs_studio_new(void) {
  return g_object_new(RS_TYPE_STUDIO, NULL);
}
