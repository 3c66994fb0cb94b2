/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A decoder behind RsAudioReader: one file's frames, with all their channels. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <unistd.h>

#define RS_MIN_AUDIO_RATE 4000
#define RS_MAX_AUDIO_RATE 768000

/* A stretch of an open file. */
typedef struct {
  int descriptor;
  gint64 start;
  gint64 size;
} RsFileSpan;

/* As pread(), within the span. */
static inline ssize_t rs_file_span_read(RsFileSpan span, void *bytes, gint64 count, gint64 offset) {
  return offset >= span.size
             ? 0
             : pread(span.descriptor, bytes, MIN(count, span.size - offset), span.start + offset);
}

typedef struct RsAudioSource RsAudioSource;

struct RsAudioSource {
  double rate;
  int channels;
  gint64 length; /* in frames, as stated; 0 when unknown */
  bool seeks;    /* quickly and exactly; others can only be opened again */
  bool cut_off;  /* known by the time that a read gives nothing */
  size_t (*read)(RsAudioSource *self, float *frames, size_t count);
  bool (*seek)(RsAudioSource *self, gint64 frame);
  void (*free)(RsAudioSource *self);
};

/* Each borrows the descriptor, and gives NULL for contents that it does
 * not know. Only GStreamer's sets an error. */
RsAudioSource *rs_audio_source_mp3(int descriptor);
RsAudioSource *rs_audio_source_sndfile(RsFileSpan span);
RsAudioSource *rs_audio_source_flac(RsFileSpan span);
RsAudioSource *rs_audio_source_chain(RsFileSpan span); /* one or more of the two above, in a row */
RsAudioSource *rs_audio_source_gstreamer(int descriptor, gint64 size, GError **error);
