/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/job.h"

#include <stdatomic.h>

typedef struct {
  const RsJob *job;
  size_t count;
  RsJobPartFunc func;
  void *data;
  atomic_size_t next;
  GMutex progress_lock;
  size_t done;
} Run;

static void *work(void *data) {
  Run *run = data;
  while (!g_cancellable_is_cancelled(run->job->cancellable)) {
    size_t index = atomic_fetch_add(&run->next, 1);
    if (index >= run->count)
      break;
    run->func(index, run->data);
    if (run->job->progress) {
      g_mutex_lock(&run->progress_lock);
      run->job->progress((double)++run->done / (double)run->count, run->job->user_data);
      g_mutex_unlock(&run->progress_lock);
    }
  }
  return NULL;
}

int rs_job_count_threads(const RsJob *self) {
  return self->threads > 0 ? self->threads : (int)g_get_num_processors();
}

bool rs_job_run(const RsJob *self, size_t count, RsJobPartFunc func, void *data, GError **error) {
  Run run = {.job = self, .count = count, .func = func, .data = data};
  g_mutex_init(&run.progress_lock);
  size_t threads = rs_job_count_threads(self);
  g_autoptr(GPtrArray) others = g_ptr_array_new();
  for (size_t i = 1; i < MIN(threads, count); i++)
    g_ptr_array_add(others, g_thread_new("analysis", work, &run));
  work(&run);
  for (guint i = 0; i < others->len; i++)
    g_thread_join(others->pdata[i]);
  g_mutex_clear(&run.progress_lock);
  return !g_cancellable_set_error_if_cancelled(self->cancellable, error);
}

static void report_stage(double fraction, void *data) {
  const RsJobStage *stage = data;
  stage->whole->progress(stage->from + fraction * (stage->to - stage->from),
                         stage->whole->user_data);
}

const RsJob *rs_job_stage(RsJobStage *stage, const RsJob *whole, double from, double to) {
  RsJob job = {whole->threads, whole->cancellable, whole->progress ? report_stage : NULL, stage};
  *stage = (RsJobStage){job, whole, from, to};
  return &stage->job;
}
