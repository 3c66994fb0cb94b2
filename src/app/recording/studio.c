/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/recording/studio.h"

#include "app/model/guitar-rack.h"
#include "app/model/settings.h"

struct _RsStudio {
  GObject parent_instance;
  RsEngine *engine;
  RsMixer *mixer;
  RsMetronome *metronome;
  RsSoundChoices *choices;
  RsFootSwitch *foot_switch;
  char *device;  /* that the engine was asked to open; NULL when it was not, or has failed */
  char *source;  /* the id of the server's device that this meant; NULL for any other */
  bool awaiting; /* that source was lost in a take, and nothing replaces it unasked */
  char *missing; /* the last chosen device that turned out not to be there */
  char *problem;
  char *warning;
  int holds;
  bool attended;
  bool in_take;
  bool take_was_cut; /* the last message ended a take because its input was lost */
  bool simulating;
  bool remembers;
};

G_DEFINE_FINAL_TYPE(RsStudio, rs_studio, G_TYPE_OBJECT)

static guint message_signal;
static guint changed_signal;
static guint problem_signal;

static bool is_on(RsStudio *self, const char *key) {
  return self->attended && g_settings_get_boolean(rs_settings_get(), key);
}

/* NULL until the server's devices are known, and for a name that is not among them. */
static const RsDevice *find_source(RsStudio *self, const char *name) {
  const GPtrArray *devices = rs_sound_choices_get_served(self->choices);
  return devices ? rs_devices_find(devices, RS_INPUT, name) : NULL;
}

/* A name that the server does not know may be ALSA's or JACK's, and else the default replaces it.
 */
static const RsDevice *predict_source(RsStudio *self) {
  g_autofree char *chosen = g_settings_get_string(rs_settings_get(), "input-device");
  const RsDevice *source = find_source(self, chosen);
  return source ? source : find_source(self, "");
}

static bool wants_listening(RsStudio *self) {
  return is_on(self, "keep-listening") || is_on(self, "midi-out");
}

const char *rs_studio_get_spared_headset(RsStudio *self) {
  g_autofree char *chosen = g_settings_get_string(rs_settings_get(), "input-device");
  const RsDevice *source = predict_source(self);
  bool unchosen = rs_device_name_means_default(chosen) ||
                  (!find_source(self, chosen) && g_strcmp0(chosen, self->missing) == 0);
  return wants_listening(self) && source && source->bluetooth && unchosen ? source->name : NULL;
}

static bool wants_input(RsStudio *self) {
  return self->in_take || self->holds > 0 ||
         (wants_listening(self) && rs_sound_choices_get_served(self->choices) &&
          !rs_studio_get_spared_headset(self));
}

static void tell_channel(RsStudio *self) {
  rs_engine_open(self->engine, self->device,
                 g_settings_get_int(rs_settings_get(), "input-channel"));
}

static void close_input(RsStudio *self) {
  rs_engine_close(self->engine);
  g_clear_pointer(&self->device, g_free);
}

static void open_input(RsStudio *self) {
  const RsDevice *source = predict_source(self);
  close_input(self);
  self->device = g_settings_get_string(rs_settings_get(), "input-device");
  g_free(self->source);
  self->source = source ? g_strdup(source->id) : NULL;
  self->awaiting = false;
  tell_channel(self);
}

/* Whether the settings now mean another device than the one that is open. */
static bool is_outdated(RsStudio *self) {
  g_autofree char *chosen = g_settings_get_string(rs_settings_get(), "input-device");
  const RsDevice *source = predict_source(self);
  return !g_str_equal(chosen, self->device) ||
         g_strcmp0(source ? source->id : NULL, self->source) != 0;
}

static void update_input(RsStudio *self) {
  if (self->simulating)
    return;
  if (!wants_input(self)) {
    close_input(self);
    g_clear_pointer(&self->problem, g_free);
    g_clear_pointer(&self->warning, g_free);
    g_signal_emit(self, changed_signal, 0);
  } else if (!self->device || (!self->in_take && is_outdated(self))) {
    open_input(self);
  }
}

