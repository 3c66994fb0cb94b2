/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/layout.h"

#include "notation/engrave/heading.h"
#include "notation/engrave/line-breaks.h"
#include "notation/engrave/typeset.h"
#include "notation/score/hash.h"

#include <math.h>

#define ROW_MARGIN 1.0

/* Lines keep at least this much room outside their staves, so that most are of one height. */
#define LEAST_ROOM_ABOVE 4.5
#define LEAST_ROOM_BELOW 3.0

/* More rows of diagrams than this, or any on a screen, go after the music, so as not to push it out
 * of sight. */
#define MOST_LEADING_DIAGRAM_ROWS 2

#define ESTIMATED_TEXT_HEIGHT 10.0

struct RsLayout {
  RsEngraver engraver;
  guint64 settings_hash; /* of all that the spacing of a bar depends on, but its contents */
  GPtrArray *bars;       /* RsBarSpacing */
  GArray *rows;          /* RsRow */
  RsLayoutCounts counts;
};

static guint64 mix_all(guint64 hash, const int *values, size_t count) {
  for (size_t i = 0; i < count; i++)
    hash = rs_hash_mix(hash, values[i]);
  return hash;
}

static void row_clear(void *data) {
  RsRow *row = data;
  if (row->system)
    rs_system_free(row->system);
  else if (row->drawing)
    rs_drawing_free(row->drawing);
  row->system = NULL;
  row->drawing = NULL;
}

static GArray *rows_new(void) {
  GArray *rows = g_array_new(FALSE, FALSE, sizeof(RsRow));
  g_array_set_clear_func(rows, row_clear);
  return rows;
}

static RsRow *row_at(const RsLayout *self, int index) {
  return &g_array_index(self->rows, RsRow, index);
}

RsLayout *rs_layout_new(void) {
  RsLayout *self = g_new0(RsLayout, 1);
  self->engraver.lettering = rs_lettering_new();
  self->bars = g_ptr_array_new_with_free_func(g_free);
  self->rows = rows_new();
  return self;
}

void rs_layout_free(RsLayout *self) {
  g_array_unref(self->rows);
  g_ptr_array_unref(self->bars);
  rs_lettering_free(self->engraver.lettering);
  g_free(self);
}

static guint64 hash_settings(const RsScore *score, const RsPageStyle *style) {
  const RsInstrument *instrument = &score->instrument;
  int settings[] = {style->staff,         style->tablature,       style->note_names,
                    style->chord_degrees, score->key.tonic,       score->key.minor,
                    score->swing,         score->meter.numerator, score->meter.denominator,
                    instrument->capo};
  guint64 hash = mix_all(1, settings, G_N_ELEMENTS(settings));
  return mix_all(hash, instrument->open_pitches, instrument->string_count);
}

static void measure_changed_bars(RsLayout *self) {
  const RsScore *score = self->engraver.score;
  guint64 settings = hash_settings(score, &self->engraver.style);
  if (settings != self->settings_hash)
    g_ptr_array_set_size(self->bars, 0);
  self->settings_hash = settings;
  g_ptr_array_set_size(self->bars, score->bar_count);
  for (int i = 0; i < score->bar_count; i++) {
    RsBarSpacing *spacing = self->bars->pdata[i];
    if (spacing && spacing->hash == score->bars[i].hash)
      continue;
    g_free(spacing);
    self->bars->pdata[i] = rs_bar_spacing_new(&self->engraver, i);
    self->counts.bars_measured++;
  }
}

static guint64 hash_heading(const RsLayout *self, guint64 hash) {
  g_auto(GStrv) remarks = rs_heading_remarks(&self->engraver);
  bool titled = self->engraver.style.medium == RS_MEDIUM_PAPER;
  return rs_hash_mix(rs_hash_mix(hash, g_strv_length(remarks)),
                     titled ? g_str_hash(self->engraver.score->title) : 0);
}

static guint64 hash_diagrams(const RsScore *score, const RsRow *row, guint64 hash) {
  for (int i = row->first; i < row->end; i++) {
    const RsScoreDiagram *diagram = &score->diagrams[i];
    int chord[] = {diagram->chord.quality, diagram->chord.root, diagram->chord.bass};
    hash = mix_all(hash, chord, G_N_ELEMENTS(chord));
    hash = mix_all(hash, diagram->frets, score->instrument.string_count);
  }
  return hash;
}

static guint64 hash_music(const RsLayout *self, const RsRow *row, guint64 hash) {
  const RsScore *score = self->engraver.score;
  const RsScoreEvent *first = &score->events[row->first];
  const RsScoreEvent *last = &score->events[row->end - 1];
  bool ends_piece = row->end == score->event_count;
  int place[] = {first->bar, first->tick, last->tick,
                 ends_piece ? (int)self->engraver.style.medium : -1,
                 !ends_piece && rs_event_is_held(score, last + 1)};
  hash = mix_all(hash, place, G_N_ELEMENTS(place));
  for (int bar = first->bar; bar <= last->bar; bar++)
    hash = rs_hash_mix(hash, score->bars[bar].hash);
  return hash;
}

static double estimate_music_height(const RsEngraver *engraver) {
  double tablature = rs_string_y(engraver->score->instrument.string_count) + 5;
  return LEAST_ROOM_ABOVE + 2 * ROW_MARGIN + (engraver->style.staff ? RS_STAFF_HEIGHT + 4 : 0) +
         (engraver->style.tablature ? tablature : 0);
}

