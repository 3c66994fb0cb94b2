/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/recording/foot-switch-rows.h"

#include <glib/gi18n.h>

#define RS_TYPE_PEDAL_ROW (rs_pedal_row_get_type())
G_DECLARE_FINAL_TYPE(RsPedalRow, rs_pedal_row, RS, PEDAL_ROW, AdwActionRow)

struct _RsPedalRow {
  AdwActionRow parent_instance;
  RsFootSwitch *foot_switch;
  RsFootCommand command;
  GtkWidget *button;
};

G_DEFINE_FINAL_TYPE(RsPedalRow, rs_pedal_row, ADW_TYPE_ACTION_ROW)

static bool is_teaching(RsPedalRow *self) {
  return rs_foot_switch_get_teaching(self->foot_switch) == self->command;
}

static char *describe(const char *pedal) {
  g_auto(GStrv) words = g_strsplit(pedal ? pedal : "", " ", 3);
  if (g_strv_length(words) != 3)
    return g_strdup(_("No pedal"));
  if (g_str_equal(words[0], "note"))
    return g_markup_printf_escaped(_("Note %s, channel %s"), words[2], words[1]);
  if (g_str_equal(words[0], "program"))
    return g_markup_printf_escaped(_("Program %s, channel %s"), words[2], words[1]);
  return g_markup_printf_escaped(_("Controller %s, channel %s"), words[2], words[1]);
}

static void update(RsPedalRow *self) {
  g_autofree char *pedal = rs_foot_switch_get_pedal(self->foot_switch, self->command);
  g_autofree char *text = is_teaching(self) ? g_strdup(_("Tap a pedal now…")) : describe(pedal);
  const char *label = pedal ? _("Forget") : _("Teach");
  adw_action_row_set_subtitle(ADW_ACTION_ROW(self), text);
  gtk_button_set_label(GTK_BUTTON(self->button), is_teaching(self) ? _("Cancel") : label);
}

static void cancel(RsPedalRow *self) {
  if (is_teaching(self))
    rs_foot_switch_teach(self->foot_switch, RS_FOOT_NONE);
}

static void on_clicked(RsPedalRow *self) {
  g_autofree char *pedal = rs_foot_switch_get_pedal(self->foot_switch, self->command);
  if (is_teaching(self))
    cancel(self);
  else if (pedal)
    rs_foot_switch_forget(self->foot_switch, self->command);
  else
    rs_foot_switch_teach(self->foot_switch, self->command);
}

static void rs_pedal_row_finalize(GObject *object) {
  g_object_unref(RS_PEDAL_ROW(object)->foot_switch);
  G_OBJECT_CLASS(rs_pedal_row_parent_class)->finalize(object);
}

static void rs_pedal_row_class_init(RsPedalRowClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_pedal_row_finalize;
}

static void rs_pedal_row_init(RsPedalRow *self) {
  self->button = g_object_new(GTK_TYPE_BUTTON, "valign", GTK_ALIGN_CENTER, NULL);
  adw_action_row_add_suffix(ADW_ACTION_ROW(self), self->button);
  g_signal_connect_swapped(self->button, "clicked", G_CALLBACK(on_clicked), self);
  g_signal_connect(self, "unmap", G_CALLBACK(cancel), NULL);
}

void rs_foot_switch_add_rows(RsFootSwitch *foot_switch, AdwPreferencesGroup *group) {
  const char *titles[RS_FOOT_COMMANDS] = {_("Record and Stop"), _("Mark"), _("Keep That"),
                                          _("Play and Pause"), _("Play Along and Stop")};
  for (RsFootCommand command = 0; command < RS_FOOT_COMMANDS; command++) {
    RsPedalRow *row = g_object_new(RS_TYPE_PEDAL_ROW, "title", titles[command], NULL);
    row->foot_switch = g_object_ref(foot_switch);
    row->command = command;
    gtk_accessible_update_property(GTK_ACCESSIBLE(row->button), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   titles[command], -1);
    g_signal_connect_object(foot_switch, "changed", G_CALLBACK(update), row, G_CONNECT_SWAPPED);
    update(row);
    adw_preferences_group_add(group, GTK_WIDGET(row));
  }
}
