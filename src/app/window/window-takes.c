/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/window-private.h"

#include "app/widgets/menus.h"
#include "app/window/dialogs.h"

#include <glib/gi18n.h>

/* Long enough to notice a mistake, and reach the button. */
#define UNDO_SECONDS 10

static void rename_take(gpointer data, const char *title) {
  RsWindow *self = data;
  rs_take_set_title(rs_document_begin_edit(self->document), title);
  rs_document_end_edit(self->document);
}

static void on_rename(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_dialog_ask_title(self, rs_document_get_take(RS_WINDOW(self)->document)->title, rename_take);
}

static void on_star(GSimpleAction *action, GVariant *starred, gpointer data) {
  RsWindow *self = data;
  rs_document_begin_edit(self->document)->starred = g_variant_get_boolean(starred);
  rs_document_end_edit(self->document);
}

static void on_transcribe(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_open_take_analyse(rs_workspace_get_shown(RS_WINDOW(self)->workspace));
}

static void on_delete(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_workspace_delete(RS_WINDOW(self)->workspace);
}

static void on_restore(GSimpleAction *action, GVariant *folder, gpointer self) {
  rs_workspace_restore(RS_WINDOW(self)->workspace, g_variant_get_bytestring(folder));
}

static void on_deleted(RsWindow *self, RsTakeItem *item) {
  const RsEntry *entry = rs_take_item_get_entry(item);
  g_autofree char *text = g_strdup_printf(_("Deleted “%s”"), entry->title);
  AdwToast *toast = rs_window_toast(self, text);
  adw_toast_set_timeout(toast, UNDO_SECONDS);
  adw_toast_set_button_label(toast, _("_Undo"));
  adw_toast_set_action_target_value(toast, g_variant_new_bytestring(entry->folder));
  adw_toast_set_action_name(toast, "win.restore");
}

void rs_window_set_up_takes(RsWindow *self) {
  static const GActionEntry entries[] = {
      {"rename", on_rename}, {"star", NULL, NULL, "false", on_star}, {"transcribe", on_transcribe},
      {"delete", on_delete}, {"restore", on_restore, "ay"},
  };
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
  g_signal_connect_swapped(self->workspace, "deleted", G_CALLBACK(on_deleted), self);
}

void rs_window_update_takes(RsWindow *self) {
  RsOpenTake *shown = rs_workspace_get_shown(self->workspace);
  const RsTake *take = rs_document_get_take(self->document);
  RsTakeItem *item = rs_workspace_get_item(self->workspace);
  bool idle = rs_take_maker_get_state(self->maker) == RS_MAKER_IDLE;
  bool analysing = shown && rs_open_take_is_analysing(shown, NULL);
  bool made_elsewhere = item && !shown && rs_take_item_get_entry(item)->state == RS_ENTRY_IN_USE;

  rs_action_update(self, "rename", shown != NULL, NULL);
  rs_action_update(self, "star", shown != NULL, g_variant_new_boolean(take->starred));
  rs_action_update(self, "transcribe", idle && take->audio_path && !analysing, NULL);
  rs_action_update(self, "delete", idle && item && !made_elsewhere, NULL);
}

void rs_window_update_files(RsWindow *self) {
  static const char *const outputs[] = {"export", "export-again", "export-to", "print"};
  bool ready = rs_take_maker_get_state(self->maker) == RS_MAKER_IDLE &&
               rs_workspace_get_shown(self->workspace);
  for (size_t i = 0; i < G_N_ELEMENTS(outputs); i++)
    rs_action_update(self, outputs[i], ready, NULL);
  gtk_widget_set_sensitive(self->export_button, ready);
}
