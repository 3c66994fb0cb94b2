/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi-bars.h"

#include "formats/midi/midi-channels.h"
#include "formats/sheet/sections.h"
#include "formats/sheet/tempo-map.h"

#include <glib/gi18n.h>
#include <math.h>

enum { META_MARKER = 0x06 };

/* A sign that is this near a bar line, in quarter notes, stands on it. */
#define ON_THE_LINE_QUARTERS 0.1
/* Notes that start within this many quarter notes are one chord. */
#define CHORD_QUARTERS 0.08
/* Notes that a program placed are this exact. */
#define EXACT_QUARTERS 0.02
/* Fewer chords than this cannot show that they ignore the beat. */
#define FEWEST_CHORDS 8
/* The mean cosine of the chords' places in the steps of a grid: 1 when they are exactly on it, and
 * near 0 when they ignore it. Sixteenths at 120 that are 25 ms out give this. */
#define KEEPS_TO_GRID 0.45
/* A map with this many tempos was made to follow the playing. */
#define FOLLOWING_TEMPOS 4
/* Markers that are closer than this on average, in bars, are chord names or cues. */
#define SHORTEST_SECTION_BARS 2

static const RsMidiEvent *event_at(const RsMidiEvents *file, guint index) {
  return &g_array_index(file->events, RsMidiEvent, index);
}

GArray *rs_midi_tempo_map(const RsMidiEvents *file) {
  if (file->ticks_per_quarter == 0)
    return rs_tempo_map_new(1 / file->ticks_per_second);
  GArray *map = rs_tempo_map_new(60 / RS_DEFAULT_TEMPO / file->ticks_per_quarter);
  for (guint i = 0; i < file->events->len; i++) {
    const RsMidiEvent *event = event_at(file, i);
    const guint8 *data = event->data;
    if (event->meta == RS_MIDI_META_TEMPO && event->size == 3)
      rs_tempo_map_change(map, (double)event->tick,
                          MAX(data[0] << 16 | data[1] << 8 | data[2], 1) / 1e6 /
                              file->ticks_per_quarter);
  }
  return map;
}

static GArray *in_quarters(const GArray *tempo_map, int ticks_per_quarter) {
  GArray *map = g_array_copy((GArray *)tempo_map);
  for (guint i = 0; i < map->len; i++) {
    g_array_index(map, RsTempoStretch, i).tick /= ticks_per_quarter;
    g_array_index(map, RsTempoStretch, i).seconds_per_tick *= ticks_per_quarter;
  }
  return map;
}

static bool read_key(const RsMidiEvent *event, RsKey *key) {
  if (event->meta != RS_MIDI_META_KEY || event->size < 2 || ABS((gint8)event->data[0]) > 7)
    return false;
  *key = rs_key_from_signature((gint8)event->data[0], event->data[1] != 0);
  return true;
}

static bool read_meter(const RsMidiEvent *event, RsMeter *meter) {
  if (event->meta != RS_MIDI_META_METER || event->size < 2)
    return false;
  *meter = (RsMeter){event->data[0], 1 << MIN(event->data[1], 8)};
  return rs_meter_is_valid(*meter);
}

/* Where chords start, in quarter notes: those of one track, or with -1 of all, drums too. */
static GArray *list_chords(const RsMidiEvents *file, int track) {
  GArray *chords = g_array_new(FALSE, FALSE, sizeof(double));
  double last = -1;
  for (guint i = 0; i < file->events->len; i++) {
    const RsMidiEvent *event = event_at(file, i);
    double quarters = (double)event->tick / file->ticks_per_quarter;
    if (!rs_midi_event_starts_note(event) || (track >= 0 && event->track != track))
      continue;
    if (quarters - last >= CHORD_QUARTERS)
      g_array_append_val(chords, quarters);
    last = quarters;
  }
  return chords;
}

/* Even notes at 80, 90 or 96 happen to lie on the finer grids of 120. They give themselves away by
 * all being multiples of a pulse that is no part of the file's beat. */
static bool has_foreign_pulse(const GArray *chords) {
  const double *at = (const double *)chords->data;
  double pulse = INFINITY;
  for (guint i = 1; i < chords->len; i++)
    pulse = fmin(pulse, at[i] - at[i - 1]);
  for (guint i = 1; i < chords->len; i++)
    if (fabs(remainder(at[i] - at[i - 1], pulse)) > EXACT_QUARTERS)
      return false;
  return fabs(remainder(pulse, 0.5)) > EXACT_QUARTERS &&
         fabs(remainder(1, pulse)) > 2 * EXACT_QUARTERS;
}

/* Fine grids are met by chance, so notes must be closer to them. */
static bool keeps_to_beat(const RsMidiEvents *file, int track, bool default_tempo) {
  static const struct {
    int steps; /* in a quarter note */
    double least;
  } grids[] = {{1, KEEPS_TO_GRID}, {2, KEEPS_TO_GRID}, {3, KEEPS_TO_GRID},
               {4, KEEPS_TO_GRID}, {6, 0.7},           {24, 0.8}};
  g_autoptr(GArray) chords = list_chords(file, track);
  if (chords->len < FEWEST_CHORDS)
    return true;
  if (default_tempo && has_foreign_pulse(chords))
    return false;
  for (size_t i = 0; i < G_N_ELEMENTS(grids); i++) {
    double sum = 0;
    for (guint j = 0; j < chords->len; j++)
      sum += cos(2 * G_PI * grids[i].steps * g_array_index(chords, double, j));
    if (sum >= grids[i].least * chords->len)
      return true;
  }
  return false;
}

