/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Lays a sheet's bars end to end in the order of playing, and makes the take of one track. */
#include "formats/sheet/performance.h"
#include "formats/sheet/repeats.h"
#include "formats/sheet/sections.h"
#include "formats/sheet/tempo-map.h"

#include <glib/gi18n.h>
#include <math.h>

/* An array of structures that each start with an RsSheetPlace, indexed by bar. */
typedef struct {
  GArray *items;
  guint *firsts; /* the first item of each bar, and then the number of items */
} Index;

typedef struct {
  const RsSheet *sheet;
  Index notes, chords, tempos;
  GArray *bars;          /* RsPlayedBar */
  GArray *played_notes;  /* RsSheetNote, placed from the start of the piece */
  GArray *played_chords; /* RsSheetChord, likewise */
  GArray *tempo_map;
  double end;         /* of the bars so far, in quarter notes */
  int last_marked;    /* the written bar that started the current section */
  guint played_count; /* of notes, chords and tempos */
} Player;

static int compare_places(const void *a, const void *b) {
  const RsSheetPlace *x = a;
  const RsSheetPlace *y = b;
  return x->bar != y->bar ? x->bar - y->bar
                          : (x->quarters > y->quarters) - (x->quarters < y->quarters);
}

static Index index_by_bar(GArray *items, guint bar_count) {
  Index index = {items, g_new0(guint, bar_count + 1)};
  size_t size = g_array_get_element_size(items);
  g_array_sort(items, compare_places); /* stable */
  for (guint bar = 0, i = 0; bar <= bar_count; bar++) {
    while (i < items->len && ((const RsSheetPlace *)(items->data + i * size))->bar < (int)bar)
      i++;
    index.firsts[bar] = i;
  }
  return index;
}

static void clear_player(Player *self) {
  g_free(self->notes.firsts);
  g_free(self->chords.firsts);
  g_free(self->tempos.firsts);
  g_array_unref(self->bars);
  g_array_unref(self->played_notes);
  g_array_unref(self->played_chords);
  g_array_unref(self->tempo_map);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Player, clear_player)

/* A repeat starts at the tempo that is written there, not the one that it is reached with. */
static void play_tempos(Player *self, int bar, double length) {
  guint first = self->tempos.firsts[bar];
  double per_minute =
      first > 0 ? g_array_index(self->tempos.items, RsSheetTempo, first - 1).quarters_per_minute
                : RS_DEFAULT_TEMPO;
  rs_tempo_map_change(self->tempo_map, self->end, 60 / per_minute);
  for (guint i = first; i < self->tempos.firsts[bar + 1]; i++, self->played_count++) {
    const RsSheetTempo *tempo = &g_array_index(self->tempos.items, RsSheetTempo, i);
    rs_tempo_map_change(self->tempo_map, self->end + CLAMP(tempo->place.quarters, 0, length),
                        60 / tempo->quarters_per_minute);
  }
}

static void play_notes(Player *self, int bar, double length) {
  guint first = self->played_notes->len;
  guint count = self->notes.firsts[bar + 1] - self->notes.firsts[bar];
  if (count == 0)
    return;
  g_array_append_vals(self->played_notes,
                      &g_array_index(self->notes.items, RsSheetNote, self->notes.firsts[bar]),
                      count);
  RsSheetNote *notes = &g_array_index(self->played_notes, RsSheetNote, first);
  const RsSheetBar *written = rs_sheet_bar(self->sheet, bar);
  if (written->swung_value && !rs_meter_is_compound(written->meter))
    rs_sheet_notes_swing(notes, count, written->swung_value, length);
  for (guint i = 0; i < count; i++)
    notes[i].place = (RsSheetPlace){0, self->end + notes[i].place.quarters};
  self->played_count += count;
}

static void play_chords(Player *self, int bar, double length) {
  for (guint i = self->chords.firsts[bar]; i < self->chords.firsts[bar + 1]; i++) {
    RsSheetChord chord = g_array_index(self->chords.items, RsSheetChord, i);
    chord.place.quarters = self->end + CLAMP(chord.place.quarters, 0, length);
    g_array_append_val(self->played_chords, chord);
    self->played_count++;
  }
}

static void play_bar(Player *self, int index) {
  const RsSheetBar *written = rs_sheet_bar(self->sheet, index);
  RsPlayedBar bar = {
      .start = self->end,
      .meter = written->quarters > 0 ? rs_meter_for_length(written->meter, written->quarters)
                                     : written->meter,
      .key = written->key,
      .has_key = written->has_key,
      .swing = written->swung_value ? RS_SWING_CHOICE_ON : RS_SWING_CHOICE_OFF,
      .starts_section = written->marker && index != self->last_marked,
      .name = written->marker,
  };
  /* "Freely" holds to the end of its section. */
  bar.freely =
      written->freely || (!bar.starts_section && self->bars->len > 0 &&
                          g_array_index(self->bars, RsPlayedBar, self->bars->len - 1).freely);
  if (bar.starts_section)
    self->last_marked = index;
  g_array_append_val(self->bars, bar);
  double length = rs_bar_quarters(bar.meter);
  play_tempos(self, index, length);
  play_notes(self, index, length);
  play_chords(self, index, length);
  self->end += length;
}

