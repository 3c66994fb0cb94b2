/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi.h"

#include "formats/midi/midi-channels.h"
#include "formats/midi/tempo-map.h"
#include "notation/score/quantise.h"
#include "notation/score/score.h"

#include <glib/gi18n.h>
#include <math.h>

#define DIVISION 960 /* ticks a quarter note: half a millisecond at 120 */
#define TICKS_PER_SCORE_TICK 2
G_STATIC_ASSERT(DIVISION == TICKS_PER_SCORE_TICK * RS_TICKS_PER_QUARTER);
#define MAX_DELTA 0x0fffffff
#define MAX_QUARTER_MICROSECONDS 0xffffff
#define CHANNELS (RS_MAX_STRINGS + 1)

/* A bar 1 that is this close to 0 s starts the file, as a lead-in bar would be too fast for a DAW.
 */
#define SHORTEST_LEAD_IN_SECONDS 0.25
#define BEND_STEP_SECONDS 0.01
#define MAX_BEND_STEPS 1000
#define VIBRATO_HZ 5.5
#define VIBRATO_CENTS 20.0
#define SLIDE_SECONDS 0.06
#define RELEASE_TICKS (DIVISION / 2) /* a bend is held while the sound dies away */

/* The order of things that happen on one tick. */
typedef enum { SETTING, NOTE_END, BEND_RESET, BEND, NOTE_START } Rank;

typedef struct {
  int tick;
  Rank rank;
  RsMidiMessage message;
} Event;

typedef struct {
  int start;
  int end;
  int next_start; /* of the next note that needs the channel */
  int slide_cents;
} Span;

typedef struct {
  const RsTake *take;
  const RsScore *score;
  int lead_in_ticks;
  int earliest_tick; /* those before it stand for the beats of a pickup bar that lie before 0 s */
  GArray *tempo_map;
} Writer;

