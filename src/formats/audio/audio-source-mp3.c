/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/audio-source.h"

#include <mpg123.h>
#include <unistd.h>

/* libsndfile stops at the length that it guessed for an MP3 without a Xing header, and lets the
 * decoder write on standard error, so we call the same decoder ourselves. */

/* Such a file does not state its delay: it is the usual encoder's 576 and the decoder's 529. */
#define UNSTATED_DELAY_FRAMES 1105
#define ID3_HEADER_BYTES 10
#define MAX_ID3_TAGS 8
/* Taggers leave zeros between the tag and the sound. */
#define MAX_PADDING_BYTES 8192

typedef struct {
  RsAudioSource source;
  mpg123_handle *decoder;
  bool length_is_stated;
  gint64 frame;
} Source;

static bool is_mpeg_audio(int descriptor) {
  guint8 bytes[MAX_PADDING_BYTES];
  gint64 start = 0;
  ssize_t size = 0;
  for (int tags = 0; tags <= MAX_ID3_TAGS; tags++) {
    size = pread(descriptor, bytes, sizeof bytes, start);
    if (size < ID3_HEADER_BYTES || memcmp(bytes, "ID3", 3) != 0)
      break;
    start += ID3_HEADER_BYTES + (bytes[6] << 21) + (bytes[7] << 14) + (bytes[8] << 7) + bytes[9];
  }
  ssize_t at = 0;
  while (at < size && bytes[at] == 0)
    at++;
  /* Eleven set bits, then a layer; AAC has the same start with none. */
  return at + 1 < size && bytes[at] == 0xff && (bytes[at + 1] & 0xe0) == 0xe0 &&
         (bytes[at + 1] & 0x06) != 0;
}

static size_t source_read(RsAudioSource *source, float *frames, size_t count) {
  Source *self = (Source *)source;
  size_t frame_bytes = source->channels * sizeof(float);
  size_t bytes = 0;
  int status = MPG123_NEW_FORMAT;
  while (status == MPG123_NEW_FORMAT && bytes == 0)
    status = mpg123_read(self->decoder, frames, count * frame_bytes, &bytes);
  self->frame += (gint64)(bytes / frame_bytes);
  if ((status != MPG123_OK && status != MPG123_DONE && status != MPG123_NEW_FORMAT) ||
      (bytes == 0 && self->length_is_stated && self->frame < source->length))
    source->cut_off = true;
  return bytes / frame_bytes;
}

static void source_free(RsAudioSource *source) {
  mpg123_delete(((Source *)source)->decoder);
  g_free(source);
}

static bool open_decoder(Source *self, int descriptor) {
  long rate = 0;
  int encoding = 0;
  self->decoder = mpg123_new(NULL, NULL);
  if (!self->decoder || lseek(descriptor, 0, SEEK_SET) != 0)
    return false;
  mpg123_param(self->decoder, MPG123_ADD_FLAGS, MPG123_QUIET | MPG123_SKIP_ID3V2, 0);
  mpg123_format_none(self->decoder);
  mpg123_format2(self->decoder, 0, MPG123_MONO | MPG123_STEREO, MPG123_ENC_FLOAT_32);
  if (mpg123_open_fd(self->decoder, descriptor) != MPG123_OK ||
      mpg123_getformat(self->decoder, &rate, &self->source.channels, &encoding) != MPG123_OK)
    return false;
  /* Files joined end to end keep the format of the first. */
  mpg123_format_none(self->decoder);
  mpg123_format(self->decoder, rate, self->source.channels, encoding);
  self->source.rate = (double)rate;
  off_t length = mpg123_length(self->decoder);
  self->source.length = MAX(length, 0);
  return true;
}

RsAudioSource *rs_audio_source_mp3(int descriptor) {
  if (!is_mpeg_audio(descriptor))
    return NULL;
  Source *self = g_new0(Source, 1);
  self->source.read = source_read;
  self->source.free = source_free;
  if (!open_decoder(self, descriptor)) {
    source_free(&self->source);
    return NULL;
  }
  long delay = -1;
  struct mpg123_frameinfo info = {0};
  mpg123_getstate(self->decoder, MPG123_ENC_DELAY, &delay, NULL);
  mpg123_info(self->decoder, &info);
  self->length_is_stated = delay >= 0;
  if (!self->length_is_stated && info.layer == 3) {
    float skipped[2 * UNSTATED_DELAY_FRAMES];
    source_read(&self->source, skipped, UNSTATED_DELAY_FRAMES);
  }
  return &self->source;
}