static bool play_bars(Player *self, GError **error) {
  g_autoptr(GArray) order = rs_sheet_play_order(self->sheet);
  if (!order)
    return rs_reader_refuse(error, _("With its repeats, it has more than the limit of %d bars."),
                            RS_MAX_PLAYED_BARS);
  /* Grace notes before the first beat need time of their own. */
  self->end = fmax(-g_array_index(self->notes.items, RsSheetNote, 0).place.quarters, 0);
  for (guint i = 0; i < order->len && self->played_count <= RS_MAX_SHEET_ITEMS; i++)
    play_bar(self, g_array_index(order, int, i));
  g_array_sort(self->played_notes, compare_places);
  return true;
}

/* A chord lasts until the next one, or the end of the idea in which it is named. */
static void add_chords(const Player *self, RsTake *take) {
  const RsSheetChord *chords = (const RsSheetChord *)self->played_chords->data;
  guint idea = G_MAXUINT;
  double idea_end = 0;
  for (guint i = 0, count = self->played_chords->len; i < count; i++) {
    double next = i + 1 < count ? chords[i + 1].place.quarters : self->end;
    double start = rs_tempo_map_seconds_at(self->tempo_map, chords[i].place.quarters);
    if (idea != rs_take_idea_index_at(take, start)) {
      idea = rs_take_idea_index_at(take, start);
      idea_end = rs_take_idea_span(take, idea).end_seconds;
    }
    RsChordSpan span = {start, fmin(rs_tempo_map_seconds_at(self->tempo_map, next), idea_end),
                        chords[i].chord, .edited = true};
    if (span.end_seconds > span.start_seconds)
      g_array_append_val(take->chords, span);
  }
}

static RsSheetTrack *choose_track(const RsSheet *self, const RsImportOptions *options,
                                  RsImportReport *report, GError **error) {
  for (guint i = 0; i < self->tracks->len; i++) {
    RsSheetTrack *track = self->tracks->pdata[i];
    track->track.note_count = track->notes->len;
  }
  return (RsSheetTrack *)rs_tracks_choose(self->tracks, options, report, error);
}

/* A song's chord names often stand over its tune only. */
static const RsSheetTrack *find_chords(const RsSheet *self, const RsSheetTrack *track) {
  for (guint i = 0; i < self->tracks->len && track->chords->len == 0; i++)
    if (((const RsSheetTrack *)self->tracks->pdata[i])->chords->len > 0)
      return self->tracks->pdata[i];
  return track;
}

static bool check_take(const Player *self, const RsTake *take, GError **error) {
  if (self->played_count > RS_MAX_SHEET_ITEMS || take->notes->len > RS_MAX_TAKE_NOTES)
    return rs_reader_refuse(error, _("It has more than the limit of %d notes."), RS_MAX_TAKE_NOTES);
  if (take->notes->len == 0)
    return rs_reader_refuse(error, "%s", _("Its repeat signs leave no notes to play."));
  if (fmax(take->duration_seconds, rs_tempo_map_seconds_at(self->tempo_map, self->end)) >
      RS_MAX_TAKE_SECONDS)
    return rs_reader_refuse(error, _("It is longer than the limit of %d hours."),
                            (int)(RS_MAX_TAKE_SECONDS / 3600));
  return true;
}

RsTake *rs_sheet_play(RsSheet *self, const RsImportOptions *options, RsImportReport *report,
                      GError **error) {
  RsSheetTrack *track = choose_track(self, options, report, error);
  if (!track)
    return NULL;
  const RsSheetTrack *chords = find_chords(self, track);
  g_auto(Player) player = {
      .sheet = self,
      .notes = index_by_bar(track->notes, self->bars->len),
      .chords = index_by_bar(chords->chords, self->bars->len),
      .tempos = index_by_bar(self->tempos, self->bars->len),
      .bars = g_array_new(FALSE, FALSE, sizeof(RsPlayedBar)),
      .played_notes = g_array_new(FALSE, FALSE, sizeof(RsSheetNote)),
      .played_chords = g_array_new(FALSE, FALSE, sizeof(RsSheetChord)),
      .tempo_map = rs_tempo_map_new(60 / RS_DEFAULT_TEMPO),
      .last_marked = -1,
  };
  if (!play_bars(&player, error))
    return NULL;
  g_autoptr(RsTake) take = rs_take_new();
  rs_sheet_notes_perform(player.played_notes, player.tempo_map, take->notes);
  rs_take_sort_notes(take);
  take->duration_seconds = rs_take_end_seconds(take);
  if (!check_take(&player, take, error))
    return NULL;
  rs_take_set_title(take, self->title ? self->title : "");
  take->instrument = rs_track_instrument(&track->track, take->notes, options);
  if (!rs_sections_apply(take, player.bars, player.tempo_map, false))
    rs_import_report_warn(report, "%s",
                          _("The file’s beats are too fast or too slow to count, so the bars were "
                            "found from its notes."));
  add_chords(&player, take);
  if (chords->simplified_name)
    rs_import_report_warn(report, _("Chord names such as “%s” were simplified."),
                          chords->simplified_name);
  return g_steal_pointer(&take);
}
