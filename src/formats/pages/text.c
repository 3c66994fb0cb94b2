/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/pages/text.h"

#include "notation/score/score.h"

#include <glib/gi18n.h>

#define LINE_WIDTH 80
#define FREE_MS_PER_COLUMN 125
#define WIDEST_GAP 8

/* The signs that the legend may have to explain. */
enum { SIGN_PREBEND = 1 << RS_TECHNIQUE_COUNT, SIGN_UNPLAYABLE = SIGN_PREBEND << 1 };

/* Rows 1 and up are the strings, or the one row of a chart. Chord names stand above them, and palm
 * muting and unplayable notes below. */
enum { CHORD_ROW = 0, MUTE_ROW = RS_MAX_STRINGS + 1, UNPLAYABLE_ROW, ROWS };

typedef struct {
  const RsScore *score;
  RsNoteNames names;
  GString *text;
  bool chart;
  int lines;   /* the rows of strings */
  bool muting; /* the last notes of these rows were palm-muted */
  GString *rows[ROWS];
  int width;   /* of the strings' rows, in characters */
  int margin;  /* the width of a row with no music yet */
  int heading; /* the bar that the rows begin in */
  int pass;    /* of the backing: the last that was named */
  unsigned signs;
} Writer;

static int width_of(const GString *row) {
  return (int)g_utf8_strlen(row->str, (gssize)row->len);
}

static void pad(GString *row, int width, char filler) {
  for (int i = width_of(row); i < width; i++)
    g_string_append_c(row, filler);
}

/* Signs such as ♯ are wider than a column in many fixed-width fonts. Frees the name. */
static char *with_plain_signs(char *name) {
  char *plain = rs_plain_accidentals(name);
  g_free(name);
  return plain;
}

static char *string_name(const Writer *self, int string) {
  const int *pitches = self->score->instrument.open_pitches;
  bool flats = rs_pitch_class(pitches[0]) == 3; /* a guitar tuned down a semitone is "in E♭" */
  char *name = with_plain_signs(rs_pitch_class_name(pitches[string - 1], self->names, flats));
  if (string == 1 && !rs_instrument_is_bass(&self->score->instrument))
    name[0] = g_ascii_tolower(name[0]);
  return name;
}

static void fill_strings(Writer *self, int width) {
  for (int string = 1; string <= self->lines; string++) {
    pad(self->rows[string], width, self->chart ? ' ' : '-');
    width = MAX(width, width_of(self->rows[string]));
  }
  for (int string = 1; string <= self->lines; string++)
    pad(self->rows[string], width, self->chart ? ' ' : '-');
  self->width = width;
}

static void add_bar_line(Writer *self) {
  for (int string = 1; string <= self->lines; string++)
    g_string_append_c(self->rows[string], '|');
  self->width++;
}

static void begin_system(Writer *self, int bar) {
  self->heading = bar;
  self->width = 0;
  self->muting = false;
  for (int row = 0; row < ROWS; row++)
    g_string_truncate(self->rows[row], 0);
  for (int string = 1; string <= self->lines && !self->chart; string++) {
    g_autofree char *name = string_name(self, string);
    g_string_append(self->rows[string], name);
    self->width = MAX(self->width, width_of(self->rows[string]));
  }
  for (int string = 1; string <= self->lines; string++)
    pad(self->rows[string], self->width, ' ');
  add_bar_line(self);
  self->margin = self->width;
}

/* The pass of the backing that starts in a bar, or 0. */
static int pass_in(const RsScore *score, const RsScoreBar *bar) {
  int pass = 0;
  for (int i = 0; i < bar->event_count; i++)
    pass = MAX(pass, score->events[bar->first_event + i].pass);
  return pass;
}

static void end_system(Writer *self) {
  const RsScoreBar *bar = &self->score->bars[self->heading];
  bool opening = rs_bar_opens_section(self->score, self->heading);
  g_string_append_c(self->text, '\n');
  if (pass_in(self->score, bar) > self->pass) {
    self->pass = pass_in(self->score, bar);
    g_autofree char *label = rs_pass_label(self->pass);
    g_string_append_printf(self->text, "-- %s --\n", label);
  }
  if (!rs_bar_section(self->score, self->heading)->freely) {
    g_string_append_printf(self->text, "[%d]", bar->number);
    if (!opening && bar->new_meter) {
      g_string_append_c(self->text, ' ');
      g_string_append_printf(self->text, _("Time: %d/%d"), bar->meter.numerator,
                             bar->meter.denominator);
    }
    if (!opening && bar->tempo_mark) {
      g_string_append_c(self->text, ' ');
      g_string_append_printf(self->text, _("Tempo: %d"), bar->tempo_mark);
    }
    g_string_append_c(self->text, '\n');
  }
  for (int row = 0; row < ROWS; row++)
    if (self->rows[row]->len > 0)
      g_string_append_printf(self->text, "%s\n", self->rows[row]->str);
}

