/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/widgets/menus.h"

void rs_menu_append_choice(GMenu *menu, const char *label, const char *action, GVariant *target) {
  g_autoptr(GString) escaped = g_string_new(label);
  g_string_replace(escaped, "_", "__", 0);
  g_autoptr(GMenuItem) item = g_menu_item_new(escaped->str, NULL);
  g_menu_item_set_action_and_target_value(item, action, target);
  g_menu_append_item(menu, item);
}

void rs_action_update(gpointer action_map, const char *name, gboolean enabled, GVariant *state) {
  GSimpleAction *action = G_SIMPLE_ACTION(g_action_map_lookup_action(action_map, name));
  g_simple_action_set_enabled(action, enabled);
  if (state)
    g_simple_action_set_state(action, state);
}
