/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/drum-beats.h"

#include "transcribe/rhythm/bar-lines.h"

#include <math.h>

enum {
  LEAST_HITS = 8,
  LEAST_STRIKES = 12, /* of notes, for them to have a say */
  MOST_BEATS = 5,
  MOST_SLOTS = MOST_BEATS * RS_PULSE_MAX_SLOTS,
};

/* Under this score the hits are no drummer's, but perhaps thumps on a guitar. Less will do where
 * there are far more hits than notes. */
#define LEAST_SCORE 11.5
#define LEAST_SCORE_WITHOUT_GUITAR 6.0
/* The weights of a reading's cues. */
#define FIT_WEIGHT 12.0
#define TEMPO_WEIGHT 0.4
#define KICK_WEIGHT 5.0
#define SNARE_WEIGHT 7.0
#define REPEAT_WEIGHT 4.0
#define HARMONY_WEIGHT 2.0
#define CRASH_WEIGHT 7.0
#define OPENING_WEIGHT 0.7 /* the first hit is on a bar line */
#define NOTES_WEIGHT 0.3
#define LEAST_NOTES_SCORE (-10.0) /* against their own best reading */
#define HARMONY_SECONDS 1.2       /* compared before and after a bar line */

/* What the kick and the snare usually play on each beat. */
static const struct {
  RsMeter meter;
  double prior;
  float kick[MOST_BEATS], snare[MOST_BEATS];
} grooves[] = {
    {{4, 4}, 0, {1, 0, 0.7f, 0}, {0, 1, 0, 1}},
    {{3, 4}, -2, {1, 0, 0}, {0, 0.7f, 1}},
    {{5, 4}, -5, {1, 0, 0.3f, 0.4f, 0}, {0, 0.7f, 0.4f, 0.5f, 0.7f}},
    {{6, 8}, -1.5, {1, 0}, {0, 1}},
    {{12, 8}, -1, {1, 0, 0.7f, 0}, {0, 1, 0, 1}},
};

/* A track's hits and harmony, slot by slot. */
typedef struct {
  const RsTrack *track;
  int count;
  RsHit *hits;
  float *changes; /* of harmony, in standard deviations */
} Slots;

static float harmonic_change(const RsDrumming *drumming, double seconds) {
  double at = (seconds - drumming->span.start_seconds) / RS_DRUMS_CHROMA_SECONDS;
  const double reach = HARMONY_SECONDS / RS_DRUMS_CHROMA_SECONDS;
  float sides[2][12] = {{0}};
  if (at < reach / 2 || at > drumming->chroma->len - reach / 2)
    return NAN;
  for (int i = MAX((int)(at - reach), 0); i < MIN(at + reach, drumming->chroma->len); i++) {
    const float *chroma = &g_array_index(drumming->chroma, float, 12 * i);
    double distance = i + 0.5 - at;
    float weight = (float)(MIN(fabs(distance), 1) * MAX(1 - fabs(distance) / reach, 0));
    for (int pitch = 0; pitch < 12; pitch++)
      sides[distance > 0][pitch] += weight * chroma[pitch];
  }
  return 1 - rs_chroma_likeness(sides[0], sides[1]);
}

static Slots slots_make(const RsDrumming *drumming, const RsTrack *track) {
  int count = track->slots[drumming->hits->len - 1] + 1;
  Slots self = {track, count, g_new0(RsHit, count), g_new(float, count)};
  for (guint i = 0; i < drumming->hits->len; i++) {
    RsHit *hit = &self.hits[track->slots[i]], heard = g_array_index(drumming->hits, RsHit, i);
    *hit = (RsHit){fmaxf(hit->kick, heard.kick), fmaxf(hit->snare, heard.snare),
                   fmaxf(hit->crash, heard.crash)};
  }
  float sum = 0, known = 0;
  for (int slot = 0; slot < count; slot++) {
    self.changes[slot] = harmonic_change(drumming, rs_track_seconds_at(track, slot));
    sum += isnan(self.changes[slot]) ? 0 : self.changes[slot];
    known += !isnan(self.changes[slot]);
  }
  for (int slot = 0; slot < count; slot++)
    if (isnan(self.changes[slot]))
      self.changes[slot] = sum / fmaxf(known, 1);
  rs_standardise(self.changes, 1, count, 0.05f);
  return self;
}

static void slots_clear(Slots *self) {
  g_free(self->hits);
  g_free(self->changes);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Slots, slots_clear)

/* The cosine between the hits and themselves a bar later. */
static double repetition(const Slots *self, int bar_slots) {
  double both = 0, all = 1;
  for (int slot = bar_slots; slot < self->count; slot++) {
    RsHit a = self->hits[slot], b = self->hits[slot - bar_slots];
    both += a.kick * b.kick + a.snare * b.snare;
    all += (a.kick * a.kick + a.snare * a.snare + b.kick * b.kick + b.snare * b.snare) / 2;
  }
  return both / all;
}

/* The correlation of a drum's mean bar with a pattern that has something only on beats. */
static double follows(const float *bar, const float *pattern, const RsReading *reading) {
  double x = 0, xx = 0, y = 0, yy = 0, xy = 0, count = reading->bar_slots;
  for (int slot = 0; slot < reading->bar_slots; slot++) {
    double heard = bar[(reading->downbeat + slot) % reading->bar_slots];
    double usual = slot % reading->beat_slots == 0 ? pattern[slot / reading->beat_slots] : 0;
    x += heard;
    xx += heard * heard;
    y += usual;
    yy += usual * usual;
    xy += heard * usual;
  }
  return (xy - x * y / count) / sqrt((xx - x * x / count + 1e-3) * (yy - y * y / count));
}