static char legato_sign(const RsScore *score, const RsScoreNote *note) {
  if (note->techniques & RS_TECHNIQUE_SLIDE)
    return note->previous != RS_SCORE_NONE && score->notes[note->previous].fret > note->fret ? '\\'
                                                                                             : '/';
  return note->techniques & RS_TECHNIQUE_HAMMER ? 'h' : 'p';
}

static void append_fret(Writer *self, const RsScoreNote *note) {
  GString *row = self->rows[note->string];
  if (note->techniques & RS_TECHNIQUE_DEAD)
    g_string_append_c(row, 'x');
  else
    g_string_append_printf(row, note->techniques & RS_TECHNIQUE_HARMONIC ? "<%d>" : "%d",
                           note->fret);
  if (note->bend_cents > 0) {
    g_string_append_printf(row, "%s%d%s", note->prebent ? "pb" : "b",
                           note->fret + note->bend_cents / 100, note->bend_cents % 100 ? ".5" : "");
    self->signs |= note->prebent ? SIGN_PREBEND : RS_TECHNIQUE_BEND;
  }
  if (note->techniques & RS_TECHNIQUE_RELEASE)
    g_string_append_printf(row, "r%d", note->fret);
  if (note->techniques & RS_TECHNIQUE_VIBRATO)
    g_string_append_c(row, '~');
  if (note->techniques & RS_TECHNIQUE_TREMOLO)
    g_string_append_c(row, '*');
  self->signs |= note->techniques & ~(RS_TECHNIQUE_BEND | RS_TECHNIQUE_NO_RING);
}

static void append_unplayable(Writer *self, const RsScoreNote *note) {
  g_autofree char *name =
      with_plain_signs(rs_pitch_name(note->pitch, self->names, note->spelling.alter < 0));
  pad(self->rows[UNPLAYABLE_ROW], self->width, ' ');
  g_string_append_printf(self->rows[UNPLAYABLE_ROW], "!%s", name);
  self->signs |= SIGN_UNPLAYABLE;
}

/* Moves on until what was last written in a row is clear of the next column. */
static void clear_row(Writer *self, int row) {
  if (self->rows[row]->len > 0)
    fill_strings(self, MAX(self->width, width_of(self->rows[row]) + 1));
}

static bool is_struck(const RsScore *score, const RsScoreEvent *event) {
  return event->note_count > 0 && !score->notes[event->first_note].tied_from;
}

/* Over an empty bar that stands for many, after any chord name: x12. */
static void append_bar_count(Writer *self, int count) {
  GString *row = self->rows[CHORD_ROW];
  pad(row, MAX(self->width, width_of(row) + 1), ' ');
  g_string_append_printf(row, "x%d", count);
  fill_strings(self, width_of(row));
}

/* "PM" starts a run of muted notes, and dots carry it on under the later ones. */
static void mark_muting(Writer *self, const RsScoreEvent *event) {
  GString *row = self->rows[MUTE_ROW];
  if (rs_event_is_open(self->score, event))
    self->muting = false;
  if (!rs_event_is_muted(self->score, event))
    return;
  pad(row, self->width + self->muting, self->muting ? '.' : ' ');
  g_string_append(row, self->muting ? "" : "PM");
  self->muting = true;
  self->signs |= RS_TECHNIQUE_MUTE;
}

static void add_slash(Writer *self, const RsScoreEvent *event) {
  bool dead = rs_event_is_dead(self->score, event);
  g_string_append_c(self->rows[1], dead ? 'x' : '/');
  self->signs |= dead ? RS_TECHNIQUE_DEAD : 0;
}

static void add_column(Writer *self, const RsScoreEvent *event) {
  const RsScore *score = self->score;
  const RsScoreNote *notes = &score->notes[event->first_note];
  bool struck = is_struck(score, event);
  int count = struck && !self->chart ? event->note_count : 0;
  if (event->chord != RS_SCORE_NONE || event->folded_bars)
    clear_row(self, CHORD_ROW);
  for (int i = 0; i < count; i++)
    if (notes[i].string == 0)
      clear_row(self, UNPLAYABLE_ROW);
  for (int i = 0; i < count; i++)
    if (notes[i].string > 0 && (notes[i].techniques & RS_TECHNIQUES_LEGATO))
      g_string_append_c(self->rows[notes[i].string], legato_sign(score, &notes[i]));
  fill_strings(self, self->width);

  if (event->chord != RS_SCORE_NONE) {
    g_autofree char *name = with_plain_signs(rs_chord_name(
        score->chords[event->chord].chord, rs_event_section(score, event)->key, self->names));
    pad(self->rows[CHORD_ROW], self->width, ' ');
    g_string_append(self->rows[CHORD_ROW], name);
  }
  if (event->folded_bars && !event->played_ms)
    append_bar_count(self, event->folded_bars);
  if (struck)
    mark_muting(self, event);
  if (struck && self->chart)
    add_slash(self, event);
  for (int i = 0; i < count; i++) {
    if (notes[i].string > 0)
      append_fret(self, &notes[i]);
    else
      append_unplayable(self, &notes[i]);
  }
  fill_strings(self, self->width + struck);
}

