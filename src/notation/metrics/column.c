/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/metrics/column.h"

#include <math.h>

double rs_columns_fit(const RsColumn *columns, int count, double width) {
  /* Each round fixes the columns that are at their least, and shares the rest among the others. */
  double stretch = INFINITY;
  for (;;) {
    double rest = width;
    double ideal = 0;
    for (int i = 0; i < count; i++) {
      if (columns[i].ideal_gap * stretch > columns[i].least_gap)
        ideal += columns[i].ideal_gap;
      else
        rest -= columns[i].least_gap;
    }
    if (ideal == 0 || rest <= 0)
      return 0;
    if (rest / ideal >= stretch)
      return stretch;
    stretch = rest / ideal;
  }
}