static RsPlayedBar *last_bar(const GArray *bars) {
  return &g_array_index(bars, RsPlayedBar, bars->len - 1);
}

/* Adds bars like the last until one holds the place. */
static bool extend(GArray *bars, double quarters) {
  for (;;) {
    RsPlayedBar next = *last_bar(bars);
    next.start += rs_bar_quarters(next.meter);
    next.starts_section = false;
    next.name = NULL;
    if (next.start > quarters + ON_THE_LINE_QUARTERS || bars->len == RS_MAX_PLAYED_BARS)
      return bars->len < RS_MAX_PLAYED_BARS;
    g_array_append_val(bars, next);
  }
}

/* A new time signature in the middle of a bar cuts that bar short. */
static void change_meter(GArray *bars, double quarters, RsMeter meter) {
  RsPlayedBar *bar = last_bar(bars);
  if (quarters - bar->start > ON_THE_LINE_QUARTERS && !rs_meter_equal(meter, bar->meter)) {
    RsPlayedBar whole = *bar;
    bar->meter = rs_meter_for_length(bar->meter, quarters - bar->start);
    whole =
        (RsPlayedBar){bar->start + rs_bar_quarters(bar->meter), meter, whole.key, whole.has_key};
    g_array_append_val(bars, whole);
  }
  last_bar(bars)->meter = meter;
}

static void read_words(RsPlayedBar *bar, const RsMidiEvent *event, GStringChunk *names) {
  g_autofree char *text = rs_midi_event_text(event);
  if (event->meta == META_MARKER) {
    bar->freely &= bar->starts_section;
    bar->starts_section = true;
    bar->name = text ? g_string_chunk_insert(names, text) : NULL;
  } else if (text && rs_words_mean_freely(text)) {
    bar->freely = true;
  }
}

static void drop_crowded_markers(GArray *bars) {
  guint count = 0;
  for (guint i = 1; i < bars->len; i++)
    count += g_array_index(bars, RsPlayedBar, i).starts_section;
  for (guint i = 0; i < bars->len && count * SHORTEST_SECTION_BARS >= bars->len - 1 && count > 2;
       i++) {
    g_array_index(bars, RsPlayedBar, i).starts_section = false;
    g_array_index(bars, RsPlayedBar, i).name = NULL;
  }
}

static bool list_bars(GArray *bars, const RsMidiEvents *file, double end, GStringChunk *names) {
  RsPlayedBar first = {.meter = {4, 4}};
  g_array_append_val(bars, first);
  for (guint i = 0; i < file->events->len; i++) {
    const RsMidiEvent *event = event_at(file, i);
    double quarters = (double)event->tick / file->ticks_per_quarter;
    RsMeter meter;
    if (event->status != RS_MIDI_META || quarters >= end || !extend(bars, quarters))
      continue;
    if (read_meter(event, &meter))
      change_meter(bars, quarters, meter);
    else if (read_key(event, &last_bar(bars)->key))
      last_bar(bars)->has_key = true;
    else if (event->meta == META_MARKER || event->meta == RS_MIDI_META_TEXT)
      read_words(last_bar(bars), event, names);
  }
  return bars->len < RS_MAX_PLAYED_BARS && extend(bars, end);
}

/* Without a tempo or a time signature, the standard's 120 in 4/4 says nothing of the music. */
static bool states_beats(const RsMidiEvents *file) {
  for (guint i = 0; i < file->events->len && file->ticks_per_quarter > 0; i++)
    if (event_at(file, i)->meta == RS_MIDI_META_TEMPO ||
        event_at(file, i)->meta == RS_MIDI_META_METER)
      return true;
  return false;
}

static bool apply_bars(RsTake *take, const RsMidiEvents *file, const RsMidiPart *part,
                       const GArray *tempo_map) {
  bool ours = part->track.instrument.string_count > 0;
  bool default_tempo =
      tempo_map->len == 1 && fabs(rs_tempo_map_seconds_at(tempo_map, file->ticks_per_quarter) -
                                  60 / RS_DEFAULT_TEMPO) < 1e-6;
  if (!ours && tempo_map->len < FOLLOWING_TEMPOS &&
      !keeps_to_beat(file, part->track_index, default_tempo) &&
      !keeps_to_beat(file, -1, default_tempo))
    return false;
  g_autoptr(GArray) map = in_quarters(tempo_map, file->ticks_per_quarter);
  g_autoptr(GArray) bars = g_array_new(FALSE, FALSE, sizeof(RsPlayedBar));
  g_autoptr(GStringChunk) names = g_string_chunk_new(256);
  if (!list_bars(bars, file, rs_tempo_map_tick_at(map, take->duration_seconds), names))
    return false;
  if (!ours)
    drop_crowded_markers(bars);
  return rs_sections_apply(take, bars, map, true);
}

void rs_midi_bars_read(RsTake *take, const RsMidiEvents *file, const RsMidiPart *part,
                       const GArray *tempo_map, RsImportReport *report) {
  if (states_beats(file)) {
    if (apply_bars(take, file, part, tempo_map))
      return;
    rs_import_report_warn(
        report, "%s",
        _("The notes do not keep to the file’s tempo, so the beat was found from the playing."));
  }
  RsIdea *idea = rs_take_idea(take, 0);
  for (guint i = 0; i < file->events->len && !idea->key_edited; i++)
    idea->key_edited = read_key(event_at(file, i), &idea->key);
}
