/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/window/window-private.h"

#include "app/transport/along-parts.h"
#include "app/widgets/menus.h"

static void play_along(RsWindow *self, RsAlongPart part) {
  RsSpan span;
  RsTake *source = rs_along_part_find(self->document, part, &span);
  if (!source)
    return;
  g_action_group_activate_action(G_ACTION_GROUP(self), "dismiss", NULL);
  rs_take_maker_play_along(self->maker, source, span);
}

/* As on a looper, one key or pedal both starts and stops. */
static void on_play_along(GSimpleAction *action, GVariant *parameter, gpointer data) {
  RsWindow *self = data;
  if (rs_take_maker_get_state(self->maker) == RS_MAKER_IDLE)
    play_along(self, rs_along_part_choose(self->document));
  else
    rs_take_maker_stop(self->maker);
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
  bool ready = rs_take_maker_get_state(self->maker) == RS_MAKER_IDLE &&
               rs_workspace_get_shown(self->workspace) &&
               rs_take_end_seconds(rs_document_get_take(self->document)) > 0;
  rs_action_update(self, "play-along", ready || rs_take_maker_is_playing_along(self->maker), NULL);
  rs_action_update(self, "play-along-with", ready, NULL);
}