/* Whether a slur or slide leads straight on in the bar, and so is written without a gap: 5h7. */
static bool leads_on(const RsScore *score, const RsScoreEvent *event) {
  for (int i = 0; i < event->note_count; i++) {
    const RsScoreNote *note = &score->notes[event->first_note + i];
    while (note->tied_to && score->events[note->event].bar == event->bar)
      note = &score->notes[note->next];
    if (note->legato_out && score->notes[note->next].event == note->event + 1 &&
        score->events[note->event + 1].bar == event->bar)
      return true;
  }
  return false;
}

/* Two columns a sixteenth would waste the line, so longer values get less than their share. */
static int gap_after(const RsScoreEvent *event) {
  if (event->played_ms)
    return CLAMP((event->played_ms + FREE_MS_PER_COLUMN / 2) / FREE_MS_PER_COLUMN,
                 event->note_count > 0, WIDEST_GAP);
  return MIN(1 + (event->ticks + RS_TICKS_PER_SIXTEENTH - 1) / RS_TICKS_PER_EIGHTH, WIDEST_GAP) +
         (event->ticks >= RS_TICKS_PER_QUARTER);
}

/* With `may_break`, a bar that is too wide goes on in the next system. */
static void add_bar(Writer *self, int index, bool may_break) {
  const RsScore *score = self->score;
  const RsScoreBar *bar = &score->bars[index];
  const int widest_column = sizeof "h12pb14.5r12~*---";
  bool freely = rs_bar_section(score, index)->freely;
  if (!freely || self->width == self->margin)
    fill_strings(self, self->width + 1);
  for (int i = 0; i < bar->event_count; i++) {
    const RsScoreEvent *event = &score->events[bar->first_event + i];
    if (may_break && self->width + widest_column > LINE_WIDTH) {
      end_system(self);
      begin_system(self, index);
      fill_strings(self, self->width + 1);
    }
    add_column(self, event);
    if (self->chart || !leads_on(score, event))
      fill_strings(self, self->width + gap_after(event));
  }
  if (!freely || rs_bar_closes_section(score, index))
    add_bar_line(self);
}

static void add_bar_where_it_fits(Writer *self, int bar) {
  gsize lengths[ROWS];
  for (int row = 0; row < ROWS; row++)
    lengths[row] = self->rows[row]->len;
  bool first_in_system = self->width == self->margin;
  add_bar(self, bar, false);
  const RsScoreBar *added = &self->score->bars[bar];
  bool headed = added->tempo_mark || added->new_meter || pass_in(self->score, added);
  if (self->width <= LINE_WIDTH && (first_in_system || !headed))
    return;
  for (int row = 0; row < ROWS; row++)
    g_string_truncate(self->rows[row], lengths[row]);
  if (!first_in_system)
    end_system(self);
  begin_system(self, bar);
  add_bar(self, bar, false);
  if (self->width > LINE_WIDTH) {
    begin_system(self, bar);
    add_bar(self, bar, true);
  }
}

static G_GNUC_PRINTF(2, 3) void add_line(Writer *self, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_string_append_vprintf(self->text, format, arguments);
  va_end(arguments);
  g_string_append_c(self->text, '\n');
}

static void add_header(Writer *self) {
  const RsScore *score = self->score;
  if (*score->title)
    add_line(self, "%s\n", score->title);
  g_autoptr(GString) tuning = g_string_new(NULL);
  for (int string = score->instrument.string_count; string >= 1; string--) {
    g_autofree char *name = string_name(self, string);
    g_string_append_printf(tuning, "%c%s%s", g_ascii_toupper(name[0]), name + 1,
                           string > 1 ? " " : "");
  }
  add_line(self, _("Tuning: %s"), tuning->str);
  if (score->instrument.capo > 0)
    add_line(self, _("Capo: fret %d"), score->instrument.capo);
}

