/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/audio-source.h"

#include "dsp/vectors.h"

#include <sndfile.h>

/* What programs that write to a pipe put for a size that they cannot know. */
#define UNKNOWN_SIZE_FROM 0x7ffff000U
/* libsndfile asks for 8 kB at a time. */
#define READ_AHEAD_BYTES (128 << 10)
#define MAX_CHUNKS_BEFORE_DATA 1000
/* Where the size of the data stands in an RF64 file. */
#define RF64_DATA_SIZE_OFFSET 28

/* libsndfile sees the file through us, so that it cannot guess from the name, and so that we can
 * show it the true size of a WAV whose header was never finished. */
typedef struct {
  RsAudioSource source;
  SNDFILE *file;
  RsFileSpan span;
  gint64 position;
  gint64 frame;
  bool has_shorts;
  gint64 patch_offset;
  int patch_size;
  guint64 patch; /* little-endian */
  gint64 ahead_offset;
  gint64 ahead_size;
  guint8 ahead[READ_AHEAD_BYTES];
} Source;

static sf_count_t file_length(void *data) {
  return ((Source *)data)->span.size;
}

static sf_count_t file_tell(void *data) {
  return ((Source *)data)->position;
}

static sf_count_t file_seek(sf_count_t offset, int whence, void *data) {
  Source *self = data;
  gint64 from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? self->position : self->span.size;
  if (offset < -from || offset > G_MAXINT64 / 2)
    return -1;
  self->position = from + offset;
  return self->position;
}

static ssize_t read_buffered(Source *self, void *bytes, gint64 count) {
  if (count > READ_AHEAD_BYTES)
    return rs_file_span_read(self->span, bytes, count, self->position);
  if (self->position < self->ahead_offset ||
      self->position + count > self->ahead_offset + self->ahead_size) {
    self->ahead_offset = self->position;
    self->ahead_size = rs_file_span_read(self->span, self->ahead, READ_AHEAD_BYTES, self->position);
    if (self->ahead_size < 0)
      return -1;
  }
  gint64 skipped = self->position - self->ahead_offset;
  count = CLAMP(count, 0, self->ahead_size - skipped);
  memcpy(bytes, self->ahead + skipped, count);
  return count;
}

static sf_count_t file_read(void *bytes, sf_count_t count, void *data) {
  Source *self = data;
  ssize_t got = read_buffered(self, bytes, count);
  if (got < 0) {
    self->source.cut_off = true;
    return 0;
  }
  for (int i = 0; i < self->patch_size; i++) {
    gint64 at = self->patch_offset + i - self->position;
    if (at >= 0 && at < got)
      ((guint8 *)bytes)[at] = ((const guint8 *)&self->patch)[i];
  }
  self->position += got;
  return got;
}

typedef struct {
  char name[4];
  guint32 size;
} Chunk;

static bool read_chunk(const Source *self, gint64 offset, Chunk *chunk) {
  if (rs_file_span_read(self->span, chunk, sizeof *chunk, offset) != sizeof *chunk)
    return false;
  chunk->size = GUINT32_FROM_LE(chunk->size);
  return true;
}

static bool is_named(const Chunk *chunk, const char *name) {
  return memcmp(chunk->name, name, strlen(name)) == 0;
}

static bool starts_metadata(const Source *self, gint64 offset) {
  Chunk chunk;
  if (!read_chunk(self, offset, &chunk) || is_named(&chunk, "ID3") || is_named(&chunk, "TAG") ||
      is_named(&chunk, "APET"))
    return true;
  for (int i = 0; i < 4; i++)
    if (!g_ascii_isprint(chunk.name[i]))
      return false;
  return offset + (gint64)sizeof chunk + chunk.size <= self->span.size;
}

static void check_wav_size(Source *self, bool rf64) {
  gint64 start = 12;
  Chunk chunk;
  for (int skipped = 0;; skipped++) {
    if (skipped == MAX_CHUNKS_BEFORE_DATA || !read_chunk(self, start, &chunk))
      return;
    start += sizeof chunk;
    if (is_named(&chunk, "data"))
      break;
    start += (gint64)chunk.size + (chunk.size & 1);
  }
  guint64 stated = chunk.size;
  if (rf64 && rs_file_span_read(self->span, &stated, 8, RF64_DATA_SIZE_OFFSET) == 8)
    stated = GUINT64_FROM_LE(stated);
  guint64 real = self->span.size - start;
  if (stated > real)
    self->source.cut_off = rf64 ? stated != G_MAXUINT64 : stated < UNKNOWN_SIZE_FROM;
  else if (starts_metadata(self, start + (gint64)stated) ||
           starts_metadata(self, start + (gint64)(stated + (stated & 1))))
    return;
  self->patch_offset = rf64 ? RF64_DATA_SIZE_OFFSET : start - 4;
  self->patch_size = rf64 ? 8 : 4;
  self->patch = GUINT64_TO_LE(rf64 ? real : MIN(real, G_MAXUINT32));
}

