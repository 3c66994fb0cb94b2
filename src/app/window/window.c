/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/window-private.h"

#include "app/model/settings.h"
#include "app/widgets/width-bin.h"
#include "app/window/dialogs.h"
#include "config.h"

#include <glib/gi18n.h>

G_DEFINE_FINAL_TYPE(RsWindow, rs_window, ADW_TYPE_APPLICATION_WINDOW)

static void on_narrow_changed(RsWindow *self, GParamSpec *spec, GObject *bin) {
  gboolean narrow = FALSE;
  g_object_get(bin, "narrow", &narrow, NULL);
  gtk_orientable_set_orientation(GTK_ORIENTABLE(self->toolbar),
                                 narrow ? GTK_ORIENTATION_VERTICAL : GTK_ORIENTATION_HORIZONTAL);
  rs_take_bar_set_narrow(self->take_bar, narrow);
  rs_take_view_set_narrow(self->view, narrow);

  /* The header bar has no room for Export, so the main menu takes it in, after Open. */
  if (g_menu_model_get_n_items(G_MENU_MODEL(self->files_menu)) > 1)
    g_menu_remove(self->files_menu, 1);
  if (narrow)
    g_menu_append(self->files_menu, _("_Export…"), "win.choose-export");
}

static void on_take_activated(RsWindow *self) {
  if (adw_flap_get_folded(self->flap))
    adw_flap_set_reveal_flap(self->flap, FALSE);
  rs_take_view_focus_score(self->view);
}

/* Both hands are on the guitar, so the computer takes itself to be idle. */
static void keep_awake(RsWindow *self, bool awake) {
  GtkApplication *application = GTK_APPLICATION(g_application_get_default());
  if (self->inhibit_cookie)
    gtk_application_uninhibit(application, self->inhibit_cookie);
  self->inhibit_cookie = 0;
  if (awake)
    self->inhibit_cookie =
        gtk_application_inhibit(application, GTK_WINDOW(self),
                                GTK_APPLICATION_INHIBIT_IDLE | GTK_APPLICATION_INHIBIT_SUSPEND,
                                _("A take is being recorded"));
}

static void on_recording_changed(RsWindow *self) {
  bool recording = rs_document_is_recording(self->document);
  keep_awake(self, recording);
  if (recording)
    gtk_widget_add_css_class(GTK_WIDGET(self), "recording");
  else
    gtk_widget_remove_css_class(GTK_WIDGET(self), "recording");
  if (recording && !rs_document_get_take(self->document)->backing) {
    rs_metronome_panel_begin_take(self->metronome);
    rs_big_sign_count_in(self->sign, rs_studio_get_metronome(self->studio));
  } else {
    rs_metronome_panel_end_take(self->metronome);
  }
  on_take_activated(self);
}

/* The user may have been away to plug something in, or to record on the command line. */
static void on_active_changed(RsWindow *self) {
  if (!gtk_window_is_active(GTK_WINDOW(self)))
    return;
  rs_studio_reconnect(self->studio);
  rs_take_list_refresh(rs_workspace_get_list(self->workspace));
}

/* GTK stops closing a popover on a click outside it once a drop-down in it has been used. */
static gboolean close_on_outside_click(GtkEventController *controller, GdkEvent *event,
                                       RsWindow *self) {
  bool outside = gdk_event_get_event_type(event) == GDK_BUTTON_PRESS &&
                 gdk_event_get_surface(event) == gtk_native_get_surface(GTK_NATIVE(self));
  if (outside)
    gtk_popover_popdown(self->metronome_popover);
  return outside;
}

static void set_up_metronome(RsWindow *self) {
  GtkEventController *clicks = gtk_event_controller_legacy_new();
  gtk_event_controller_set_propagation_limit(clicks, GTK_LIMIT_NONE);
  g_signal_connect(clicks, "event", G_CALLBACK(close_on_outside_click), self);
  gtk_widget_add_controller(GTK_WIDGET(self->metronome_popover), clicks);

  GtkWidget *panel =
      rs_metronome_panel_new(rs_studio_get_metronome(self->studio), rs_settings_get());
  self->metronome = RS_METRONOME_PANEL(panel);
  gtk_popover_set_child(self->metronome_popover, panel);
  gtk_box_append(self->metronome_content, rs_metronome_panel_new_indicator(self->metronome));
}

static gboolean rs_window_close_request(GtkWindow *window) {
  RsWindow *self = RS_WINDOW(window);
  rs_take_maker_stop(self->maker);
  rs_window_save_size(self);
  if (!rs_workspace_get_save_problem(self->workspace))
    return GTK_WINDOW_CLASS(rs_window_parent_class)->close_request(window);
  rs_dialog_confirm_quit(self, self->workspace);
  return TRUE;
}

