/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The measures that several parts of the engraver share, in staff spaces with y running down. */
#pragma once

#define RS_STAFF_HEIGHT 4.0
#define RS_MIDDLE_LINE 2.0
#define RS_STRING_GAP 1.5 /* between the lines of a tablature */
#define RS_STEM_THICKNESS 0.13
#define RS_TREMOLO_HALF_WIDTH 0.6

/* The y of a string's line, from the top line of the tablature. */
static inline double rs_string_y(int string) {
  return (string - 1) * RS_STRING_GAP;
}
