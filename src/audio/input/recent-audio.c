/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/recent-audio.h"

#include <glib/gi18n.h>
#include <math.h>

#define CHUNK_SECONDS 0.5
#define LEAD_IN_CHUNKS 4
/* Muted strumming never rings, but it goes on for longer than a cough or a door. */
#define LEAST_SOUNDING_CHUNKS 5

typedef struct {
  gint64 start;
  gint64 count;
  int input; /* counts the inputs that were opened */
  int in_use;
  guint32 sounding;
  guint32 ringing;
  float *samples[RS_MAX_DEVICE_CHANNELS]; /* NULL where a channel is not held */
} Chunk;

struct RsRecentAudio {
  gint64 capacity;
  gint64 chunk_frames;
  gint64 length;
  GPtrArray *chunks; /* oldest first */
  int input;
  RsStreamFormat format;
  RsChannelChoice choice;
};

static void free_chunk(void *data) {
  Chunk *chunk = data;
  for (int c = 0; c < RS_MAX_DEVICE_CHANNELS; c++)
    g_free(chunk->samples[c]);
  g_free(chunk);
}

RsRecentAudio *rs_recent_audio_new(double seconds, double sample_rate) {
  RsRecentAudio *self = g_new0(RsRecentAudio, 1);
  self->format.sample_rate = sample_rate;
  self->capacity = llround(seconds * sample_rate);
  self->chunk_frames = llround(CHUNK_SECONDS * sample_rate);
  self->chunks = g_ptr_array_new_with_free_func(free_chunk);
  return self;
}

void rs_recent_audio_free(RsRecentAudio *self) {
  g_ptr_array_unref(self->chunks);
  g_free(self);
}

double rs_recent_audio_get_rate(const RsRecentAudio *self) {
  return self->format.sample_rate;
}

void rs_recent_audio_begin_input(RsRecentAudio *self, RsStreamFormat format) {
  self->format = format;
  self->choice = (RsChannelChoice){1, true};
  self->input++;
}

/* A chunk is judged with its neighbours, which may hold the rest of a note. */
static void drop_quiet_channels(Chunk *const *neighbours) {
  Chunk *chunk = neighbours[1];
  guint32 sounding = neighbours[0]->sounding | chunk->sounding | neighbours[2]->sounding;
  for (int c = 0; c < RS_MAX_DEVICE_CHANNELS; c++)
    if (c != chunk->in_use && !(sounding >> c & 1))
      g_clear_pointer(&chunk->samples[c], g_free);
}

static Chunk *get_open_chunk(RsRecentAudio *self) {
  GPtrArray *chunks = self->chunks;
  Chunk *chunk = chunks->len > 0 ? chunks->pdata[chunks->len - 1] : NULL;
  if (chunk && chunk->count < self->chunk_frames && chunk->input == self->input)
    return chunk;
  if (chunks->len >= 3)
    drop_quiet_channels((Chunk *const *)chunks->pdata + chunks->len - 3);
  while (chunks->len >= 2 && ((Chunk *)chunks->pdata[1])->start <= self->length - self->capacity)
    g_ptr_array_remove_index(chunks, 0);
  chunk = g_memdup2(&(Chunk){.start = self->length, .input = self->input}, sizeof(Chunk));
  g_ptr_array_add(chunks, chunk);
  return chunk;
}

void rs_recent_audio_append(RsRecentAudio *self, const float *frames, size_t count,
                            RsBlockReading reading) {
  int channels = self->format.channels;
  self->choice = reading.choice;
  while (count > 0) {
    Chunk *chunk = get_open_chunk(self);
    gint64 part = MIN((gint64)count, self->chunk_frames - chunk->count);
    chunk->in_use = reading.choice.channel - 1;
    for (int c = 0; c < channels; c++) {
      if (c >= channels - self->format.loopback_channels && c != chunk->in_use)
        continue;
      if (!chunk->samples[c])
        chunk->samples[c] = g_new0(float, self->chunk_frames);
      rs_frames_pick_channel(frames, part, channels, c, chunk->samples[c] + chunk->count);
      chunk->sounding |= reading.sounding & 1U << c;
      chunk->ringing |= reading.ringing & 1U << c;
    }
    chunk->count += part;
    self->length += part;
    frames += part * channels;
    count -= part;
  }
}

/* The channels of an earlier input mean nothing now, so the one that was in use stands for all. */
static int source_of(const RsRecentAudio *self, const Chunk *chunk, int channel) {
  bool unheld_choice =
      !self->choice.follows && channel == self->choice.channel - 1 && !chunk->samples[channel];
  return chunk->input != self->input || unheld_choice ? chunk->in_use : channel;
}

/* The chunk that a take should start with, or -1 if nothing was played. */
static int find_start(const RsRecentAudio *self) {
  int first = -1;
  int sounding = 0;
  bool rang = false;
  for (int i = (int)self->chunks->len - 1; i >= 0; i--) {
    const Chunk *chunk = self->chunks->pdata[i];
    guint32 wanted =
        self->choice.follows ? ~0U : 1U << source_of(self, chunk, self->choice.channel - 1);
    if (chunk->sounding & wanted) {
      first = i;
      sounding++;
      rang |= (chunk->ringing & wanted) != 0;
    }
  }
  return rang || sounding >= LEAST_SOUNDING_CHUNKS ? MAX(0, first - LEAD_IN_CHUNKS) : -1;
}

static bool write_chunk(const RsRecentAudio *self, const Chunk *chunk, RsTakeRecorder *recorder,
                        GError **error) {
  int channels = self->format.channels;
  gint64 too_old = MAX(0, self->length - self->capacity - chunk->start);
  for (gint64 at = too_old; at < chunk->count; at += RS_BLOCK_FRAMES) {
    float frames[RS_BLOCK_FRAMES * RS_MAX_DEVICE_CHANNELS];
    gint64 count = MIN(chunk->count - at, RS_BLOCK_FRAMES);
    for (int c = 0; c < channels; c++) {
      const float *samples = chunk->samples[source_of(self, chunk, c)];
      for (gint64 i = 0; i < count; i++)
        frames[i * channels + c] = samples ? samples[at + i] : 0;
    }
    if (!rs_take_recorder_write(recorder, frames, count, error))
      return false;
  }
  return true;
}

bool rs_recent_audio_save(const RsRecentAudio *self, const char *path, RsRecordedAudio *audio,
                          GError **error) {
  *audio = (RsRecordedAudio){0};
  int start = find_start(self);
  if (start < 0) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                        _("There is nothing to keep: no playing was heard in the last two "
                          "minutes."));
    return false;
  }
  RsTakeRecorder *recorder = rs_take_recorder_new(path, self->format, self->choice, error);
  if (!recorder)
    return false;
  bool written = true;
  for (guint i = start; written && i < self->chunks->len; i++)
    written = write_chunk(self, self->chunks->pdata[i], recorder, error);
  return rs_take_recorder_finish(recorder, audio, written ? error : NULL) && written;
}
