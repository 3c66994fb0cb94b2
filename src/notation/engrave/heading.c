/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/heading.h"

#include <glib/gi18n.h>
#include <math.h>

#define TITLE_LINES 3
#define BELOW_TITLE 4.5
#define REMARK_PITCH 2.5
#define WORD_SPACE 0.55

#define DIAGRAM_STRING_GAP 1.0
#define DIAGRAM_FRET_GAP 1.25
#define DIAGRAM_MARGIN 5.5    /* between two, with room for the number of a position */
#define POSITION_OVERHANG 1.5 /* of that number, beyond its half of the margin */
#define NUT_THICKNESS 0.35
#define FINGER_SIZE 1.75 /* of the music font's dot */
#define FRETTING_FINGERS 4
#define BARRE_THICKNESS 0.55
#define OPEN_STRING_RADIUS 0.36
#define OPEN_STRING_Y (-0.95)
#define DIAGRAM_NAME_BASELINE (-2.2)

/* From the lowest up. (transfer full) */
static char *string_names(const RsEngraver *engraver) {
  const RsInstrument *instrument = &engraver->score->instrument;
  /* Guitarists tune down to E♭ and B♭, but up to F♯ and C♯ in open tunings. */
  bool flats = false;
  for (int i = 0; i < instrument->string_count; i++) {
    int pitch_class = rs_pitch_class(instrument->open_pitches[i]);
    flats = flats || pitch_class == 3 || pitch_class == 10;
  }
  GString *names = g_string_new(NULL);
  for (int i = instrument->string_count - 1; i >= 0; i--) {
    g_autofree char *name =
        rs_pitch_class_name(instrument->open_pitches[i], engraver->style.note_names, flats);
    g_string_append_printf(names, "%s%s", name, i > 0 ? "  " : "");
  }
  return g_string_free(names, FALSE);
}

static bool has_unplayable_note(const RsScore *score) {
  for (int i = 0; i < score->note_count; i++)
    if (score->notes[i].string == 0)
      return true;
  return false;
}

char **rs_heading_remarks(const RsEngraver *engraver) {
  const RsInstrument *instrument = &engraver->score->instrument;
  GPtrArray *lines = g_ptr_array_new();
  g_autofree char *strings = string_names(engraver);
  /* On a screen, where height is scarce, the usual tuning goes without saying. */
  RsInstrument standard = rs_instrument_standard();
  standard.frets = instrument->frets;
  if (engraver->style.medium == RS_MEDIUM_PAPER || !rs_instrument_equal(instrument, &standard))
    /* Translators: %s is the notes of the open strings, such as “D A D G B E”. */
    g_ptr_array_add(lines, g_strdup_printf(_("Tuning: %s"), strings));
  if (instrument->capo > 0)
    g_ptr_array_add(lines, g_strdup_printf(_("Capo on fret %d"), instrument->capo));
  if (engraver->style.medium == RS_MEDIUM_PAPER && engraver->style.tablature &&
      has_unplayable_note(engraver->score))
    g_ptr_array_add(lines,
                    g_strdup(_("Notes in square brackets have no place on this instrument.")));
  g_ptr_array_add(lines, NULL);
  return (char **)g_ptr_array_free(lines, FALSE);
}

/* Wraps between words. Returns the baseline for the next. */
static double draw_remark(const RsEngraver *engraver, RsDrawing *drawing, const char *remark,
                          double baseline) {
  g_auto(GStrv) words = g_strsplit(remark, " ", -1);
  RsPoint pen = {0, baseline};
  for (char **word = words; *word; word++) {
    if (pen.x + rs_name_width(engraver->lettering, RS_TYPEFACE_TEXT, *word) > engraver->style.width)
      pen = (RsPoint){0, pen.y + REMARK_PITCH};
    pen.x += rs_drawing_name(drawing, RS_ROLE_LABEL, RS_TYPEFACE_TEXT, *word, pen) + WORD_SPACE;
  }
  return pen.y + REMARK_PITCH;
}

RsDrawing *rs_heading_draw(const RsEngraver *engraver) {
  RsDrawing *drawing = rs_drawing_new(engraver->lettering);
  RsPoint pen = {0};
  if (engraver->style.medium == RS_MEDIUM_PAPER && *engraver->score->title) {
    const RsText *title =
        rs_lettering_paragraph(engraver->lettering, RS_TYPEFACE_TITLE, engraver->score->title,
                               engraver->style.width, TITLE_LINES);
    pen.y = rs_drawing_text(drawing, RS_ROLE_LABEL, title, pen)->box.bottom + BELOW_TITLE;
  }
  if (engraver->style.medium == RS_MEDIUM_PAPER && engraver->score->backing_title) {
    g_autofree char *over = g_strdup_printf(_("Played over “%s”"), engraver->score->backing_title);
    rs_drawing_text(
        drawing, RS_ROLE_LABEL,
        rs_lettering_line(engraver->lettering, RS_TYPEFACE_TEXT, over, engraver->style.width), pen);
    pen.y += REMARK_PITCH;
  }
  g_auto(GStrv) remarks = rs_heading_remarks(engraver);
  for (char **line = remarks; *line; line++)
    pen.y = draw_remark(engraver, drawing, *line, pen.y);
  return drawing;
}

static double grid_width(const RsEngraver *engraver) {
  return (engraver->score->instrument.string_count - 1) * DIAGRAM_STRING_GAP;
}

int rs_diagrams_per_row(const RsEngraver *engraver) {
  return (int)((engraver->style.width - 2 * POSITION_OVERHANG) /
               (grid_width(engraver) + DIAGRAM_MARGIN));
}

