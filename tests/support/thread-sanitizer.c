/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Shows GLib's locks to ThreadSanitizer. They are bare futexes in a library that is built without
 * it, so it would take everything that they guard for a race. These definitions come before GLib's
 * own, call them, and declare the order that they give. Empty in any other build.
 * Link with --undefined=g_mutex_lock, or this file stays behind in its archive. */
#include <glib.h>

#if defined(__SANITIZE_THREAD__) || g_macro__has_feature(thread_sanitizer)

#include <dlfcn.h>
#include <portaudio.h>
#include <sanitizer/tsan_interface.h>

#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

const char *__tsan_default_options(void);

/* What libraries do inside themselves cannot be judged without their locks. */
const char *__tsan_default_options(void) {
  return "halt_on_error=1:ignore_noninstrumented_modules=1:report_thread_leaks=0";
}

void g_mutex_lock(GMutex *mutex) {
  REAL(g_mutex_lock)(mutex);
  __tsan_acquire(mutex);
}

void g_mutex_unlock(GMutex *mutex) {
  __tsan_release(mutex);
  REAL(g_mutex_unlock)(mutex);
}

void g_cond_wait(GCond *cond, GMutex *mutex) {
  __tsan_release(mutex);
  REAL(g_cond_wait)(cond, mutex);
  __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond *cond, GMutex *mutex, gint64 end_time) {
  __tsan_release(mutex);
  gboolean signalled = REAL(g_cond_wait_until)(cond, mutex, end_time);
  __tsan_acquire(mutex);
  return signalled;
}

/* A queue orders only the two ends of each item, so it hides no race between other things. */
static void *acquired(void *item) {
  if (item)
    __tsan_acquire(item);
  return item;
}

void g_async_queue_push(GAsyncQueue *queue, void *item) {
  __tsan_release(item);
  REAL(g_async_queue_push)(queue, item);
}

void *g_async_queue_pop(GAsyncQueue *queue) {
  return acquired(REAL(g_async_queue_pop)(queue));
}

void *g_async_queue_try_pop(GAsyncQueue *queue) {
  return acquired(REAL(g_async_queue_try_pop)(queue));
}

/* A pool's queue is inside GLib, out of reach of the above. Its user data stands for its tasks. */
typedef struct {
  GFunc func;
  void *user_data;
} Pool;

static void run_pooled(void *task, void *data) {
  Pool *pool = acquired(data);
  pool->func(acquired(task), pool->user_data);
  __tsan_release(pool);
}

GThreadPool *g_thread_pool_new(GFunc func, void *user_data, int threads, gboolean exclusive,
                               GError **error) {
  Pool *pool = g_memdup2(&(Pool){func, user_data}, sizeof *pool);
  __tsan_release(pool);
  return REAL(g_thread_pool_new)(run_pooled, pool, threads, exclusive, error);
}

gboolean g_thread_pool_push(GThreadPool *pool, void *task, GError **error) {
  __tsan_release(task);
  return REAL(g_thread_pool_push)(pool, task, error);
}

void g_thread_pool_free(GThreadPool *pool, gboolean immediate, gboolean wait) {
  void *data = pool->user_data;
  REAL(g_thread_pool_free)(pool, immediate, wait);
  if (wait)
    __tsan_acquire(data);
}

void(g_once_init_leave)(volatile void *location, gsize result) {
  __tsan_release((void *)location);
  REAL(g_once_init_leave)(location, result);
}

gboolean(g_once_init_enter)(volatile void *location) {
  gboolean first = REAL(g_once_init_enter)(location);
  __tsan_acquire((void *)location);
  return first;
}

/* Aborting cancels a thread inside poll(), which ThreadSanitizer does not survive. */
PaError Pa_AbortStream(PaStream *stream) {
  return Pa_StopStream(stream);
}

#endif
