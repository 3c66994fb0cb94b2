/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/transport/playback-bar.h"

#include "app/corrections/editor-description.h"
#include "app/editor/editor.h"
#include "app/transport/along-popover.h"
#include "app/transport/playback-control.h"
#include "app/widgets/labels.h"
#include "app/widgets/properties.h"
#include "app/widgets/width-bin.h"
#include "config.h"

#include <glib/gi18n.h>

#define SPEED_MARK_STEP 25

struct _RsPlaybackBar {
  GtkWidget parent_instance;
  GtkWidget *width_bin;
  GtkButton *play_button;
  GtkLabel *time_label;
  GtkLabel *speed_label;
  GtkScale *speed_scale;
  GtkAdjustment *speed;
  GtkWidget *sound_button;
  GtkWidget *sound_choices;
  GtkWidget *backing_button;
  GtkWidget *backing_label;
  GtkAdjustment *backing_level;
  GtkWidget *along_button;
  GtkWidget *along_label;
  GtkLabel *selection_label;
  GtkButton *doubt_button;
  GtkMenuButton *edit_button;
  GtkEventController *keys; /* the window's, while in one */
  GSimpleActionGroup *actions;
  RsDocument *document;
  RsEditor *editor;
  RsMixer *mixer;
  RsPlaybackControl *control; /* while there are both a document and a mixer */
  bool roomy;
};

enum { PROP_DOCUMENT = 1, PROP_EDITOR };

G_DEFINE_FINAL_TYPE(RsPlaybackBar, rs_playback_bar, GTK_TYPE_WIDGET)

static void show_time(RsPlaybackBar *self) {
  double seconds = self->document ? rs_document_get_cursor(self->document) : 0;
  g_autofree char *time = rs_describe_time(seconds, self->roomy);
  if (!g_str_equal(time, gtk_label_get_text(self->time_label)))
    gtk_label_set_text(self->time_label, time);
}

static void show_playing(RsPlaybackBar *self) {
  bool playing = self->document && rs_document_is_playing(self->document);
  const char *label = playing ? _("Pause") : _("Play");
  gtk_button_set_icon_name(self->play_button, playing ? "media-playback-pause-symbolic"
                                                      : "media-playback-start-symbolic");
  gtk_widget_set_tooltip_text(GTK_WIDGET(self->play_button), label);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->play_button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 label, -1);
}

static void show_speed(RsPlaybackBar *self) {
  g_autofree char *text = rs_label_for_percent(gtk_adjustment_get_value(self->speed));
  gtk_label_set_text(self->speed_label, text);
}

static void show_editor(RsPlaybackBar *self) {
  g_autofree char *description = NULL;
  guint doubts = 0;
  if (self->editor)
    g_object_get(self->editor, "description", &description, "doubt-count", &doubts, NULL);
  gtk_label_set_text(self->selection_label, self->roomy ? description : NULL);
  g_autofree char *words = g_strdup_printf(ngettext("%u Doubtful", "%u Doubtful", doubts), doubts);
  gtk_button_set_label(self->doubt_button, self->roomy ? words : "?");
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->doubt_button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 words, -1);
  gtk_widget_set_visible(GTK_WIDGET(self->doubt_button), doubts > 0);
}

static void return_focus(RsPlaybackBar *self) {
  if (self->editor)
    rs_editor_take_focus(self->editor);
}

static void reconnect(RsPlaybackBar *self) {
  g_clear_object(&self->control);
  if (!self->document || !self->mixer)
    return;
  self->control = rs_playback_control_new(G_ACTION_MAP(self->actions), self->document, self->mixer);
  g_object_bind_property(self->speed, "value", self->control, "speed",
                         G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE);
  g_object_bind_property(self->control, "backing-level", self->backing_level, "value",
                         G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE);
}

void rs_playback_bar_set_mixer(RsPlaybackBar *self, RsMixer *mixer) {
  self->mixer = mixer;
  reconnect(self);
}

