/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/model/open-take.h"

#include "app/model/background.h"
#include "app/model/settings.h"
#include "formats/audio/audio-analysis.h"
#include "formats/audio/audio-reader.h"

#include <glib/gi18n.h>

/* A run of keystrokes is saved once. */
#define SAVE_PAUSE_MS 300
/* The audio is safe without it: this only keeps the title and the metronome's beats. */
#define RECORDING_SAVE_PAUSE_MS 5000
#define RETRY_SECONDS 3
/* Keep That may begin with minutes of silence. Playback starts this long before the first note. */
#define LEAD_IN_SECONDS 1.0

typedef struct {
  RsWatchedJob watched;
  RsTake *take;
  RsHearingOptions options;
  char *warning;
} Analysis;

struct _RsOpenTake {
  GObject parent_instance;
  RsTakeList *list;
  RsTakeFolder *folder;
  RsDocument *document;
  Analysis *analysis; /* belongs to its task */
  guint save_timer;
  guint retry_timer;
  int saves_under_way;
  char *save_problem;
  int holds;
  bool abandoned;
  bool unsaved; /* it has changes that are to be saved if it is resumed */
};

G_DEFINE_FINAL_TYPE(RsOpenTake, rs_open_take, G_TYPE_OBJECT)

static guint changed_signal;
static guint problem_signal;

static void save_in_thread(GTask *task, gpointer source, gpointer take, GCancellable *cancellable) {
  RsTakeFolder *folder = RS_OPEN_TAKE(source)->folder;
  GError *error = NULL;
  if (rs_take_folder_save(folder, take, &error))
    g_task_return_pointer(task, rs_entry_read(rs_take_folder_get_path(folder)),
                          (GDestroyNotify)rs_entry_free);
  else
    g_task_return_error(task, error);
}

static gboolean on_save_due(gpointer self) {
  rs_open_take_save(self);
  return G_SOURCE_REMOVE;
}

static void note_failed_save(RsOpenTake *self, const GError *error) {
  if (!self->retry_timer)
    self->retry_timer = g_timeout_add_seconds(RETRY_SECONDS, on_save_due, self);
  /* Translators: a take's title, then a sentence that gives the reason. */
  self->save_problem = g_strdup_printf(_("The changes to “%s” are not saved yet. %s"),
                                       rs_document_get_take(self->document)->title, error->message);
}

static void on_saved(GObject *source, GAsyncResult *result, gpointer unused) {
  RsOpenTake *self = RS_OPEN_TAKE(source);
  g_autoptr(GError) error = NULL;
  g_autoptr(RsEntry) entry = g_task_propagate_pointer(G_TASK(result), &error);
  self->saves_under_way--;
  if (self->abandoned)
    return;

  g_clear_pointer(&self->save_problem, g_free);
  if (entry)
    rs_take_list_put(self->list, g_steal_pointer(&entry));
  else
    note_failed_save(self, error);
  g_signal_emit(self, changed_signal, 0);
}

void rs_open_take_save(RsOpenTake *self) {
  if (self->abandoned)
    return;
  g_autoptr(GTask) task = g_task_new(self, NULL, on_saved, NULL);
  g_task_set_task_data(task, rs_take_copy(rs_document_get_take(self->document)),
                       (GDestroyNotify)rs_take_free);
  self->saves_under_way++;
  rs_background_run(RS_QUEUE_LIBRARY, task, save_in_thread);
  g_clear_handle_id(&self->save_timer, g_source_remove);
  g_clear_handle_id(&self->retry_timer, g_source_remove);
}

static void release_in_thread(GTask *task, gpointer source, gpointer data,
                              GCancellable *cancellable) {
  rs_take_folder_release(RS_OPEN_TAKE(source)->folder);
  g_task_return_boolean(task, TRUE);
}

/* For when the analysis will not be finished: the take is then listed as not transcribed. */
static void save_unfinished(RsOpenTake *self) {
  g_autoptr(GTask) task = g_task_new(self, NULL, NULL, NULL);
  rs_background_run(RS_QUEUE_LIBRARY, task, release_in_thread);
  rs_open_take_save(self);
}

static void end_save_pause(gpointer self) {
  g_object_unref(self);
  rs_background_release();
}

static void on_document_changed(RsOpenTake *self) {
  self->unsaved = self->abandoned;
  if (self->save_timer || self->abandoned)
    return;
  guint pause = rs_document_is_recording(self->document) ? RECORDING_SAVE_PAUSE_MS : SAVE_PAUSE_MS;
  rs_background_hold();
  self->save_timer = g_timeout_add_full(G_PRIORITY_DEFAULT, pause, on_save_due, g_object_ref(self),
                                        end_save_pause);
}

static void skip_silence(RsDocument *document) {
  const RsTake *take = rs_document_get_take(document);
  double start = take->notes->len > 0 ? rs_take_note(take, 0)->onset_seconds - LEAD_IN_SECONDS : 0;
  if (start > 0 && rs_document_get_cursor(document) == 0)
    rs_document_seek(document, start);
}

static void follow_document(RsOpenTake *self) {
  skip_silence(self->document);
  g_signal_connect_object(self->document, "changed", G_CALLBACK(on_document_changed), self,
                          G_CONNECT_SWAPPED);
}

void rs_open_take_move_to(RsOpenTake *self, RsDocument *document) {
  g_autoptr(RsDocument) old = self->document;
  g_signal_handlers_disconnect_by_data(old, self);
  self->document = document ? g_object_ref(document) : rs_document_new();
  rs_document_move_from(self->document, old);
  follow_document(self);
}

