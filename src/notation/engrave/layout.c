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

/* More rows of diagrams than this, or any on a screen but those of a chord chart, go after the
 * music, so as not to push it out of sight. */
#define MOST_LEADING_DIAGRAM_ROWS 2

#define ESTIMATED_TEXT_HEIGHT 10.0

struct RsLayout {
  RsEngraver engraver;
  guint64 settings_hash; /* of all that the spacing of a bar depends on, but its contents */
  GHashTable *spacings;  /* the RsBarSpacing of each different bar, by its hash */
  GPtrArray *bars;       /* those of the score's bars, in order */
  GArray *rows;          /* RsRow */
  RsLayoutCounts counts;
};

static guint64 mix_all(guint64 hash, const int *values, size_t count) {
  for (size_t i = 0; i < count; i++)
    hash = rs_hash_mix(hash, values[i]);
  return hash;
}

static GHashTable *spacings_new(void) {
  return g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, g_free);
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
  self->spacings = spacings_new();
  self->bars = g_ptr_array_new();
  self->rows = rows_new();
  return self;
}

void rs_layout_free(RsLayout *self) {
  g_array_unref(self->rows);
  g_ptr_array_unref(self->bars);
  g_hash_table_unref(self->spacings);
  rs_lettering_free(self->engraver.lettering);
  g_free(self);
}

static guint64 hash_settings(const RsScore *score, const RsPageStyle *style) {
  const RsInstrument *instrument = &score->instrument;
  int settings[] = {style->staff, style->tablature, style->note_names, style->chord_degrees,
                    instrument->capo};
  guint64 hash = mix_all(1, settings, G_N_ELEMENTS(settings));
  return mix_all(hash, instrument->open_pitches, instrument->string_count);
}

/* Bars are known by their hashes, so those that only moved, as after an edit to an earlier idea,
 * are not measured again. */
static void measure_changed_bars(RsLayout *self) {
  const RsScore *score = self->engraver.score;
  guint64 settings = hash_settings(score, &self->engraver.style);
  g_autoptr(GHashTable) old = self->spacings;
  if (settings != self->settings_hash)
    g_hash_table_remove_all(old);
  self->settings_hash = settings;
  self->spacings = spacings_new();
  g_ptr_array_set_size(self->bars, score->bar_count);
  for (int i = 0; i < score->bar_count; i++) {
    const guint64 *hash = &score->bars[i].hash;
    void **spacing = &self->bars->pdata[i];
    *spacing = g_hash_table_lookup(self->spacings, hash);
    if (*spacing)
      continue;
    if (!g_hash_table_steal_extended(old, hash, NULL, spacing)) {
      *spacing = rs_bar_spacing_new(&self->engraver, i);
      self->counts.bars_measured++;
    }
    g_hash_table_insert(self->spacings, &((RsBarSpacing *)*spacing)->hash, *spacing);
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
    int chord[] = {diagram->chord.quality, diagram->chord.root, diagram->chord.bass,
                   diagram->key.tonic, diagram->key.minor};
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
  bool open_ended = ends_piece && self->engraver.style.medium == RS_MEDIUM_LIVE;
  int place[] = {score->bars[first->bar].number,
                 first->tick,
                 last->tick,
                 open_ended ? -1 : rs_event_closes_section(score, last),
                 !ends_piece && rs_event_is_held(score, last + 1),
                 rs_event_closes_pass(score, last)};
  hash = mix_all(hash, place, G_N_ELEMENTS(place));
  for (int bar = first->bar; bar <= last->bar; bar++)
    hash = rs_hash_mix(hash, score->bars[bar].hash);
  return hash;
}

static double estimate_music_height(const RsEngraver *engraver) {
  double tablature = rs_string_y(engraver->score->instrument.string_count) + 5;
  return LEAST_ROOM_ABOVE + 2 * ROW_MARGIN +
         (engraver->style.staff || !engraver->style.tablature ? RS_STAFF_HEIGHT + 4 : 0) +
         (engraver->style.tablature ? tablature : 0);
}

/* The rows before an update. */
typedef struct {
  GArray *rows;
  GHashTable *by_hash; /* those whose heights are known */
} OldRows;

static OldRows old_rows_make(GArray *rows) {
  OldRows self = {rows, g_hash_table_new(g_int64_hash, g_int64_equal)};
  for (guint i = 0; i < rows->len; i++) {
    RsRow *row = &g_array_index(rows, RsRow, i);
    if (row->measured)
      g_hash_table_insert(self.by_hash, &row->hash, row);
  }
  return self;
}

static void old_rows_clear(OldRows *self) {
  g_hash_table_unref(self->by_hash);
  g_array_unref(self->rows);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OldRows, old_rows_clear)

/* Appends a row. It takes over an old one that looks the same, or else the height of the old one in
 * its place. */
static void add_row(RsLayout *self, OldRows *old_rows, RsRowKind kind, int first, int end) {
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
  if (index < old_rows->rows->len && g_array_index(old_rows->rows, RsRow, index).kind == kind)
    row.height = g_array_index(old_rows->rows, RsRow, index).height;
  RsRow *old = g_hash_table_lookup(old_rows->by_hash, &row.hash);
  if (old) {
    row.height = old->height;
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

static void add_diagram_rows(RsLayout *self, OldRows *old_rows, int row_count) {
  int count = self->engraver.score->diagram_count;
  for (int i = 0; i < row_count; i++)
    add_row(self, old_rows, RS_ROW_DIAGRAMS, count * i / row_count, count * (i + 1) / row_count);
}

void rs_layout_update(RsLayout *self, const RsScore *score, const RsPageStyle *style) {
  g_return_if_fail(style->width >= RS_MIN_PAGE_WIDTH);
  self->engraver.score = score;
  self->engraver.style = *style;
  measure_changed_bars(self);

  int per_row = rs_diagrams_per_row(&self->engraver);
  int diagram_rows =
      style->medium == RS_MEDIUM_LIVE ? 0 : (score->diagram_count + per_row - 1) / per_row;
  bool diagrams_lead = (style->medium == RS_MEDIUM_PAPER || rs_page_style_is_chart(style)) &&
                       diagram_rows <= MOST_LEADING_DIAGRAM_ROWS;
  g_autoptr(GArray) ends = rs_line_breaks_find(&self->engraver, self->bars);
  g_auto(OldRows) old_rows = old_rows_make(self->rows);
  self->rows = rows_new();
  add_row(self, &old_rows, RS_ROW_HEADING, 0, 0);
  add_diagram_rows(self, &old_rows, diagrams_lead ? diagram_rows : 0);
  for (guint i = 0; i < ends->len; i++)
    add_row(self, &old_rows, RS_ROW_MUSIC, i > 0 ? g_array_index(ends, int, i - 1) : 0,
            g_array_index(ends, int, i));
  add_diagram_rows(self, &old_rows, diagrams_lead ? 0 : diagram_rows);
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
  double margin = row->drawing->marks->len > 0 ? ROW_MARGIN : 0;
  row->origin = ceil(2 * (margin - ink.top)) / 2;
  double growth = row->origin + ceil(2 * (ink.bottom + margin)) / 2 - row->height;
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
