/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/sheet/sections.h"

#include "formats/sheet/tempo-map.h"
#include "music/idea-edits.h"

#include <glib/gi18n.h>
#include <math.h>

/* A note that is this early, in quarter notes, belongs to the bar that it anticipates. */
#define EARLY_QUARTERS 0.12
#define SHORTEST_BEAT_SECONDS 0.011 /* a take's file keeps none under 0.01 */
#define MAX_BEATS 500000
/* A short first bar is no pickup when its metre comes back this soon. */
#define ALTERNATING_BARS 4

typedef struct {
  const RsTake *take;
  const RsPlayedBar *bars;
  const GArray *tempo_map;
  bool padded_silence;
  guint beat_count;
} Builder;

/* From the first of each up to, but not including, the end. */
typedef struct {
  guint first_bar, end_bar;
  guint first_note, end_note;
} Section;

double rs_bar_quarters(RsMeter meter) {
  return 4.0 * meter.numerator / meter.denominator;
}

RsMeter rs_meter_for_length(RsMeter signature, double quarters) {
  int count = (int)CLAMP(round(8 * quarters), 1, 32 * RS_MAX_METER_NUMERATOR);
  RsMeter meter = {count, 32};
  while (meter.denominator > 1 &&
         (meter.numerator > RS_MAX_METER_NUMERATOR ||
          (meter.denominator > signature.denominator && meter.numerator % 2 == 0)))
    meter = (RsMeter){(meter.numerator + 1) / 2, meter.denominator / 2};
  return meter;
}

RsKey rs_key_from_signature(int fifths, bool minor) {
  return (RsKey){rs_pitch_class(7 * fifths - (minor ? 3 : 0)), minor};
}

bool rs_words_mean_freely(const char *words) {
  return g_ascii_strcasecmp(words, "freely") == 0 || g_str_equal(words, _("Freely"));
}

static double quarters_at(const Builder *self, double seconds) {
  return rs_tempo_map_tick_at(self->tempo_map, seconds);
}

static double seconds_at(const Builder *self, double quarters) {
  return rs_tempo_map_seconds_at(self->tempo_map, quarters);
}

static guint bar_at(const Builder *self, Section section, double quarters) {
  guint bar = section.first_bar;
  while (bar + 1 < section.end_bar && self->bars[bar + 1].start <= quarters)
    bar++;
  return bar;
}

/* Narrows a section to the bars in which its notes sound. */
static Section trim(const Builder *self, Section section) {
  double first = quarters_at(self, rs_take_note(self->take, section.first_note)->onset_seconds);
  double last = first + EARLY_QUARTERS;
  for (guint i = section.first_note; i < section.end_note; i++) {
    const RsNote *note = rs_take_note(self->take, i);
    last = fmax(last, fmax(quarters_at(self, note->onset_seconds),
                           quarters_at(self, note->offset_seconds) - EARLY_QUARTERS));
  }
  section.first_bar = bar_at(self, section, first + EARLY_QUARTERS);
  section.end_bar = bar_at(self, section, last) + 1;
  return section;
}

static bool starts_with_pickup(const Builder *self, Section section) {
  const RsPlayedBar *bar = &self->bars[section.first_bar];
  guint count = section.end_bar - section.first_bar;
  if (count < 2 || (section.first_bar > 0 && !bar->starts_section))
    return false;
  for (guint i = 1; i < MIN(count, ALTERNATING_BARS); i++)
    if (rs_meter_equal(bar[i].meter, bar->meter))
      return false;
  double beats = ceil(rs_bar_quarters(bar->meter) / rs_meter_quarters_per_beat(bar[1].meter));
  return 2 * beats <= rs_meter_beats_per_bar(bar[1].meter);
}

/* Sets the grid's metres, and lists its beats in quarter notes. A pickup is the end of a whole bar.
 */