static void add_groove(GArray *readings, const Slots *slots, size_t groove, double track_score) {
  const RsTrack *track = slots->track;
  RsReading reading = {track, grooves[groove].meter, track->per_beat};
  reading.bar_slots = track->per_beat * rs_meter_beats_per_bar(reading.meter);
  float kick[MOST_SLOTS] = {0}, snare[MOST_SLOTS] = {0}, change[MOST_SLOTS] = {0};
  float crash[MOST_SLOTS] = {0};
  float bars = (float)slots->count / (float)reading.bar_slots;
  for (int slot = 0; slot < slots->count; slot++) {
    kick[slot % reading.bar_slots] += slots->hits[slot].kick / bars;
    snare[slot % reading.bar_slots] += slots->hits[slot].snare / bars;
    crash[slot % reading.bar_slots] += slots->hits[slot].crash / bars;
    change[slot % reading.bar_slots] += slots->changes[slot] / (bars + 1);
  }
  double score =
      track_score + grooves[groove].prior + REPEAT_WEIGHT * repetition(slots, reading.bar_slots);
  /* Even hi-hats leave it open which of a straight track's slots is the beat. */
  int step = track->pulse == RS_PULSE_STRAIGHT ? 1 : track->pulse == RS_PULSE_SWUNG ? 3 : 2;
  for (; reading.downbeat < reading.bar_slots; reading.downbeat += step) {
    reading.score = score + KICK_WEIGHT * follows(kick, grooves[groove].kick, &reading) +
                    SNARE_WEIGHT * follows(snare, grooves[groove].snare, &reading) +
                    HARMONY_WEIGHT * change[reading.downbeat] +
                    CRASH_WEIGHT * crash[reading.downbeat] +
                    OPENING_WEIGHT * (track->slots[0] % reading.bar_slots == reading.downbeat);
    g_array_append_val(readings, reading);
  }
}

/* Adds to each reading of a track, from `first` on, what the notes make of it, and returns the
 * most that they make of any. */
static double ask_notes(const RsPlaying *playing, const RsTrack *track, const GArray *readings,
                        guint first, double *scores) {
  RsTrack noted = *track;
  noted.fit = 0;
  g_autofree int *slots = rs_track_place(track, playing->strikes);
  noted.slots = slots;
  g_autoptr(GArray) opinions = g_array_new(FALSE, FALSE, sizeof(RsReading));
  rs_readings_add(opinions, rs_rhythm_model_get(), playing, &noted, &(RsBeatHints){0});
  double best = -INFINITY;
  for (guint i = first; i < readings->len; i++) {
    const RsReading *reading = &g_array_index(readings, RsReading, i);
    scores[i] = -INFINITY;
    for (guint j = 0; j < opinions->len; j++) {
      const RsReading *opinion = &g_array_index(opinions, RsReading, j);
      if (rs_meter_equal(opinion->meter, reading->meter) && opinion->downbeat == reading->downbeat)
        scores[i] = opinion->score;
    }
    best = fmax(best, scores[i]);
  }
  return best;
}

static void add_readings(GArray *readings, const RsDrumming *drumming, const RsTrack *track) {
  if (track->sways ||
      (track->pulse == RS_PULSE_TRIPLE && !rs_track_is_compound(track, drumming->hits->len)))
    return;
  g_auto(Slots) slots = slots_make(drumming, track);
  double score = FIT_WEIGHT * track->fit / drumming->hits->len +
                 rs_pulse_tempo_prior(track->pulse, track->tempo) * TEMPO_WEIGHT;
  for (size_t groove = 0; groove < G_N_ELEMENTS(grooves); groove++)
    if (rs_pulse_suits(track->pulse, grooves[groove].meter))
      add_groove(readings, &slots, groove, score);
}

bool rs_drum_beats_find(const RsDrumming *drumming, const RsTake *passage, RsBeatGrid *grid) {
  if (drumming->hits->len < LEAST_HITS)
    return false;
  g_auto(RsPlaying) playing;
  rs_playing_init(&playing, passage);
  bool has_notes = playing.strikes->len >= LEAST_STRIKES;
  g_autoptr(GArray) tracks = rs_tracks_propose(drumming->strikes, &(RsBeatHints){0});
  g_autoptr(GArray) readings = g_array_new(FALSE, FALSE, sizeof(RsReading));
  g_autoptr(GArray) opinions = g_array_new(FALSE, TRUE, sizeof(double));
  double best_opinion = -INFINITY;
  for (guint i = 0; i < tracks->len; i++) {
    const RsTrack *track = &g_array_index(tracks, RsTrack, i);
    guint first = readings->len;
    add_readings(readings, drumming, track);
    g_array_set_size(opinions, readings->len);
    if (has_notes && readings->len > first)
      best_opinion = fmax(best_opinion, ask_notes(&playing, track, readings, first,
                                                  &g_array_index(opinions, double, 0)));
  }
  for (guint i = 0; isfinite(best_opinion) && i < readings->len; i++)
    g_array_index(readings, RsReading, i).score +=
        NOTES_WEIGHT * fmax(g_array_index(opinions, double, i) - best_opinion, LEAST_NOTES_SCORE);

  const RsReading *best = rs_readings_choose(readings);
  bool has_guitar = 2 * playing.strikes->len > drumming->hits->len;
  if (!best || best->score < (has_guitar ? LEAST_SCORE : LEAST_SCORE_WITHOUT_GUITAR))
    return false;
  rs_bar_lines_lay(rs_rhythm_model_get(), &(RsPlaying){.strikes = drumming->strikes}, best, false,
                   grid);
  grid->source = RS_BEATS_DETECTED;
  grid->freely = false;
  grid->pickup = true;
  return true;
}