/* Text and open menus keep their keys, and so does a button that was reached by keyboard. */
static bool focus_wants_key(GtkWindow *window, guint key) {
  GtkWidget *focus = gtk_window_get_focus(window);
  if (!focus || !gtk_widget_get_mapped(focus))
    return false;
  bool is_button = GTK_IS_BUTTON(focus) || GTK_IS_CHECK_BUTTON(focus) || GTK_IS_SWITCH(focus);
  return GTK_IS_EDITABLE(focus) || gtk_widget_get_ancestor(focus, GTK_TYPE_POPOVER) ||
         (key == GDK_KEY_space && is_button && gtk_window_get_focus_visible(window));
}

static gboolean on_key_pressed(RsPlaybackBar *self, guint key, guint code, GdkModifierType held) {
  static const struct {
    guint key;
    const char *action;
  } keys[] = {{GDK_KEY_space, "playback.toggle"}, {GDK_KEY_AudioPlay, "playback.toggle"},
              {GDK_KEY_l, "playback.loop"},       {GDK_KEY_w, "playback.next-sound"},
              {GDK_KEY_comma, "playback.slower"}, {GDK_KEY_period, "playback.faster"}};
  GtkWidget *widget = GTK_WIDGET(self);
  if ((held & (GDK_CONTROL_MASK | GDK_ALT_MASK | GDK_SUPER_MASK)) ||
      !gtk_widget_get_mapped(widget) ||
      focus_wants_key(GTK_WINDOW(gtk_widget_get_root(widget)), key))
    return GDK_EVENT_PROPAGATE;
  for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
    if (keys[i].key == gdk_keyval_to_lower(key))
      return gtk_widget_activate_action(widget, keys[i].action, NULL);
  return GDK_EVENT_PROPAGATE;
}

static void root(GtkWidget *widget) {
  RsPlaybackBar *self = RS_PLAYBACK_BAR(widget);
  GTK_WIDGET_CLASS(rs_playback_bar_parent_class)->root(widget);
  gtk_widget_insert_action_group(GTK_WIDGET(gtk_widget_get_root(widget)), "playback",
                                 G_ACTION_GROUP(self->actions));
  self->keys = gtk_event_controller_key_new();
  gtk_event_controller_set_propagation_phase(self->keys, GTK_PHASE_CAPTURE);
  g_signal_connect_swapped(self->keys, "key-pressed", G_CALLBACK(on_key_pressed), self);
  gtk_widget_add_controller(GTK_WIDGET(gtk_widget_get_root(widget)), self->keys);
}

static void unroot(GtkWidget *widget) {
  GtkWidget *window = GTK_WIDGET(gtk_widget_get_root(widget));
  gtk_widget_insert_action_group(window, "playback", NULL);
  gtk_widget_remove_controller(window, g_steal_pointer(&RS_PLAYBACK_BAR(widget)->keys));
  GTK_WIDGET_CLASS(rs_playback_bar_parent_class)->unroot(widget);
}

/* With less room the three sounds fold into a menu, and then words give way to signs. */
static void fit_width(RsPlaybackBar *self) {
  gboolean narrow;
  gboolean spacious;
  g_object_get(self->width_bin, "narrow", &narrow, "spacious", &spacious, NULL);
  bool backed = self->document && rs_document_get_take(self->document)->backing;
  self->roomy = !narrow;
  gtk_widget_set_visible(self->sound_choices, spacious);
  gtk_widget_set_visible(self->sound_button, !spacious);
  gtk_widget_set_visible(self->backing_button, backed);
  gtk_widget_set_visible(self->backing_label, self->roomy);
  gtk_widget_set_visible(self->along_label, self->roomy);
  gtk_widget_set_visible(GTK_WIDGET(self->time_label), self->roomy || !backed);
  show_time(self);
  show_editor(self);
}

static void on_changed(RsPlaybackBar *self, guint change) {
  if (change & RS_CHANGE_DETAILS)
    fit_width(self);
}

