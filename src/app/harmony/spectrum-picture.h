/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Draws a spectrum over a keyboard, with the twelve pitch classes beside it. */
#pragma once

#include "dsp/chroma.h"
#include "music/key.h"
#include "music/pitch.h"

#include <gtk/gtk.h>

/* From C1 to C7: a bass's lowest note, to the first overtones of a guitar's highest. */
#define RS_SPECTRUM_LOWEST 24
#define RS_SPECTRUM_PITCHES 73
#define RS_SPECTRUM_POINTS_PER_PITCH 5
#define RS_SPECTRUM_POINTS (RS_SPECTRUM_PITCHES * RS_SPECTRUM_POINTS_PER_PITCH)

/* One moment. All zeros is silence. */
typedef struct {
  float heights[RS_SPECTRUM_POINTS]; /* 0 to 1, even in decibels */
  RsChroma chroma;
  bool written[RS_SPECTRUM_PITCHES]; /* the take has a note there */
} RsSpectrumPicture;

/* Fills the heights and the chroma from RS_NOTE_SPECTRUM_SAMPLES samples. Returns whether they
 * hold a note. */
bool rs_spectrum_picture_take(RsSpectrumPicture *self, RsNoteSpectrum *spectrum,
                              const float *samples, double reference_hz);

/* The keyboard and the empty bars, which change only with the size, the theme and the names. */
void rs_spectrum_picture_draw_axes(GtkWidget *widget, cairo_t *cr, RsKey key, RsNoteNames names);

void rs_spectrum_picture_draw(const RsSpectrumPicture *self, GtkWidget *widget, cairo_t *cr,
                              RsKey key, RsNoteNames names);
