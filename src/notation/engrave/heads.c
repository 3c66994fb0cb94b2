/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/heads.h"

#include "notation/metrics/values.h"

#include <math.h>

#define ACCIDENTAL_GAP 0.2
#define TALLEST_HEAD 1.15
#define DOT_GAP 0.35
#define LEDGER_THICKNESS 0.15

double rs_dot_y(double y) {
  return ceil(y) - 0.5;
}

static bool needs_ledger(double y) {
  return y <= -1 || y >= RS_STAFF_HEIGHT + 1;
}

static RsBox head_box(const RsHeads *self, const RsHead *head) {
  RsPoint at = head->centre;
  double half = self->half_width + (needs_ledger(at.y) ? RS_LEDGER_OVERHANG - 0.1 : 0);
  return (RsBox){at.x - half, at.y - 0.55, at.x + half, at.y + 0.55};
}

/* From the stem's root outwards, a head that would touch an earlier one crosses the stem. */
static void place_heads(RsHeads *self, const RsScoreNote *notes, bool stem_up) {
  double step = (stem_up ? 1 : -1) * (2 * self->half_width - RS_STEM_THICKNESS);
  int first = stem_up ? 0 : self->count - 1;
  int onward = stem_up ? 1 : -1;
  for (int i = first; i >= 0 && i < self->count; i += onward) {
    RsHead *head = &self->heads[i];
    int column = 0;
    for (int j = first; j != i && !head->shared; j += onward) {
      const RsHead *other = &self->heads[j];
      if (notes[j].pitch == notes[i].pitch && other->centre.y == head->centre.y) {
        head->centre = other->centre;
        head->shared = true;
      } else if (fabs(other->centre.y - head->centre.y) < 1 &&
                 lround(other->centre.x / step) == column) {
        head->centre.x = ++column * step;
        j = first - onward; /* the new column is tried against them all */
      }
    }
  }
}

/* The rightmost x, up to `x`, at which the box touches none of the others. */
static double slide_left(RsBox box, double x, const RsBox *others, int count) {
  for (int i = 0; i < count; i++) {
    if (rs_box_overlaps(rs_box_grown(rs_box_moved(box, x, 0), ACCIDENTAL_GAP - 0.01, 0),
                        others[i])) {
      x = others[i].left - ACCIDENTAL_GAP - box.right;
      i = -1;
    }
  }
  return x;
}

/* The highest goes nearest to the heads, then the lowest, and so on inwards. */
static void place_accidentals(RsHeads *self, const RsScoreNote *notes, RsBox tremolo) {
  RsBox taken[2 * RS_MAX_EVENT_NOTES + 3] = {tremolo};
  int taken_count = 1;
  double ledger = self->half_width + RS_LEDGER_OVERHANG - 0.1;
  if (needs_ledger(self->top) && self->top < 0)
    taken[taken_count++] = (RsBox){-ledger, self->top, ledger, -1};
  if (needs_ledger(self->bottom) && self->bottom > 0)
    taken[taken_count++] = (RsBox){-ledger, RS_STAFF_HEIGHT + 1, ledger, self->bottom};
  int shown[RS_MAX_EVENT_NOTES];
  int count = 0;
  for (int i = 0; i < self->count; i++) {
    taken[taken_count++] = head_box(self, &self->heads[i]);
    bool repeated = count > 0 && notes[shown[count - 1]].pitch == notes[i].pitch;
    self->heads[i].accidental_x = NAN;
    if (notes[i].show_accidental && !repeated)
      shown[count++] = i;
  }
  for (int turn = 0; turn < count; turn++) {
    int i = shown[turn % 2 ? turn / 2 : count - 1 - turn / 2];
    RsHead *head = &self->heads[i];
    RsBox box = rs_glyph_box(rs_glyph_accidental(notes[i].spelling.alter));
    box = rs_box_moved(box, 0, head->centre.y);
    double nearest = MIN(head->centre.x, 0) - self->half_width - ACCIDENTAL_GAP - box.right;
    head->accidental_x = slide_left(box, nearest, taken, taken_count);
    taken[taken_count++] = rs_box_moved(box, head->accidental_x, 0);
    self->left = MIN(self->left, head->accidental_x + box.left);
  }
}

