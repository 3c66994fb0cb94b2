/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/model/background.h"

/* Two, so that a take just recorded does not wait for the whole of a long import. */
#define LONG_JOBS_AT_ONCE 2

typedef struct {
  GTask *task;
  GTaskThreadFunc func;
} Work;

void rs_background_hold(void) {
  if (g_application_get_default())
    g_application_hold(g_application_get_default());
}

void rs_background_release(void) {
  if (g_application_get_default())
    g_application_release(g_application_get_default());
}

/* The task may hold the last reference to objects that belong to the main loop. */
static gboolean finish_work(gpointer data) {
  Work *work = data;
  g_object_unref(work->task);
  g_free(work);
  rs_background_release();
  return G_SOURCE_REMOVE;
}

static void do_work(gpointer data, gpointer unused) {
  Work *work = data;
  work->func(work->task, g_task_get_source_object(work->task), g_task_get_task_data(work->task),
             g_task_get_cancellable(work->task));
  g_idle_add_full(G_PRIORITY_DEFAULT, finish_work, work, NULL);
}

void rs_background_run(RsQueue queue, GTask *task, GTaskThreadFunc func) {
  static const int threads[] = {
      [RS_QUEUE_LIBRARY] = 1, [RS_QUEUE_LONG] = LONG_JOBS_AT_ONCE, [RS_QUEUE_AT_ONCE] = -1};
  static GThreadPool *pools[G_N_ELEMENTS(threads)];
  if (!pools[queue])
    pools[queue] = g_thread_pool_new(do_work, NULL, threads[queue], FALSE, NULL);

  Work *work = g_new(Work, 1);
  *work = (Work){g_object_ref(task), func};
  rs_background_hold();
  g_thread_pool_push(pools[queue], work, NULL);
}

static void note_progress(double fraction, void *user_data) {
  RsWatchedJob *self = user_data;
  g_atomic_int_set(&self->thousandths, (int)(fraction * 1000));
}

void rs_watched_job_init(RsWatchedJob *self) {
  *self = (RsWatchedJob){
      .job = {.cancellable = g_cancellable_new(), .progress = note_progress, .user_data = self}};
}

void rs_watched_job_clear(RsWatchedJob *self) {
  g_clear_object(&self->job.cancellable);
}

double rs_watched_job_get_fraction(const RsWatchedJob *self) {
  return g_atomic_int_get(&self->thousandths) / 1000.0;
}