static void on_devices_changed(RsStudio *self) {
  if (!self->awaiting || find_source(self, self->source))
    update_input(self);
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
    tell_channel(self);
  else if (g_str_has_prefix(key, "input-"))
    update_input(self);
}

static void note_state(RsStudio *self, const RsMessage *message) {
  if (message->state == RS_ENGINE_OPENING || message->state == RS_ENGINE_CLOSED)
    g_clear_pointer(&self->warning, g_free);
  if (message->error) {
    self->awaiting = self->take_was_cut && self->source;
    g_clear_pointer(&self->device, g_free);
    g_free(self->problem);
    self->problem = g_strdup(message->error->message);
  } else if (message->state == RS_ENGINE_LISTENING || message->state == RS_ENGINE_RECORDING) {
    g_clear_pointer(&self->problem, g_free);
    self->remembers = is_on(self, "keep-listening");
  }
  g_signal_emit(self, changed_signal, 0);
}

static void note_fallback(RsStudio *self, const GError *error) {
  g_free(self->warning);
  self->warning = g_strdup(error->message);
  g_free(self->missing);
  self->missing = g_strdup(self->device);
  if (!wants_input(self))
    update_input(self);
  g_signal_emit(self, changed_signal, 0);
}

static void on_message(const RsMessage *message, void *user_data) {
  RsStudio *self = user_data;
  if (message->kind == RS_MESSAGE_STATE)
    note_state(self, message);
  if (message->kind == RS_MESSAGE_FELL_BACK)
    note_fallback(self, message->error);
  if (message->kind == RS_MESSAGE_RECORDED || message->kind == RS_MESSAGE_STATE)
    self->take_was_cut = message->kind == RS_MESSAGE_RECORDED &&
                         g_error_matches(message->error, G_IO_ERROR, G_IO_ERROR_CONNECTION_CLOSED);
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
  if (self->device && !simulated && is_outdated(self))
    close_input(self);
  self->in_take = true;
  self->simulating = simulated != NULL;
  if (simulated) {
    g_clear_pointer(&self->device, g_free);
    rs_engine_open_simulated(self->engine, simulated, 1);
  } else {
    update_input(self);
  }
}

void rs_studio_end_take(RsStudio *self) {
  if (self->simulating)
    update_hearing(self);
  self->in_take = false;
  self->simulating = false;
  if (!self->problem && !self->take_was_cut)
    update_input(self);
}

void rs_studio_reconnect(RsStudio *self) {
  if (self->warning && !self->in_take)
    close_input(self);
  if (self->problem || self->warning)
    update_input(self);
}

const char *rs_studio_get_warning(RsStudio *self) {
  return self->warning;
}

int rs_studio_count_channels(RsStudio *self) {
  const RsDevice *source = predict_source(self);
  int open = rs_engine_get_levels(self->engine).channel_count;
  int expected = source ? source->channels : 2;
  return MAX(g_settings_get_int(rs_settings_get(), "input-channel"), open > 0 ? open : expected);
}

RsSoundChoices *rs_studio_get_choices(RsStudio *self) {
  return self->choices;
}

RsFootSwitch *rs_studio_get_foot_switch(RsStudio *self) {
  return self->foot_switch;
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
  g_object_unref(self->foot_switch);
  g_object_unref(self->choices);
  rs_engine_free(self->engine);
  rs_metronome_stop(self->metronome);
  rs_metronome_unref(self->metronome);
  rs_mixer_free(self->mixer);
  g_free(self->device);
  g_free(self->source);
  g_free(self->missing);
  g_free(self->problem);
  g_free(self->warning);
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
  self->foot_switch = rs_foot_switch_new();
  self->choices = rs_sound_choices_new();
  g_signal_connect_object(self->choices, "changed", G_CALLBACK(on_devices_changed), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(rs_guitar_rack_get(), "changed", G_CALLBACK(update_hearing), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(rs_settings_get(), "changed", G_CALLBACK(on_setting_changed), self,
                          G_CONNECT_SWAPPED);
  update_hearing(self);
  update_output(self);
}

RsStudio *rs_studio_new(void) {
  return g_object_new(RS_TYPE_STUDIO, NULL);
}