/* From the top down each takes its own space, or the next free one below. */
static void place_dots(RsHeads *self, bool under_flag) {
  double last = -INFINITY;
  for (int i = self->count - 1; i >= 0; i--) {
    RsHead *head = &self->heads[i];
    if (!head->shared)
      last = head->dot_y = MAX(rs_dot_y(head->centre.y), last + 1);
  }
  self->dot_x = self->right + (under_flag ? 0.15 : DOT_GAP);
  self->right = self->dot_x + rs_glyph_box(RS_GLYPH_DOT).right;
}

/* Wherever along the stem the strokes may be. */
static RsBox tremolo_box(const RsHeads *self, bool stem_up) {
  double x = stem_up ? self->half_width : -self->half_width;
  double y = stem_up ? self->top - 2 : self->bottom + 2;
  return rs_box_grown((RsBox){x, y, x, y}, RS_TREMOLO_HALF_WIDTH, 1.3);
}

/* Crosses and diamonds are made as large as fits in the room of a plain head. */
static RsHead make_head(const RsScoreNote *note, int top_line, int value) {
  RsGlyph plain = rs_glyph_head(value);
  RsHead head = {{0, rs_staff_y(top_line, note->spelling)}, plain, 1};
  if (note->techniques & RS_TECHNIQUE_DEAD)
    head.glyph = RS_GLYPH_CROSS_HEAD;
  else if (note->techniques & RS_TECHNIQUE_HARMONIC)
    head.glyph = value <= 2 ? RS_GLYPH_OPEN_DIAMOND : RS_GLYPH_BLACK_DIAMOND;
  RsBox box = rs_glyph_box(head.glyph);
  if (head.glyph != plain)
    head.size = fmin(rs_glyph_box(plain).right / box.right, TALLEST_HEAD / (box.bottom - box.top));
  return head;
}

void rs_heads_arrange(RsHeads *self, const RsScore *score, const RsScoreEvent *event, int top_line,
                      bool stem_up) {
  const RsScoreNote *notes = &score->notes[event->first_note];
  int value = rs_event_head_value(event);
  self->half_width = rs_glyph_box(rs_glyph_head(value)).right / 2;
  self->count = event->note_count;
  for (int i = 0; i < self->count; i++)
    self->heads[i] = make_head(&notes[i], top_line, value);
  place_heads(self, notes, stem_up);

  self->top = INFINITY;
  self->bottom = -INFINITY;
  self->left = self->right = 0;
  for (int i = 0; i < self->count; i++) {
    RsBox box = head_box(self, &self->heads[i]);
    self->top = MIN(self->top, self->heads[i].centre.y);
    self->bottom = MAX(self->bottom, self->heads[i].centre.y);
    self->left = MIN(self->left, box.left);
    self->right = MAX(self->right, box.right);
  }
  bool flag_beside = stem_up && rs_event_has_flag(event);
  if (flag_beside)
    self->right = MAX(self->right, self->half_width + rs_glyph_box(RS_GLYPH_FLAG_UP).right);
  RsBox tremolo = {0};
  if (rs_event_techniques(score, event) & RS_TECHNIQUE_TREMOLO)
    tremolo = tremolo_box(self, stem_up);
  self->left = MIN(self->left, tremolo.left);
  self->right = MAX(self->right, tremolo.right);
  place_accidentals(self, notes, tremolo);
  if (rs_event_shows_dot(event))
    place_dots(self, flag_beside);
}

static void draw_ledger(RsDrawing *drawing, double left, double right, double y) {
  rs_drawing_horizontal(drawing, RS_ROLE_LINE, left, right, y, LEDGER_THICKNESS);
}

void rs_ledgers_draw(RsDrawing *drawing, RsPoint centre, double half_length) {
  for (int line = -1; line >= centre.y; line--)
    draw_ledger(drawing, centre.x - half_length, centre.x + half_length, line);
  for (int line = (int)RS_STAFF_HEIGHT + 1; line <= centre.y; line++)
    draw_ledger(drawing, centre.x - half_length, centre.x + half_length, line);
}
