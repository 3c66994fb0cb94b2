/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/ideas/idea-menu.h"

#include <glib/gi18n.h>

guint rs_document_get_current_idea(RsDocument *document) {
  return rs_take_idea_index_at(rs_document_get_take(document), rs_document_get_cursor(document));
}

static GMenu *add_section(GMenu *menu) {
  g_autoptr(GMenu) section = g_menu_new();
  g_menu_append_section(menu, NULL, G_MENU_MODEL(section));
  return section;
}

static void add_item_for(GMenu *section, const char *label, const char *action, guint index) {
  g_autofree char *detailed = g_strdup_printf("%s(%u)", action, index);
  g_menu_append(section, label, detailed);
}

GMenu *rs_idea_menu_new(guint index) {
  GMenu *menu = g_menu_new();
  GMenu *section = add_section(menu);
  g_menu_append(section, _("Play Al_ong"), "win.play-along-with::idea");
  section = add_section(menu);
  g_menu_append(section, _("Re_name…"), "win.rename-idea");
  g_menu_append(section, _("_Starred"), "win.star-idea");
  section = add_section(menu);
  g_menu_append(section, _("S_plit at the Cursor"), "win.split-idea");
  g_menu_append(section, _("_Join with the Next"), "win.join-ideas");
  section = add_section(menu);
  add_item_for(section, _("New _Take from This Idea"), "win.take-from-idea", index);
  add_item_for(section, _("_Export…"), "win.export-idea", index);
  return menu;
}
