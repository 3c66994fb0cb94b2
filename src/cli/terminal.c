/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "cli/terminal.h"

#include <glib-unix.h>
#include <glib/gi18n.h>
#include <stdio.h>

/* Work that is over sooner shows nothing. */
#define QUIET_TIME (300 * G_TIME_SPAN_MILLISECOND)
#define CLEAR_LINE "\r\033[K"

static GMutex progress_lock;
static int shown_percent = -1;
static gint64 start_time;

static void show_progress(double fraction, void *data) {
  int percent = (int)(100 * fraction);
  g_mutex_lock(&progress_lock);
  if (percent != shown_percent && g_get_monotonic_time() - start_time >= QUIET_TIME) {
    shown_percent = percent;
    fputs(CLEAR_LINE, stderr);
    fprintf(stderr, _("Transcribing… %d%%"), percent);
    fflush(stderr);
  }
  g_mutex_unlock(&progress_lock);
}

void rs_terminal_clear_progress(void) {
  g_mutex_lock(&progress_lock);
  if (shown_percent >= 0)
    fputs(CLEAR_LINE, stderr);
  fflush(stderr);
  shown_percent = -1;
  g_mutex_unlock(&progress_lock);
}

/* Removing the source gives the signal its default action back. */
static gboolean interrupt(void *cancellable) {
  g_cancellable_cancel(cancellable);
  return G_SOURCE_REMOVE;
}

static void *watch_signals(void *context) {
  for (;;)
    g_main_context_iteration(context, TRUE);
  return NULL;
}

RsJob rs_terminal_start_job(void) {
  static GCancellable *cancellable;
  static GMainContext *context;
  static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
  if (!cancellable) {
    cancellable = g_cancellable_new();
    context = g_main_context_new();
    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++) {
      g_autoptr(GSource) source = g_unix_signal_source_new(signals[i]);
      g_source_set_callback(source, interrupt, cancellable, NULL);
      g_source_attach(source, context);
    }
    g_thread_unref(g_thread_new("signals", watch_signals, context));
  }
  start_time = g_get_monotonic_time();
  return (RsJob){.cancellable = cancellable,
                 .progress = isatty(STDERR_FILENO) ? show_progress : NULL};
}