/* A whole Ogg file ends with a whole page that is marked as the last. */
static bool ogg_is_cut_off(const Source *self) {
  enum { LONGEST_PAGE = 65307, HEADER = 27, LAST_PAGE_FLAG = 4 };
  g_autofree guint8 *tail = g_malloc(LONGEST_PAGE);
  gint64 size =
      rs_file_span_read(self->span, tail, LONGEST_PAGE, MAX(self->span.size - LONGEST_PAGE, 0));
  for (gint64 at = size - HEADER; at >= 0; at--) {
    if (memcmp(tail + at, "OggS", 4) != 0)
      continue;
    int segments = tail[at + HEADER - 1];
    gint64 end = at + HEADER + segments;
    for (int i = 0; i < segments && end <= size; i++)
      end += tail[at + HEADER + i];
    return end > size || !(tail[at + 5] & LAST_PAGE_FLAG);
  }
  return true;
}

static void check_size(Source *self) {
  Chunk top;
  if (!read_chunk(self, 0, &top))
    return;
  if (is_named(&top, "RIFF") || is_named(&top, "RF64"))
    check_wav_size(self, is_named(&top, "RF64"));
  else if (is_named(&top, "FORM"))
    self->source.cut_off = GUINT32_SWAP_LE_BE(top.size) > self->span.size &&
                           GUINT32_SWAP_LE_BE(top.size) < UNKNOWN_SIZE_FROM;
  else if (is_named(&top, "OggS"))
    self->source.cut_off = ogg_is_cut_off(self);
}

/* libsndfile converts to floats one sample at a time, which takes longer than all the reading. */
RS_VECTORISED static sf_count_t read_shorts(Source *self, float *frames, size_t count) {
  short shorts[4096];
  size_t channels = self->source.channels, done = 0, got;
  do {
    got = sf_readf_short(self->file, shorts, MIN(count - done, G_N_ELEMENTS(shorts) / channels));
    for (size_t i = 0; i < got * channels; i++)
      frames[done * channels + i] = (float)shorts[i] / 32768;
    done += got;
  } while (got > 0 && done < count && sf_error(self->file) == SF_ERR_NO_ERROR);
  return (sf_count_t)done;
}

static size_t source_read(RsAudioSource *source, float *frames, size_t count) {
  Source *self = (Source *)source;
  sf_count_t got = self->has_shorts ? read_shorts(self, frames, count)
                                    : sf_readf_float(self->file, frames, (sf_count_t)count);
  self->frame += got;
  if (sf_error(self->file) != SF_ERR_NO_ERROR ||
      (got == 0 && source->seeks && self->frame < source->length))
    source->cut_off = true;
  return got;
}

static bool source_seek(RsAudioSource *source, gint64 frame) {
  Source *self = (Source *)source;
  self->frame = frame;
  return sf_seek(self->file, frame, SEEK_SET) == frame;
}

static void source_free(RsAudioSource *source) {
  sf_close(((Source *)source)->file);
  g_free(source);
}

RsAudioSource *rs_audio_source_sndfile(RsFileSpan span) {
  static SF_VIRTUAL_IO through_us = {file_length, file_seek, file_read, NULL, file_tell};
  /* Opening writes to libsndfile's global error state. */
  static GMutex opening;
  g_autofree Source *self = g_new0(Source, 1);
  self->span = span;
  check_size(self);

  SF_INFO info = {0};
  g_mutex_lock(&opening);
  self->file = sf_open_virtual(&through_us, SFM_READ, &info, self);
  g_mutex_unlock(&opening);
  if (!self->file)
    return NULL;
  int container = info.format & SF_FORMAT_TYPEMASK;
  self->has_shorts = (info.format & SF_FORMAT_SUBMASK) == SF_FORMAT_PCM_16;
  RsAudioSource *source = &g_steal_pointer(&self)->source;
  source->rate = info.samplerate;
  source->channels = info.channels;
  source->length = info.frames == SF_COUNT_MAX ? 0 : info.frames;
  source->seeks = info.seekable && source->length > 0 && container != SF_FORMAT_OGG &&
                  container != SF_FORMAT_MPEG;
  source->read = source_read;
  source->seek = source_seek;
  source->free = source_free;
  return source;
}
