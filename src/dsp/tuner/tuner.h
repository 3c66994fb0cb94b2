/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Follows the pitch of one ringing string closely enough to tune it, or of all the open strings
 * when they are strummed together. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define RS_TUNER_MAX_STRINGS 8
#define RS_TUNER_A4 69 /* as a MIDI note */
#define RS_TUNER_READINGS_PER_SECOND 50

typedef struct RsTuner RsTuner;

/* A plain value. */
typedef struct {
  double reference_hz; /* A4 */
  int locked_pitch;    /* cents are measured from this MIDI note; 0 for the nearest one */
  int string_count;    /* 0 turns the strum check off */
  int open_pitches[RS_TUNER_MAX_STRINGS];
} RsTunerOptions;

/* A plain value, of one string or of a strum. */
typedef struct {
  int pitch;    /* the nearest MIDI note, or the locked one */
  double cents; /* above that note */
  double hertz;
  bool strummed; /* the above are 0, and the following are set, in the order of `open_pitches` */
  bool string_heard[RS_TUNER_MAX_STRINGS];
  double string_cents[RS_TUNER_MAX_STRINGS];
} RsTunerReading;

/* Chromatic at first, with no strum check. */
RsTuner *rs_tuner_new(double sample_rate, double reference_hz);
void rs_tuner_free(RsTuner *self);

/* May be called at any time by the thread that feeds. Does not allocate. */
void rs_tuner_set_options(RsTuner *self, const RsTunerOptions *options);

/* Takes mono blocks of any size, with the same readings. Does not allocate. */
void rs_tuner_feed(RsTuner *self, const float *samples, size_t count);

/* The newest reading. False while no string rings. */
bool rs_tuner_read(const RsTuner *self, RsTunerReading *reading);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsTuner, rs_tuner_free)