static void analysis_free(gpointer data) {
  Analysis *analysis = data;
  rs_watched_job_clear(&analysis->watched);
  rs_take_free(analysis->take);
  g_free(analysis->warning);
  g_free(analysis);
}

static void analyse_in_thread(GTask *task, gpointer source, gpointer data,
                              GCancellable *cancellable) {
  Analysis *analysis = data;
  GError *error = NULL;
  if (rs_audio_analyse(analysis->take, RS_CHANNEL_AUTO, &analysis->options, &analysis->watched.job,
                       &analysis->warning, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void on_analysed(GObject *source, GAsyncResult *result, gpointer unused) {
  RsOpenTake *self = RS_OPEN_TAKE(source);
  const Analysis *analysis = g_task_get_task_data(G_TASK(result));
  if (analysis != self->analysis)
    return; /* it was cancelled */
  self->analysis = NULL;

  g_autoptr(GError) error = NULL;
  if (g_task_propagate_boolean(G_TASK(result), &error))
    rs_document_apply_analysis(self->document, analysis->take);
  skip_silence(self->document);
  if (error)
    save_unfinished(self);
  else
    rs_open_take_save(self);
  if (error || analysis->warning)
    g_signal_emit(self, problem_signal, 0, error ? error->message : analysis->warning);
  g_signal_emit(self, changed_signal, 0);
}

void rs_open_take_analyse(RsOpenTake *self) {
  const RsTake *take = rs_document_get_take(self->document);
  if (self->analysis || !take->audio_path)
    return;

  Analysis *analysis = g_new0(Analysis, 1);
  rs_watched_job_init(&analysis->watched);
  analysis->take = rs_take_copy(take);
  analysis->options = rs_settings_get_hearing_options();
  analysis->options.instrument = take->instrument;
  self->analysis = analysis;

  g_autoptr(GTask) task = g_task_new(self, NULL, on_analysed, NULL);
  g_task_set_task_data(task, analysis, analysis_free);
  rs_background_run(RS_QUEUE_LONG, task, analyse_in_thread);
  g_signal_emit(self, changed_signal, 0);
}

void rs_open_take_cancel_analysis(RsOpenTake *self) {
  if (!self->analysis)
    return;
  g_cancellable_cancel(self->analysis->watched.job.cancellable);
  self->analysis = NULL;
  save_unfinished(self);
  g_signal_emit(self, changed_signal, 0);
}

bool rs_open_take_is_analysing(RsOpenTake *self, double *fraction) {
  if (self->analysis && fraction)
    *fraction = rs_watched_job_get_fraction(&self->analysis->watched);
  return self->analysis != NULL;
}

const char *rs_open_take_get_save_problem(RsOpenTake *self) {
  return self->save_problem;
}

void rs_open_take_hold(RsOpenTake *self) {
  self->holds++;
  g_object_ref(self);
}

void rs_open_take_release(RsOpenTake *self) {
  self->holds--;
  g_signal_emit(self, changed_signal, 0);
  g_object_unref(self);
}

bool rs_open_take_is_settled(RsOpenTake *self) {
  if (self->holds > 0 || self->unsaved || rs_document_can_undo(self->document) ||
      rs_document_can_redo(self->document))
    return false;
  return self->abandoned ||
         !(self->analysis || self->save_timer || self->saves_under_way || self->save_problem);
}

void rs_open_take_abandon(RsOpenTake *self) {
  rs_open_take_cancel_analysis(self);
  if (self->save_timer || self->retry_timer)
    rs_open_take_save(self);
  self->unsaved = self->save_problem != NULL;
  self->abandoned = true;
  g_clear_pointer(&self->save_problem, g_free);
}

void rs_open_take_resume(RsOpenTake *self) {
  if (!self->abandoned)
    return;
  self->abandoned = self->unsaved = false;
  rs_open_take_save(self);
  if (!rs_document_get_take(self->document)->transcribed)
    rs_open_take_analyse(self);
}

const char *rs_open_take_get_folder(RsOpenTake *self) {
  return rs_take_folder_get_path(self->folder);
}

RsDocument *rs_open_take_get_document(RsOpenTake *self) {
  return self->document;
}

static void rs_open_take_finalize(GObject *object) {
  RsOpenTake *self = RS_OPEN_TAKE(object);
  g_clear_handle_id(&self->retry_timer, g_source_remove);
  g_object_unref(self->document);
  g_object_unref(self->list);
  g_free(self->save_problem);
  rs_take_folder_free(self->folder);
  G_OBJECT_CLASS(rs_open_take_parent_class)->finalize(object);
}

static void rs_open_take_class_init(RsOpenTakeClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = rs_open_take_finalize;
  changed_signal = g_signal_new("changed", RS_TYPE_OPEN_TAKE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
  problem_signal = g_signal_new("problem", RS_TYPE_OPEN_TAKE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void rs_open_take_init(RsOpenTake *self) {
}

RsOpenTake *rs_open_take_new(RsTakeList *list, RsTakeFolder *folder, RsTake *take) {
  RsOpenTake *self = g_object_new(RS_TYPE_OPEN_TAKE, NULL);
  self->list = g_object_ref(list);
  self->folder = folder;
  self->document = rs_document_new();
  rs_document_open(self->document, take);
  follow_document(self);
  return self;
}
