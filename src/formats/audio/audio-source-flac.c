/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/audio-source.h"

#include <FLAC/stream_decoder.h>
#include <math.h>

/* libsndfile reads FLAC of 8, 16 and 24 bits only. This reads any depth, but does not seek. */
typedef struct {
  RsAudioSource source;
  FLAC__StreamDecoder *decoder;
  RsFileSpan span;
  gint64 position;
  gint64 frame;
  GArray *block; /* float: the last decoded frames, interleaved */
  guint block_used;
} Source;

static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder *decoder, FLAC__byte *bytes,
                                             size_t *count, void *data) {
  Source *self = data;
  ssize_t got = rs_file_span_read(self->span, bytes, (gint64)*count, self->position);
  *count = MAX(got, 0);
  self->position += (gint64)*count;
  return got > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                 : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
}

static FLAC__StreamDecoderWriteStatus on_frame(const FLAC__StreamDecoder *decoder,
                                               const FLAC__Frame *frame,
                                               const FLAC__int32 *const samples[], void *data) {
  Source *self = data;
  guint channels = self->source.channels;
  if (frame->header.channels != channels)
    return FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
  float scale = ldexpf(1, 1 - (int)frame->header.bits_per_sample);
  g_array_set_size(self->block, frame->header.blocksize * channels);
  float *next = (float *)self->block->data;
  for (guint i = 0; i < frame->header.blocksize; i++)
    for (guint channel = 0; channel < channels; channel++)
      *next++ = scale * (float)samples[channel][i];
  self->block_used = 0;
  self->frame += frame->header.blocksize;
  return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static void on_stream_info(const FLAC__StreamDecoder *decoder, const FLAC__StreamMetadata *metadata,
                           void *data) {
  RsAudioSource *source = data;
  if (source->channels > 0)
    return;
  source->rate = metadata->data.stream_info.sample_rate;
  source->channels = (int)metadata->data.stream_info.channels;
  source->length = (gint64)metadata->data.stream_info.total_samples;
}

static void on_damage(const FLAC__StreamDecoder *decoder, FLAC__StreamDecoderErrorStatus status,
                      void *data) {
  ((RsAudioSource *)data)->cut_off = true;
}

static size_t source_read(RsAudioSource *source, float *frames, size_t count) {
  Source *self = (Source *)source;
  while (self->block_used == self->block->len) {
    if (FLAC__stream_decoder_get_state(self->decoder) == FLAC__STREAM_DECODER_END_OF_STREAM ||
        !FLAC__stream_decoder_process_single(self->decoder)) {
      source->cut_off |= self->frame < source->length;
      return 0;
    }
  }
  size_t samples = MIN(count * source->channels, self->block->len - self->block_used);
  memcpy(frames, &g_array_index(self->block, float, self->block_used), samples * sizeof(float));
  self->block_used += samples;
  return samples / source->channels;
}

static void source_free(RsAudioSource *source) {
  Source *self = (Source *)source;
  g_clear_pointer(&self->decoder, FLAC__stream_decoder_delete);
  g_array_unref(self->block);
  g_free(self);
}

RsAudioSource *rs_audio_source_flac(RsFileSpan span) {
  char mark[4];
  if (rs_file_span_read(span, mark, sizeof mark, 0) != sizeof mark || memcmp(mark, "fLaC", 4) != 0)
    return NULL;
  Source *self = g_new0(Source, 1);
  self->source = (RsAudioSource){.read = source_read, .free = source_free};
  self->span = span;
  self->block = g_array_new(FALSE, FALSE, sizeof(float));
  self->decoder = FLAC__stream_decoder_new();
  if (self->decoder &&
      FLAC__stream_decoder_init_stream(self->decoder, on_read, NULL, NULL, NULL, NULL, on_frame,
                                       on_stream_info, on_damage,
                                       self) == FLAC__STREAM_DECODER_INIT_STATUS_OK &&
      FLAC__stream_decoder_process_until_end_of_metadata(self->decoder) &&
      self->source.channels > 0)
    return &self->source;
  source_free(&self->source);
  return NULL;
}
