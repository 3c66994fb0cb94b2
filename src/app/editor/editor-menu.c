/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The editor's menu and its page of the shortcuts window, both made from the table of actions. */
#include "app/editor/editor-actions.h"

#include <glib/gi18n.h>

#define LINES_A_COLUMN 14

static const char *const topic_titles[RS_TOPIC_COUNT] = {
    [RS_TOPIC_CLIPBOARD] = N_("Editing"),      [RS_TOPIC_DOUBT] = N_("Doubtful Notes"),
    [RS_TOPIC_PITCH] = N_("Pitch and String"), [RS_TOPIC_TIMING] = N_("Timing"),
    [RS_TOPIC_TECHNIQUE] = N_("Technique"),    [RS_TOPIC_CARET] = N_("Moving and Selecting"),
};

static char *first_key(const RsAction *action) {
  return g_strndup(action->keys, strcspn(action->keys, " "));
}

static GMenu *menu_of(RsActionTopic topic) {
  GMenu *menu = g_menu_new();
  size_t count;
  const RsAction *actions = rs_editor_actions(&count);
  for (size_t i = 0; i < count; i++) {
    if (actions[i].topic != topic)
      continue;
    g_autofree char *name = g_strconcat("edit.", actions[i].name, NULL);
    g_autofree char *key = first_key(&actions[i]);
    g_autoptr(GMenuItem) item = g_menu_item_new(_(actions[i].label), name);
    g_menu_item_set_attribute(item, "accel", "s", key);
    g_menu_append_item(menu, item);
  }
  return menu;
}

/* Both take `part`. */
static void add_section(GMenu *menu, GMenu *part) {
  g_menu_append_section(menu, NULL, G_MENU_MODEL(part));
  g_object_unref(part);
}

static void add_submenu(GMenu *menu, const char *label, GMenu *part) {
  g_menu_append_submenu(menu, label, G_MENU_MODEL(part));
  g_object_unref(part);
}

static void add_position(GMenu *menu, const char *label, int fret) {
  g_autoptr(GMenuItem) item = g_menu_item_new(label, NULL);
  g_menu_item_set_action_and_target(item, "edit.near-fret", "i", fret);
  g_menu_append_item(menu, item);
}

static GMenu *positions_menu(void) {
  static const int frets[] = {2, 3, 5, 7, 9, 10, 12, 15, 17};
  GMenu *menu = g_menu_new();
  add_position(menu, _("Open Position"), 0);
  for (size_t i = 0; i < G_N_ELEMENTS(frets); i++) {
    g_autofree char *label = g_strdup_printf(_("Fret %d"), frets[i]);
    add_position(menu, label, frets[i]);
  }
  return menu;
}

GMenu *rs_editor_create_menu(void) {
  GMenu *menu = g_menu_new();
  add_section(menu, menu_of(RS_TOPIC_HISTORY));
  add_section(menu, menu_of(RS_TOPIC_CLIPBOARD));

  GMenu *kinds = g_menu_new();
  for (RsActionTopic topic = RS_TOPIC_DOUBT; topic <= RS_TOPIC_TECHNIQUE; topic++)
    add_submenu(kinds, _(topic_titles[topic]), menu_of(topic));
  add_submenu(kinds, _("Play This Passage Near"), positions_menu());
  add_section(menu, kinds);
  add_section(menu, menu_of(RS_TOPIC_HARMONY));
  return menu;
}

/* Until GTK 4.14 the parts of a shortcuts window can be added only as a builder adds them. */
static void add_part(GObject *parent, GObject *child) {
  g_autoptr(GtkBuilder) builder = gtk_builder_new();
  GTK_BUILDABLE_GET_IFACE(parent)->add_child(GTK_BUILDABLE(parent), builder, child, NULL);
}

static void add_shortcut(GObject *group, const char *keys, const char *title) {
  add_part(group,
           g_object_new(GTK_TYPE_SHORTCUTS_SHORTCUT, "accelerator", keys, "title", title, NULL));
}

static void add_shortcuts(GObject *group, RsActionTopic topic) {
  size_t count;
  const RsAction *actions = rs_editor_actions(&count);
  for (size_t i = 0; i < count; i++) {
    g_autofree char *key = first_key(&actions[i]);
    if (actions[i].topic == topic)
      add_shortcut(group, key, _(actions[i].label));
  }
}

static GObject *playback_group(void) {
  GObject *group = g_object_new(GTK_TYPE_SHORTCUTS_GROUP, "title", _("Playback"), NULL);
  add_shortcut(group, "space", _("Play or Pause"));
  add_shortcut(group, "w", _("Recording, Notes or Both"));
  add_shortcut(group, "l", _("Loop the Selection"));
  add_shortcut(group, "comma", _("Slower"));
  add_shortcut(group, "period", _("Faster"));
  add_shortcut(group, "z", _("Zoom In on the Waveform"));
  add_shortcut(group, "<Shift>z", _("Zoom Out of the Waveform"));
  return group;
}

GtkWidget *rs_editor_create_shortcuts_section(void) {
  static const RsActionTopic order[] = {RS_TOPIC_DOUBT,  RS_TOPIC_CARET,     RS_TOPIC_PITCH,
                                        RS_TOPIC_TIMING, RS_TOPIC_CLIPBOARD, RS_TOPIC_TECHNIQUE};
  GObject *section = g_object_new(GTK_TYPE_SHORTCUTS_SECTION, "section-name", "correcting", "title",
                                  _("Correcting and Playback"), "max-height", 1000, NULL);
  add_part(section, playback_group());
  for (size_t i = 0; i < G_N_ELEMENTS(order); i++) {
    GObject *group =
        g_object_new(GTK_TYPE_SHORTCUTS_GROUP, "title", _(topic_titles[order[i]]), NULL);
    if (order[i] == RS_TOPIC_PITCH)
      add_shortcut(group, "0...9", _("Type a Fret, or a Passage’s Position"));
    add_shortcuts(group, order[i]);
    if (order[i] == RS_TOPIC_CLIPBOARD) {
      add_shortcuts(group, RS_TOPIC_HISTORY);
      add_shortcuts(group, RS_TOPIC_HARMONY);
      add_shortcut(group, "<Shift>F10", _("Open the Menu of Corrections"));
    }
    add_part(section, group);
  }
  /* Only now, as GTK shuffles the groups each time that it lays out several pages. */
  g_object_set(section, "max-height", LINES_A_COLUMN, NULL);
  return GTK_WIDGET(section);
}
