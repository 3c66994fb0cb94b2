/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/tuner/tuner-listener.h"

/* Shared by its owner, the engine's tap and any delivery that is waiting for the main loop. */
struct RsTunerListener {
  /* The main thread's. */
  RsEngine *engine;
  guint tap;
  RsTunerReadingFunc func;
  void *user_data;

  /* The worker's. */
  RsTuner *tuner;
  double sample_rate;

  GMutex lock; /* over the rest */
  RsTunerOptions options;
  bool options_changed;
  RsTunerReading reading;
  bool ringing;
  bool delivering;
};

static void clear(void *data) {
  RsTunerListener *self = data;
  rs_tuner_free(self->tuner);
  g_mutex_clear(&self->lock);
}

static void release(void *self) {
  g_atomic_rc_box_release_full(self, clear);
}

static gboolean deliver(void *data) {
  RsTunerListener *self = data;
  g_mutex_lock(&self->lock);
  RsTunerReading reading = self->reading;
  bool ringing = self->ringing && !self->options_changed;
  self->delivering = false;
  g_mutex_unlock(&self->lock);
  if (ringing && self->func)
    self->func(&reading, self->user_data);
  return G_SOURCE_REMOVE;
}

static void prepare_tuner(RsTunerListener *self, double sample_rate) {
  g_mutex_lock(&self->lock);
  RsTunerOptions options = self->options;
  bool changed = self->options_changed;
  self->options_changed = false;
  self->ringing = self->ringing && !changed;
  g_mutex_unlock(&self->lock);

  if (sample_rate != self->sample_rate) {
    rs_tuner_free(self->tuner);
    self->tuner = rs_tuner_new(sample_rate, options.reference_hz);
    self->sample_rate = sample_rate;
    changed = true;
  }
  if (changed)
    rs_tuner_set_options(self->tuner, &options);
}

static void hear(const float *samples, size_t count, double sample_rate, void *data) {
  RsTunerListener *self = data;
  prepare_tuner(self, sample_rate);
  rs_tuner_feed(self->tuner, samples, count);

  g_mutex_lock(&self->lock);
  self->ringing = rs_tuner_read(self->tuner, &self->reading);
  if (self->ringing && !self->delivering) {
    self->delivering = true;
    g_idle_add_full(G_PRIORITY_DEFAULT_IDLE, deliver, g_atomic_rc_box_acquire(self), release);
  }
  g_mutex_unlock(&self->lock);
}

RsTunerListener *rs_tuner_listener_new(RsEngine *engine, const RsTunerOptions *options,
                                       RsTunerReadingFunc func, void *user_data) {
  RsTunerListener *self = g_atomic_rc_box_new0(RsTunerListener);
  g_mutex_init(&self->lock);
  self->engine = engine;
  self->options = *options;
  self->func = func;
  self->user_data = user_data;
  self->tap = rs_engine_add_tap(engine, hear, g_atomic_rc_box_acquire(self), release);
  return self;
}

void rs_tuner_listener_free(RsTunerListener *self) {
  if (!self)
    return;
  self->func = NULL;
  rs_engine_remove_tap(self->engine, self->tap);
  release(self);
}

void rs_tuner_listener_set_options(RsTunerListener *self, const RsTunerOptions *options) {
  g_mutex_lock(&self->lock);
  self->options = *options;
  self->options_changed = true;
  g_mutex_unlock(&self->lock);
}
