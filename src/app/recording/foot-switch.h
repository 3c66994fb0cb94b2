/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A MIDI foot switch whose pedals are taught the window's commands. They are remembered in the
 * "foot-switch" key, and MIDI is listened to only while there is one, or one is being taught.
 *
 * Emits "changed" when a pedal is taught or forgotten, and when teaching begins or ends. */
#pragma once

#include <gtk/gtk.h>

typedef enum {
  RS_FOOT_NONE = -1,
  RS_FOOT_RECORD,
  RS_FOOT_MARK,
  RS_FOOT_KEEP,
  RS_FOOT_PLAY,
  RS_FOOT_PLAY_ALONG,
  RS_FOOT_COMMANDS,
} RsFootCommand;

#define RS_TYPE_FOOT_SWITCH (rs_foot_switch_get_type())
G_DECLARE_FINAL_TYPE(RsFootSwitch, rs_foot_switch, RS, FOOT_SWITCH, GObject)

RsFootSwitch *rs_foot_switch_new(void);

/* The window whose actions the pedals activate, for as long as it lasts. */
void rs_foot_switch_set_window(RsFootSwitch *self, GtkWidget *window);

/* The next pedal to be pressed gets the command, and loses any other. RS_FOOT_NONE cancels that. */
void rs_foot_switch_teach(RsFootSwitch *self, RsFootCommand command);
RsFootCommand rs_foot_switch_get_teaching(RsFootSwitch *self);
void rs_foot_switch_forget(RsFootSwitch *self, RsFootCommand command);

/* As in audio/midi/pedals.h, or NULL if the command has none. (transfer full) */
char *rs_foot_switch_get_pedal(RsFootSwitch *self, RsFootCommand command);
