/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Points and upright rectangles. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
  double x, y;
} RsPoint;

typedef struct {
  double left, top, right, bottom;
} RsBox;

static inline RsBox rs_box_moved(RsBox box, double x, double y) {
  return (RsBox){box.left + x, box.top + y, box.right + x, box.bottom + y};
}

static inline RsBox rs_box_scaled(RsBox box, double scale) {
  return (RsBox){box.left * scale, box.top * scale, box.right * scale, box.bottom * scale};
}

static inline RsBox rs_box_grown(RsBox box, double x, double y) {
  return (RsBox){box.left - x, box.top - y, box.right + x, box.bottom + y};
}

static inline RsBox rs_box_union(RsBox a, RsBox b) {
  return (RsBox){MIN(a.left, b.left), MIN(a.top, b.top), MAX(a.right, b.right),
                 MAX(a.bottom, b.bottom)};
}

static inline bool rs_box_overlaps(RsBox a, RsBox b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

static inline RsPoint rs_box_centre(RsBox box) {
  return (RsPoint){(box.left + box.right) / 2, (box.top + box.bottom) / 2};
}
