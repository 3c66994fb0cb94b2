/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What is drawn on the neck: names, the scale, the selection and the notes that sound. */
#pragma once

#include "app/fretboard/fretboard-moves.h"
#include "app/fretboard/fretboard-neck.h"
#include "app/model/document.h"

#include <gtk/gtk.h>

typedef struct {
  int fret;
  double cents; /* of its bend */
  double glow;  /* 0 while the string is silent, up to 1 */
} RsStringLight;

typedef struct {
  GtkWidget *widget;
  RsDocument *document;
  RsNeck neck;
  RsNoteNames names;
  RsKey key; /* of the idea under the cursor */
  bool show_scale;
  bool show_chord_tones;
  RsChord chord;        /* whose tones are marked, or RS_CHORD_NONE */
  RsChord coming_chord; /* whose tones are ringed, or RS_CHORD_NONE */
  RsMoves moves;
  RsStringLight lights[RS_MAX_STRINGS];
  int hover_string; /* 0 for none */
  int hover_fret;
} RsFretboardScene;

/* Brings the scene's chords up to the cursor, and returns whether they changed. They are a
 * backing's, and are shown only while recording or playing. */
bool rs_fretboard_follow_chords(RsFretboardScene *scene);

/* The layers, from the bottom up. The board and the names (of the open strings, the scale and the
 * chord) change only with the size, the theme, the instrument, the harmony and the preferences. */
void rs_fretboard_draw_board(const RsFretboardScene *scene, cairo_t *cr);
void rs_fretboard_draw_string(const RsFretboardScene *scene, cairo_t *cr, int string);
void rs_fretboard_draw_names(const RsFretboardScene *scene, cairo_t *cr);
void rs_fretboard_draw_marks(const RsFretboardScene *scene, cairo_t *cr);
void rs_fretboard_draw_light(const RsFretboardScene *scene, cairo_t *cr, int string);

/* The marks are the selection, the moves and the place under the pointer. */
bool rs_fretboard_has_marks(const RsFretboardScene *scene);

graphene_rect_t rs_fretboard_string_area(const RsFretboardScene *scene, int string);
graphene_rect_t rs_fretboard_light_area(const RsFretboardScene *scene, int string);
