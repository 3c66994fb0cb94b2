/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/markings.h"

#include <glib/gi18n.h>
#include <math.h>

#define CLEARANCE 0.6
#define WAVE_SIZE 1.0 /* which is also how far one wave advances */
#define DASH_LENGTH 0.55
#define DASH_PITCH 1.05
#define HOOK_LENGTH 0.7

typedef bool (*EventTest)(const RsSystem *system, int index);

/* Finds the next run of events that pass the test, from `*last` + 1 on. */
static bool next_run(const RsSystem *system, EventTest test, int *first, int *last) {
  *first = *last + 1;
  while (*first < system->count && !test(system, *first))
    ++*first;
  *last = *first;
  while (*last + 1 < system->count && test(system, *last + 1))
    ++*last;
  return *first < system->count;
}

static bool has_vibrato(const RsSystem *system, int index) {
  return rs_event_techniques(system->engraver->score, rs_system_event(system, index)) &
         RS_TECHNIQUE_VIBRATO;
}

void rs_markings_draw_vibrato(RsSystem *system) {
  for (int first, last = -1; next_run(system, has_vibrato, &first, &last);) {
    guint start = system->drawing->marks->len;
    double left = system->x[first] - 0.6;
    int waves = (int)fmax((system->end_x[last] - 0.9 - left) / WAVE_SIZE, 2);
    for (int i = 0; i < waves; i++)
      rs_drawing_glyph(system->drawing, RS_ROLE_LINE, RS_GLYPH_WAVE,
                       (RsPoint){left + i * WAVE_SIZE, -1}, WAVE_SIZE);
    rs_drawing_clear_of_rest(system->drawing, start, RS_ABOVE, CLEARANCE);
  }
}

/* A word, then dashes up to a hook that points to the stave. */
static void draw_span(RsSystem *system, const RsText *word, double left, double right,
                      RsSide side) {
  RsDrawing *drawing = system->drawing;
  guint start = drawing->marks->len;
  left = MIN(left, system->right - word->width);
  double baseline = side == RS_ABOVE ? -1.2 : RS_STAFF_HEIGHT;
  double x = rs_drawing_text(drawing, RS_ROLE_LABEL, word, (RsPoint){left, baseline})->box.right;
  double y = baseline - 0.4;
  int dashes = (int)((right - x) / DASH_PITCH);
  for (int i = 0; i < dashes; i++)
    rs_drawing_horizontal(drawing, RS_ROLE_LINE, right - i * DASH_PITCH - DASH_LENGTH,
                          right - i * DASH_PITCH, y, RS_STAFF_LINE_THICKNESS);
  if (dashes > 0)
    rs_drawing_vertical(drawing, RS_ROLE_LINE, right, y, y - side * HOOK_LENGTH,
                        RS_STAFF_LINE_THICKNESS);
  rs_drawing_clear_of_rest(drawing, start, side, CLEARANCE);
}

static bool is_ottava(const RsSystem *system, int index) {
  return system->columns[index].ottava;
}

void rs_markings_draw_ottava(RsSystem *system) {
  for (int first, last = -1; next_run(system, is_ottava, &first, &last);)
    draw_span(system, rs_lettering_text(system->drawing->lettering, RS_TYPEFACE_TUPLET, "8va"),
              system->x[first] - 0.8, system->end_x[last] - 0.5, RS_ABOVE);
}

static bool is_muted(const RsSystem *system, int index) {
  return rs_event_is_muted(system->engraver->score, rs_system_event(system, index));
}

/* A run goes on over rests and dead notes. */
static bool is_open(const RsSystem *system, int index) {
  return rs_event_is_open(system->engraver->score, rs_system_event(system, index));
}

/* Whether any event between two others passes the test. */
static bool any_between(const RsSystem *system, EventTest test, int after, int before) {
  for (int i = after + 1; i < before; i++)
    if (test(system, i))
      return true;
  return false;
}

void rs_markings_draw_palm_mute(RsSystem *system, RsSide side) {
  /* Translators: over notes that are muted with the palm. Most languages keep P.M. */
  const RsText *word = rs_lettering_text(system->drawing->lettering, RS_TYPEFACE_SMALL, _("P.M."));
  int first;
  int last = -1;
  for (bool more = next_run(system, is_muted, &first, &last); more;) {
    double left = system->x[first] - 0.7;
    int end;
    do {
      end = last;
      more = next_run(system, is_muted, &first, &last);
    } while (more && !any_between(system, is_open, end, first));
    draw_span(system, word, left, system->x[end] + 0.7, side);
  }
}

static bool must_not_ring(const RsSystem *system, int index) {
  return rs_event_techniques(system->engraver->score, rs_system_event(system, index)) &
         RS_TECHNIQUE_NO_RING;
}

static bool rings(const RsSystem *system, int index) {
  return rs_system_event(system, index)->let_ring;
}

/* The line takes in the note under which the last one rings. Runs too close for a word of their
 * own are joined, unless ringing was switched off between them. */
void rs_markings_draw_let_ring(RsSystem *system, RsSide side) {
  const RsText *word =
      rs_lettering_text(system->drawing->lettering, RS_TYPEFACE_ITALIC, _("let ring"));
  int first;
  int last = -1;
  bool more = next_run(system, rings, &first, &last);
  while (more) {
    double left = system->x[first] - 0.6;
    double right;
    int end;
    do {
      end = last;
      bool takes_next = last + 1 < system->count && !must_not_ring(system, last + 1);
      right = takes_next ? system->x[last + 1] + 0.6
                         : system->end_x[last] - 0.3 - (last + 1 < system->count);
      more = next_run(system, rings, &first, &last);
    } while (more && !any_between(system, must_not_ring, end, first) &&
             fmin(system->x[first], system->right - word->width) <
                 fmax(right, left + word->width) + word->width);
    draw_span(system, word, left, right, side);
  }
}
