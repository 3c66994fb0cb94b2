/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/guitars/guitars-window.h"
#include "app/window/window-private.h"

#include "app/help/help-window.h"
#include "app/model/settings.h"
#include "app/widgets/menus.h"
#include "app/window/dialogs.h"
#include "app/window/preferences.h"

static bool is_making_take(RsWindow *self) {
  RsMakerState state = rs_take_maker_get_state(self->maker);
  return state == RS_MAKER_STARTING || state == RS_MAKER_RECORDING;
}

static void on_record(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsWindow *self = data;
  if (is_making_take(self)) {
    rs_take_maker_stop(self->maker);
    return;
  }
  g_action_group_activate_action(G_ACTION_GROUP(self), "dismiss", NULL);
  rs_take_maker_record(self->maker);
}

static void on_keep(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_take_maker_keep(RS_WINDOW(self)->maker);
}

static void on_reconnect(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_studio_reconnect(RS_WINDOW(self)->studio);
}

static void on_cancel(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsWindow *self = data;
  rs_importer_cancel(self->importer);
  if (rs_workspace_get_shown(self->workspace))
    rs_open_take_cancel_analysis(rs_workspace_get_shown(self->workspace));
}

static void on_search(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsWindow *self = data;
  adw_flap_set_reveal_flap(self->flap, TRUE);
  rs_sidebar_start_search(self->sidebar);
}

static void on_zoom_in(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_take_view_zoom_by(RS_WINDOW(self)->view, 1);
}

static void on_zoom_out(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_take_view_zoom_by(RS_WINDOW(self)->view, -1);
}

static void on_zoom_reset(GSimpleAction *action, GVariant *parameter, gpointer self) {
  g_settings_reset(rs_settings_get(), "zoom");
}

static void on_tuner_closed(RsWindow *self) {
  self->tuner = NULL;
  rs_guitar_learner_set_tuning_up(self->learner, false);
  rs_studio_release(self->studio);
}

static void on_tuner(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsWindow *self = data;
  if (!self->tuner) {
    self->tuner =
        rs_tuner_window_new(rs_studio_get_engine(self->studio), rs_studio_get_mixer(self->studio));
    gtk_window_set_transient_for(GTK_WINDOW(self->tuner), GTK_WINDOW(self));
    g_signal_connect_swapped(self->tuner, "unrealize", G_CALLBACK(on_tuner_closed), self);
    rs_tuner_window_set_problem(self->tuner, rs_studio_get_problem(self->studio));
    rs_studio_hold(self->studio);
    rs_guitar_learner_set_tuning_up(self->learner, true);
  }
  gtk_window_present(GTK_WINDOW(self->tuner));
}

static void on_guitars(GSimpleAction *action, GVariant *parameter, gpointer self) {
  gtk_window_present(GTK_WINDOW(rs_guitars_window_new(self, RS_WINDOW(self)->studio)));
}

static void on_preferences(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_preferences_show(self, RS_WINDOW(self)->studio);
}

static void on_help_closed(RsWindow *self) {
  self->help = NULL;
}

static void on_help(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsWindow *self = data;
  if (!self->help) {
    self->help = rs_help_window_new();
    g_signal_connect_swapped(self->help, "unrealize", G_CALLBACK(on_help_closed), self);
  }
  gtk_window_present(self->help);
}

static void on_shortcuts(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_dialog_show_shortcuts(self);
}

static void on_about(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_dialog_show_about(self);
}

static void add_action(RsWindow *self, gpointer new_action) {
  g_action_map_add_action(G_ACTION_MAP(self), new_action);
  g_object_unref(new_action);
}

void rs_window_catch_key(RsWindow *self, guint key, GtkShortcutFunc func) {
  GtkEventController *keys = gtk_shortcut_controller_new();
  gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
  gtk_shortcut_controller_add_shortcut(
      GTK_SHORTCUT_CONTROLLER(keys),
      gtk_shortcut_new(gtk_keyval_trigger_new(key, 0), gtk_callback_action_new(func, NULL, NULL)));
  gtk_widget_add_controller(GTK_WIDGET(self), keys);
}

void rs_window_add_actions(RsWindow *self) {
  static const GActionEntry entries[] = {
      {"record", on_record, NULL, "false"},
      {"keep", on_keep},
      {"reconnect", on_reconnect},
      {"cancel", on_cancel},
      {"search", on_search},
      {"zoom-in", on_zoom_in},
      {"zoom-out", on_zoom_out},
      {"zoom-reset", on_zoom_reset},
      {"tuner", on_tuner},
      {"guitars", on_guitars},
      {"preferences", on_preferences},
      {"shortcuts", on_shortcuts},
      {"help", on_help},
      {"about", on_about},
  };
  static const char *const keys[] = {
      "input-device",  "input-channel", "keep-listening",   "midi-out",       "staves",
      "chord-degrees", "show-scale",    "show-waveform",    "show-fretboard", "show-spectrum",
      "paper",         "quantise-midi", "show-chord-tones", "export-backing",
  };
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
  for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
    add_action(self, g_settings_create_action(rs_settings_get(), keys[i]));
  add_action(self, g_property_action_new("sidebar", self->flap, "reveal-flap"));
  add_action(self, g_property_action_new("metronome", self->metronome, "running"));
}

void rs_window_update_actions(RsWindow *self) {
  RsOpenTake *shown = rs_workspace_get_shown(self->workspace);
  bool idle = rs_take_maker_get_state(self->maker) == RS_MAKER_IDLE;
  bool analysing = shown && rs_open_take_is_analysing(shown, NULL);
  double fraction = 0;

  rs_action_update(self, "record", TRUE, g_variant_new_boolean(is_making_take(self)));
  rs_action_update(self, "keep", idle && rs_studio_remembers(self->studio), NULL);
  rs_action_update(self, "reconnect",
                   rs_studio_get_problem(self->studio) || rs_studio_get_warning(self->studio),
                   NULL);
  rs_action_update(self, "cancel", analysing || rs_importer_get_progress(self->importer, &fraction),
                   NULL);
  rs_window_update_along(self);
  rs_window_update_takes(self);
  rs_window_update_files(self);
}
