/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/recording/take-maker.h"

#include "app/model/settings.h"
#include "synth/demo-riff.h"
#include "synth/synth.h"
#include "transcribe/rhythm/ideas.h"

#include <glib/gi18n.h>

/* How often, in the take's time, its ideas, beats and key are looked at again. */
#define FOLLOW_INTERVAL_SECONDS 0.5
/* Playback of a kept take starts this long before its newest idea. */
#define LEAD_IN_SECONDS 0.5

struct _RsTakeMaker {
  GObject parent_instance;
  RsStudio *studio;
  RsWorkspace *workspace;
  RsMakerState state;
  RsLibraryResult made; /* the new folder, until there is sound to show in it */
  RsOpenTake *take;     /* from then on */
  GArray *demo;         /* float, at the mixer's rate */
  guint demo_source;
  RsLooper *looper; /* while playing along, once it is made */
  bool along;
  double follow_due_seconds;
  bool record_next; /* Record was pressed while the last take was being closed */
};

typedef struct {
  RsMixer *mixer;
  RsTake *source;
  RsLooperOptions options;
} LooperOrder;

G_DEFINE_FINAL_TYPE(RsTakeMaker, rs_take_maker, G_TYPE_OBJECT)

static guint changed_signal;

static void set_state(RsTakeMaker *self, RsMakerState state) {
  if (self->state == RS_MAKER_IDLE)
    rs_background_hold();
  if (state == RS_MAKER_IDLE)
    rs_background_release();
  self->state = state;
  g_signal_emit(self, changed_signal, 0);
}

static void make_folder(RsTakeMaker *self);

/* Lets go of the take, deletes a folder that never got any sound, and starts a take that waits. */
static void finish(RsTakeMaker *self) {
  if (self->made.folder)
    rs_library_task_delete(self->made.entry->folder, NULL, NULL);
  g_clear_pointer(&self->made.folder, rs_take_folder_free);
  g_clear_pointer(&self->made.entry, rs_entry_free);
  g_clear_pointer(&self->made.take, rs_take_free);
  g_clear_pointer(&self->demo, g_array_unref);
  g_clear_pointer(&self->looper, rs_looper_unref);
  self->along = false;
  g_clear_object(&self->take);
  bool record_next = self->record_next;
  self->record_next = false;
  set_state(self, record_next ? RS_MAKER_STARTING : RS_MAKER_IDLE);
  if (record_next)
    make_folder(self);
}

static void start_engine(RsTakeMaker *self) {
  RsSimulatedInput simulated = {0};
  if (self->demo)
    simulated =
        rs_simulated_input_for_samples((float *)self->demo->data, self->demo->len, RS_MIXER_RATE);
  rs_studio_begin_take(self->studio, &self->made.take->instrument, self->demo ? &simulated : NULL);
  RsEngine *engine = rs_studio_get_engine(self->studio);
  if (self->looper)
    rs_engine_record_over(engine, self->made.take, self->looper, RS_MAX_TAKE_SECONDS);
  else
    rs_engine_record(engine, self->made.take->audio_path);
}

static void on_folder_made(gpointer owner, RsLibraryResult *result) {
  RsTakeMaker *self = owner;
  if (result->error) {
    rs_workspace_report(self->workspace, result->error->message);
    finish(self);
    return;
  }
  self->made = *result;
  *result = (RsLibraryResult){0};
  if (self->state == RS_MAKER_KEEPING)
    rs_engine_keep(rs_studio_get_engine(self->studio), self->made.take->audio_path);
  else if (self->state == RS_MAKER_STARTING)
    start_engine(self);
  else
    finish(self);
}

static void make_folder(RsTakeMaker *self) {
  RsTake *take = rs_take_new();
  if (self->demo)
    rs_take_set_title(take, _("Demo Riff"));
  else
    take->instrument = rs_settings_get_instrument();
  if (self->looper)
    rs_loop_prepare_take(rs_looper_get_loop(self->looper), take);
  rs_library_task_create(rs_take_list_get_library(rs_workspace_get_list(self->workspace)), take,
                         self, on_folder_made);
}

