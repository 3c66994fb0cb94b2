/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Engraves takes, notes CSVs or MIDI files in every style, and counts the ink that collides.
 *
 *   check-collisions FILE… */
#include "formats/import.h"
#include "support/collisions.h"

#include <locale.h>

static const RsPageStyle styles[] = {
    {RS_MEDIUM_PAPER, 109, .staff = true, .tablature = true},
    {RS_MEDIUM_PAPER, 109, .staff = true},
    {RS_MEDIUM_PAPER, 109, .tablature = true},
    {RS_MEDIUM_PAPER, 109},
    {RS_MEDIUM_SCREEN, RS_MIN_PAGE_WIDTH, .staff = true, .tablature = true},
};

int main(int argc, char **argv) {
  setlocale(LC_ALL, "");
  int takes = 0;
  int rows = 0;
  int collisions = 0;
  g_autoptr(RsLayout) layout = rs_layout_new();
  for (int i = 1; i < argc; i++, takes++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(RsTake) take = rs_import_file(argv[i], NULL, NULL, &error);
    if (!take) {
      g_printerr("%s\n", error->message);
      return 1;
    }
    g_autoptr(RsScore) score = rs_score_new(take);
    for (size_t s = 0; s < G_N_ELEMENTS(styles); s++) {
      rs_layout_update(layout, score, &styles[s]);
      int found = 0;
      for (int row = 0; row < rs_layout_row_count(layout); row++, rows++)
        found += rs_count_collisions(rs_layout_engrave_row(layout, row), styles[s].width);
      if (found)
        g_print("%s, style %zu: %d\n", argv[i], s, found);
      collisions += found;
    }
  }
  g_print("%d takes, %d rows, %d collisions\n", takes, rows, collisions);
  return takes == 0;
}
