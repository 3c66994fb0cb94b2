/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/transport/playback-control.h"

#include "audio/output/player.h"
#include "music/backing.h"

#include <math.h>

#define CURSOR_MILLISECONDS 16
/* Changes that come in a rush, as from a slider or a drag, restart the sound only this often. */
#define SETTLE_MILLISECONDS 80
/* An onset marks the body of an attack, whose first scrape comes a little before. */
#define LEAD_SECONDS 0.02
#define SPEED_STEP 5

static const char *const sound_names[] = {"recording", "notes", "both"};

struct _RsPlaybackControl {
  GObject parent_instance;
  RsDocument *document;
  RsPlayer *player;
  GActionMap *actions;
  RsSound sound; /* as chosen, even for a take with no recording */
  double speed_percent;
  double began_seconds;
  guint cursor_timer;
  guint settle_timer;
};

enum { PROP_SPEED = 1, PROP_BACKING_LEVEL };

G_DEFINE_FINAL_TYPE(RsPlaybackControl, rs_playback_control, G_TYPE_OBJECT)

static GSimpleAction *find_action(RsPlaybackControl *self, const char *name) {
  return G_SIMPLE_ACTION(g_action_map_lookup_action(self->actions, name));
}

static RsPlaybackOptions get_options(RsPlaybackControl *self) {
  RsPlaybackOptions options = {.sound = self->sound, .speed = self->speed_percent / 100};
  rs_document_get_loop(self->document, &options.loop_start_seconds, &options.loop_end_seconds);
  options.loop_start_seconds -= LEAD_SECONDS;
  options.loop_end_seconds -= LEAD_SECONDS;
  return options;
}

static bool is_looping(RsPlaybackControl *self) {
  double start;
  double end;
  return rs_document_get_loop(self->document, &start, &end);
}

static void stop(RsPlaybackControl *self) {
  rs_player_stop(self->player);
  g_clear_handle_id(&self->cursor_timer, g_source_remove);
  g_clear_handle_id(&self->settle_timer, g_source_remove);
  rs_document_set_playing(self->document, false);
}

static gboolean move_cursor(void *data) {
  RsPlaybackControl *self = data;
  g_autoptr(GError) warning = rs_player_take_warning(self->player);
  if (warning)
    rs_document_notice(self->document, warning->message);
  double seconds;
  if (!rs_player_get_seconds(self->player, &seconds)) {
    stop(self);
    seconds = self->began_seconds;
  }
  rs_document_set_cursor(self->document, seconds);
  return G_SOURCE_CONTINUE;
}

static void play(RsPlaybackControl *self) {
  const RsTake *take = rs_document_get_take(self->document);
  RsPlaybackOptions options = get_options(self);
  double seconds = rs_document_get_cursor(self->document);
  self->began_seconds = seconds < rs_take_end_seconds(take) ? seconds : 0;
  rs_player_play(self->player, take, &options, self->began_seconds - LEAD_SECONDS);
  if (self->cursor_timer == 0) /* below drawing, which it would starve on a slow machine */
    self->cursor_timer =
        g_timeout_add_full(G_PRIORITY_DEFAULT_IDLE, CURSOR_MILLISECONDS, move_cursor, self, NULL);
  rs_document_set_playing(self->document, true);
}

static gboolean update_now(void *data) {
  RsPlaybackControl *self = data;
  RsPlaybackOptions options = get_options(self);
  self->settle_timer = 0;
  rs_player_update(self->player, rs_document_get_take(self->document), &options);
  return G_SOURCE_REMOVE;
}

static void update_soon(RsPlaybackControl *self) {
  if (rs_document_is_playing(self->document) && self->settle_timer == 0)
    self->settle_timer = g_timeout_add(SETTLE_MILLISECONDS, update_now, self);
}

static void refresh_actions(RsPlaybackControl *self) {
  const RsTake *take = rs_document_get_take(self->document);
  bool playable = !rs_document_is_recording(self->document) &&
                  (take->notes->len > 0 || take->duration_seconds > 0);
  g_simple_action_set_enabled(find_action(self, "toggle"), playable);
  g_simple_action_set_enabled(find_action(self, "loop"), playable);
  g_simple_action_set_enabled(find_action(self, "sound"), playable && take->audio_path);
  g_simple_action_set_enabled(find_action(self, "next-sound"), playable && take->audio_path);
  g_simple_action_set_state(find_action(self, "loop"), g_variant_new_boolean(is_looping(self)));
  g_simple_action_set_state(
      find_action(self, "sound"),
      g_variant_new_string(sound_names[take->audio_path ? self->sound : RS_SOUND_NOTES]));
}

/* A range, or the bar of a note or chord, or else the whole take. */
static void loop_selection(RsPlaybackControl *self) {
  const RsSelection *selection = rs_document_get_selection(self->document);
  double start = selection->start_seconds;
  double end = selection->end_seconds;
  if (selection->kind == RS_SELECTION_NONE) {
    end = rs_take_end_seconds(rs_document_get_take(self->document));
  } else if (selection->kind != RS_SELECTION_RANGE) {
    const RsScore *score = rs_document_get_score(self->document);
    const RsScoreBar *bar = &score->bars[score->events[rs_score_event_at(score, start)].bar];
    start = fmin(bar->start_seconds, score->events[bar->first_event].seconds);
    end = bar->end_seconds;
  }
  if (end > start)
    rs_document_set_loop(self->document, start, end);
}

static void toggle(GSimpleAction *action, GVariant *unused, void *data) {
  RsPlaybackControl *self = data;
  if (rs_document_is_playing(self->document))
    stop(self);
  else
    play(self);
}