static void set_record_next(RsTakeMaker *self, bool record_next) {
  self->record_next = record_next;
  g_signal_emit(self, changed_signal, 0);
}

void rs_take_maker_record(RsTakeMaker *self) {
  if (self->state == RS_MAKER_STOPPING || self->state == RS_MAKER_KEEPING)
    set_record_next(self, true);
  if (self->state != RS_MAKER_IDLE)
    return;
  set_state(self, RS_MAKER_STARTING);
  make_folder(self);
}

void rs_take_maker_keep(RsTakeMaker *self) {
  if (self->state != RS_MAKER_IDLE)
    return;
  set_state(self, RS_MAKER_KEEPING);
  make_folder(self);
}

static void render_demo(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
  g_autoptr(RsTake) riff = rs_demo_riff_new();
  g_autoptr(RsSynth) synth =
      rs_synth_new(rs_take_note(riff, 0), riff->notes->len, RS_MIXER_RATE, RS_CONCERT_A_HZ);
  GArray *samples = g_array_new(FALSE, FALSE, sizeof(float));
  g_array_set_size(samples, rs_synth_get_length(synth));
  rs_synth_render(synth, (float *)samples->data, samples->len);
  g_task_return_pointer(task, samples, (GDestroyNotify)g_array_unref);
}

static void on_demo_rendered(GObject *source, GAsyncResult *result, gpointer unused) {
  RsTakeMaker *self = RS_TAKE_MAKER(source);
  self->demo = g_task_propagate_pointer(G_TASK(result), NULL);
  make_folder(self);
}

void rs_take_maker_play_demo(RsTakeMaker *self) {
  if (self->state != RS_MAKER_IDLE)
    return;
  set_state(self, RS_MAKER_STARTING);
  g_autoptr(GTask) task = g_task_new(self, NULL, on_demo_rendered, NULL);
  rs_background_run(RS_QUEUE_AT_ONCE, task, render_demo);
}

static void looper_order_free(gpointer data) {
  LooperOrder *order = data;
  rs_take_free(order->source);
  g_free(order);
}

static void make_looper(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
  const LooperOrder *order = data;
  GError *error = NULL;
  RsLooper *looper = rs_looper_new(order->mixer, order->source, &order->options, &error);
  if (looper)
    g_task_return_pointer(task, looper, (GDestroyNotify)rs_looper_unref);
  else
    g_task_return_error(task, error);
}

static void on_looper_made(GObject *source, GAsyncResult *result, gpointer unused) {
  RsTakeMaker *self = RS_TAKE_MAKER(source);
  const LooperOrder *order = g_task_get_task_data(G_TASK(result));
  g_autoptr(GError) error = NULL;
  self->looper = g_task_propagate_pointer(G_TASK(result), &error);
  if (error) {
    /* Translators: a take's title, then a sentence that gives the reason. */
    g_autofree char *text = g_strdup_printf(_("“%s” cannot be used as a backing. %s"),
                                            order->source->title, error->message);
    rs_workspace_report(self->workspace, text);
  }
  if (self->looper && self->state == RS_MAKER_STARTING)
    make_folder(self);
  else
    finish(self);
}

void rs_take_maker_play_along(RsTakeMaker *self, RsTake *source, RsSpan span) {
  if (self->state != RS_MAKER_IDLE) {
    rs_take_free(source);
    return;
  }
  GSettings *settings = rs_settings_get();
  LooperOrder *order = g_new(LooperOrder, 1);
  *order = (LooperOrder){rs_studio_get_mixer(self->studio),
                         source,
                         {.span = span,
                          .speed = g_settings_get_int(settings, "backing-speed") / 100.0,
                          .volume = g_settings_get_double(settings, "backing-volume"),
                          .count_in_bars = g_settings_get_int(settings, "backing-count-in")}};
  self->along = true;
  set_state(self, RS_MAKER_STARTING);
  g_autoptr(GTask) task = g_task_new(self, NULL, on_looper_made, NULL);
  g_task_set_task_data(task, order, looper_order_free);
  rs_background_run(RS_QUEUE_AT_ONCE, task, make_looper);
}

