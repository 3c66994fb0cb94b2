/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Hears notes as they are played: a causal network on spectra, and the decoding of its output. */
#pragma once

#include "music/note.h"

typedef struct RsDetector RsDetector;

typedef struct {
  double reference_hz; /* A4, from 320 to 580; live, 0 follows the tuning from 440 */
  double sensitivity;  /* 0 to 1; 0.5 is the calibrated balance of missed and false notes */
  int max_notes;       /* sounding at once */
  int lowest_pitch;    /* of the instrument; says if it is a bass. Lower notes are still reported */
  bool follow_tuning;  /* live: start from `reference_hz`, and follow up to a quarter tone off it */
} RsDetectorOptions;

typedef enum { RS_DETECTED_ONSET, RS_DETECTED_OFFSET } RsDetected;

/* Every note is reported twice with the same id, which counts from 1. It has onset, offset (so far,
 * in the first report), pitch, velocity, confidence and known_at. */
typedef void (*RsDetectorFunc)(RsDetected what, const RsNote *note, void *user_data);

RsDetector *rs_detector_new(const RsDetectorOptions *options, RsDetectorFunc func, void *user_data,
                            GError **error);
void rs_detector_free(RsDetector *self);

/* Takes blocks of any size at RS_SIGNAL_RATE, with the same notes. Does not allocate. */
void rs_detector_feed(RsDetector *self, const float *samples, size_t count);

/* Reports the notes of the last moments, and ends those that still sound. */
void rs_detector_finish(RsDetector *self);

/* A4, as the detector now takes it to be. */
double rs_detector_get_reference(const RsDetector *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsDetector, rs_detector_free)
