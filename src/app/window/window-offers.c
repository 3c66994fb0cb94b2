/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/window-private.h"

#include "app/corrections/slow-edits.h"
#include "app/model/background.h"
#include "app/widgets/labels.h"
#include "app/widgets/menus.h"
#include "music/edits.h"
#include "transcribe/fingering/fingering.h"
#include "transcribe/tuning/tuning-finder.h"

#include <glib/gi18n.h>

/* Long enough to read it, look at the page and put down the pick. */
#define OFFER_SECONDS 15

static void offer(RsWindow *self, const char *text, const char *button, const char *action) {
  AdwToast *toast = rs_window_toast(self, text);
  adw_toast_set_timeout(toast, OFFER_SECONDS);
  adw_toast_set_button_label(toast, button);
  adw_toast_set_action_target_value(toast, NULL);
  adw_toast_set_action_name(toast, action);
}

static void find_tuning(GTask *task, gpointer window, gpointer take, GCancellable *cancellable) {
  RsInstrument found;
  bool better = rs_tuning_find(take, &found);
  g_task_return_pointer(task, better ? g_memdup2(&found, sizeof found) : NULL, g_free);
}

/* It stays in the tuning menu. The toast is for a new transcription or a page with notes that have
 * no place, and comes once for each take. */
static void on_tuning_found(GObject *window, GAsyncResult *result, gpointer just_heard) {
  g_autofree RsInstrument *found = g_task_propagate_pointer(G_TASK(result), NULL);
  if (!found)
    return; /* also when cancelled */
  RsWindow *self = RS_WINDOW(window);
  g_autofree char *name = rs_label_for_instrument(found);
  /* Translators: %s is a tuning, perhaps with a capo. */
  g_autofree char *text = g_strdup_printf(_("Sounds like: %s"), name);
  self->offers.tuning = *found;
  rs_action_update(self, "use-found-tuning", TRUE, NULL);
  rs_take_bar_offer_tuning(self->take_bar, text);
  const char *folder = rs_open_take_get_folder(rs_workspace_get_shown(self->workspace));
  if ((just_heard || rs_edit_count_unplayable(rs_document_get_take(self->document)) > 0) &&
      g_hash_table_add(self->offers.told, g_strdup(folder)))
    offer(self, text, _("_Use It"), "win.use-found-tuning");
}

static void look_for_tuning(RsWindow *self, bool just_heard) {
  g_cancellable_cancel(self->offers.search);
  g_clear_object(&self->offers.search);
  rs_action_update(self, "use-found-tuning", FALSE, NULL);
  rs_take_bar_offer_tuning(self->take_bar, NULL);
  const RsTake *take = rs_document_get_take(self->document);
  if (!take->transcribed || take->notes->len == 0)
    return;
  self->offers.search = g_cancellable_new();
  g_autoptr(GTask) task =
      g_task_new(self, self->offers.search, on_tuning_found, GINT_TO_POINTER(just_heard));
  g_task_set_task_data(task, rs_take_copy(take), (GDestroyNotify)rs_take_free);
  rs_background_run(RS_QUEUE_AT_ONCE, task, find_tuning);
}

static void on_use_tuning(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsWindow *self = data;
  rs_slow_edit_set_instrument(rs_workspace_get_shown(self->workspace), &self->offers.tuning);
}

static const RsNote *get_selected_note(RsWindow *self) {
  guint32 id = rs_document_get_selection(self->document)->note_id;
  return id ? rs_take_find_note(rs_document_get_take(self->document), id) : NULL;
}

static void remember_selected_note(RsWindow *self) {
  const RsNote *note = get_selected_note(self);
  self->offers.selected = note ? *note : (RsNote){0};
}

static void offer_repeats(RsWindow *self) {
  const RsNote *note = get_selected_note(self);
  const RsNote *before = &self->offers.selected;
  rs_action_update(self, "correct-repeats", FALSE, NULL);
  if (!note || note->id != before->id || note->pitch != before->pitch ||
      note->string == before->string || !(note->edited & RS_EDITED_STRING))
    return;
  guint count = 0;
  g_array_unref(rs_fingering_find_repeats(rs_document_get_take(self->document), note->id, &count));
  if (count == 0)
    return;
  g_autofree char *text = g_strdup_printf(
      ngettext("You play this %u more time", "You play this %u more times", count), count);
  self->offers.corrected_id = note->id;
  rs_action_update(self, "correct-repeats", TRUE, NULL);
  offer(self, text, _("_Change All"), "win.correct-repeats");
}

static void correct_repeats(RsTake *take, const void *id) {
  guint count = 0;
  g_autoptr(GArray) changes = rs_fingering_find_repeats(take, *(const guint32 *)id, &count);
  for (guint i = 0; i < changes->len; i++) {
    const RsFingeringChange *change = &g_array_index(changes, RsFingeringChange, i);
    rs_edit_place(take, change->id, change->string, change->fret);
  }
}

static void on_correct_repeats(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsWindow *self = data;
  rs_slow_edit_run(rs_workspace_get_shown(self->workspace), correct_repeats,
                   &self->offers.corrected_id, sizeof self->offers.corrected_id);
}

static void on_document_changed(RsWindow *self, guint change) {
  bool transcribed = rs_document_get_take(self->document)->transcribed;
  bool just_heard = transcribed && !self->offers.transcribed && !(change & RS_CHANGE_OPENED);
  self->offers.transcribed = transcribed;
  if (just_heard || (change & RS_CHANGE_INSTRUMENT))
    look_for_tuning(self, just_heard);
  if ((change & RS_CHANGE_NOTES) && !(change & RS_CHANGE_LIVE))
    offer_repeats(self);
}

void rs_window_set_up_offers(RsWindow *self) {
  static const GActionEntry entries[] = {
      {"use-found-tuning", on_use_tuning},
      {"correct-repeats", on_correct_repeats},
  };
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
  self->offers.told = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_signal_connect_swapped(self->document, "changed", G_CALLBACK(on_document_changed), self);
  g_signal_connect_swapped(self->document, "selection-changed", G_CALLBACK(remember_selected_note),
                           self);
  on_document_changed(self, RS_CHANGE_OPENED | RS_CHANGE_INSTRUMENT | RS_CHANGE_NOTES);
}

void rs_window_end_offers(RsWindow *self) {
  g_cancellable_cancel(self->offers.search);
  g_clear_object(&self->offers.search);
  g_clear_pointer(&self->offers.told, g_hash_table_unref);
}
