/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/audio-signal.h"

#include "dsp/resampler.h"

/* Enough to be worth waking a thread for, and a write to the signal's file. */
#define BATCH_SAMPLES 65536

/* Floats, as they were read and at the analysis rate. */
typedef struct {
  GArray *read;
  GArray *resampled;
} Batch;

/* One batch is filled while the other is resampled. */
typedef struct {
  RsSignal *signal;
  RsResampler *resampler;
  Batch *resampling;
  Batch *filling;
  GThread *helper;   /* NULL on one thread */
  GAsyncQueue *full; /* the loader itself ends it */
  GAsyncQueue *done;
} Loader;

static void keep_samples(const float *samples, size_t count, void *data) {
  g_array_append_vals(((Loader *)data)->resampling->resampled, samples, count);
}

static void resample(Loader *loader, Batch *batch) {
  loader->resampling = batch;
  rs_resampler_feed(loader->resampler, (const float *)batch->read->data, batch->read->len);
  g_array_set_size(batch->read, 0);
  g_async_queue_push(loader->done, batch);
}

static void *help(void *data) {
  Loader *loader = data;
  for (void *next; (next = g_async_queue_pop(loader->full)) != loader;)
    resample(loader, next);
  return NULL;
}

static bool store(Loader *loader, Batch *batch, GError **error) {
  bool stored = rs_signal_append(loader->signal, (const float *)batch->resampled->data,
                                 batch->resampled->len, error);
  g_array_set_size(batch->resampled, 0);
  return stored;
}

static bool swap_batches(Loader *loader, GError **error) {
  if (loader->helper)
    g_async_queue_push(loader->full, loader->filling);
  else
    resample(loader, loader->filling);
  loader->filling = g_async_queue_pop(loader->done);
  return store(loader, loader->filling, error);
}

static bool load_block(const float *samples, size_t count, void *data, GError **error) {
  Loader *loader = data;
  g_array_append_vals(loader->filling->read, samples, count);
  return loader->filling->read->len < BATCH_SAMPLES || swap_batches(loader, error);
}

static bool finish(Loader *loader, GError **error) {
  if (!swap_batches(loader, error))
    return false;
  Batch *last = g_async_queue_pop(loader->done);
  rs_resampler_finish(loader->resampler);
  return store(loader, last, error);
}

RsSignal *rs_audio_signal_load(RsAudioReader *reader, const RsJob *job, GError **error) {
  double rate = rs_audio_reader_get_rate(reader);
  g_autoptr(RsSignal) signal = rs_signal_new_for((double)rs_audio_reader_get_length(reader) / rate);
  Batch batches[2];
  for (int i = 0; i < 2; i++)
    batches[i] =
        (Batch){g_array_new(FALSE, FALSE, sizeof(float)), g_array_new(FALSE, FALSE, sizeof(float))};
  Loader loader = {signal, .filling = &batches[0], .full = g_async_queue_new(),
                   .done = g_async_queue_new()};
  loader.resampler = rs_resampler_new_for_files(rate, RS_SIGNAL_RATE, keep_samples, &loader);
  if (rs_job_count_threads(job) > 1)
    loader.helper = g_thread_new("rs-resample", help, &loader);
  g_async_queue_push(loader.done, &batches[1]);

  bool loaded =
      rs_audio_reader_stream(reader, load_block, &loader, job, error) && finish(&loader, error);

  g_async_queue_push(loader.full, &loader);
  g_clear_pointer(&loader.helper, g_thread_join);
  g_async_queue_unref(loader.full);
  g_async_queue_unref(loader.done);
  rs_resampler_free(loader.resampler);
  for (int i = 0; i < 2; i++) {
    g_array_unref(batches[i].read);
    g_array_unref(batches[i].resampled);
  }
  return loaded ? g_steal_pointer(&signal) : NULL;
}
