/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/recording/foot-switch.h"

#include "app/model/settings.h"
#include "audio/device/clock.h"
#include "audio/midi/midi-in.h"
#include "audio/midi/pedals.h"

#define KEY "foot-switch"
/* A switch bounces, and one press may arrive through both ALSA and JACK. */
#define BOUNCE_SECONDS 0.3
#define RELEASE_SECONDS 2.0

static const struct {
  const char *id;
  const char *action;
} commands[RS_FOOT_COMMANDS] = {
    {"record", "win.record"},
    {"mark", "win.mark"},
    {"keep", "win.keep"},
    {"play", "playback.toggle"},
    {"play-along", "win.play-along"},
};

struct _RsFootSwitch {
  GObject parent_instance;
  GtkWidget *window; /* weak */
  RsMidiIn *midi;
  RsFootCommand teaching;
  RsFootCommand taught; /* last, until its pedal's release has been seen */
  RsMidiMessage taught_by;
  double taught_time;
  double pressed_times[RS_FOOT_COMMANDS];
};

G_DEFINE_FINAL_TYPE(RsFootSwitch, rs_foot_switch, G_TYPE_OBJECT)

static guint changed_signal;

char *rs_foot_switch_get_pedal(RsFootSwitch *self, RsFootCommand command) {
  g_autoptr(GVariant) pedals = g_settings_get_value(rs_settings_get(), KEY);
  char *pedal = NULL;
  g_variant_lookup(pedals, commands[command].id, "s", &pedal);
  return pedal;
}

/* `pedal` may be NULL. */
static void assign(RsFootSwitch *self, RsFootCommand command, const char *pedal) {
  GVariantBuilder pedals;
  g_variant_builder_init(&pedals, G_VARIANT_TYPE("a{ss}"));
  if (pedal)
    g_variant_builder_add(&pedals, "{ss}", commands[command].id, pedal);
  for (RsFootCommand other = 0; other < RS_FOOT_COMMANDS; other++) {
    g_autofree char *kept = rs_foot_switch_get_pedal(self, other);
    if (other != command && kept && !(pedal && rs_pedal_equal(kept, pedal)))
      g_variant_builder_add(&pedals, "{ss}", commands[other].id, kept);
  }
  g_settings_set_value(rs_settings_get(), KEY, g_variant_builder_end(&pedals));
}

static void learn_press(RsFootSwitch *self, RsMidiMessage message) {
  g_autofree char *pedal = rs_pedal_describe(message);
  if (!pedal)
    return;
  self->taught = self->teaching;
  self->teaching = RS_FOOT_NONE;
  self->taught_by = message;
  self->taught_time = self->pressed_times[self->taught] = rs_clock_now();
  assign(self, self->taught, pedal);
  g_signal_emit(self, changed_signal, 0);
}

/* Returns whether the message was the release of the pedal that has just been taught. */
static bool learn_release(RsFootSwitch *self, RsMidiMessage message) {
  if (self->taught == RS_FOOT_NONE || rs_clock_now() > self->taught_time + RELEASE_SECONDS)
    return false;
  g_autofree char *pedal = rs_pedal_refine(self->taught_by, message);
  if (!pedal)
    return false;
  assign(self, self->taught, pedal);
  self->taught = RS_FOOT_NONE;
  return true;
}

static void obey(RsFootSwitch *self, RsMidiMessage message) {
  for (RsFootCommand command = 0; self->window && command < RS_FOOT_COMMANDS; command++) {
    g_autofree char *pedal = rs_foot_switch_get_pedal(self, command);
    if (!pedal || !rs_pedal_is_pressed(pedal, message))
      continue;
    bool bounced = rs_clock_now() < self->pressed_times[command] + BOUNCE_SECONDS;
    self->pressed_times[command] = rs_clock_now();
    if (!bounced)
      gtk_widget_activate_action(self->window, commands[command].action, NULL);
  }
}

static void on_midi(RsMidiMessage message, void *user_data) {
  RsFootSwitch *self = user_data;
  if (learn_release(self, message))
    return;
  if (self->teaching != RS_FOOT_NONE)
    learn_press(self, message);
  else
    obey(self, message);
}

static void update(RsFootSwitch *self) {
  g_autoptr(GVariant) pedals = g_settings_get_value(rs_settings_get(), KEY);
  if (self->teaching == RS_FOOT_NONE && g_variant_n_children(pedals) == 0)
    g_clear_pointer(&self->midi, rs_midi_in_free);
  else if (!self->midi)
    self->midi = rs_midi_in_new(on_midi, self);
  g_signal_emit(self, changed_signal, 0);
}

void rs_foot_switch_set_window(RsFootSwitch *self, GtkWidget *window) {
  g_set_weak_pointer(&self->window, window);
}

void rs_foot_switch_teach(RsFootSwitch *self, RsFootCommand command) {
  self->teaching = command;
  update(self);
}

RsFootCommand rs_foot_switch_get_teaching(RsFootSwitch *self) {
  return self->teaching;
}

void rs_foot_switch_forget(RsFootSwitch *self, RsFootCommand command) {
  assign(self, command, NULL);
}

static void rs_foot_switch_finalize(GObject *object) {
  RsFootSwitch *self = RS_FOOT_SWITCH(object);
  g_clear_pointer(&self->midi, rs_midi_in_free_and_wait);
  g_clear_weak_pointer(&self->window);
  G_OBJECT_CLASS(rs_foot_switch_parent_class)->finalize(object);
}

static void rs_foot_switch_class_init(RsFootSwitchClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_foot_switch_finalize;
  changed_signal = g_signal_new("changed", RS_TYPE_FOOT_SWITCH, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
}

static void rs_foot_switch_init(RsFootSwitch *self) {
  self->teaching = self->taught = RS_FOOT_NONE;
  g_signal_connect_object(rs_settings_get(), "changed::" KEY, G_CALLBACK(update), self,
                          G_CONNECT_SWAPPED);
  update(self);
}

RsFootSwitch *rs_foot_switch_new(void) {
  return g_object_new(RS_TYPE_FOOT_SWITCH, NULL);
}
