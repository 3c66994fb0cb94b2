/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi.h"

#include "formats/midi/midi-channels.h"
#include "formats/midi/midi-timeline.h"
#include "formats/sheet/tempo-map.h"

#include <glib/gi18n.h>
#include <math.h>

#define MAX_DELTA 0x0fffffff
#define META_MARKER 0x06
#define CHANNELS (RS_MAX_STRINGS + 1)

#define BEND_STEP_SECONDS 0.01
#define MAX_BEND_STEPS 1000
#define VIBRATO_HZ 5.5
#define VIBRATO_CENTS 20.0
#define SLIDE_SECONDS 0.06
#define RELEASE_TICKS (RS_MIDI_DIVISION / 2) /* a bend is held while the sound dies away */

/* MIDI has no dead notes, so they are this short. */
#define DEAD_SECONDS 0.04

/* The order of things that happen on one tick. */
typedef enum { SETTING, NOTE_END, BEND_RESET, BEND, NOTE_START } Rank;

typedef struct {
  gint64 tick;
  Rank rank;
  RsMidiMessage message;
} Event;

typedef struct {
  gint64 start;
  gint64 end;
  gint64 next_start; /* of the next note that needs the channel */
  int slide_cents;
} Span;

typedef struct {
  const RsTake *take;
  const RsScore *score;
  RsMidiTimeline timeline;
} Writer;

typedef struct {
  GByteArray *file;
  guint start; /* of the track's events in the file */
  gint64 tick;
} Track;

static void put_big_endian(GByteArray *file, guint32 value, int size) {
  while (size-- > 0)
    g_byte_array_append(file, &(guint8){value >> (8 * size)}, 1);
}

static void put_variable(GByteArray *file, guint32 value) {
  for (int shift = 21; shift > 0; shift -= 7)
    if (value >> shift)
      put_big_endian(file, 0x80 | (value >> shift), 1);
  put_big_endian(file, value & 0x7f, 1);
}

static void put_delta(Track *track, gint64 tick) {
  put_variable(track->file, MIN(tick - track->tick, MAX_DELTA));
  track->tick = tick;
}

static void put_meta(Track *track, gint64 tick, int kind, const void *data, size_t size) {
  put_delta(track, tick);
  put_big_endian(track->file, RS_MIDI_META << 8 | kind, 2);
  put_variable(track->file, size);
  g_byte_array_append(track->file, data, size);
}

static void put_text(Track *track, gint64 tick, int kind, const char *text) {
  put_meta(track, tick, kind, text, strlen(text));
}

static Track begin_track(GByteArray *file, const char *name) {
  g_byte_array_append(file, (const guint8 *)"MTrk\0\0\0\0", 8);
  Track track = {file, file->len, 0};
  if (*name)
    put_text(&track, 0, RS_MIDI_META_NAME, name);
  return track;
}

static void end_track(Track *track) {
  put_meta(track, track->tick, RS_MIDI_META_END, "", 0);
  guint32 size = GUINT32_TO_BE(track->file->len - track->start);
  memcpy(track->file->data + track->start - sizeof size, &size, sizeof size);
}

static void put_meter(Track *track, gint64 tick, RsMeter meter) {
  const guint8 clocks_per_beat = 24 * rs_ticks_per_beat(meter) / RS_TICKS_PER_QUARTER;
  const guint8 data[] = {meter.numerator, g_bit_nth_lsf(meter.denominator, -1), clocks_per_beat, 8};
  put_meta(track, tick, RS_MIDI_META_METER, data, sizeof data);
}

static void put_key(Track *track, gint64 tick, RsKey key) {
  const guint8 data[] = {rs_key_fifths(key), key.minor};
  put_meta(track, tick, RS_MIDI_META_KEY, data, sizeof data);
}

/* Writes the tempi from `*next` on that start before a tick. */
static void put_tempi(Track *track, const GArray *map, guint *next, double end) {
  for (; *next < map->len && g_array_index(map, RsTempoStretch, *next).tick < end; ++*next) {
    const RsTempoStretch *stretch = &g_array_index(map, RsTempoStretch, *next);
    guint32 quarter = rs_midi_quarter_microseconds(stretch->seconds_per_tick);
    const guint8 tempo[] = {quarter >> 16, quarter >> 8, quarter};
    put_meta(track, (gint64)stretch->tick, RS_MIDI_META_TEMPO, tempo, sizeof tempo);
  }
}

