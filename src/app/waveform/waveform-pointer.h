/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Clicking and dragging in the waveform: seeks, selects, and moves the ends of notes. */
#pragma once

#include "app/waveform/waveform-picture.h"

typedef enum { RS_GRIP_NONE, RS_GRIP_ONSET, RS_GRIP_OFFSET } RsGrip;

typedef struct {
  const RsWaveformView *view;
  double press_x;
  guint32 note_id; /* that was pressed, or 0 */
  RsGrip grip;     /* the end of it that is held */
  bool dragging;
  double drag_seconds;
} RsWaveformPointer;

/* Adds its controllers to the view's widget, which both must last as long as. */
void rs_waveform_pointer_init(RsWaveformPointer *self, const RsWaveformView *view);