static bool list_beats(Builder *self, Section section, RsBeatGrid *grid) {
  double end = 0;
  bool starts_short = starts_with_pickup(self, section);
  grid->pickup = starts_short || self->padded_silence;
  g_array_set_size(grid->beat_seconds, 0);
  for (guint i = section.first_bar; i < section.end_bar; i++) {
    RsPlayedBar bar = self->bars[i];
    if (starts_short && i == section.first_bar) {
      bar.meter = self->bars[i + 1].meter;
      bar.start = self->bars[i + 1].start - rs_bar_quarters(bar.meter);
    }
    rs_beat_grid_change_meter(grid, (int)(i - section.first_bar), bar.meter);
    for (int beat = 0; beat < rs_meter_beats_per_bar(bar.meter); beat++) {
      double quarters = bar.start + beat * rs_meter_quarters_per_beat(bar.meter);
      g_array_append_val(grid->beat_seconds, quarters);
      if (++self->beat_count > MAX_BEATS)
        return false;
    }
    end = bar.start + rs_bar_quarters(bar.meter);
  }
  g_array_append_val(grid->beat_seconds, end);
  return true;
}

/* Turns the listed beats into seconds. Those before the file's tempo can be trusted keep the pace
 * that it has there. */
static bool time_beats(const Builder *self, Section section, RsBeatGrid *grid) {
  double *beats = (double *)grid->beat_seconds->data;
  guint last = grid->beat_seconds->len - 1;
  double trusted = self->bars[section.first_bar].start;
  double over = fmin(rs_bar_quarters(self->bars[section.first_bar].meter), 1);
  if (self->padded_silence) {
    double first = quarters_at(self, rs_take_note(self->take, section.first_note)->onset_seconds);
    for (guint i = 0; i < last && trusted < first - 1e-6; i++)
      trusted = fmax(trusted, beats[i + 1]);
  }
  double pace = (seconds_at(self, trusted + over) - seconds_at(self, trusted)) / over;
  double quarters = beats[last] - beats[0];
  for (guint i = 0; i <= last; i++) {
    beats[i] = seconds_at(self, fmax(beats[i], trusted)) - fmax(trusted - beats[i], 0) * pace;
    if (i > 0 && !(beats[i] - beats[i - 1] >= SHORTEST_BEAT_SECONDS))
      return false;
  }
  double tempo = round(60 * quarters / (beats[last] - beats[0]));
  return tempo >= RS_MIN_TEMPO / 2 && tempo <= RS_MAX_TEMPO * 2 && beats[0] >= -RS_MAX_TAKE_SECONDS;
}

static bool add_idea(Builder *self, Section whole, GArray *ideas) {
  const RsPlayedBar *heading = &self->bars[whole.first_bar];
  Section section = trim(self, whole);
  double start =
      fmin(seconds_at(self, heading->start), rs_take_boundary_before(self->take, whole.first_note));
  RsIdea made = rs_idea_make(ideas->len > 0 ? start : 0);
  g_array_append_val(ideas, made);
  RsIdea *idea = &g_array_index(ideas, RsIdea, ideas->len - 1);
  rs_idea_set_name(idea, heading->name);
  idea->key = heading->key;
  idea->key_edited = heading->has_key;
  idea->grid.source = RS_BEATS_USER;
  idea->grid.freely = heading->freely;
  idea->grid.swing = self->bars[(section.first_bar + section.end_bar) / 2].swing;
  return list_beats(self, section, &idea->grid) && time_beats(self, section, &idea->grid);
}

static bool starts_idea(const RsPlayedBar *bar) {
  return bar->starts_section || bar->freely != bar[-1].freely ||
         bar->key.tonic != bar[-1].key.tonic || bar->key.minor != bar[-1].key.minor;
}

bool rs_sections_apply(RsTake *take, const GArray *bars, const GArray *tempo_map,
                       bool padded_silence) {
  Builder self = {take, (const RsPlayedBar *)bars->data, tempo_map, padded_silence};
  g_autoptr(GArray) ideas = rs_idea_array_new();
  Section section = {0};
  for (guint bar = 1; bar <= bars->len; bar++) {
    if (bar < bars->len && (!starts_idea(&self.bars[bar]) || ideas->len + 1 == RS_MAX_IDEAS))
      continue;
    double end =
        bar < bars->len ? seconds_at(&self, self.bars[bar].start - EARLY_QUARTERS) : INFINITY;
    section.end_bar = bar;
    section.end_note = MAX(rs_take_first_note_from(take, end), section.first_note);
    if (section.end_note > section.first_note && !add_idea(&self, section, ideas))
      return false;
    section = (Section){.first_bar = bar, .first_note = section.end_note};
  }
  if (ideas->len > 0)
    rs_take_splice_ideas(take, 0, rs_take_count_ideas(take), (const RsIdea *)ideas->data,
                         ideas->len);
  return ideas->len > 0;
}