static void put_section(Track *track, gint64 tick, const RsScoreSection *section, bool first) {
  if (!first &&
      (section->key.tonic != section[-1].key.tonic || section->key.minor != section[-1].key.minor))
    put_key(track, tick, section->key);
  if (section->name)
    put_text(track, tick, META_MARKER, section->name);
  if (section->freely)
    put_text(track, tick, RS_MIDI_META_TEXT, "freely");
}

static void put_conductor_track(const Writer *self, GByteArray *file) {
  const RsScore *score = self->score;
  Track track = begin_track(file, score->title);
  put_meter(&track, 0, score->bars->meter);
  put_key(&track, 0, score->sections->key);
  guint tempo = 0;
  for (int bar = 0; bar < score->bar_count; bar++) {
    gint64 tick = self->timeline.bar_ticks[bar];
    put_tempi(&track, self->timeline.tempo_map, &tempo, (double)tick);
    if (bar > 0 && !rs_meter_equal(score->bars[bar].meter, score->bars[bar - 1].meter))
      put_meter(&track, tick, score->bars[bar].meter);
    if (rs_bar_opens_section(score, bar))
      put_section(&track, tick, rs_bar_section(score, bar), bar == 0);
  }
  put_tempi(&track, self->timeline.tempo_map, &tempo, INFINITY);
  end_track(&track);
}

static gint64 shortened_end(const Writer *self, const RsNote *note, const Span *span) {
  if (!(note->techniques & RS_TECHNIQUE_DEAD))
    return span->end;
  double start = rs_tempo_map_seconds_at(self->timeline.tempo_map, (double)span->start);
  return MIN(span->end, rs_midi_timeline_played_tick(&self->timeline, start + DEAD_SECONDS));
}

/* One span for each note of the take. Free playing has no written rhythm to follow. */
static Span *find_spans(const Writer *self, bool quantise) {
  const RsScore *score = self->score;
  Span *spans = g_new0(Span, self->take->notes->len);
  gint64
      next_start[CHANNELS + RS_MAX_PITCH + 1]; /* for each string, then each pitch on no string */
  for (size_t i = 0; i < G_N_ELEMENTS(next_start); i++)
    next_start[i] = G_MAXINT64;
  for (int i = score->note_count; i-- > 0;) {
    const RsScoreNote *written = &score->notes[i];
    const RsNote *note = rs_take_note(self->take, written->take_index);
    const RsScoreEvent *event = &score->events[written->event];
    bool quantised = quantise && !rs_event_section(score, event)->freely;
    Span *span = &spans[written->take_index];
    if (!written->tied_to)
      span->end = quantised ? rs_midi_timeline_event_end(&self->timeline, event)
                            : rs_midi_timeline_played_tick(&self->timeline, note->offset_seconds);
    if (written->legato_out & RS_TECHNIQUE_SLIDE)
      span->slide_cents = 100 * (score->notes[written->next].pitch - note->pitch);
    if (written->tied_from)
      continue;
    gint64 *next = &next_start[note->string > 0 ? note->string
                                                : CHANNELS + CLAMP(note->pitch, 0, RS_MAX_PITCH)];
    span->start = quantised ? rs_midi_timeline_event_start(&self->timeline, event)
                            : rs_midi_timeline_played_tick(&self->timeline, note->onset_seconds);
    span->end = shortened_end(self, note, span);
    span->end = MAX(*next > span->start ? MIN(span->end, *next) : span->end, span->start + 1);
    span->next_start = *next;
    *next = span->start;
  }
  return spans;
}

static void add_event(GArray *events, gint64 tick, Rank rank, RsMidiMessage message) {
  Event event = {tick, rank, message};
  g_array_append_val(events, event);
}

static double cents_at(const RsNote *note, const Span *span, double position, double seconds) {
  double cents = rs_note_bend_at(note, position);
  if (note->techniques & RS_TECHNIQUE_VIBRATO)
    cents += VIBRATO_CENTS * sin(2 * G_PI * VIBRATO_HZ * position * seconds);
  double slide_share = fmin(SLIDE_SECONDS / seconds, 0.5);
  return cents + span->slide_cents * fmax(0, 1 - (1 - position) / slide_share);
}

