/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/backing-leak.h"

#include "dsp/leak/leak-canceller.h"
#include "dsp/leak/leak-removal.h"
#include "formats/audio/backing-reader.h"

#include <math.h>

#define BLOCK 2048
/* In samples, and longer than any lead or filter: the signal starts this long before the first
 * pass, and from this long after that pass's start it repeats exactly. */
#define MARGIN 8000
/* Where a backing is said to be while it has not been heard yet. */
#define UNHEARD_SECONDS (-60.0)

/* The backing as it was played, at the analysis rate. */
typedef struct {
  const RsBacking *backing;
  RsBackingReader *reader;
  gint64 next_frame; /* of the reader */
  RsResampler *resampler;
  RsSignal *signal; /* as much of one pass and its margins as has been needed */
  gint64 pass;      /* in its samples */
  bool failed;
} Reference;

struct RsBackingCanceller {
  Reference *reference;
  RsResampler *resampler;
  RsLeakCanceller *canceller;
};

static void keep(const float *samples, size_t count, void *user_data) {
  Reference *self = user_data;
  self->failed = self->failed || !rs_signal_append(self->signal, samples, count, NULL);
}

static Reference *reference_new(const RsBacking *backing, GError **error) {
  RsBackingReader *reader = rs_backing_reader_open(backing, error);
  if (!reader)
    return NULL;
  double rate = rs_backing_reader_get_rate(reader);
  Reference *self = g_new(Reference, 1);
  *self = (Reference){backing, reader, -llround(rate * MARGIN / RS_SIGNAL_RATE),
                      .signal = rs_signal_new_for(backing->pass_seconds),
                      .pass = MAX(llround(backing->pass_seconds * RS_SIGNAL_RATE), 1)};
  self->resampler = rs_resampler_new(rate, RS_SIGNAL_RATE, keep, self);
  return self;
}

static void reference_free(Reference *self) {
  rs_backing_reader_free(self->reader);
  rs_resampler_free(self->resampler);
  rs_signal_free(self->signal);
  g_free(self);
}

static void load_until(Reference *self, gint64 length) {
  while (rs_signal_length(self->signal) < length && !self->failed &&
         rs_backing_reader_reaches(self->reader, self->next_frame + BLOCK)) {
    float block[BLOCK];
    rs_backing_reader_read(self->reader, self->next_frame, BLOCK, block);
    self->next_frame += BLOCK;
    rs_resampler_feed(self->resampler, block, BLOCK);
  }
}

static void read_backing(gint64 first, size_t count, float *samples, void *user_data) {
  Reference *self = user_data;
  const RsBacking *backing = self->backing;
  double end = RS_SIGNAL_RATE * rs_backing_locate(backing, backing->end_seconds);
  size_t played = backing->anchors->len > 0 ? (size_t)CLAMP(end - first, 0, count) : count;
  memset(samples + played, 0, (count - played) * sizeof *samples);
  for (size_t done = 0; done < played;) {
    gint64 at = first + (gint64)done;
    if (at >= MARGIN)
      at = MARGIN + (at - MARGIN) % self->pass;
    size_t part = MIN((gint64)(played - done), MARGIN + self->pass - at);
    load_until(self, MARGIN + at + (gint64)part);
    rs_signal_read(self->signal, MARGIN + at, part, samples + done);
    done += part;
  }
}

static double locate(double recording_seconds, void *user_data) {
  const Reference *self = user_data;
  return fmax(rs_backing_locate(self->backing, recording_seconds), UNHEARD_SECONDS);
}

static RsLeakSource source_for(Reference *self) {
  return (RsLeakSource){.read = read_backing, .locate = locate, .user_data = self};
}

RsSignal *rs_backing_remove_leak(const RsBacking *backing, const RsSignal *recording,
                                 const RsJob *job, GError **error) {
  Reference *reference = reference_new(backing, error);
  if (!reference)
    return NULL;
  RsLeakSource source = source_for(reference);
  RsSignal *clean = rs_leak_remove(recording, &source, job, error);
  reference_free(reference);
  return clean;
}

static void cancel(const float *samples, size_t count, void *canceller) {
  rs_leak_canceller_feed(canceller, samples, count);
}

RsBackingCanceller *rs_backing_canceller_new(const RsBacking *backing, double sample_rate,
                                             RsSampleSink sink, void *user_data, GError **error) {
  Reference *reference = reference_new(backing, error);
  if (!reference)
    return NULL;
  RsLeakSource source = source_for(reference);
  RsBackingCanceller *self = g_new(RsBackingCanceller, 1);
  self->reference = reference;
  self->canceller = rs_leak_canceller_new(&source, sink, user_data);
  self->resampler = rs_resampler_new(sample_rate, RS_SIGNAL_RATE, cancel, self->canceller);
  return self;
}

void rs_backing_canceller_free(RsBackingCanceller *self) {
  rs_resampler_free(self->resampler);
  rs_leak_canceller_free(self->canceller);
  reference_free(self->reference);
  g_free(self);
}

void rs_backing_canceller_feed(RsBackingCanceller *self, const float *samples, size_t count) {
  rs_resampler_feed(self->resampler, samples, count);
}

void rs_backing_canceller_finish(RsBackingCanceller *self) {
  rs_resampler_finish(self->resampler);
  rs_leak_canceller_finish(self->canceller);
}