static void draw_grid(RsDrawing *drawing, int strings, int first_fret) {
  double width = (strings - 1) * DIAGRAM_STRING_GAP;
  double edge = RS_STAFF_LINE_THICKNESS / 2;
  for (int i = 0; i < strings; i++)
    rs_drawing_vertical(drawing, RS_ROLE_LINE, i * DIAGRAM_STRING_GAP, 0,
                        RS_DIAGRAM_FRETS * DIAGRAM_FRET_GAP, RS_STAFF_LINE_THICKNESS);
  for (int i = 0; i <= RS_DIAGRAM_FRETS; i++)
    rs_drawing_horizontal(drawing, RS_ROLE_LINE, -edge, width + edge, i * DIAGRAM_FRET_GAP,
                          RS_STAFF_LINE_THICKNESS);
  if (first_fret == 1) {
    rs_drawing_rule(drawing, RS_ROLE_LINE, (RsBox){-edge, -NUT_THICKNESS, width + edge, 0});
    return;
  }
  /* Translators: beside a chord diagram, the fret where it starts. Keep it short. */
  g_autofree char *position = g_strdup_printf(_("%dfr"), first_fret);
  double baseline = (DIAGRAM_FRET_GAP + rs_typeface_height(RS_TYPEFACE_SMALL)) / 2;
  rs_drawing_name(drawing, RS_ROLE_LABEL, RS_TYPEFACE_SMALL, position,
                  (RsPoint){width + 0.65, baseline});
}

static void draw_finger(RsDrawing *drawing, double x, int fret, int first_fret) {
  double r = OPEN_STRING_RADIUS - RS_THIN_LINE / 2;
  if (fret == RS_SCORE_NONE) {
    rs_drawing_line(drawing, (RsPoint){x - r, OPEN_STRING_Y - r},
                    (RsPoint){x + r, OPEN_STRING_Y + r}, RS_THIN_LINE);
    rs_drawing_line(drawing, (RsPoint){x - r, OPEN_STRING_Y + r},
                    (RsPoint){x + r, OPEN_STRING_Y - r}, RS_THIN_LINE);
  } else if (fret == 0) {
    rs_drawing_circle(drawing, (RsPoint){x, OPEN_STRING_Y}, OPEN_STRING_RADIUS);
  } else {
    RsPoint origin = {x - FINGER_SIZE * rs_glyph_box(RS_GLYPH_DOT).right / 2,
                      (fret - first_fret + 0.5) * DIAGRAM_FRET_GAP};
    rs_drawing_glyph(drawing, RS_ROLE_SYMBOL, RS_GLYPH_DOT, origin, FINGER_SIZE);
  }
}

/* One finger lies across the strings at the lowest fret when there are not enough to go round. */
static void draw_barre(RsDrawing *drawing, const RsScoreDiagram *shape, int strings) {
  int fret = G_MAXINT;
  int fretted = 0;
  for (int i = 0; i < strings; i++) {
    fretted += shape->frets[i] > 0;
    fret = shape->frets[i] > 0 ? MIN(fret, shape->frets[i]) : fret;
  }
  int first = -1;
  int last = -1;
  for (int i = 0; i < strings && shape->frets[i] != 0; i++) {
    if (shape->frets[i] == fret) {
      first = first < 0 ? i : first;
      last = i;
    }
  }
  double y = (fret - shape->first_fret + 0.5) * DIAGRAM_FRET_GAP;
  if (fretted > FRETTING_FINGERS && last > first)
    rs_drawing_line(drawing, (RsPoint){(strings - 1 - last) * DIAGRAM_STRING_GAP, y},
                    (RsPoint){(strings - 1 - first) * DIAGRAM_STRING_GAP, y}, BARRE_THICKNESS);
}

/* With its lowest string at x = 0. */
static void draw_diagram(const RsEngraver *engraver, RsDrawing *drawing,
                         const RsScoreDiagram *shape) {
  int strings = engraver->score->instrument.string_count;
  draw_grid(drawing, strings, shape->first_fret);
  draw_barre(drawing, shape, strings);
  for (int i = 0; i < strings; i++)
    draw_finger(drawing, (strings - 1 - i) * DIAGRAM_STRING_GAP, shape->frets[i],
                shape->first_fret);
  g_autofree char *name = rs_chord_label(engraver, shape->chord, shape->key);
  double room = grid_width(engraver) + DIAGRAM_MARGIN - 1;
  bool fits = rs_name_width(engraver->lettering, RS_TYPEFACE_CHORD, name) <= room;
  RsTypeface typeface = fits ? RS_TYPEFACE_CHORD : RS_TYPEFACE_SMALL;
  double left = (grid_width(engraver) - rs_name_width(engraver->lettering, typeface, name)) / 2;
  rs_drawing_name(drawing, RS_ROLE_LABEL, typeface, name, (RsPoint){left, DIAGRAM_NAME_BASELINE});
}

RsDrawing *rs_diagrams_draw(const RsEngraver *engraver, int first, int end) {
  RsDrawing *drawing = rs_drawing_new(engraver->lettering);
  double pitch = grid_width(engraver) + DIAGRAM_MARGIN;
  double left = round((engraver->style.width - (end - first) * pitch + DIAGRAM_MARGIN) / 2);
  for (int i = first; i < end; i++) {
    guint start = drawing->marks->len;
    draw_diagram(engraver, drawing, &engraver->score->diagrams[i]);
    rs_drawing_move(drawing, start, left + (i - first) * pitch, 0);
  }
  return drawing;
}