bool rs_take_maker_is_playing_along(RsTakeMaker *self) {
  return self->along;
}

int rs_take_maker_get_count(RsTakeMaker *self) {
  bool playing = self->looper && self->state == RS_MAKER_RECORDING;
  int left = playing ? rs_looper_get_count_in(self->looper) : 0;
  if (left == 0)
    return 0;
  RsCountIn count_in = rs_loop_get_count_in(rs_looper_get_loop(self->looper));
  return (count_in.first_beat_in_bar + count_in.beats - left) % count_in.beats_per_bar + 1;
}

static void update_volume(RsTakeMaker *self, const char *key, GSettings *settings) {
  if (self->looper)
    rs_looper_set_volume(self->looper, g_settings_get_double(settings, key));
}

void rs_take_maker_stop(RsTakeMaker *self) {
  if (self->record_next)
    set_record_next(self, false);
  if (self->state != RS_MAKER_STARTING && self->state != RS_MAKER_RECORDING)
    return;
  rs_engine_stop(rs_studio_get_engine(self->studio));
  set_state(self, RS_MAKER_STOPPING);
}

static void show_take(RsTakeMaker *self) {
  self->take = g_object_ref(rs_workspace_adopt(self->workspace, &self->made, true));
}

static void on_recording_began(RsTakeMaker *self) {
  show_take(self);
  rs_document_set_recording(rs_open_take_get_document(self->take), true);
  self->follow_due_seconds = FOLLOW_INTERVAL_SECONDS;
  if (self->demo)
    self->demo_source = rs_mixer_play(rs_studio_get_mixer(self->studio), (float *)self->demo->data,
                                      self->demo->len);
  set_state(self, self->state == RS_MAKER_STARTING ? RS_MAKER_RECORDING : self->state);
}

static void follow_music(RsTakeMaker *self, RsDocument *document, double seconds) {
  if (self->along || seconds < self->follow_due_seconds)
    return;
  self->follow_due_seconds = seconds + FOLLOW_INTERVAL_SECONDS;
  RsTake *take = rs_document_begin_edit(document);
  take->duration_seconds = MAX(take->duration_seconds, seconds);
  rs_ideas_follow(take);
  rs_document_end_edit(document);
}

static void apply_message(RsTakeMaker *self, const RsMessage *message) {
  RsDocument *document = rs_open_take_get_document(self->take);
  if (message->kind == RS_MESSAGE_EVENT) {
    rs_document_apply_event(document, &message->event);
    if (message->event.kind == RS_EVENT_NOTE_BEGAN)
      follow_music(self, document, message->event.seconds);
    return;
  }
  RsTake *take = rs_document_begin_edit(document);
  bool backing_begins = message->kind == RS_MESSAGE_BACKING && take->backing->anchors->len == 0;
  rs_message_apply(message, take);
  rs_document_end_edit(document);
  if (backing_begins) /* after a crash, the backing could not be lined up without this */
    rs_open_take_save(self->take);
}

static void go_to_newest_idea(RsOpenTake *kept) {
  if (rs_open_take_is_analysing(kept, NULL))
    return;
  g_signal_handlers_disconnect_by_func(kept, go_to_newest_idea, NULL);
  RsDocument *document = rs_open_take_get_document(kept);
  const RsTake *take = rs_document_get_take(document);
  if (take->notes->len == 0 || rs_document_is_playing(document))
    return;
  double last_onset = rs_take_note(take, take->notes->len - 1)->onset_seconds;
  RsSpan idea = rs_take_idea_span(take, rs_take_idea_index_at(take, last_onset));
  rs_document_seek(document, MAX(0, idea.start_seconds - LEAD_IN_SECONDS));
}

