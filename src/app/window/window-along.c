/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/window-private.h"

#include "app/widgets/menus.h"

/* Whether the take on show is still to get its final bars and chords. */
static bool is_unsettled(RsWindow *self) {
  RsOpenTake *shown = rs_workspace_get_shown(self->workspace);
  return rs_take_maker_get_state(self->maker) != RS_MAKER_IDLE ||
         (shown && rs_open_take_is_analysing(shown, NULL));
}

static void play_along(RsWindow *self, RsAlongPart part) {
  if (is_unsettled(self)) {
    g_set_weak_pointer(&self->awaited_backing, rs_workspace_get_shown(self->workspace));
    self->awaited_part = part;
    return;
  }
  RsSpan span;
  RsTake *source = rs_along_part_find(self->document, part, &span);
  if (!source)
    return;
  g_action_group_activate_action(G_ACTION_GROUP(self), "dismiss", NULL);
  rs_take_maker_play_along(self->maker, source, span);
}

/* Another take, or a transcription that was cancelled, ends the wait. */
static void start_if_due(RsWindow *self) {
  bool shown = self->awaited_backing == rs_workspace_get_shown(self->workspace);
  if (!self->awaited_backing || (shown && is_unsettled(self)))
    return;
  g_clear_weak_pointer(&self->awaited_backing);
  if (shown && rs_document_get_take(self->document)->transcribed)
    play_along(self, self->awaited_part);
}

/* As on a looper, one key or pedal ends a riff and loops it, and then ends the solo. */
static void on_play_along(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsWindow *self = data;
  if (rs_take_maker_is_playing_along(self->maker)) {
    rs_take_maker_stop(self->maker);
  } else if (rs_document_is_recording(self->document)) {
    play_along(self, RS_ALONG_LAST_IDEA);
    rs_take_maker_stop(self->maker);
  } else {
    play_along(self, rs_along_part_choose(self->document));
  }
}

static void on_play_along_with(GSimpleAction *action, GVariant *id, gpointer self) {
  play_along(self, rs_along_part_parse(g_variant_get_string(id, NULL)));
}

static void show_count(RsWindow *self) {
  rs_big_sign_show_count(self->sign, rs_take_maker_get_count(self->maker));
}

void rs_window_set_up_along(RsWindow *self) {
  static const GActionEntry entries[] = {
      {"play-along", on_play_along},
      {"play-along-with", on_play_along_with, "s"},
  };
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
  g_signal_connect_swapped(self->document, "cursor-changed", G_CALLBACK(show_count), self);
  g_signal_connect_swapped(self->maker, "changed", G_CALLBACK(show_count), self);
}

void rs_window_update_along(RsWindow *self) {
  start_if_due(self);
  bool ready = rs_take_maker_get_state(self->maker) == RS_MAKER_IDLE &&
               rs_workspace_get_shown(self->workspace) &&
               rs_take_end_seconds(rs_document_get_take(self->document)) > 0;
  bool running =
      rs_document_is_recording(self->document) || rs_take_maker_is_playing_along(self->maker);
  rs_action_update(self, "play-along", ready || running, NULL);
  rs_action_update(self, "play-along-with", ready, NULL);
}
