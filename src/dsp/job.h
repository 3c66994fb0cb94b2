/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How long work is spread over threads, followed and cancelled. */
#pragma once

#include <gio/gio.h>
#include <stdbool.h>

/* May be called on any of the job's threads, but on one at a time. */
typedef void (*RsProgressFunc)(double fraction, void *user_data);

/* All zeros is a valid job. */
typedef struct {
  int threads; /* 0 for one a core */
  GCancellable *cancellable;
  RsProgressFunc progress;
  void *user_data;
} RsJob;

int rs_job_count_threads(const RsJob *self);

typedef void (*RsJobPartFunc)(size_t index, void *data);

/* Calls `func` for each index below `count` on the job's threads, starting them in order, and
 * reports the share that is done. Fails only when cancelled. */
bool rs_job_run(const RsJob *self, size_t count, RsJobPartFunc func, void *data, GError **error);

/* A part of a job that is a job itself, and whose progress fills a share of the whole's. */
typedef struct {
  RsJob job;
  const RsJob *whole;
  double from;
  double to;
} RsJobStage;

/* Returns the stage's job, which lasts as long as `stage` does. */
const RsJob *rs_job_stage(RsJobStage *stage, const RsJob *whole, double from, double to);