typedef struct {
  GByteArray *file;
  guint start; /* of the track's events in the file */
  int tick;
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

static void put_delta(Track *track, int tick) {
  put_variable(track->file, MIN(tick - track->tick, MAX_DELTA));
  track->tick = tick;
}

static void put_meta(Track *track, int tick, int kind, const void *data, size_t size) {
  put_delta(track, tick);
  put_big_endian(track->file, RS_MIDI_META << 8 | kind, 2);
  put_variable(track->file, size);
  g_byte_array_append(track->file, data, size);
}

static Track begin_track(GByteArray *file, const char *name) {
  g_byte_array_append(file, (const guint8 *)"MTrk\0\0\0\0", 8);
  Track track = {file, file->len, 0};
  if (*name)
    put_meta(&track, 0, RS_MIDI_META_NAME, name, strlen(name));
  return track;
}

static void end_track(Track *track) {
  put_meta(track, track->tick, RS_MIDI_META_END, "", 0);
  guint32 size = GUINT32_TO_BE(track->file->len - track->start);
  memcpy(track->file->data + track->start - sizeof size, &size, sizeof size);
}

static double whole_microseconds(double seconds_per_tick) {
  return fmin(fmax(round(seconds_per_tick * DIVISION * 1e6), 1), MAX_QUARTER_MICROSECONDS);
}

static double as_stored(double seconds_per_tick) {
  return whole_microseconds(seconds_per_tick) / (DIVISION * 1e6);
}

/* Decides how the file's first ticks meet 0 s. Returns the beats into bar 1 from which the tempo
 * is the player's. */
static double plan_opening(Writer *self) {
  const RsScore *score = self->score;
  const RsBeatGrid *grid = &self->take->grid;
  double start = score->bars[0].start_seconds;
  if (start >= SHORTEST_LEAD_IN_SECONDS) {
    double bars = fmin(fmax(round(start / (score->bars[0].end_seconds - start)), 1), G_MAXINT16);
    self->lead_in_ticks = (int)bars * score->ticks_per_bar * TICKS_PER_SCORE_TICK;
    return 0;
  }
  if (start <= -SHORTEST_LEAD_IN_SECONDS || (start < 0 && score->events[0].note_count == 0)) {
    double first = self->take->notes->len ? rs_take_note(self->take, 0)->onset_seconds : 0;
    self->earliest_tick =
        (int)lround(rs_ticks_at(grid, score->first_position, 0) * TICKS_PER_SCORE_TICK);
    return rs_beat_grid_position_at(grid, fmin(first, SHORTEST_LEAD_IN_SECONDS)) -
           score->first_position;
  }
  double beats =
      ceil(rs_beat_grid_position_at(grid, SHORTEST_LEAD_IN_SECONDS) - score->first_position);
  /* A moment's silence is waited out at the slowest tempo, so the first note stays by its bar line.
   */
  double gain = 60 / RS_MIN_TEMPO * rs_meter_quarters_per_beat(score->meter) - 60 / score->tempo;
  return start > 0 && gain > 0 ? fmin(start / gain, beats) : beats;
}

/* Maps the ticks to the recording's own seconds, so that the file and the sound line up as well as
 * the bars. The silence before the music is fitted into whole bars by a tempo of its own. */
static void map_tempo(Writer *self) {
  const RsScore *score = self->score;
  const RsBeatGrid *grid = &self->take->grid;
  int beat_ticks = score->ticks_per_beat * TICKS_PER_SCORE_TICK;
  int beats = score->bar_count * rs_meter_beats_per_bar(score->meter);
  double anchor = fmin(fmax(plan_opening(self), 0), beats);

  /* The first tick has the real tempo, for programs that read no other. */
  self->tempo_map = rs_tempo_map_new(as_stored(60 / score->tempo / beat_ticks));
  double anchor_tick = round(self->lead_in_ticks + anchor * beat_ticks);
  double anchor_seconds = rs_beat_grid_seconds_at(grid, score->first_position + anchor);
  if (fabs(rs_tempo_map_seconds_at(self->tempo_map, anchor_tick) - anchor_seconds) > 1e-4 &&
      anchor_tick > 1)
    rs_tempo_map_change(self->tempo_map, 1,
                        as_stored((anchor_seconds - rs_tempo_map_seconds_at(self->tempo_map, 1)) /
                                  (anchor_tick - 1)));
  for (int beat = (int)anchor; beat < beats; beat++) {
    double length = rs_beat_grid_seconds_at(grid, score->first_position + beat + 1) -
                    rs_beat_grid_seconds_at(grid, score->first_position + beat);
    rs_tempo_map_change(self->tempo_map,
                        fmax(anchor_tick, self->lead_in_ticks + (double)beat * beat_ticks),
                        as_stored(length / beat_ticks));
  }
}

static void put_conductor_track(const Writer *self, GByteArray *file) {
  const RsScore *score = self->score;
  Track track = begin_track(file, score->title);
  const guint8 clocks_per_beat = 24 * score->ticks_per_beat / RS_TICKS_PER_QUARTER;
  const guint8 meter[] = {score->meter.numerator, g_bit_nth_lsf(score->meter.denominator, -1),
                          clocks_per_beat, 8};
  put_meta(&track, 0, RS_MIDI_META_METER, meter, sizeof meter);
  const guint8 key[] = {rs_key_fifths(score->key), score->key.minor};
  put_meta(&track, 0, RS_MIDI_META_KEY, key, sizeof key);
  for (guint i = 0; i < self->tempo_map->len; i++) {
    const RsTempoStretch *stretch = &g_array_index(self->tempo_map, RsTempoStretch, i);
    guint32 quarter = (guint32)whole_microseconds(stretch->seconds_per_tick);
    const guint8 tempo[] = {quarter >> 16, quarter >> 8, quarter};
    put_meta(&track, (int)stretch->tick, RS_MIDI_META_TEMPO, tempo, sizeof tempo);
  }
  end_track(&track);
}

static int played_tick(const Writer *self, double seconds) {
  return (int)fmin(fmax(round(rs_tempo_map_tick_at(self->tempo_map, seconds)), self->earliest_tick),
                   G_MAXINT / 2);
}

/* Where an event starts, with the swing that the score asks for. The index may be one past the
 * last. */
static int written_tick(const Writer *self, int index) {
  const RsScore *score = self->score;
  int tick = score->bar_count * score->ticks_per_bar;
  if (index < score->event_count) {
    const RsScoreEvent *event = &score->events[index];
    int half = score->swing == RS_SWING_EIGHTHS ? RS_TICKS_PER_EIGHTH : RS_TICKS_PER_SIXTEENTH;
    tick = rs_score_event_start(score, event);
    if (score->swing != RS_SWING_NONE && tick % (2 * half) == half && !event->tuplet &&
        event->ticks >= half && event[-1].ticks >= half)
      tick += half / 3;
  }
  return self->lead_in_ticks + tick * TICKS_PER_SCORE_TICK;
}

/* One span for each note of the take. */
static Span *find_spans(const Writer *self, bool quantised) {
  const RsScore *score = self->score;
  Span *spans = g_new0(Span, self->take->notes->len);
  int next_start[CHANNELS + RS_MAX_PITCH + 1]; /* for each string, then each pitch on no string */
  for (size_t i = 0; i < G_N_ELEMENTS(next_start); i++)
    next_start[i] = G_MAXINT;
  for (int i = score->note_count; i-- > 0;) {
    const RsScoreNote *written = &score->notes[i];
    const RsNote *note = rs_take_note(self->take, written->take_index);
    Span *span = &spans[written->take_index];
    if (!written->tied_to)
      span->end = quantised ? written_tick(self, written->event + 1)
                            : played_tick(self, note->offset_seconds);
    if (written->legato_out & RS_TECHNIQUE_SLIDE)
      span->slide_cents = 100 * (score->notes[written->next].pitch - note->pitch);
    if (written->tied_from)
      continue;
    int *next = &next_start[note->string > 0 ? note->string
                                             : CHANNELS + CLAMP(note->pitch, 0, RS_MAX_PITCH)];
    span->start =
        quantised ? written_tick(self, written->event) : played_tick(self, note->onset_seconds);
    span->end = MAX(*next > span->start ? MIN(span->end, *next) : span->end, span->start + 1);
    span->next_start = *next;
    *next = span->start;
  }
  return spans;
}

static void add_event(GArray *events, int tick, Rank rank, RsMidiMessage message) {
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
  double seconds = rs_tempo_map_seconds_at(self->tempo_map, span->end) -
                   rs_tempo_map_seconds_at(self->tempo_map, span->start);
  int steps = (int)fmin(ceil(seconds / BEND_STEP_SECONDS), MAX_BEND_STEPS);
  const RsMidiMessage centre = rs_midi_bend(channel, 0);
  RsMidiMessage last = centre;
  for (int step = 0; step < steps; step++) {
    double position = (double)step / steps;
    RsMidiMessage bend = rs_midi_bend(channel, cents_at(note, span, position, seconds));
    if (memcmp(&bend, &last, sizeof bend) != 0)
      add_event(events, span->start + (int)(position * (span->end - span->start)), BEND, bend);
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
  return x->tick != y->tick ? x->tick - y->tick : (int)x->rank - (int)y->rank;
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
  for (guint i = 0; i < events->len; i++) {
    const Event *event = &g_array_index(events, Event, i);
    const guint8 *bytes = event->message.bytes;
    if (bytes[0] == (RS_MIDI_NOTE_ON | rs_midi_channel(0)))
      put_meta(&track, event->tick, RS_MIDI_META_TEXT, _("unplayable"), strlen(_("unplayable")));
    put_delta(&track, event->tick);
    g_byte_array_append(file, bytes, (bytes[0] & 0xf0) == RS_MIDI_PROGRAM ? 2 : 3);
  }
  end_track(&track);
}

bool rs_midi_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                   GError **error) {
  g_autoptr(RsScore) score = rs_score_new(take);
  Writer writer = {take, score};
  map_tempo(&writer);
  g_autoptr(GByteArray) file = g_byte_array_new();
  static const guint8 two_parallel_tracks[] = {'M', 'T', 'h', 'd', 0, 0, 0, 6, 0, 1, 0, 2};
  g_byte_array_append(file, two_parallel_tracks, sizeof two_parallel_tracks);
  put_big_endian(file, DIVISION, 2);
  put_conductor_track(&writer, file);
  put_guitar_track(&writer, file, options->quantised);
  g_array_unref(writer.tempo_map);
  return rs_output_write(output, file->data, file->len, error);
}
