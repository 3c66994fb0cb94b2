/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/window-private.h"

#include "app/export/passage.h"
#include "app/library/deleted-window.h"
#include "app/widgets/menus.h"
#include "app/window/dialogs.h"

#include <glib/gi18n.h>

/* Long enough to notice a mistake, and reach the button. */
#define UNDO_SECONDS 10

static void on_rename(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_dialog_ask_title(self, rs_workspace_get_shown(RS_WINDOW(self)->workspace));
}

static void on_star(GSimpleAction *action, GVariant *starred, gpointer data) {
  RsWindow *self = data;
  rs_document_begin_edit(self->document)->starred = g_variant_get_boolean(starred);
  rs_document_end_edit(self->document);
}

static void on_transcribe(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_open_take_analyse(rs_workspace_get_shown(RS_WINDOW(self)->workspace));
}

static void on_discard_corrections(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_document_discard_all_corrections(RS_WINDOW(self)->document);
}

/* `passage` is (transfer full), and may be NULL. */
static void make_take_of(RsWindow *self, RsPassage *passage) {
  if (!passage)
    return;
  const RsTake *original = rs_document_get_take(self->document);
  RsTake *take = rs_passage_cut(passage, original);
  g_free(take->audio_path);
  take->audio_path = g_strdup(original->audio_path);
  rs_workspace_add_copy(self->workspace, take, (RsSpan *)passage->spans->data, passage->spans->len);
  rs_passage_free(passage);
}

static void on_duplicate(GSimpleAction *action, GVariant *parameter, gpointer self) {
  make_take_of(self, rs_passage_new_whole());
}

static void on_take_from_selection(GSimpleAction *action, GVariant *parameter, gpointer self) {
  make_take_of(self, rs_passage_new_selection(RS_WINDOW(self)->document));
}

static void on_take_from_idea(GSimpleAction *action, GVariant *index, gpointer self) {
  const RsTake *take = rs_document_get_take(RS_WINDOW(self)->document);
  make_take_of(self, rs_passage_new_idea(take, (guint)g_variant_get_int32(index)));
}

static bool can_delete(RsWindow *self, RsTakeItem *item) {
  return item && rs_take_maker_get_state(self->maker) == RS_MAKER_IDLE &&
         !rs_workspace_is_made_elsewhere(self->workspace, item);
}

static void on_delete_take(GSimpleAction *action, GVariant *folder, gpointer data) {
  RsWindow *self = data;
  RsTakeItem *item =
      rs_take_list_find(rs_workspace_get_list(self->workspace), g_variant_get_bytestring(folder));
  if (can_delete(self, item))
    rs_workspace_delete_item(self->workspace, item);
}

static void on_delete(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rs_workspace_delete(RS_WINDOW(self)->workspace);
}

static void on_restore(GSimpleAction *action, GVariant *folder, gpointer self) {
  rs_workspace_restore(RS_WINDOW(self)->workspace, g_variant_get_bytestring(folder));
}

static void on_recently_deleted(GSimpleAction *action, GVariant *parameter, gpointer self) {
  gtk_window_present(rs_deleted_window_new(self, RS_WINDOW(self)->workspace));
}

/* Passes the key on to the editor unless the last thing done was to delete a take. */
static gboolean on_undo_key(GtkWidget *widget, GVariant *arguments, gpointer unused) {
  RsWorkspace *workspace = RS_WINDOW(widget)->workspace;
  const char *folder = rs_workspace_get_deletion_to_undo(workspace);
  if (folder)
    rs_workspace_restore(workspace, folder);
  return folder != NULL;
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
      {"rename", on_rename},
      {"star", NULL, NULL, "false", on_star},
      {"transcribe", on_transcribe},
      {"discard-corrections", on_discard_corrections},
      {"duplicate", on_duplicate},
      {"take-from-selection", on_take_from_selection},
      {"take-from-idea", on_take_from_idea, "i"},
      {"delete", on_delete},
      {"delete-take", on_delete_take, "ay"},
      {"restore", on_restore, "ay"},
      {"recently-deleted", on_recently_deleted},
  };
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
  g_signal_connect_swapped(self->workspace, "deleted", G_CALLBACK(on_deleted), self);
  g_signal_connect_swapped(self->document, "selection-changed", G_CALLBACK(rs_window_update_takes),
                           self);

  /* Added after the editor's controller, and so asked before it. */
  GtkEventController *keys = gtk_shortcut_controller_new();
  gtk_shortcut_controller_add_shortcut(
      GTK_SHORTCUT_CONTROLLER(keys),
      gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_z, GDK_CONTROL_MASK),
                       gtk_callback_action_new(on_undo_key, NULL, NULL)));
  gtk_widget_add_controller(GTK_WIDGET(self), keys);
}

void rs_window_update_takes(RsWindow *self) {
  RsOpenTake *shown = rs_workspace_get_shown(self->workspace);
  const RsTake *take = rs_document_get_take(self->document);
  bool idle = rs_take_maker_get_state(self->maker) == RS_MAKER_IDLE;
  bool analysing = shown && rs_open_take_is_analysing(shown, NULL);
  g_autoptr(RsPassage) selection = rs_passage_new_selection(self->document);

  rs_action_update(self, "rename", shown != NULL, NULL);
  rs_action_update(self, "star", shown != NULL, g_variant_new_boolean(take->starred));
  rs_action_update(self, "transcribe", idle && take->audio_path && !analysing, NULL);
  rs_action_update(self, "discard-corrections", idle && shown, NULL);
  rs_action_update(self, "duplicate", idle && shown, NULL);
  rs_action_update(self, "take-from-selection", idle && shown && selection, NULL);
  rs_action_update(self, "take-from-idea", idle && shown, NULL);
  rs_action_update(self, "delete", can_delete(self, rs_workspace_get_item(self->workspace)), NULL);
  rs_action_update(self, "recently-deleted", idle, NULL);
}