/* The WAV is closed, after a recording or Keep That. */
static void on_audio_written(RsTakeMaker *self, const RsMessage *message) {
  bool input_explains = message->kind == RS_MESSAGE_RECORDED &&
                        (rs_studio_get_problem(self->studio) ||
                         g_error_matches(message->error, G_IO_ERROR, G_IO_ERROR_CONNECTION_CLOSED));
  bool nothing_to_keep = message->kind == RS_MESSAGE_KEPT &&
                         g_error_matches(message->error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND);
  if (nothing_to_keep)
    rs_document_notice(rs_workspace_get_document(self->workspace), message->error->message);
  else if (message->error && !input_explains)
    rs_workspace_report(self->workspace, message->error->message);
  if (!self->take && message->seconds > 0)
    show_take(self);
  if (!self->take)
    return;

  RsDocument *document = rs_open_take_get_document(self->take);
  rs_document_begin_edit(document)->duration_seconds = message->seconds;
  rs_document_end_edit(document);
  rs_document_set_recording(document, false);
  rs_document_seek(document, 0);
  if (message->seconds <= 0) {
    rs_workspace_delete(self->workspace);
    return;
  }
  rs_open_take_save(self->take);
  rs_open_take_analyse(self->take);
  if (message->kind == RS_MESSAGE_KEPT)
    g_signal_connect(self->take, "changed", G_CALLBACK(go_to_newest_idea), NULL);
  if (message->other_channels) {
    g_autofree char *text = g_strdup_printf(
        _("This is channel %d. The input menu has the other sound."), message->channel);
    rs_document_notice(document, text);
  }
}

static void on_message(RsTakeMaker *self, const RsMessage *message) {
  if (message->kind == RS_MESSAGE_STATE) {
    if (message->state == RS_ENGINE_RECORDING && self->made.folder)
      on_recording_began(self);
  } else if (message->kind == RS_MESSAGE_LEVELS) {
    if (self->state == RS_MAKER_RECORDING)
      rs_document_set_cursor(rs_open_take_get_document(self->take),
                             rs_engine_get_seconds(rs_studio_get_engine(self->studio)));
  } else if (message->in_take && self->take) {
    apply_message(self, message);
  }

  if (message->kind == RS_MESSAGE_RECORDED) {
    rs_mixer_remove(rs_studio_get_mixer(self->studio), self->demo_source);
    self->demo_source = 0;
    rs_studio_end_take(self->studio);
  }
  if (message->kind == RS_MESSAGE_RECORDED || message->kind == RS_MESSAGE_KEPT) {
    on_audio_written(self, message);
    finish(self);
  }
}

RsMakerState rs_take_maker_get_state(RsTakeMaker *self) {
  return self->record_next ? RS_MAKER_STARTING : self->state;
}

static void rs_take_maker_finalize(GObject *object) {
  RsTakeMaker *self = RS_TAKE_MAKER(object);
  g_object_unref(self->studio);
  g_object_unref(self->workspace);
  G_OBJECT_CLASS(rs_take_maker_parent_class)->finalize(object);
}

static void rs_take_maker_class_init(RsTakeMakerClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_take_maker_finalize;
  changed_signal = g_signal_new("changed", RS_TYPE_TAKE_MAKER, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
}

static void rs_take_maker_init(RsTakeMaker *self) {
}

RsTakeMaker *rs_take_maker_new(RsStudio *studio, RsWorkspace *workspace) {
  RsTakeMaker *self = g_object_new(RS_TYPE_TAKE_MAKER, NULL);
  self->studio = g_object_ref(studio);
  self->workspace = g_object_ref(workspace);
  g_signal_connect_object(studio, "message", G_CALLBACK(on_message), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(rs_settings_get(), "changed::backing-volume", G_CALLBACK(update_volume),
                          self, G_CONNECT_SWAPPED);
  return self;
}
