/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Every start, seek or change is a new source for the mixer, which replaces the old one as soon as
 * it has sound ready. So the other threads share nothing with the caller but the source's clock. */
#include "audio/output/player.h"

#include "audio/output/read-ahead.h"

#include <math.h>

/* Long enough to know the pitch by, and short enough not to be in the way of the next one. */
#define SHORTEST_AUDITION_SECONDS 0.4
#define LONGEST_AUDITION_SECONDS 1.2

/* Maps the mixer's frames to times in the take. */
typedef struct {
  RsPlaybackOptions options;
  double seconds;
  gint64 position; /* at which `seconds` is heard; negative until that is known */
} Clock;

/* Counted, and held by the player, the mixer and the thread that reads ahead. */
typedef struct {
  RsMixer *mixer;
  Clock before; /* of the source that this one goes on from */

  /* Used only by the feeder. */
  guint replaced_id; /* of that source, until it has been removed */
  RsReadAhead *ahead;
  gint64 first_position; /* of the first block that is read ahead */
  bool begun;

  /* Used only by the thread that reads ahead. */
  RsTake *take;
  RsPlayback *playback;

  GMutex lock; /* for the rest */
  Clock clock;
  GError *warning;
  bool ended;
} Source;

struct RsPlayer {
  RsMixer *mixer;
  Source *source; /* NULL when stopped */
  guint source_id;
  guint audition_id;
};

static double clock_read(const Clock *self, gint64 position) {
  gint64 frames = self->position < 0 ? 0 : MAX(position - self->position, 0);
  return rs_playback_seconds_after(&self->options, self->seconds, frames);
}

static void source_clear(void *data) {
  Source *self = data;
  g_clear_pointer(&self->take, rs_take_free);
  g_clear_error(&self->warning);
  g_mutex_clear(&self->lock);
}

static void source_unref(Source *self) {
  g_atomic_rc_box_release_full(self, source_clear);
}

static bool source_render(float *frames, void *data) {
  Source *self = data;
  if (!self->playback) {
    g_autoptr(RsTake) take = g_steal_pointer(&self->take);
    GError *warning = NULL;
    self->playback = rs_playback_new(take, &self->clock.options, self->clock.seconds, &warning);
    g_mutex_lock(&self->lock);
    self->warning = warning;
    g_mutex_unlock(&self->lock);
  }
  return rs_playback_render(self->playback, frames, RS_BLOCK_FRAMES);
}

static void source_stop_rendering(void *data) {
  Source *self = data;
  g_clear_pointer(&self->playback, rs_playback_free);
  source_unref(self);
}

static void source_end(void *data) {
  Source *self = data;
  rs_mixer_remove(self->mixer, self->replaced_id);
  g_clear_pointer(&self->ahead, rs_read_ahead_free);
  g_mutex_lock(&self->lock);
  self->ended = true;
  g_mutex_unlock(&self->lock);
  source_unref(self);
}

/* A fresh start waits for its first block. One that goes on from another skips what that has played
 * meanwhile. Either is heard from the next block, in which the other fades out. */
static void source_prepare(Source *self, gint64 position) {
  if (!self->ahead) {
    self->first_position = position;
    g_mutex_lock(&self->lock);
    self->clock.seconds = clock_read(&self->before, position);
    g_mutex_unlock(&self->lock);
    self->ahead =
        rs_read_ahead_new(source_render, g_atomic_rc_box_acquire(self), source_stop_rendering);
  }
  gint64 next = position + RS_BLOCK_FRAMES;
  if (self->before.position < 0)
    self->first_position = next;
  if (!rs_read_ahead_is_ready(self->ahead, (next - self->first_position) / RS_BLOCK_FRAMES))
    return;
  rs_mixer_remove(self->mixer, self->replaced_id);
  g_mutex_lock(&self->lock);
  self->clock.position = self->first_position;
  g_mutex_unlock(&self->lock);
}