static void add_bends(const Writer *self, GArray *events, const RsNote *note, const Span *span) {
  int channel = rs_midi_channel(note->string);
  double seconds = rs_tempo_map_seconds_at(self->timeline.tempo_map, (double)span->end) -
                   rs_tempo_map_seconds_at(self->timeline.tempo_map, (double)span->start);
  int steps = (int)fmin(ceil(seconds / BEND_STEP_SECONDS), MAX_BEND_STEPS);
  const RsMidiMessage centre = rs_midi_bend(channel, 0);
  RsMidiMessage last = centre;
  for (int step = 0; step < steps; step++) {
    double position = (double)step / steps;
    RsMidiMessage bend = rs_midi_bend(channel, cents_at(note, span, position, seconds));
    if (memcmp(&bend, &last, sizeof bend) != 0)
      add_event(events, span->start + (gint64)(position * (double)(span->end - span->start)), BEND,
                bend);
    last = bend;
  }
  if (memcmp(&last, &centre, sizeof last) != 0)
    add_event(events, MAX(span->end, MIN(span->end + RELEASE_TICKS, span->next_start)), BEND_RESET,
              centre);
}

static void add_settings(const Writer *self, GArray *events, int channel) {
  add_event(events, 0, SETTING,
            (RsMidiMessage){{RS_MIDI_PROGRAM | channel, rs_midi_program(&self->take->instrument)}});
  RsMidiMessage range[RS_MIDI_BEND_RANGE_MESSAGES];
  rs_midi_bend_range(channel, range);
  for (size_t i = 0; i < G_N_ELEMENTS(range); i++)
    add_event(events, 0, SETTING, range[i]);
}

static int compare_events(const void *a, const void *b) {
  const Event *x = a;
  const Event *y = b;
  return x->tick != y->tick ? (x->tick > y->tick ? 1 : -1) : (int)x->rank - (int)y->rank;
}

static GArray *list_events(const Writer *self, bool quantised) {
  GArray *events = g_array_new(FALSE, FALSE, sizeof(Event));
  g_autofree Span *spans = find_spans(self, quantised);
  bool ready[CHANNELS] = {false};
  const unsigned curved = RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE | RS_TECHNIQUE_VIBRATO;
  for (guint i = 0; i < self->take->notes->len; i++) {
    const RsNote *note = rs_take_note(self->take, i);
    int channel = rs_midi_channel(note->string);
    if (!ready[channel])
      add_settings(self, events, channel);
    ready[channel] = true;
    add_event(events, spans[i].start, NOTE_START,
              rs_midi_note_on(channel, note->pitch, note->velocity));
    add_event(events, spans[i].end, NOTE_END, rs_midi_note_off(channel, note->pitch));
    if (note->string > 0 && ((note->techniques & curved) || spans[i].slide_cents))
      add_bends(self, events, note, &spans[i]);
  }
  g_array_sort(events, compare_events); /* which is stable */
  return events;
}

static void put_guitar_track(const Writer *self, GByteArray *file, bool quantised) {
  g_autoptr(GArray) events = list_events(self, quantised);
  Track track =
      begin_track(file, rs_instrument_is_bass(&self->take->instrument) ? _("Bass") : _("Guitar"));
  g_autofree char *tuning = rs_instrument_format_tuning(&self->take->instrument);
  g_autofree char *setup =
      g_strdup_printf("tuning=%s capo=%d", tuning, self->take->instrument.capo);
  put_text(&track, 0, RS_MIDI_META_TEXT, setup);
  for (guint i = 0; i < events->len; i++) {
    const Event *event = &g_array_index(events, Event, i);
    const guint8 *bytes = event->message.bytes;
    if (bytes[0] == (RS_MIDI_NOTE_ON | rs_midi_channel(0)))
      put_text(&track, event->tick, RS_MIDI_META_TEXT, _("unplayable"));
    put_delta(&track, event->tick);
    g_byte_array_append(file, bytes, (bytes[0] & 0xf0) == RS_MIDI_PROGRAM ? 2 : 3);
  }
  end_track(&track);
}

bool rs_midi_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                   GError **error) {
  g_autoptr(RsScore) score = rs_score_new(take);
  Writer writer = {take, score, rs_midi_timeline_make(take, score)};
  g_autoptr(GByteArray) file = g_byte_array_new();
  static const guint8 two_parallel_tracks[] = {'M', 'T', 'h', 'd', 0, 0, 0, 6, 0, 1, 0, 2};
  g_byte_array_append(file, two_parallel_tracks, sizeof two_parallel_tracks);
  put_big_endian(file, RS_MIDI_DIVISION, 2);
  put_conductor_track(&writer, file);
  put_guitar_track(&writer, file, options->quantised);
  rs_midi_timeline_clear(&writer.timeline);
  return rs_output_write(output, file->data, file->len, error);
}
