/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/corrections/editor-description.h"

#include <glib/gi18n.h>
#include <math.h>

G_GNUC_PRINTF(2, 3) static void add(GString *text, const char *format, ...) {
  if (text->len > 0)
    g_string_append(text, ", ");
  va_list arguments;
  va_start(arguments, format);
  g_string_append_vprintf(text, format, arguments);
  va_end(arguments);
}

static int bar_number(RsDocument *document, double seconds) {
  const RsScore *score = rs_document_get_score(document);
  return score->bars[score->events[rs_score_event_at(score, seconds)].bar].number;
}

static void add_name(GString *text, RsDocument *document, const RsNote *note, RsNoteNames names) {
  bool flats =
      rs_key_fifths(rs_take_idea_at(rs_document_get_take(document), note->onset_seconds)->key) < 0;
  g_autofree char *name = rs_pitch_name(note->pitch, names, flats);
  add(text, "%s", name);
}

static void add_details(GString *text, RsDocument *document, const RsNote *note) {
  static const char *const techniques[RS_TECHNIQUE_COUNT] = {
      N_("bend"),      N_("release"),  N_("slide"),           N_("hammer-on"),
      N_("pull-off"),  N_("vibrato"),  N_("tremolo picking"), N_("palm muted"),
      N_("dead note"), N_("harmonic"), N_("not left to ring")};
  if (note->string > 0)
    add(text, _("string %d, fret %d"), note->string, note->fret);
  else
    add(text, _("no place on the neck"));
  for (int i = 0; i < RS_TECHNIQUE_COUNT; i++)
    if (note->techniques & (1U << i))
      add(text, "%s", _(techniques[i]));
  if (rs_document_is_doubtful(document, note))
    add(text, _("doubtful"));
}

char *rs_describe_selection(RsDocument *document, RsNoteNames names) {
  const RsSelection *selection = rs_document_get_selection(document);
  if (selection->kind == RS_SELECTION_NONE)
    return g_strdup("");
  GString *text = g_string_new(NULL);
  g_autoptr(GArray) notes = rs_document_get_selected_notes(document);
  int first_bar = bar_number(document, selection->start_seconds);
  int last_bar = first_bar;
  if (selection->kind == RS_SELECTION_RANGE) {
    add(text, ngettext("%u note", "%u notes", notes->len), notes->len);
    if (notes->len > 0)
      last_bar = bar_number(document, g_array_index(notes, RsNote, notes->len - 1).onset_seconds);
  } else if (selection->kind == RS_SELECTION_CARET) {
    add(text, _("No note on string %d"), selection->caret_string);
  } else {
    for (guint i = 0; i < notes->len; i++)
      add_name(text, document, &g_array_index(notes, RsNote, i), names);
    if (selection->kind == RS_SELECTION_NOTE)
      add_details(text, document, &g_array_index(notes, RsNote, 0));
  }
  if (last_bar > first_bar)
    add(text, _("bars %d to %d"), first_bar, last_bar);
  else
    add(text, _("bar %d"), first_bar);
  return g_string_free(text, FALSE);
}

char *rs_describe_time(double seconds, int decimals) {
  double unit = pow(10, decimals);
  double rounded = floor(seconds * unit + 1e-6) / unit;
  int minutes = (int)(rounded / 60);
  int digits = decimals > 0 ? decimals + 3 : 2;
  if (minutes >= 60)
    return g_strdup_printf("%d:%02d:%0*.*f", minutes / 60, minutes % 60, digits, decimals,
                           rounded - 60 * minutes);
  return g_strdup_printf("%d:%0*.*f", minutes, digits, decimals, rounded - 60 * minutes);
}