static bool source_fill(float *frames, size_t count, gint64 position, void *data) {
  Source *self = data;
  if (self->clock.position < 0) {
    source_prepare(self, position);
    return true;
  }
  gint64 block = (position - self->first_position) / RS_BLOCK_FRAMES;
  bool more = rs_read_ahead_read(self->ahead, block, frames);
  for (size_t i = 0; !self->begun && block > 0 && i < count * RS_MIXER_CHANNELS; i++)
    frames[i] *= (float)i / (count * RS_MIXER_CHANNELS);
  self->begun = true;
  return more;
}

/* The clock that is in force at a position. */
static Clock source_get_clock(Source *self, gint64 position) {
  g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&self->lock);
  bool begun = self->clock.position >= 0 && position >= self->clock.position;
  return begun ? self->clock : self->before;
}

/* The mixer gets the first reference. */
static Source *source_new(RsMixer *mixer, const RsTake *take, const RsPlaybackOptions *options,
                          Clock before) {
  Source *self = g_atomic_rc_box_new0(Source);
  g_mutex_init(&self->lock);
  self->mixer = mixer;
  self->take = rs_take_copy(take);
  self->before = before;
  self->clock = (Clock){*options, 0, -1};
  return self;
}

static void switch_to(RsPlayer *self, Source *source) {
  source->replaced_id = self->source_id;
  g_clear_pointer(&self->source, source_unref);
  self->source = g_atomic_rc_box_acquire(source);
  self->source_id = rs_mixer_add(self->mixer, source_fill, source, source_end);
}

RsPlayer *rs_player_new(RsMixer *mixer) {
  RsPlayer *self = g_new0(RsPlayer, 1);
  self->mixer = mixer;
  return self;
}

void rs_player_free(RsPlayer *self) {
  if (!self)
    return;
  rs_player_stop(self);
  rs_mixer_remove(self->mixer, self->audition_id);
  g_free(self);
}

void rs_player_play(RsPlayer *self, const RsTake *take, const RsPlaybackOptions *options,
                    double seconds) {
  switch_to(self, source_new(self->mixer, take, options, (Clock){*options, seconds, -1}));
}

void rs_player_update(RsPlayer *self, const RsTake *take, const RsPlaybackOptions *options) {
  if (self->source)
    switch_to(self,
              source_new(self->mixer, take, options, source_get_clock(self->source, G_MAXINT64)));
}

void rs_player_stop(RsPlayer *self) {
  rs_mixer_remove(self->mixer, self->source_id);
  self->source_id = 0;
  g_clear_pointer(&self->source, source_unref);
}

bool rs_player_get_seconds(RsPlayer *self, double *seconds) {
  if (!self->source)
    return false;
  gint64 position = rs_mixer_get_position(self->mixer);
  Clock clock = source_get_clock(self->source, position);
  *seconds = clock_read(&clock, position);
  g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&self->source->lock);
  return !self->source->ended;
}

GError *rs_player_take_warning(RsPlayer *self) {
  if (!self->source)
    return NULL;
  g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&self->source->lock);
  return g_steal_pointer(&self->source->warning);
}

void rs_player_audition(RsPlayer *self, const GArray *notes, double reference_hz) {
  g_autoptr(RsTake) take = rs_take_new();
  take->reference_hz = reference_hz;
  for (guint i = 0; i < notes->len; i++) {
    RsNote note = g_array_index(notes, RsNote, i);
    double length = note.offset_seconds - note.onset_seconds;
    note.onset_seconds -= g_array_index(notes, RsNote, 0).onset_seconds;
    note.offset_seconds =
        note.onset_seconds + CLAMP(length, SHORTEST_AUDITION_SECONDS, LONGEST_AUDITION_SECONDS);
    note.velocity = MAX(note.velocity, RS_DEFAULT_VELOCITY);
    rs_take_add_note(take, &note);
  }
  const RsPlaybackOptions options = {.sound = RS_SOUND_NOTES, .speed = 1};
  const double before_the_pick = -0.005; /* clear of the fade at the start */
  Source *source = source_new(self->mixer, take, &options, (Clock){options, before_the_pick, -1});
  rs_mixer_remove(self->mixer, self->audition_id);
  self->audition_id = rs_mixer_add(self->mixer, source_fill, source, source_end);
}