static void set_document(RsPlaybackBar *self, RsDocument *document) {
  if (self->document)
    g_signal_handlers_disconnect_by_data(self->document, self);
  g_set_object(&self->document, document);
  reconnect(self);
  if (!document)
    return;
  g_object_bind_property(document, "recording", self->along_button, "sensitive",
                         G_BINDING_INVERT_BOOLEAN);
  g_signal_connect_swapped(document, "changed", G_CALLBACK(on_changed), self);
  g_signal_connect_swapped(document, "cursor-changed", G_CALLBACK(show_time), self);
  g_signal_connect_swapped(document, "notify::playing", G_CALLBACK(show_playing), self);
}

static void set_editor(RsPlaybackBar *self, RsEditor *editor) {
  if (self->editor)
    g_signal_handlers_disconnect_by_data(self->editor, self);
  g_set_object(&self->editor, editor);
  if (!editor)
    return;
  g_signal_connect_swapped(editor, "notify", G_CALLBACK(show_editor), self);
  gtk_menu_button_set_menu_model(self->edit_button, rs_editor_get_menu(editor));
  g_signal_connect_object(gtk_menu_button_get_popover(self->edit_button), "closed",
                          G_CALLBACK(return_focus), self, G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  show_editor(self);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  if (id == PROP_DOCUMENT)
    set_document(RS_PLAYBACK_BAR(object), g_value_get_object(value));
  else
    set_editor(RS_PLAYBACK_BAR(object), g_value_get_object(value));
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  RsPlaybackBar *self = RS_PLAYBACK_BAR(object);
  g_value_set_object(value, id == PROP_DOCUMENT ? (void *)self->document : (void *)self->editor);
}

static void dispose(GObject *object) {
  set_document(RS_PLAYBACK_BAR(object), NULL);
  set_editor(RS_PLAYBACK_BAR(object), NULL);
  g_clear_object(&RS_PLAYBACK_BAR(object)->actions);
  gtk_widget_dispose_template(GTK_WIDGET(object), RS_TYPE_PLAYBACK_BAR);
  G_OBJECT_CLASS(rs_playback_bar_parent_class)->dispose(object);
}

static void bind_template(GtkWidgetClass *class) {
  gtk_widget_class_set_template_from_resource(class, RS_RESOURCE_PATH "/ui/playback-bar.ui");
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, width_bin);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, play_button);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, time_label);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, speed_label);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, speed_scale);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, speed);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, sound_button);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, sound_choices);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, backing_button);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, backing_label);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, backing_level);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, along_button);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, along_label);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, selection_label);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, doubt_button);
  gtk_widget_class_bind_template_child(class, RsPlaybackBar, edit_button);
  gtk_widget_class_bind_template_callback(class, fit_width);
  gtk_widget_class_bind_template_callback(class, show_speed);
  gtk_widget_class_bind_template_callback(class, return_focus);
}

static void rs_playback_bar_class_init(RsPlaybackBarClass *class) {
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->dispose = dispose;
  rs_install_document_property(object_class, PROP_DOCUMENT);
  g_object_class_install_property(
      object_class, PROP_EDITOR,
      g_param_spec_object("editor", NULL, NULL, RS_TYPE_EDITOR, G_PARAM_READWRITE));

  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  widget_class->root = root;
  widget_class->unroot = unroot;
  gtk_widget_class_set_layout_manager_type(widget_class, GTK_TYPE_BIN_LAYOUT);
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_TOOLBAR);
  bind_template(widget_class);
}

static void rs_playback_bar_init(RsPlaybackBar *self) {
  /* GTK 4.8 shows a group to children only if it was there before them. */
  self->actions = g_simple_action_group_new();
  gtk_widget_insert_action_group(GTK_WIDGET(self), "playback", G_ACTION_GROUP(self->actions));
  g_type_ensure(RS_TYPE_ALONG_POPOVER);
  g_type_ensure(RS_TYPE_WIDTH_BIN);
  gtk_widget_init_template(GTK_WIDGET(self));
  for (int percent = (int)gtk_adjustment_get_lower(self->speed);
       percent <= gtk_adjustment_get_upper(self->speed); percent += SPEED_MARK_STEP) {
    g_autofree char *text = rs_label_for_percent(percent);
    gtk_scale_add_mark(self->speed_scale, percent, GTK_POS_BOTTOM, text);
  }
  fit_width(self);
  show_playing(self);
  show_speed(self);
}
