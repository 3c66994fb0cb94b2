/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/detector.h"

#include "transcribe/notes/note-decoder.h"
#include "transcribe/notes/reference.h"

#include <math.h>

#define STANDARD_HZ 440.0
#define FRAMES_BETWEEN_READINGS 4
#define TUNING_MEMORY 0.997    /* a reading: about 20 s of playing */
#define LEAST_READINGS 2       /* for the first attack to settle */
#define LEAST_RETUNE_CENTS 3.0 /* the network does not notice less */

struct RsDetector {
  RsSpectra *spectra;
  RsNetwork *network;
  RsNoteDecoder *decoder;
  bool follows_tuning;
  RsReferenceMeter meter;
  double reference_hz;
  float hop[RS_SPECTRA_HOP];
  size_t filled;
  gint64 frames;
};

RsDetector *rs_detector_new(const RsDetectorOptions *options, RsDetectorFunc func, void *user_data,
                            GError **error) {
  g_return_val_if_fail(options && func, NULL);
  const RsWeights *weights = rs_weights_get_default(error);
  if (!weights)
    return NULL;
  RsDetector *self = g_new0(RsDetector, 1);
  self->follows_tuning = options->follow_tuning || options->reference_hz <= 0;
  self->reference_hz = options->reference_hz > 0 ? options->reference_hz : STANDARD_HZ;
  self->meter.nominal_hz = self->reference_hz;
  self->spectra = rs_spectra_new(self->reference_hz);
  self->network = rs_network_new(weights, RS_HEAD_LATE, NULL);
  self->decoder = rs_note_decoder_new(weights, RS_HEAD_LATE, options, func, user_data);
  return self;
}

void rs_detector_free(RsDetector *self) {
  if (!self)
    return;
  rs_spectra_free(self->spectra);
  rs_network_free(self->network);
  rs_note_decoder_free(self->decoder);
  g_free(self);
}

/* Listens only while notes sound, so that hum and talk between them do not retune it. */
static void follow_tuning(RsDetector *self) {
  if (self->frames % FRAMES_BETWEEN_READINGS != 0 || !rs_note_decoder_is_sounding(self->decoder))
    return;
  double hertz;
  rs_reference_meter_add(&self->meter, rs_spectra_get_long_transform(self->spectra), TUNING_MEMORY);
  if (self->meter.transforms >= LEAST_READINGS && rs_reference_meter_read(&self->meter, &hertz) &&
      fabs(1200 * log2(hertz / self->reference_hz)) > LEAST_RETUNE_CENTS) {
    self->reference_hz = hertz;
    rs_spectra_set_reference(self->spectra, hertz);
  }
}

static void hear_hop(RsDetector *self) {
  RsSpectraFrame frame;
  RsEvidence evidence;
  rs_spectra_push(self->spectra, self->hop);
  rs_spectra_compute(self->spectra, &frame);
  rs_network_step(self->network, &frame);
  rs_evidence_gather(&evidence, self->network, RS_HEAD_LATE, &frame);
  rs_note_decoder_push(self->decoder, &evidence);
  self->frames++;
  self->filled = 0;
  if (self->follows_tuning)
    follow_tuning(self);
}

void rs_detector_feed(RsDetector *self, const float *samples, size_t count) {
  while (count > 0) {
    size_t part = MIN(count, RS_SPECTRA_HOP - self->filled);
    memcpy(self->hop + self->filled, samples, part * sizeof *samples);
    self->filled += part;
    samples += part;
    count -= part;
    if (self->filled == RS_SPECTRA_HOP)
      hear_hop(self);
  }
}

void rs_detector_finish(RsDetector *self) {
  gint64 length = self->frames * RS_SPECTRA_HOP + (gint64)self->filled;
  gint64 frames = rs_note_decoder_set_length(self->decoder, length);
  while (self->frames < frames) {
    memset(self->hop + self->filled, 0, (RS_SPECTRA_HOP - self->filled) * sizeof(float));
    hear_hop(self);
  }
  rs_note_decoder_finish(self->decoder);
}

double rs_detector_get_reference(const RsDetector *self) {
  return self->reference_hz;
}
