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
  double follow_due_seconds;
  bool record_next; /* Record was pressed while the last take was being closed */
};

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
  rs_engine_record(rs_studio_get_engine(self->studio), self->made.take->audio_path);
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
  if (seconds < self->follow_due_seconds)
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
  rs_message_apply(message, rs_document_begin_edit(document));
  rs_document_end_edit(document);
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
  return self;
}
