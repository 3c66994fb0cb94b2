/* SPDX-License-Identifier: GPL-3.0-or-later */
/* For menus whose items are not known until the program runs. */
#pragma once

#include <gio/gio.h>

/* `label` is plain text, without a mnemonic. Consumes a floating `target`. */
void rs_menu_append_choice(GMenu *menu, const char *label, const char *action, GVariant *target);

/* For an action that was made from a GActionEntry. Consumes a floating `state`, which may be NULL
 * to leave it as it is. */
void rs_action_update(gpointer action_map, const char *name, gboolean enabled, GVariant *state);
