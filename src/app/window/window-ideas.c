/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/window-private.h"

#include "app/corrections/slow-edits.h"
#include "app/ideas/idea-menu.h"
#include "app/widgets/menus.h"
#include "app/window/dialogs.h"
#include "music/idea-edits.h"
#include "transcribe/rhythm/ideas.h"

#include <glib/gi18n.h>

static const RsTake *get_take(RsWindow *self) {
  return rs_document_get_take(self->document);
}

/* A loop that is on goes along, or playback would stay behind in it. */
static bool go_to(RsWindow *self, int index) {
  if (index < 0 || (guint)index >= rs_take_count_ideas(get_take(self)))
    return false;
  RsSpan span = rs_take_idea_span(get_take(self), index);
  RsSpan loop;
  rs_document_select_none(self->document);
  if (rs_document_get_loop(self->document, &loop.start_seconds, &loop.end_seconds))
    rs_document_set_loop(self->document, span.start_seconds, span.end_seconds);
  rs_document_seek(self->document,
                   MAX(span.start_seconds, rs_take_idea(get_take(self), index)->start_seconds));
  return true;
}

static void on_go_to(GSimpleAction *action, GVariant *index, gpointer self) {
  go_to(self, g_variant_get_int32(index));
}

static void on_play(GSimpleAction *action, GVariant *index, gpointer self) {
  if (go_to(self, g_variant_get_int32(index)))
    rs_take_view_play(RS_WINDOW(self)->view);
}

static void on_next(GSimpleAction *action, GVariant *parameter, gpointer self) {
  go_to(self, (int)rs_document_get_current_idea(RS_WINDOW(self)->document) + 1);
}

static void on_previous(GSimpleAction *action, GVariant *parameter, gpointer self) {
  go_to(self, (int)rs_document_get_current_idea(RS_WINDOW(self)->document) - 1);
}

static void on_star(GSimpleAction *action, GVariant *starred, gpointer self) {
  RsDocument *document = RS_WINDOW(self)->document;
  guint index = rs_document_get_current_idea(document);
  rs_take_idea(rs_document_begin_edit(document), index)->starred = g_variant_get_boolean(starred);
  rs_document_end_edit(document);
}

static void on_rename(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsWindow *self = data;
  rs_dialog_ask_idea_name(self, rs_workspace_get_shown(self->workspace),
                          rs_document_get_cursor(self->document));
}

static void split(RsTake *take, const void *seconds) {
  guint index = rs_take_idea_index_at(take, *(const double *)seconds);
  if (!rs_take_split_idea(take, *(const double *)seconds))
    return;
  rs_ideas_refresh(take, index);
  rs_ideas_refresh(take, index + 1);
}

static void join(RsTake *take, const void *seconds) {
  guint index = rs_take_idea_index_at(take, *(const double *)seconds);
  if (rs_take_join_ideas(take, index))
    rs_ideas_refresh(take, index);
}

static void edit_at_cursor(RsWindow *self, RsSlowEditFunc func) {
  double seconds = rs_document_get_cursor(self->document);
  rs_slow_edit_run(rs_workspace_get_shown(self->workspace), func, &seconds, sizeof seconds);
}

static void on_split(GSimpleAction *action, GVariant *parameter, gpointer self) {
  edit_at_cursor(self, split);
}

static void on_join(GSimpleAction *action, GVariant *parameter, gpointer self) {
  edit_at_cursor(self, join);
}

static void on_mark(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsWindow *self = data;
  double now = rs_document_get_cursor(self->document);
  bool marked = rs_take_mark(rs_document_begin_edit(self->document), now);
  rs_document_end_edit(self->document);
  if (marked)
    rs_big_sign_flash(self->sign, "★");
  else
    rs_window_toast(self, _("Play something first, then mark it"));
}

/* The largest key, for a player whose hands are full. It is free, as nothing plays back. */
static gboolean on_space(GtkWidget *window, GVariant *arguments, gpointer unused) {
  if (!rs_document_is_recording(RS_WINDOW(window)->document) ||
      GTK_IS_EDITABLE(gtk_window_get_focus(GTK_WINDOW(window))))
    return FALSE;
  return gtk_widget_activate_action(window, "win.mark", NULL);
}

static void update(RsWindow *self) {
  const RsTake *take = get_take(self);
  bool recording = rs_document_is_recording(self->document);
  bool ready = rs_workspace_get_shown(self->workspace) && !recording;
  guint index = rs_document_get_current_idea(self->document);
  bool has_next = ready && index + 1 < rs_take_count_ideas(take);
  rs_action_update(self, "mark", recording, NULL);
  rs_action_update(self, "go-to-idea", ready, NULL);
  rs_action_update(self, "play-idea", ready, NULL);
  rs_action_update(self, "next-idea", has_next, NULL);
  rs_action_update(self, "previous-idea", ready && index > 0, NULL);
  rs_action_update(self, "rename-idea", ready, NULL);
  rs_action_update(self, "star-idea", ready,
                   g_variant_new_boolean(rs_take_idea(take, index)->starred));
  rs_action_update(self, "split-idea",
                   ready && rs_take_can_split_idea(take, rs_document_get_cursor(self->document)),
                   NULL);
  rs_action_update(self, "join-ideas", has_next, NULL);
}

void rs_window_set_up_ideas(RsWindow *self) {
  static const GActionEntry entries[] = {
      {"mark", on_mark},
      {"go-to-idea", on_go_to, "i"},
      {"play-idea", on_play, "i"},
      {"next-idea", on_next},
      {"previous-idea", on_previous},
      {"rename-idea", on_rename},
      {"star-idea", NULL, NULL, "false", on_star},
      {"split-idea", on_split},
      {"join-ideas", on_join},
  };
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
  g_autoptr(GPropertyAction) shown = g_property_action_new("ideas", self->view, "ideas-shown");
  g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(shown));
  rs_window_catch_key(self, GDK_KEY_space, on_space);
  g_signal_connect_swapped(self->workspace, "changed", G_CALLBACK(update), self);
  g_signal_connect_swapped(self->document, "changed", G_CALLBACK(update), self);
  g_signal_connect_swapped(self->document, "cursor-changed", G_CALLBACK(update), self);
  g_signal_connect_swapped(self->document, "notify::recording", G_CALLBACK(update), self);
  update(self);
}
