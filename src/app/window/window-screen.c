/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/window-private.h"

#include "app/model/settings.h"
#include "app/widgets/menus.h"

/* For a desktop's top bar or panel, whose size GTK does not tell. */
#define PANEL_HEIGHT 32

static void restore_size(RsWindow *self) {
  GSettings *settings = rs_settings_get();
  GListModel *monitors = gdk_display_get_monitors(gtk_widget_get_display(GTK_WIDGET(self)));
  int most_width = 0;
  int most_height = 0;
  for (guint i = 0; i < g_list_model_get_n_items(monitors); i++) {
    g_autoptr(GdkMonitor) monitor = g_list_model_get_item(monitors, i);
    GdkRectangle area;
    gdk_monitor_get_geometry(monitor, &area);
    most_width = MAX(most_width, area.width);
    most_height = MAX(most_height, area.height - PANEL_HEIGHT);
  }
  int width = g_settings_get_int(settings, "window-width");
  int height = g_settings_get_int(settings, "window-height");
  gtk_window_set_default_size(GTK_WINDOW(self), most_width > 0 ? MIN(width, most_width) : width,
                              most_height > 0 ? MIN(height, most_height) : height);
  if (g_settings_get_boolean(settings, "window-maximized"))
    gtk_window_maximize(GTK_WINDOW(self));
}

void rs_window_save_size(RsWindow *self) {
  GSettings *settings = rs_settings_get();
  int width = 0;
  int height = 0;
  gtk_window_get_default_size(GTK_WINDOW(self), &width, &height);
  g_settings_set_int(settings, "window-width", width);
  g_settings_set_int(settings, "window-height", height);
  g_settings_set_boolean(settings, "window-maximized", gtk_window_is_maximized(GTK_WINDOW(self)));
}

static bool is_page_alone(RsWindow *self) {
  return !gtk_widget_get_visible(self->top_bars);
}

static void show_page_alone(RsWindow *self, bool alone) {
  if (alone == is_page_alone(self))
    return;
  if (alone)
    self->had_sidebar = adw_flap_get_reveal_flap(self->flap);
  /* Unlocked, the flap would come back when the wider window unfolds it. */
  adw_flap_set_locked(self->flap, alone);
  adw_flap_set_reveal_flap(self->flap, !alone && self->had_sidebar);
  gtk_widget_set_visible(self->top_bars, !alone);
  rs_take_view_set_page_alone(self->view, alone);
  rs_take_view_focus_score(self->view);
  rs_action_update(self, "fullscreen", TRUE, g_variant_new_boolean(alone));
  g_object_set(self, "fullscreened", alone, NULL);
}

static void on_fullscreen(GSimpleAction *action, GVariant *state, gpointer self) {
  show_page_alone(self, g_variant_get_boolean(state));
}

/* The desktop has its own key for it. */
static void on_fullscreened_changed(RsWindow *self) {
  show_page_alone(self, gtk_window_is_fullscreen(GTK_WINDOW(self)));
}

/* Escape first drops a selection, as it always does. */
static gboolean on_escape(GtkWidget *widget, GVariant *arguments, gpointer unused) {
  RsWindow *self = RS_WINDOW(widget);
  if (!is_page_alone(self) || rs_document_get_selection(self->document)->kind != RS_SELECTION_NONE)
    return FALSE;
  show_page_alone(self, false);
  return TRUE;
}

void rs_window_set_up_screen(RsWindow *self) {
  static const GActionEntry entries[] = {{"fullscreen", NULL, NULL, "false", on_fullscreen}};
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
  g_signal_connect(self, "notify::fullscreened", G_CALLBACK(on_fullscreened_changed), NULL);
  rs_window_catch_key(self, GDK_KEY_Escape, on_escape);
  restore_size(self);
}
