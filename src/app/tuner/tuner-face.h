/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Draws the face of the tuner, dark like a pedal's in any theme. For one string: its note between
 * two arrows, a row of LEDs and a strobe band. For a strum: a column of LEDs a string. */
#pragma once

#include "dsp/tuner/tuner.h"
#include "music/pitch.h"

#include <pango/pangocairo.h>

/* The most that counts as in tune. A strum is read less finely. */
#define RS_IN_TUNE_CENTS 1.0
#define RS_STRUM_IN_TUNE_CENTS 3.0

typedef struct {
  RsTunerOptions options;
  RsNoteNames note_names;
  bool prefer_flats;
  bool ringing;
  RsTunerReading reading;
  double strobe_phase; /* in stripes, which drift right when sharp */
} RsTunerFace;

/* `layout` gives the typeface, and is changed. */
void rs_tuner_face_draw(const RsTunerFace *self, cairo_t *cr, PangoLayout *layout, double width,
                        double height);

/* Moves the strobe on. */
void rs_tuner_face_advance(RsTunerFace *self, double seconds);

/* Free with g_free(). */
char *rs_tuner_face_name(const RsTunerFace *self, int pitch);

/* "+3.2" or "−0.4", with no sign on zero. Free with g_free(). */
char *rs_tuner_format_cents(double cents, int decimals);