static void add_section_header(Writer *self, const RsScoreSection *section) {
  const RsScoreBar *bar = &self->score->bars[section->first_bar];
  if (section->name)
    add_line(self, "\n== %s ==", section->name);
  g_autofree char *tonic = with_plain_signs(
      rs_pitch_class_name(section->key.tonic, self->names, rs_key_fifths(section->key) < 0));
  add_line(self, section->key.minor ? _("Key: %s minor") : _("Key: %s major"), tonic);
  if (!section->freely) {
    add_line(self, _("Time: %d/%d"), bar->meter.numerator, bar->meter.denominator);
    add_line(self, _("Tempo: %d"), bar->tempo_mark);
  }
  if (rs_section_feel_label(section))
    add_line(self, "%s", rs_section_feel_label(section));
}

/* Shapes as guitarists type them, from the lowest string: x02210, or x 10 12 12 12 10. */
static void add_diagrams(Writer *self) {
  const RsScore *score = self->score;
  for (const RsScoreDiagram *diagram = score->diagrams;
       diagram < score->diagrams + score->diagram_count; diagram++) {
    g_autofree char *name =
        with_plain_signs(rs_chord_name(diagram->chord, diagram->key, self->names));
    g_autoptr(GString) line = g_string_new(name);
    pad(line, MAX(width_of(line) + 1, 10), ' ');
    bool two_digits = false;
    for (int i = 0; i < score->instrument.string_count; i++)
      two_digits |= diagram->frets[i] > 9;
    for (int i = score->instrument.string_count; i-- > 0;) {
      if (diagram->frets[i] == RS_SCORE_NONE)
        g_string_append_c(line, 'x');
      else
        g_string_append_printf(line, "%d", diagram->frets[i]);
      if (two_digits && i > 0)
        g_string_append_c(line, ' ');
    }
    add_line(self, "%s%s", diagram == score->diagrams ? "\n" : "", line->str);
  }
}

static void add_legend(Writer *self) {
  static const struct {
    unsigned flag;
    const char *sign;
    const char *meaning;
  } legend[] = {
      {RS_TECHNIQUE_BEND, "b", N_("bend")},
      {SIGN_PREBEND, "pb", N_("pre-bend")},
      {RS_TECHNIQUE_RELEASE, "r", N_("release")},
      {RS_TECHNIQUE_SLIDE, "/ \\", N_("slide")},
      {RS_TECHNIQUE_HAMMER, "h", N_("hammer-on")},
      {RS_TECHNIQUE_PULL, "p", N_("pull-off")},
      {RS_TECHNIQUE_VIBRATO, "~", N_("vibrato")},
      {RS_TECHNIQUE_TREMOLO, "*", N_("tremolo picking")},
      {RS_TECHNIQUE_MUTE, "PM", N_("palm mute")},
      {RS_TECHNIQUE_DEAD, "x", N_("dead note")},
      {RS_TECHNIQUE_HARMONIC, "< >", N_("natural harmonic")},
      {SIGN_UNPLAYABLE, "!", N_("a note that has no place on this instrument")},
  };
  if (self->signs)
    g_string_append_c(self->text, '\n');
  for (size_t i = 0; i < G_N_ELEMENTS(legend); i++)
    if (self->signs & legend[i].flag)
      add_line(self, "%-4s %s", legend[i].sign, _(legend[i].meaning));
}

/* The shapes stand under the heading of a take that has no named ideas, and else before the first.
 */
static void add_section(Writer *self, const RsScoreSection *section) {
  bool first = section == self->score->sections;
  if (first && section->name)
    add_diagrams(self);
  add_section_header(self, section);
  if (first && !section->name)
    add_diagrams(self);
  begin_system(self, section->first_bar);
  for (int i = 0; i < section->bar_count; i++)
    add_bar_where_it_fits(self, section->first_bar + i);
  end_system(self);
}

char *rs_text_format(const RsTake *take, const RsExportOptions *options) {
  g_autoptr(RsScore) score = rs_score_new(take);
  rs_score_fold_silences(score);
  bool chart = options->staves == RS_EXPORT_CHART;
  Writer writer = {score, options->note_names, g_string_new(NULL), chart,
                   chart ? 1 : score->instrument.string_count};
  for (int row = 0; row < ROWS; row++)
    writer.rows[row] = g_string_new(NULL);
  add_header(&writer);
  for (int i = 0; i < score->section_count; i++)
    add_section(&writer, &score->sections[i]);
  add_legend(&writer);
  for (int row = 0; row < ROWS; row++)
    g_string_free(writer.rows[row], TRUE);
  return g_string_free(writer.text, FALSE);
}

bool rs_text_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                   GError **error) {
  g_autofree char *text = rs_text_format(take, options);
  return rs_output_write(output, text, strlen(text), error);
}
