/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/detector.h"

#include "transcribe/notes/echo.h"
#include "transcribe/notes/note-decoder.h"
#include "transcribe/notes/quiet.h"
#include "transcribe/notes/reference.h"

#include <math.h>

#define STANDARD_HZ 440.0
#define FRAMES_BETWEEN_READINGS 4
#define TUNING_MEMORY 0.997    /* a reading: about 20 s of playing */
#define LEAST_READINGS 2       /* for the first attack to settle */
#define LEAST_RETUNE_CENTS 3.0 /* the network does not notice less */

/* A delay pedal is looked for often when playing begins, as its repeats are notes until then. */
#define EAGER_FRAMES 192
#define FRAMES_BETWEEN_EAGER_LOOKS 12
#define FRAMES_BETWEEN_LOOKS 120

struct RsDetector {
  RsSignal *recent;
  RsEchoFinder *echo_finder;
  RsEcho echo;
  RsQuiet quiet;
  gint64 waking_frames; /* since the input was last quiet */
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
  self->recent = rs_signal_new_recent(1.0 + (double)RS_ECHO_HEARD_SAMPLES / RS_SIGNAL_RATE);
  self->echo_finder = rs_echo_finder_new();
  self->spectra = rs_spectra_new(self->reference_hz);
  self->network = rs_network_new(weights, RS_HEAD_LATE, options->lowest_pitch, NULL);
  self->decoder = rs_note_decoder_new(weights, RS_HEAD_LATE, options, func, user_data);
  return self;
}

void rs_detector_free(RsDetector *self) {
  if (!self)
    return;
  rs_signal_free(self->recent);
  rs_echo_finder_free(self->echo_finder);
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

static void remove_echo(RsDetector *self) {
  gint64 end = rs_signal_length(self->recent);
  int gap = self->waking_frames < EAGER_FRAMES ? FRAMES_BETWEEN_EAGER_LOOKS : FRAMES_BETWEEN_LOOKS;
  if (++self->waking_frames % gap == 0)
    self->echo = rs_echo_finder_listen(self->echo_finder, self->recent, end);
  rs_echo_remove(&self->echo, self->recent, end - RS_SPECTRA_HOP, RS_SPECTRA_HOP, self->hop);
}

static void hear_hop(RsDetector *self) {
  RsEvidence evidence = {0};
  rs_signal_append(self->recent, self->hop, RS_SPECTRA_HOP, NULL);
  if (rs_quiet_hear(&self->quiet, self->hop, rs_note_decoder_is_sounding(self->decoder))) {
    /* The network is full of this same quiet, and goes on from there. */
    self->waking_frames = 0;
    rs_spectra_push(self->spectra, self->hop);
  } else {
    RsSpectraFrame frame;
    remove_echo(self);
    rs_spectra_push(self->spectra, self->hop);
    rs_spectra_compute(self->spectra, &frame);
    rs_network_step(self->network, &frame);
    rs_evidence_gather(&evidence, self->network, RS_HEAD_LATE, &frame, self->echo.delay);
  }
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
