/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/click.h"

#include <math.h>

#define CLICK_SECONDS 0.025
#define DECAY_SECONDS 0.003

typedef enum { CLICK_ACCENT, CLICK_BEAT, CLICK_SUBDIVISION, CLICK_KINDS } ClickKind;

static const struct {
  double hertz;
  double level;
} VOICES[CLICK_KINDS] = {{3100, 0.9}, {2300, 0.6}, {2300, 0.25}};

/* As in a struck block of wood, the modes are not harmonics of any note. */
static const struct {
  double ratio;
  double share;
} MODES[] = {{1, 0.6}, {1.37, 0.25}, {1.83, 0.15}};

struct RsClickTrack {
  double sample_rate;
  RsClickBeatFunc func;
  void *user_data;
  size_t sound_length;
  float *sounds[CLICK_KINDS];

  gint64 position;
  RsClickBeat beat;
  double beat_start; /* in samples, never rounded */
  double beat_length;
  int next_click; /* in the beat; its number of clicks stands for the next beat */
  gint64 next_position;
  ClickKind sounding;
  size_t sounded; /* samples of that click */
};

static float *make_sound(ClickKind kind, size_t length, double sample_rate) {
  float *sound = g_new0(float, length);
  for (size_t i = 0; i < length; i++) {
    double seconds = i / sample_rate;
    for (size_t m = 0; m < G_N_ELEMENTS(MODES); m++)
      sound[i] += VOICES[kind].level * MODES[m].share *
                  exp(-seconds * MODES[m].ratio / DECAY_SECONDS) *
                  sin(2 * G_PI * VOICES[kind].hertz * MODES[m].ratio * seconds);
  }
  return sound;
}

RsClickTrack *rs_click_track_new(double sample_rate, RsClickBeatFunc func, void *user_data) {
  RsClickTrack *self = g_new(RsClickTrack, 1);
  *self = (RsClickTrack){.sample_rate = sample_rate, .func = func, .user_data = user_data};
  self->sound_length = (size_t)(CLICK_SECONDS * sample_rate);
  for (ClickKind kind = 0; kind < CLICK_KINDS; kind++)
    self->sounds[kind] = make_sound(kind, self->sound_length, sample_rate);
  return self;
}

void rs_click_track_free(RsClickTrack *self) {
  for (ClickKind kind = 0; kind < CLICK_KINDS; kind++)
    g_free(self->sounds[kind]);
  g_free(self);
}

static void start_click(RsClickTrack *self, size_t offset) {
  self->sounding = CLICK_SUBDIVISION;
  if (self->next_click == self->beat.clicks) {
    self->beat = self->func(offset, self->user_data);
    g_assert(self->beat.tempo > 0 && self->beat.clicks > 0);
    self->beat_start += self->beat_length;
    self->beat_length = self->sample_rate * 60 / self->beat.tempo;
    self->next_click = 0;
    self->sounding = self->beat.accent ? CLICK_ACCENT : CLICK_BEAT;
  }
  self->sounded = 0;
  self->next_click++;
  self->next_position =
      llround(self->beat_start + self->beat_length * self->next_click / self->beat.clicks);
}

void rs_click_track_render(RsClickTrack *self, float *samples, size_t count) {
  memset(samples, 0, count * sizeof(float));
  for (size_t done = 0; done < count;) {
    if (self->position == self->next_position)
      start_click(self, done);
    size_t span = MIN(count - done, (size_t)(self->next_position - self->position));
    for (size_t i = 0; i < span && self->sounded < self->sound_length; i++)
      samples[done + i] = self->beat.gain * self->sounds[self->sounding][self->sounded++];
    done += span;
    self->position += (gint64)span;
  }
}
