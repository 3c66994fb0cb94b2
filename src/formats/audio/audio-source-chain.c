/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/audio-source.h"

#include <soxr.h>

/* A chained Ogg file, and WAV or FLAC files that were joined byte for byte, are rows of whole
 * files. libsndfile stops at the end of the first, so each link is opened by itself here, and
 * converted to the rate and channels of the first. */

#define BLOCK_FRAMES 1024
#define SCANNED_BYTES (1 << 20)

typedef struct {
  RsAudioSource source;
  RsFileSpan rest;     /* what follows the current link */
  RsAudioSource *link; /* NULL at the end */
  soxr_t resampler;    /* NULL for a link at the first one's rate */
  float *as_stored;    /* a block with the link's channels */
  float *converted;    /* and with ours */
} Source;

/* A link begins with pages that are marked as first: one for each of its streams. */
static gint64 ogg_link_size(RsFileSpan span) {
  enum { HEADER = 27, FLAGS = 5, FIRST_PAGE = 2 };
  guint8 page[HEADER + G_MAXUINT8] = {0};
  bool begun = false;
  for (gint64 at = 0;
       rs_file_span_read(span, page, sizeof page, at) >= HEADER && memcmp(page, "OggS", 4) == 0;) {
    if (begun && page[FLAGS] & FIRST_PAGE)
      return at;
    begun |= !(page[FLAGS] & FIRST_PAGE);
    at += HEADER + page[HEADER - 1];
    for (int i = 0; i < page[HEADER - 1]; i++)
      at += page[HEADER + i];
  }
  return span.size;
}

static gint64 wav_link_size(RsFileSpan span) {
  guint32 stated = 0;
  char next[12];
  rs_file_span_read(span, &stated, sizeof stated, 4);
  gint64 size = 8 + (gint64)GUINT32_FROM_LE(stated);
  bool followed = rs_file_span_read(span, next, sizeof next, size) == sizeof next &&
                  memcmp(next, "RIFF", 4) == 0 && memcmp(next + 8, "WAVE", 4) == 0;
  return followed ? size : span.size;
}

/* FLAC states no size in bytes, so the next link is found by its mark and first block header. */
static gint64 flac_link_size(RsFileSpan span) {
  static const char mark[] = {'f', 'L', 'a', 'C', 0, 0, 0, 34};
  g_autofree char *bytes = g_malloc(SCANNED_BYTES + sizeof mark);
  for (gint64 at = 1; at < span.size; at += SCANNED_BYTES) {
    ssize_t got = rs_file_span_read(span, bytes, SCANNED_BYTES + sizeof mark, at);
    const char *found = memmem(bytes, MAX(got, 0), mark, sizeof mark);
    if (found)
      return at + (found - bytes);
  }
  return span.size;
}

/* Opens the link at the start of `rest`, and leaves there what follows it. */
static RsAudioSource *open_link(RsFileSpan *rest) {
  RsFileSpan span = *rest;
  char mark[5] = "";
  rs_file_span_read(span, mark, 4, 0);
  span.size = g_str_equal(mark, "OggS")   ? ogg_link_size(span)
              : g_str_equal(mark, "RIFF") ? wav_link_size(span)
              : g_str_equal(mark, "fLaC") ? flac_link_size(span)
                                          : span.size;
  rest->start += span.size;
  rest->size -= span.size;
  RsAudioSource *link = rs_audio_source_sndfile(span);
  return link ? link : rs_audio_source_flac(span);
}

/* A link with another number of channels is mixed down, and sounds on all of ours. */
static size_t read_link(Source *self, float *frames, size_t count) {
  int theirs = self->link->channels;
  int ours = self->source.channels;
  if (theirs == ours)
    return self->link->read(self->link, frames, count);
  count = self->link->read(self->link, self->as_stored, MIN(count, BLOCK_FRAMES));
  for (size_t i = 0; i < count; i++) {
    float sum = 0;
    for (int channel = 0; channel < theirs; channel++)
      sum += self->as_stored[i * theirs + channel];
    for (int channel = 0; channel < ours; channel++)
      frames[i * ours + channel] = sum / (float)theirs;
  }
  return count;
}

static size_t feed_resampler(void *data, soxr_in_t *frames, size_t count) {
  Source *self = data;
  *frames = self->converted;
  return read_link(self, self->converted, MIN(count, BLOCK_FRAMES));
}

static void close_link(Source *self) {
  if (self->link) {
    self->source.cut_off |= self->link->cut_off;
    self->link->free(self->link);
  }
  self->link = NULL;
  g_clear_pointer(&self->resampler, soxr_delete);
}

static bool prepare_link(Source *self) {
  const RsAudioSource *link = self->link;
  if (!link || link->rate < RS_MIN_AUDIO_RATE || link->rate > RS_MAX_AUDIO_RATE)
    return false;
  self->as_stored = g_renew(float, self->as_stored, BLOCK_FRAMES * link->channels);
  if (link->rate == self->source.rate)
    return true;
  self->resampler =
      soxr_create(link->rate, self->source.rate, self->source.channels, NULL, NULL, NULL, NULL);
  return self->resampler && !soxr_set_input_fn(self->resampler, feed_resampler, self, BLOCK_FRAMES);
}

static void advance(Source *self) {
  close_link(self);
  if (self->rest.size == 0)
    return;
  self->link = open_link(&self->rest);
  if (!prepare_link(self)) {
    close_link(self);
    self->source.cut_off = true;
  }
}

static size_t source_read(RsAudioSource *source, float *frames, size_t count) {
  Source *self = (Source *)source;
  for (; self->link; advance(self)) {
    size_t got = self->resampler ? soxr_output(self->resampler, frames, count)
                                 : read_link(self, frames, count);
    if (got > 0)
      return got;
  }
  return 0;
}

static void source_free(RsAudioSource *source) {
  Source *self = (Source *)source;
  close_link(self);
  g_free(self->as_stored);
  g_free(self->converted);
  g_free(self);
}

RsAudioSource *rs_audio_source_chain(RsFileSpan span) {
  RsFileSpan rest = span;
  RsAudioSource *first = open_link(&rest);
  if (!first || rest.size == 0)
    return first;
  Source *self = g_new0(Source, 1);
  double share = (double)(span.size - rest.size) / (double)span.size;
  double frames = MIN((double)first->length / share, G_MAXUINT32); /* an estimate, for progress */
  self->source = (RsAudioSource){first->rate, first->channels, (gint64)frames, .read = source_read,
                                 .free = source_free};
  self->rest = rest;
  self->link = first;
  self->converted = g_new(float, BLOCK_FRAMES * first->channels);
  return &self->source;
}