static void change_loop(GSimpleAction *action, GVariant *state, void *data) {
  RsPlaybackControl *self = data;
  if (g_variant_get_boolean(state))
    loop_selection(self);
  else
    rs_document_set_loop(self->document, 0, 0);
  refresh_actions(self);
  update_soon(self);
}

static void set_sound(RsPlaybackControl *self, RsSound sound) {
  self->sound = sound;
  refresh_actions(self);
  g_clear_handle_id(&self->settle_timer, g_source_remove);
  update_now(self);
}

static void change_sound(GSimpleAction *action, GVariant *state, void *data) {
  for (size_t i = 0; i < G_N_ELEMENTS(sound_names); i++)
    if (g_str_equal(g_variant_get_string(state, NULL), sound_names[i]))
      set_sound(data, i);
}

static void next_sound(GSimpleAction *action, GVariant *unused, void *data) {
  RsPlaybackControl *self = data;
  set_sound(self, (self->sound + 1) % G_N_ELEMENTS(sound_names));
}

static void step_speed(GSimpleAction *action, GVariant *unused, void *data) {
  RsPlaybackControl *self = data;
  int step = action == find_action(self, "faster") ? SPEED_STEP : -SPEED_STEP;
  double speed = CLAMP(self->speed_percent + step, 100 * RS_SLOWEST_SPEED, 100 * RS_FASTEST_SPEED);
  g_object_set(self, "speed", speed, NULL);
}

static void on_changed(RsPlaybackControl *self, guint change) {
  if (change & RS_CHANGE_OPENED) {
    stop(self);
    g_object_set(self, "speed", 100.0, NULL); /* it was chosen for the take before */
    g_object_notify(G_OBJECT(self), "backing-level");
  }
  if ((change & RS_CHANGE_NOTES) &&
      (self->sound != RS_SOUND_RECORDING || !rs_document_get_take(self->document)->audio_path))
    update_soon(self);
  refresh_actions(self);
}

static void on_selection_changed(RsPlaybackControl *self) {
  if (!is_looping(self) || rs_document_get_selection(self->document)->kind != RS_SELECTION_RANGE)
    return;
  loop_selection(self);
  update_soon(self);
}

static void on_seek(RsPlaybackControl *self) {
  if (rs_document_is_playing(self->document))
    play(self);
}

static void on_audition(RsPlaybackControl *self, const GArray *notes) {
  rs_player_audition(self->player, notes, rs_document_get_take(self->document)->reference_hz);
}

static void on_recording_changed(RsPlaybackControl *self) {
  stop(self);
  refresh_actions(self);
}

static const GActionEntry entries[] = {
    {"toggle", toggle},
    {"loop", NULL, NULL, "false", change_loop},
    {"sound", NULL, "s", "'recording'", change_sound},
    {"next-sound", next_sound},
    {"slower", step_speed},
    {"faster", step_speed},
};

RsPlaybackControl *rs_playback_control_new(GActionMap *actions, RsDocument *document,
                                           RsMixer *mixer) {
  RsPlaybackControl *self = g_object_new(RS_TYPE_PLAYBACK_CONTROL, NULL);
  self->document = g_object_ref(document);
  self->player = rs_player_new(mixer);
  self->actions = g_object_ref(actions);
  g_action_map_add_action_entries(actions, entries, G_N_ELEMENTS(entries), self);
  g_signal_connect_swapped(document, "changed", G_CALLBACK(on_changed), self);
  g_signal_connect_swapped(document, "selection-changed", G_CALLBACK(on_selection_changed), self);
  g_signal_connect_swapped(document, "seek", G_CALLBACK(on_seek), self);
  g_signal_connect_swapped(document, "audition", G_CALLBACK(on_audition), self);
  g_signal_connect_swapped(document, "notify::recording", G_CALLBACK(on_recording_changed), self);
  refresh_actions(self);

  return self;
}

static void set_backing_level(RsPlaybackControl *self, double level) {
  if (!rs_document_get_take(self->document)->backing)
    return;
  rs_document_begin_edit(self->document)->backing->level = level;
  rs_document_end_edit(self->document);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  RsPlaybackControl *self = RS_PLAYBACK_CONTROL(object);
  if (id == PROP_SPEED)
    self->speed_percent = g_value_get_double(value);
  else
    set_backing_level(self, g_value_get_double(value));
  update_soon(self);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  RsPlaybackControl *self = RS_PLAYBACK_CONTROL(object);
  const RsBacking *backing = rs_document_get_take(self->document)->backing;
  if (id == PROP_SPEED)
    g_value_set_double(value, self->speed_percent);
  else
    g_value_set_double(value, backing ? backing->level : 0);
}

static void finalize(GObject *object) {
  RsPlaybackControl *self = RS_PLAYBACK_CONTROL(object);
  g_signal_handlers_disconnect_by_data(self->document, self);
  stop(self);
  rs_player_free(self->player);
  for (size_t i = 0; i < G_N_ELEMENTS(entries); i++)
    g_action_map_remove_action(self->actions, entries[i].name);
  g_object_unref(self->actions);
  g_object_unref(self->document);
  G_OBJECT_CLASS(rs_playback_control_parent_class)->finalize(object);
}

static void rs_playback_control_class_init(RsPlaybackControlClass *class) {
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  g_object_class_install_property(object_class, PROP_SPEED,
                                  g_param_spec_double("speed", NULL, NULL, 100 * RS_SLOWEST_SPEED,
                                                      100 * RS_FASTEST_SPEED, 100,
                                                      G_PARAM_READWRITE));
  g_object_class_install_property(
      object_class, PROP_BACKING_LEVEL,
      g_param_spec_double("backing-level", NULL, NULL, 0, 1, 0, G_PARAM_READWRITE));
}

static void rs_playback_control_init(RsPlaybackControl *self) {
  self->speed_percent = 100;
}
