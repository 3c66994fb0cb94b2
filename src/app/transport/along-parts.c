/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/transport/along-parts.h"

#include "app/corrections/editor-description.h"
#include "app/ideas/idea-menu.h"
#include "music/idea-excerpt.h"
#include "music/loop/loop.h"

#include <glib/gi18n.h>
#include <math.h>

static const char *const ids[RS_ALONG_PARTS] = {"selection", "backing", "idea", "take",
                                                "last-idea"};

const char *rs_along_part_id(RsAlongPart part) {
  return ids[part];
}

RsAlongPart rs_along_part_parse(const char *id) {
  RsAlongPart part = 0;
  while (part < RS_ALONG_PARTS && !g_str_equal(id, ids[part]))
    part++;
  return part;
}

/* The time in the take of the backing's audio, in the first pass that it has whole. */
static bool find_whole_pass(const RsTake *take, RsSpan *pass) {
  const RsBacking *backing = take->backing;
  double end = fmin(take->duration_seconds, backing->end_seconds);
  g_autoptr(GArray) passes =
      rs_backing_list_passes(backing, (RsSpan){0, end - backing->pass_seconds});
  if (passes->len == 0)
    return false;
  pass->start_seconds = g_array_index(passes, RsPass, 0).start_seconds - backing->lead_seconds;
  pass->end_seconds = pass->start_seconds + backing->pass_seconds;
  return true;
}

/* A take of the backing alone, with the bars, key and chords that the solo has for it. */
static RsTake *extract_backing(const RsTake *take, RsSpan *span) {
  RsSpan pass;
  if (!take->backing->audio_path || !find_whole_pass(take, &pass))
    return NULL;
  *span = (RsSpan){0, take->backing->pass_seconds};
  RsTake *source = rs_take_new();
  rs_take_set_title(source, take->backing->title);
  source->audio_path = g_strdup(take->backing->audio_path);
  source->duration_seconds = span->end_seconds;

  g_auto(RsIdea) idea =
      rs_idea_copy(rs_take_idea_at(take, pass.start_seconds + span->end_seconds / 2));
  idea.start_seconds = 0;
  rs_beat_grid_delay(&idea.grid, -pass.start_seconds);
  rs_take_splice_ideas(source, 0, 1, &idea, 1);
  g_autoptr(RsTake) played = rs_take_excerpt(take, &pass, 1, RS_EXCERPT_CLOSE_UP);
  if (rs_take_has_backing_chords(take))
    g_array_append_vals(source->chords, played->chords->data, played->chords->len);
  return source;
}

static guint find_last_idea(const RsTake *take) {
  guint count = take->notes->len;
  return count > 0 ? rs_take_idea_index_at(take, rs_take_note(take, count - 1)->onset_seconds) : 0;
}

RsTake *rs_along_part_find(RsDocument *document, RsAlongPart part, RsSpan *span) {
  const RsTake *take = rs_document_get_take(document);
  const RsSelection *selection = rs_document_get_selection(document);
  if (part == RS_ALONG_BACKING)
    return take->backing ? extract_backing(take, span) : NULL;
  if (part == RS_ALONG_SELECTION && selection->kind == RS_SELECTION_RANGE)
    *span = rs_take_whole_bars(take, (RsSpan){selection->start_seconds, selection->end_seconds});
  else if (part == RS_ALONG_IDEA)
    *span = rs_take_idea_bars(take, rs_document_get_current_idea(document));
  else if (part == RS_ALONG_LAST_IDEA)
    *span = rs_take_idea_bars(take, find_last_idea(take));
  else if (part == RS_ALONG_TAKE)
    *span = rs_take_all_bars(take);
  else
    return NULL;
  return rs_take_copy(take);
}

bool rs_along_part_is_offered(RsDocument *document, RsAlongPart part) {
  if (part == RS_ALONG_IDEA)
    return rs_take_count_ideas(rs_document_get_take(document)) > 1;
  if (part >= RS_ALONG_TAKE)
    return part == RS_ALONG_TAKE;
  RsSpan span;
  g_autoptr(RsTake) source = rs_along_part_find(document, part, &span);
  return source != NULL;
}

RsAlongPart rs_along_part_choose(RsDocument *document) {
  RsAlongPart part = 0;
  while (!rs_along_part_is_offered(document, part))
    part++;
  return part;
}

/* In bars, unless the span has no steady pulse or more than one. (transfer full) */
static char *describe_length(const RsTake *take, RsSpan span) {
  double length = span.end_seconds - span.start_seconds;
  const RsIdea *idea = rs_take_idea_at(take, span.start_seconds + length / 2);
  guint first = rs_take_first_note_from(take, span.start_seconds);
  guint end = rs_take_first_note_from(take, span.end_seconds);
  bool one_idea =
      first == end || (rs_take_idea_at(take, rs_take_note(take, first)->onset_seconds) == idea &&
                       rs_take_idea_at(take, rs_take_note(take, end - 1)->onset_seconds) == idea);
  if (!one_idea || !rs_idea_has_pulse(idea))
    return rs_describe_time(length, 0);
  const RsBeatGrid *grid = &idea->grid;
  int bars =
      rs_beat_grid_bar_at(grid, rs_beat_grid_position_at(grid, span.end_seconds) - 0.5).index -
      rs_beat_grid_bar_at(grid, rs_beat_grid_position_at(grid, span.start_seconds) + 0.5).index + 1;
  return g_strdup_printf(ngettext("%d bar", "%d bars", MAX(bars, 1)), MAX(bars, 1));
}

static char *name_part(RsDocument *document, RsAlongPart part) {
  const RsTake *take = rs_document_get_take(document);
  if (part == RS_ALONG_IDEA)
    return rs_take_idea_label(take, rs_document_get_current_idea(document));
  if (part == RS_ALONG_TAKE)
    return g_strdup(take->backing ? _("This take with its backing") : _("Whole take"));
  return g_strdup(part == RS_ALONG_BACKING ? _("The same backing") : _("Selection"));
}

char *rs_along_part_describe(RsDocument *document, RsAlongPart part) {
  RsSpan span;
  g_autoptr(RsTake) source = rs_along_part_find(document, part, &span);
  g_return_val_if_fail(source, NULL);
  g_autofree char *name = name_part(document, part);
  g_autofree char *length = describe_length(source, span);
  /* Translators: a part of a take, then its length, such as “8 bars” or “0:42”. */
  return g_strdup_printf(C_("part and length", "%s, %s"), name, length);
}