/* Each holds a reference to a widget, which would otherwise outlive the window and be disposed of
 * while GTK is freeing the window's action groups. */
static void remove_property_actions(RsWindow *self) {
  g_auto(GStrv) names = g_action_group_list_actions(G_ACTION_GROUP(self));
  for (char **name = names; *name; name++)
    if (G_IS_PROPERTY_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), *name)))
      g_action_map_remove_action(G_ACTION_MAP(self), *name);
}

/* Destroying a window unrealizes it at once, though a dialog or an export may keep it alive. */
static void rs_window_unrealize(GtkWidget *widget) {
  RsWindow *self = RS_WINDOW(widget);
  gpointer sources[] = {self->studio, self->workspace, self->importer, self->maker, self->document};
  for (size_t i = 0; i < G_N_ELEMENTS(sources); i++)
    g_signal_handlers_disconnect_by_data(sources[i], self);
  remove_property_actions(self);
  g_clear_handle_id(&self->progress_timer, g_source_remove);
  rs_window_end_offers(self);
  g_clear_weak_pointer(&self->awaited_backing);
  g_clear_object(&self->last_toast);
  keep_awake(self, false);
  if (self->tuner)
    gtk_window_destroy(GTK_WINDOW(self->tuner));
  g_clear_object(&self->learner);
  if (self->help)
    gtk_window_destroy(self->help);
  rs_metronome_panel_end_take(self->metronome);
  rs_studio_set_attended(self->studio, false);
  GTK_WIDGET_CLASS(rs_window_parent_class)->unrealize(widget);
}

static void rs_window_class_init(RsWindowClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  widget_class->unrealize = rs_window_unrealize;
  GTK_WINDOW_CLASS(klass)->close_request = rs_window_close_request;

  g_type_ensure(RS_TYPE_BANNER);
  g_type_ensure(RS_TYPE_BIG_SIGN);
  g_type_ensure(RS_TYPE_INPUT_BUTTON);
  g_type_ensure(RS_TYPE_SIDEBAR);
  g_type_ensure(RS_TYPE_TAKE_BAR);
  g_type_ensure(RS_TYPE_TAKE_VIEW);
  g_type_ensure(RS_TYPE_WIDTH_BIN);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/window.ui");
  gtk_widget_class_bind_template_child(widget_class, RsWindow, flap);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, sidebar);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, top_bars);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, title);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, sign);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, record_button);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, record_icon);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, record_label);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, toolbar);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, take_bar);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, input_button);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, metronome_content);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, metronome_popover);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, input_banner);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, channel_hint);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, take_banner);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, problem_banner);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, view);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, placeholder);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, unreadable_page);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, progress_box);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, progress_label);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, progress_bar);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, level_hint);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, take_menu);
  gtk_widget_class_bind_template_child(widget_class, RsWindow, files_menu);
  gtk_widget_class_bind_template_callback(widget_class, on_narrow_changed);
  gtk_widget_class_bind_template_callback(widget_class, on_take_activated);
}

static void rs_window_init(RsWindow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

RsWindow *rs_window_new(GtkApplication *application, const RsServices *services) {
  RsWindow *self = g_object_new(RS_TYPE_WINDOW, "application", application, NULL);
  self->studio = services->studio;
  self->workspace = services->workspace;
  self->importer = services->importer;
  self->maker = services->maker;
  self->document = rs_workspace_get_document(self->workspace);
  self->learner = rs_guitar_learner_new(self->document, self->studio);

  rs_sidebar_set_workspace(self->sidebar, self->workspace, self->take_menu);
  rs_take_bar_set_workspace(self->take_bar, self->workspace);
  rs_input_button_set_studio(self->input_button, self->studio);
  rs_input_button_set_document(self->input_button, self->document);
  rs_foot_switch_set_window(rs_studio_get_foot_switch(self->studio), GTK_WIDGET(self));
  rs_take_view_set_up(self->view, self->workspace, self->studio);
  set_up_metronome(self);
  rs_window_add_actions(self);
  rs_window_set_up_along(self);
  rs_window_set_up_ideas(self);
  rs_window_set_up_offers(self);
  rs_window_set_up_screen(self);
  rs_window_set_up_files(self);
  rs_window_set_up_takes(self);
  rs_window_set_up_status(self);

  g_signal_connect_swapped(self->document, "notify::recording", G_CALLBACK(on_recording_changed),
                           self);
  g_signal_connect(self, "notify::is-active", G_CALLBACK(on_active_changed), NULL);
  rs_studio_set_attended(self->studio, true);
  return self;
}
