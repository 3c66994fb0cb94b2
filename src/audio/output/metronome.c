/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/output/metronome.h"

#include "audio/device/clock.h"
#include "dsp/click.h"

#include <stdatomic.h>

/* Several seconds of them at the fastest tempo. */
#define KEPT_BEATS 64
#define MOST_CLICKS_PER_BEAT 6
#define CHUNK_FRAMES 256

/* Before the first click: time for its device's clock to settle, and for a click of the run before
 * to be told apart from it. */
#define LEAD_IN_FRAMES (RS_MIXER_RATE / 5)

typedef struct {
  RsBeat beat;
  gint64 position; /* in the mixer */
} PlayedBeat;

/* One start of the metronome, as a source of the mixer. */
typedef struct {
  RsMetronome *metronome;
  RsClickTrack *track;
  gint64 lead_in;
  gint64 position; /* of the samples being rendered */
  RsBeat next;
} Run;

struct RsMetronome {
  atomic_int references;
  RsMixer *mixer;
  atomic_bool silent; /* the setting, for the mixer */

  GMutex lock;
  RsMetronomeSettings settings;
  Run *run; /* NULL while stopped */
  guint source;
  gint64 first_serial; /* of this run */
  gint64 last_serial;
  PlayedBeat beats[KEPT_BEATS];
};

RsMetronomeSettings rs_metronome_settings_default(void) {
  return (RsMetronomeSettings){
      .tempo = RS_DEFAULT_TEMPO,
      .meter = {4, 4},
      .clicks_per_beat = 1,
      .accent = true,
      .volume = 0.7,
      .count_in_bars = 1,
  };
}

RsMetronome *rs_metronome_new(RsMixer *mixer) {
  RsMetronome *self = g_new0(RsMetronome, 1);
  self->references = 1;
  self->mixer = mixer;
  self->settings = rs_metronome_settings_default();
  g_mutex_init(&self->lock);
  return self;
}

RsMetronome *rs_metronome_ref(RsMetronome *self) {
  self->references++;
  return self;
}

void rs_metronome_unref(RsMetronome *self) {
  if (--self->references > 0)
    return;
  g_mutex_clear(&self->lock);
  g_free(self);
}

void rs_metronome_configure(RsMetronome *self, const RsMetronomeSettings *settings) {
  g_return_if_fail(rs_meter_is_valid(settings->meter));
  g_mutex_lock(&self->lock);
  self->settings = *settings;
  self->silent = settings->silent;
  self->settings.tempo = CLAMP(settings->tempo, RS_METRONOME_MIN_TEMPO, RS_METRONOME_MAX_TEMPO);
  self->settings.clicks_per_beat = CLAMP(settings->clicks_per_beat, 1, MOST_CLICKS_PER_BEAT);
  self->settings.volume = CLAMP(settings->volume, 0, 1);
  g_mutex_unlock(&self->lock);
}

RsMetronomeSettings rs_metronome_get_settings(RsMetronome *self) {
  g_mutex_lock(&self->lock);
  RsMetronomeSettings settings = self->settings;
  g_mutex_unlock(&self->lock);
  return settings;
}

static RsClickBeat on_beat(size_t offset, void *user_data) {
  Run *run = user_data;
  RsMetronome *self = run->metronome;
  g_mutex_lock(&self->lock);
  RsMetronomeSettings settings = self->settings;
  RsBeat beat = run->next;
  beat.tempo = settings.tempo;
  if (beat.beat_in_bar == 0 && beat.number > 0)
    beat.meter = settings.meter;
  bool current = self->run == run;
  if (current) {
    beat.serial = ++self->last_serial;
    self->beats[beat.serial % KEPT_BEATS] = (PlayedBeat){beat, run->position + (gint64)offset};
  }
  g_mutex_unlock(&self->lock);

  run->next = beat;
  run->next.number++;
  run->next.beat_in_bar = (beat.beat_in_bar + 1) % rs_meter_beats_per_bar(beat.meter);
  bool audible = current && (!settings.silent || beat.number < 0);
  return (RsClickBeat){
      .tempo = settings.tempo,
      .clicks = settings.clicks_per_beat,
      .accent = settings.accent && beat.beat_in_bar == 0,
      .gain = audible ? settings.volume * settings.volume : 0, /* even steps to the ear */
  };
}

static bool render(float *frames, size_t count, gint64 position, void *user_data) {
  Run *run = user_data;
  size_t done = MIN((gint64)count, run->lead_in);
  run->lead_in -= (gint64)done;
  while (done < count) {
    float samples[CHUNK_FRAMES];
    size_t part = MIN(count - done, CHUNK_FRAMES);
    run->position = position + (gint64)done;
    rs_click_track_render(run->track, samples, part);
    for (size_t i = 0; i < part; i++, done++)
      frames[2 * done] = frames[2 * done + 1] = samples[i];
  }
  return true;
}

static void end_run(void *data) {
  Run *run = data;
  RsMetronome *self = run->metronome;
  g_mutex_lock(&self->lock);
  if (self->run == run)
    self->run = NULL;
  g_mutex_unlock(&self->lock);
  rs_metronome_unref(self);
  rs_click_track_free(run->track);
  g_free(run);
}

void rs_metronome_start(RsMetronome *self, bool count_in) {
  rs_metronome_stop(self);
  Run *run = g_new0(Run, 1);
  run->metronome = rs_metronome_ref(self);
  run->track = rs_click_track_new(RS_MIXER_RATE, on_beat, run);
  run->lead_in = LEAD_IN_FRAMES;

  g_mutex_lock(&self->lock);
  run->next.meter = self->settings.meter;
  if (count_in)
    run->next.number = -self->settings.count_in_bars * rs_meter_beats_per_bar(run->next.meter);
  self->first_serial = self->last_serial + 1;
  self->run = run;
  self->source = rs_mixer_add_with_mute(self->mixer, render, run, end_run, &self->silent);
  g_mutex_unlock(&self->lock);
}

void rs_metronome_stop(RsMetronome *self) {
  g_mutex_lock(&self->lock);
  if (self->run)
    rs_mixer_remove(self->mixer, self->source);
  self->run = NULL;
  g_mutex_unlock(&self->lock);
}

bool rs_metronome_is_running(RsMetronome *self) {
  g_mutex_lock(&self->lock);
  bool running = self->run != NULL;
  g_mutex_unlock(&self->lock);
  return running;
}

static gint64 oldest_serial(const RsMetronome *self) {
  return MAX(self->first_serial, self->last_serial - KEPT_BEATS + 1);
}

static bool was_heard(RsMetronome *self, gint64 serial, RsBeat *beat) {
  if (!self->run || serial > self->last_serial)
    return false;
  const PlayedBeat *played = &self->beats[serial % KEPT_BEATS];
  *beat = played->beat;
  beat->time = rs_mixer_get_time_of(self->mixer, played->position);
  return beat->time <= rs_clock_now();
}

bool rs_metronome_get_beat(RsMetronome *self, RsBeat *beat) {
  g_mutex_lock(&self->lock);
  bool heard = false;
  for (gint64 serial = self->last_serial; !heard && serial >= oldest_serial(self); serial--)
    heard = was_heard(self, serial, beat);
  g_mutex_unlock(&self->lock);
  return heard;
}

bool rs_metronome_get_beat_after(RsMetronome *self, gint64 serial, RsBeat *beat) {
  g_mutex_lock(&self->lock);
  bool heard = was_heard(self, MAX(serial + 1, oldest_serial(self)), beat);
  g_mutex_unlock(&self->lock);
  return heard;
}
