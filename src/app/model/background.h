/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Runs what may block off the main loop. The application does not exit while such work is left,
 * even when its window has been closed. */
#pragma once

#include "dsp/job.h"

typedef enum {
  RS_QUEUE_LIBRARY, /* short changes to the library, strictly in order */
  RS_QUEUE_LONG,    /* importing and analysing, a few at a time */
  RS_QUEUE_AT_ONCE, /* what must not wait behind either */
} RsQueue;

/* As g_task_run_in_thread(). */
void rs_background_run(RsQueue queue, GTask *task, GTaskThreadFunc func);

/* Keep the application running from one to the other. */
void rs_background_hold(void);
void rs_background_release(void);

/* A job that the main loop can follow and cancel. It must stay at one address. */
typedef struct {
  RsJob job;
  int thousandths; /* atomic */
} RsWatchedJob;

void rs_watched_job_init(RsWatchedJob *self);
void rs_watched_job_clear(RsWatchedJob *self);
double rs_watched_job_get_fraction(const RsWatchedJob *self);
