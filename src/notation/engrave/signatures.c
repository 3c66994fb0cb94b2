/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/signatures.h"

#include <stdlib.h>

#define CLEF_X 0.9
#define CLEF_END 4.1
#define CHART_INDENT 0.5 /* a chart has no clef */
#define TAB_CLEF_MIDDLE 2.2
#define TAB_CLEF_LEADING 1.29
#define SHARP_ADVANCE 1.15
#define FLAT_ADVANCE 0.98
#define METER_DIGIT_WIDTH 1.6
#define METER_MARGIN 0.5
#define METER_PARTING 0.03 /* some figures are a little over two spaces tall */

/* On the treble staff, in the order in which they are added. The bass has them a line lower. */
static const double sharp_y[] = {0, 1.5, -0.5, 1, 2.5, 0.5, 2};
static const double flat_y[] = {2, 0.5, 2.5, 1, 3, 1.5, 3.5};

double rs_signatures_meter_width(RsMeter meter) {
  int digits = meter.numerator >= 100 ? 3 : MAX(meter.numerator, meter.denominator) >= 10 ? 2 : 1;
  return METER_DIGIT_WIDTH * digits + 2 * METER_MARGIN;
}

double rs_signatures_width(const RsEngraver *engraver, RsKey key) {
  if (rs_page_style_is_chart(&engraver->style))
    return CHART_INDENT;
  int fifths = engraver->style.staff ? rs_key_fifths(key) : 0;
  return CLEF_END + abs(fifths) * (fifths > 0 ? SHARP_ADVANCE : FLAT_ADVANCE) + (fifths ? 0.4 : 0);
}

void rs_signatures_draw_number(RsDrawing *drawing, int number, double middle, double baseline) {
  char digits[16];
  g_snprintf(digits, sizeof digits, "%d", number);
  guint first = drawing->marks->len;
  double x = 0;
  for (const char *digit = digits; *digit; digit++)
    x = rs_drawing_glyph(drawing, RS_ROLE_SYMBOL, RS_GLYPH_DIGIT_0 + *digit - '0',
                         (RsPoint){x, baseline}, 1)
            ->box.right +
        0.05;
  rs_drawing_move(drawing, first, middle - x / 2, 0);
}

static void draw_meters(RsSystem *system, double middle_y, double parting) {
  for (int i = 0; i < system->count; i++) {
    double width = system->columns[i].meter_width;
    if (width == 0)
      continue;
    RsMeter meter = system->engraver->score->bars[rs_system_event(system, i)->bar].meter;
    double middle =
        i == 0 ? system->music_left - width / 2 : system->end_x[i - 1] + width / 2 + 0.1;
    rs_signatures_draw_number(system->drawing, meter.numerator, middle, middle_y - parting);
    rs_signatures_draw_number(system->drawing, meter.denominator, middle, middle_y + parting + 2);
  }
}

/* The 8 under the treble clef says that a guitar sounds an octave below what is written. */
static void draw_clef(RsDrawing *drawing, bool bass) {
  RsGlyph glyph = bass ? RS_GLYPH_BASS_CLEF : RS_GLYPH_TREBLE_CLEF;
  RsBox clef =
      rs_drawing_glyph(drawing, RS_ROLE_SYMBOL, glyph, (RsPoint){CLEF_X, bass ? 1 : 3}, 1)->box;
  if (bass)
    return;
  const RsText *eight = rs_lettering_text(drawing->lettering, RS_TYPEFACE_ITALIC, "8");
  RsPoint origin = {CLEF_X + 1.2 - eight->width / 2, clef.bottom - eight->ink.top};
  rs_drawing_text(drawing, RS_ROLE_SYMBOL, eight, origin);
}

void rs_signatures_draw_on_staff(RsSystem *system) {
  const RsScore *score = system->engraver->score;
  bool bass = rs_instrument_is_bass(&score->instrument);
  draw_clef(system->drawing, bass);
  int fifths = rs_key_fifths(rs_system_section(system)->key);
  for (int i = 0; i < abs(fifths); i++) {
    RsPoint origin = {CLEF_END + 0.2 + i * (fifths > 0 ? SHARP_ADVANCE : FLAT_ADVANCE),
                      (fifths > 0 ? sharp_y : flat_y)[i] + (bass ? 1 : 0)};
    rs_drawing_glyph(system->drawing, RS_ROLE_SYMBOL, fifths > 0 ? RS_GLYPH_SHARP : RS_GLYPH_FLAT,
                     origin, 1);
  }
  draw_meters(system, RS_MIDDLE_LINE, METER_PARTING);
}

void rs_signatures_draw_on_tablature(RsSystem *system) {
  static const char *const letters[] = {"T", "A", "B"};
  RsDrawing *drawing = system->drawing;
  int strings = system->engraver->score->instrument.string_count;
  double middle = rs_string_y(strings) / 2;
  RsTypeface typeface = strings >= 6 ? RS_TYPEFACE_TAB_CLEF : RS_TYPEFACE_FRET;
  double pitch = TAB_CLEF_LEADING * rs_typeface_height(typeface);
  for (int i = 0; i < 3; i++) {
    const RsText *letter = rs_lettering_text(drawing->lettering, typeface, letters[i]);
    double baseline = middle + (i - 1) * pitch + rs_typeface_height(typeface) / 2;
    rs_drawing_text(drawing, RS_ROLE_SYMBOL, letter,
                    (RsPoint){TAB_CLEF_MIDDLE - letter->width / 2, baseline});
  }
  if (!system->engraver->style.staff)
    draw_meters(system, middle, 0.15);
}

void rs_signatures_draw_on_chart(RsSystem *system) {
  draw_meters(system, RS_MIDDLE_LINE, METER_PARTING);
}
