/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Draws the waveform: a ruler, the sound, and over it the notes in a lane for each string. */
#pragma once

#include "app/model/document.h"
#include "app/waveform/waveform-audio.h"

#include <gtk/gtk.h>

#define RS_WAVEFORM_RULER 20
#define RS_WAVEFORM_FOOT 4

typedef struct {
  GtkWidget *widget;
  RsDocument *document;
  RsWaveformAudio *audio;
  RsNoteNames names;
  double start_seconds; /* at the left edge */
  double span_seconds;
} RsWaveformView;

double rs_waveform_view_x(const RsWaveformView *self, double seconds);
double rs_waveform_view_seconds(const RsWaveformView *self, double x);

/* Where the note is drawn. */
graphene_rect_t rs_waveform_view_note_box(const RsWaveformView *self, const RsNote *note);

/* The latest note within `slack` pixels to either side of a point, or NULL. */
const RsNote *rs_waveform_view_find_note(const RsWaveformView *self, double x, double y,
                                         double slack);

/* A note's label may change within this many pixels of its end, as the note grows. */
#define RS_WAVEFORM_LABEL_ROOM 62

/* All but the cursor, as far as the context's clip reaches. */
void rs_waveform_view_draw(const RsWaveformView *self, cairo_t *cr);
