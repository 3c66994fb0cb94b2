/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/ideas/idea-heading.h"

#include <glib/gi18n.h>

RsIdeaHeading rs_idea_heading_read(RsDocument *document, guint index) {
  const RsBeatGrid *grid = &rs_take_idea(rs_document_get_take(document), index)->grid;
  RsIdeaHeading heading = {.freely = grid->freely, .tempo = rs_beat_grid_tempo(grid)};
  if (rs_document_is_recording(document))
    return heading; /* a score of the whole take for each note would cost too much */
  const RsScore *score = rs_document_get_score(document);
  for (int i = 0; i < score->section_count; i++) {
    const RsScoreSection *section = &score->sections[i];
    if (section->idea != index)
      continue;
    heading.swings = section->swing != RS_SWING_NONE;
    if (score->bars[section->first_bar].tempo_mark > 0)
      heading.tempo = score->bars[section->first_bar].tempo_mark;
  }
  return heading;
}

char *rs_idea_heading_label(RsIdeaHeading heading) {
  return heading.freely ? g_strdup(_("Freely")) : g_strdup_printf(_("%.0f BPM"), heading.tempo);
}