/* Appends a row, and takes over what is known of the old one in its place. */
static void add_row(RsLayout *self, GArray *old_rows, RsRowKind kind, int first, int end) {
  RsRow row = {kind, first, end, .height = ESTIMATED_TEXT_HEIGHT};
  guint64 hash = rs_hash_mix(rs_hash_mix(self->settings_hash, kind),
                             llround(self->engraver.style.width * 1000));
  if (kind == RS_ROW_MUSIC) {
    row.hash = hash_music(self, &row, hash);
    row.height = estimate_music_height(&self->engraver);
  } else {
    row.hash = kind == RS_ROW_HEADING ? hash_heading(self, hash)
                                      : hash_diagrams(self->engraver.score, &row, hash);
  }
  guint index = self->rows->len;
  RsRow *old = index < old_rows->len ? &g_array_index(old_rows, RsRow, index) : NULL;
  if (old && old->kind == kind)
    row.height = old->height;
  if (old && old->hash == row.hash) {
    row.origin = old->origin;
    row.measured = old->measured;
    row.drawing = g_steal_pointer(&old->drawing);
    row.system = g_steal_pointer(&old->system);
  }
  if (row.system)
    row.system->first_event = first;
  row.top = rs_layout_height(self);
  g_array_append_val(self->rows, row);
}

static void add_diagram_rows(RsLayout *self, GArray *old_rows, int row_count) {
  int count = self->engraver.score->diagram_count;
  for (int i = 0; i < row_count; i++)
    add_row(self, old_rows, RS_ROW_DIAGRAMS, count * i / row_count, count * (i + 1) / row_count);
}

void rs_layout_update(RsLayout *self, const RsScore *score, const RsPageStyle *style) {
  g_return_if_fail(style->staff || style->tablature);
  g_return_if_fail(style->width >= RS_MIN_PAGE_WIDTH);
  self->engraver.score = score;
  self->engraver.style = *style;
  measure_changed_bars(self);

  int per_row = rs_diagrams_per_row(&self->engraver);
  int diagram_rows =
      style->medium == RS_MEDIUM_LIVE ? 0 : (score->diagram_count + per_row - 1) / per_row;
  bool diagrams_lead =
      style->medium == RS_MEDIUM_PAPER && diagram_rows <= MOST_LEADING_DIAGRAM_ROWS;
  g_autoptr(GArray) ends = rs_line_breaks_find(&self->engraver, self->bars);
  g_autoptr(GArray) old_rows = self->rows;
  self->rows = rows_new();
  add_row(self, old_rows, RS_ROW_HEADING, 0, 0);
  add_diagram_rows(self, old_rows, diagrams_lead ? diagram_rows : 0);
  for (guint i = 0; i < ends->len; i++)
    add_row(self, old_rows, RS_ROW_MUSIC, i > 0 ? g_array_index(ends, int, i - 1) : 0,
            g_array_index(ends, int, i));
  add_diagram_rows(self, old_rows, diagrams_lead ? 0 : diagram_rows);
}

const RsEngraver *rs_layout_get_engraver(const RsLayout *self) {
  return &self->engraver;
}

RsLayoutCounts rs_layout_get_counts(const RsLayout *self) {
  return self->counts;
}

int rs_layout_row_count(const RsLayout *self) {
  return (int)self->rows->len;
}

double rs_layout_height(const RsLayout *self) {
  if (self->rows->len == 0)
    return 0;
  const RsRow *last = row_at(self, rs_layout_row_count(self) - 1);
  return last->top + last->height;
}

const RsRow *rs_layout_peek_row(const RsLayout *self, int index) {
  return row_at(self, index);
}

static void measure_row(RsLayout *self, int index) {
  RsRow *row = row_at(self, index);
  RsBox ink = rs_drawing_bounds(row->drawing, 0);
  if (row->system) {
    ink.top = fmin(ink.top, -LEAST_ROOM_ABOVE);
    ink.bottom = fmax(ink.bottom, row->system->bottom + LEAST_ROOM_BELOW - ROW_MARGIN);
  }
  row->origin = ceil(2 * (ROW_MARGIN - ink.top)) / 2;
  double growth = row->origin + ceil(2 * (ink.bottom + ROW_MARGIN)) / 2 - row->height;
  row->height += growth;
  row->measured = true;
  for (int i = index + 1; growth != 0 && i < rs_layout_row_count(self); i++)
    row_at(self, i)->top += growth;
}

const RsRow *rs_layout_engrave_row(RsLayout *self, int index) {
  RsRow *row = row_at(self, index);
  if (row->drawing)
    return row;
  if (row->kind == RS_ROW_MUSIC) {
    row->system = rs_typeset_line(&self->engraver, self->bars, row->first, row->end);
    row->drawing = row->system->drawing;
  } else if (row->kind == RS_ROW_DIAGRAMS) {
    row->drawing = rs_diagrams_draw(&self->engraver, row->first, row->end);
  } else {
    row->drawing = rs_heading_draw(&self->engraver);
  }
  self->counts.rows_engraved++;
  measure_row(self, index);
  return row;
}

void rs_layout_keep_rows(RsLayout *self, int first, int end) {
  for (int i = 0; i < rs_layout_row_count(self); i++)
    if (i < first || i >= end)
      row_clear(row_at(self, i));
}

int rs_layout_row_at(const RsLayout *self, double y) {
  int index = 0;
  while (index + 1 < rs_layout_row_count(self) && row_at(self, index + 1)->top <= y)
    index++;
  return index;
}

int rs_layout_row_of_event(const RsLayout *self, int event) {
  int found = 0;
  for (int i = 0; i < rs_layout_row_count(self); i++) {
    if (row_at(self, i)->kind != RS_ROW_MUSIC)
      continue;
    found = i;
    if (event < row_at(self, i)->end)
      break;
  }
  return found;
}
