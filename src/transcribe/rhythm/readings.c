/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/readings.h"

#include "transcribe/rhythm/downbeats.h"

#include <math.h>

/* Evidence grows with the strikes, but errors repeat too: it levels off at about this many. */
#define ENOUGH_STRIKES 120.0
/* How many strikes it takes for an idea's own rhythm to outweigh the pulse's usual one. */
#define BEAT_HABIT 6.0
#define BAR_HABIT 40.0
#define HALF_BAR_SHARE 0.4 /* of a downbeat's accent, on beat 3 of 4 */
#define FEW_ACCENTS 8.0    /* too few to be trusted */
#define USUAL_TEMPO 115.0
#define USUAL_COMPOUND_TEMPO 72.0
/* Playing that never divides so fast a beat is eighths at half the tempo. The performances that the
 * weights were fitted to have nothing so plain. */
#define FASTEST_UNDIVIDED_TEMPO 160.0
#define UNDIVIDED_SHARE 0.95
#define UNDIVIDED_SCORE (-8.0)

enum {
  /* Of the track. */
  FIT,
  SWAYS,
  IS_FUNK,
  IS_SWUNG,
  PACE,
  PACE_SQUARED,
  SWUNG_PACE,
  COMPOUND_PACE,
  COMPOUND_PACE_SQUARED,
  FINE_SHARE,
  SWUNG_FINE_SHARE,
  DENSITY,
  DENSITY_SQUARED,
  BEAT_PATTERN,
  BEAT_REPEATS,
  /* Of the metre. */
  IS_METER, /* one for each of `meters` but the first */
  BAR_PATTERN = IS_METER + 5,
  REPEATS,
  COMMON_REPEATS,
  COHERENCE,
  CHORDAL_COHERENCE,
  /* Of the downbeat. */
  BEAT_ACCENT,
  COMMON_BEAT_ACCENT,
  BEAT_DEPTH,
  ON_BEAT,
  BAR_ACCENT,
  COMMON_BAR_ACCENT,
  CHORDAL_BAR_ACCENT,
  OPENS_BAR,
  CHORD_OPENS_BAR,
  OPENS_BEAT,
  NETWORK,
  CHORDAL_NETWORK,
  LOUD_BEAT,
  LOUD_BAR,
  CUES
};
G_STATIC_ASSERT(CUES == RS_READING_CUES);

static const RsMeter meters[] = {{4, 4}, {3, 4}, {5, 4}, {7, 8}, {6, 8}, {12, 8}};

typedef struct {
  const RsRhythmModel *model;
  const RsPlaying *playing;
  const RsTrack *track;
  guint count;  /* of strikes */
  double scale; /* for sums over the strikes */
} Reader;

/* Of the strikes at one slot of the bar. */
typedef struct {
  double count;
  double beat;
  double bar;
  double loudness;
  double depth;
} Tally;

/* Plain lgamma() writes to a global, and takes are analysed on several threads. */
static double log_gamma(double value) {
  int sign = 0;
  return lgamma_r(value, &sign);
}

/* The term of one outcome in a Dirichlet-multinomial. */
static double habit_score(double count, double habit) {
  return log_gamma(count + habit) - log_gamma(habit);
}

/* How clearly a sum of accents over some strikes stands out from chance, with its sign. */
static float contrast(const Reader *self, double sum, double count) {
  return (float)(self->scale * sum * fabs(sum) / (count + FEW_ACCENTS));
}

static void count_slots(const Reader *self, double counts[RS_PULSE_MAX_SLOTS]) {
  for (guint i = 0; i < self->count; i++)
    counts[self->track->slots[i] % self->track->per_beat]++;
}

static void describe_tempo(const Reader *self, float *cues) {
  const RsTrack *track = self->track;
  bool compound = track->pulse == RS_PULSE_TRIPLE;
  float pace = (float)log2(track->tempo / (compound ? USUAL_COMPOUND_TEMPO : USUAL_TEMPO));
  cues[compound ? COMPOUND_PACE : PACE] = 2 * pace;
  cues[compound ? COMPOUND_PACE_SQUARED : PACE_SQUARED] = 4 * pace * pace;
  cues[SWUNG_PACE] = track->pulse == RS_PULSE_SWUNG ? 2 * pace : 0;
  double beats = 1 + (double)(track->slots[self->count - 1] - track->slots[0]) / track->per_beat;
  cues[DENSITY] = (float)log2(self->count / beats / (compound ? 2.25 : 1.5));
  cues[DENSITY_SQUARED] = cues[DENSITY] * cues[DENSITY];
}

static void describe_track(const Reader *self, float *cues) {
  const RsTrack *track = self->track;
  cues[FIT] = (float)(self->scale * track->fit / 4);
  cues[SWAYS] = track->sways;
  cues[IS_FUNK] = track->pulse == RS_PULSE_FUNK;
  cues[IS_SWUNG] = track->pulse == RS_PULSE_SWUNG;
  double counts[RS_PULSE_MAX_SLOTS] = {0};
  count_slots(self, counts);
  double pattern = -habit_score(self->count, BEAT_HABIT);
  for (int slot = 0; slot < track->per_beat; slot++) {
    double share = rs_pulse_slot_share(track->pulse, slot);
    pattern += habit_score(counts[slot], BEAT_HABIT * share) - counts[slot] * log(share);
    if (slot % 2)
      cues[cues[IS_SWUNG] ? SWUNG_FINE_SHARE : FINE_SHARE] +=
          (float)(8 * counts[slot] / self->count);
  }
  cues[BEAT_PATTERN] = (float)(self->scale * pattern / 4);
}

/* How much likelier the slots are as a rhythm that repeats with the bar than with the beat. */
static double bar_pattern(const Reader *self, const Tally *tallies, int bar_slots) {
  int period = self->track->per_beat;
  while (bar_slots % period != 0)
    period /= 2;
  double cells = (double)bar_slots / period;
  double score = 0;
  for (int first = 0; first < period; first++) {
    double habit = 0;
    for (int slot = first; slot < self->track->per_beat; slot += period)
      habit += BAR_HABIT * rs_pulse_slot_share(self->track->pulse, slot);
    double count = 0;
    for (int slot = first; slot < bar_slots; slot += period) {
      count += tallies[slot].count;
      score += habit_score(tallies[slot].count, habit / cells);
    }
    score += count * log(cells) - habit_score(count, habit);
  }
  return score;
}

/* How much each strike is like the one so many slots before it. */
static double likeness_at(const Reader *self, int lag) {
  const int *slots = self->track->slots;
  const RsAccent *accents = self->playing->accents;
  double sum = 0;
  int count = 0;
  for (guint i = 0, before = 0; i < self->count; i++) {
    while (before < i && slots[before] < slots[i] - lag)
      before++;
    count += slots[i] - lag >= slots[0];
    if (slots[before] != slots[i] - lag)
      continue;
    sum += 1;
    for (int trait = 0; trait < RS_TRAIT_COUNT; trait++)
      sum += accents[before].traits[trait] * accents[i].traits[trait] *
             (trait == RS_TRAIT_DEPTH ? 1 : 0.3);
  }
  return sum / (count + FEW_ACCENTS);
}

/* How much more alike strikes are a bar or two apart than at other numbers of beats. */
static float repeats(const Reader *self, int bar_slots) {
  double usual = 0;
  for (int beats = 1; beats <= 8; beats++)
    usual += likeness_at(self, beats * self->track->per_beat) / 8;
  double at_bars = 0.6 * likeness_at(self, bar_slots) + 0.4 * likeness_at(self, 2 * bar_slots);
  return (float)((at_bars - usual) * sqrt(self->scale * self->count));
}

static void describe_downbeat(const Reader *self, const Tally *tallies, RsReading *reading) {
  int per_beat = self->track->per_beat;
  Tally beats = {0};
  Tally bars = {0};
  for (int slot = 0; slot < reading->bar_slots; slot += per_beat) {
    const Tally *tally = &tallies[(reading->downbeat + slot) % reading->bar_slots];
    bool halfway = slot >= 2 * per_beat && 2 * slot == reading->bar_slots;
    double weight = slot == 0 ? 1 : halfway ? HALF_BAR_SHARE : 0;
    beats.count += tally->count;
    beats.beat += tally->beat;
    beats.depth += tally->depth;
    beats.loudness += tally->loudness;
    bars.count += weight * weight * tally->count;
    bars.bar += weight * tally->bar;
    bars.loudness += weight * tally->loudness;
  }
  float *cues = reading->cues;
  double spread = beats.count * (1 - beats.count / self->count);
  cues[BEAT_ACCENT] = contrast(self, beats.beat, spread);
  cues[COMMON_BEAT_ACCENT] = rs_meter_equal(reading->meter, meters[0]) ? cues[BEAT_ACCENT] : 0;
  cues[BEAT_DEPTH] = contrast(self, beats.depth, spread) / 8;
  cues[LOUD_BEAT] = contrast(self, beats.loudness, spread) / 8;
  cues[LOUD_BAR] = contrast(self, bars.loudness, bars.count) / 8;
  cues[ON_BEAT] =
      (float)(self->scale *
              (beats.count - self->count * rs_pulse_slot_share(self->track->pulse, 0)) / 4);
  cues[BAR_ACCENT] = contrast(self, bars.bar, bars.count);
  cues[COMMON_BAR_ACCENT] = rs_meter_equal(reading->meter, meters[0]) ? cues[BAR_ACCENT] : 0;
  cues[CHORDAL_BAR_ACCENT] = self->playing->chordal * cues[BAR_ACCENT];
  int into_bar =
      (self->track->slots[0] + reading->bar_slots - reading->downbeat) % reading->bar_slots;
  cues[OPENS_BAR] = into_bar == 0;
  cues[CHORD_OPENS_BAR] = cues[OPENS_BAR] * self->playing->chordal;
  cues[OPENS_BEAT] = into_bar % per_beat == 0;
}

/* Sets how well the track makes sense in 4/4 at all, and leaves the log odds of each downbeat. */
static void consult_network(const Reader *self, float *cues, double odds[RS_EIGHTHS_PER_BAR]) {
  rs_downbeats_judge(self->model, self->playing, self->track, odds);
  int step = self->track->pulse == RS_PULSE_SWUNG ? 2 : 1;
  double all = -INFINITY;
  for (int eighth = 0; eighth < RS_EIGHTHS_PER_BAR; eighth += step)
    all = rs_log_add(all, odds[eighth]);
  for (int eighth = 0; eighth < RS_EIGHTHS_PER_BAR; eighth++)
    odds[eighth] = -2 * log1p((all - odds[eighth]) / 2); /* it is never quite as sure as it says */
  cues[COHERENCE] = (float)asinh(all / 2);
  cues[CHORDAL_COHERENCE] = self->playing->chordal * cues[COHERENCE];
}

static void add_meter(const Reader *self, GArray *readings, RsReading reading) {
  const RsTrack *track = self->track;
  double score = reading.score;
  reading.bar_slots = reading.beat_slots * rs_meter_beats_per_bar(reading.meter);
  g_autofree Tally *tallies = g_new0(Tally, reading.bar_slots);
  for (guint i = 0; i < self->count; i++) {
    const RsAccent *accent = &self->playing->accents[i];
    Tally *tally = &tallies[track->slots[i] % reading.bar_slots];
    tally->count++;
    tally->beat += accent->beat;
    tally->bar += accent->bar;
    tally->depth += accent->traits[RS_TRAIT_DEPTH];
    tally->loudness += accent->traits[RS_TRAIT_LOUDNESS];
  }
  bool common = rs_meter_equal(reading.meter, meters[0]);
  for (size_t i = 1; i < G_N_ELEMENTS(meters); i++)
    reading.cues[IS_METER + i - 1] = rs_meter_equal(reading.meter, meters[i]);
  reading.cues[BAR_PATTERN] =
      (float)(self->scale * bar_pattern(self, tallies, reading.bar_slots) / 8);
  reading.cues[REPEATS] = repeats(self, reading.bar_slots);
  reading.cues[COMMON_REPEATS] = common ? reading.cues[REPEATS] : 0;
  double odds[RS_EIGHTHS_PER_BAR] = {0};
  if (common)
    consult_network(self, reading.cues, odds);
  int step = track->pulse == RS_PULSE_SWUNG ? track->per_beat : MIN(2, reading.beat_slots);
  for (reading.downbeat = 0; reading.downbeat < reading.bar_slots; reading.downbeat += step) {
    describe_downbeat(self, tallies, &reading);
    reading.cues[NETWORK] = common ? (float)odds[2 * reading.downbeat / track->per_beat] : 0;
    reading.cues[CHORDAL_NETWORK] = self->playing->chordal * reading.cues[NETWORK];
    reading.score = score + rs_weigh(self->model->reading, reading.cues, CUES);
    g_array_append_val(readings, reading);
  }
}

static bool is_undivided(const Reader *self) {
  double counts[RS_PULSE_MAX_SLOTS] = {0}, most = 0;
  count_slots(self, counts);
  for (int slot = 0; slot < self->track->per_beat; slot++)
    most = MAX(most, counts[slot]);
  return most >= UNDIVIDED_SHARE * self->count;
}

/* A track's beat is a quarter or a dotted quarter, unless its tempo was given for a metre. Returns
 * 0 when the metre's beat does not fit its slots. */
static int count_beat_slots(const RsTrack *track, RsMeter meter, const RsBeatHints *hints) {
  if (rs_meter_is_compound(meter) || (hints->tempo > 0 && hints->meter.numerator))
    return track->per_beat;
  double slots = track->per_beat * rs_meter_quarters_per_beat(meter);
  bool in_eighths = meter.denominator > 4;
  return slots == floor(slots) && !(in_eighths && hints->tempo > 0) ? (int)slots : 0;
}

void rs_readings_add(GArray *readings, const RsRhythmModel *model, const RsPlaying *playing,
                     const RsTrack *track, const RsBeatHints *hints) {
  guint count = playing->strikes->len;
  Reader reader = {model, playing, track, count, 2 / (1 + count / ENOUGH_STRIKES)};
  bool given = hints->meter.numerator > 0;
  if (!given && track->pulse == RS_PULSE_TRIPLE && !rs_track_is_compound(track, count))
    return;
  RsReading reading = {track};
  describe_track(&reader, reading.cues);
  reading.cues[BEAT_REPEATS] =
      (float)(likeness_at(&reader, track->per_beat) * sqrt(reader.scale * count) / 2);
  if (hints->tempo == 0) {
    describe_tempo(&reader, reading.cues);
    if (track->tempo > FASTEST_UNDIVIDED_TEMPO && is_undivided(&reader))
      reading.score = UNDIVIDED_SCORE;
  }
  for (size_t i = 0; i < (given ? 1 : G_N_ELEMENTS(meters)); i++) {
    reading.meter = given ? hints->meter : meters[i];
    reading.beat_slots = count_beat_slots(track, reading.meter, hints);
    if (reading.beat_slots > 0 && rs_pulse_suits(track->pulse, reading.meter))
      add_meter(&reader, readings, reading);
  }
}

/* The odds of a metre's downbeats are squared before they are added, so that several doubtful ones
 * do not outweigh another metre's clear one. */
const RsReading *rs_readings_choose(const GArray *readings) {
  const RsReading *chosen = NULL;
  double most = -INFINITY;
  for (guint i = 0; i < readings->len;) {
    const RsReading *best = &g_array_index(readings, RsReading, i);
    double all = -INFINITY;
    do {
      const RsReading *reading = &g_array_index(readings, RsReading, i);
      all = rs_log_add(all, 2 * reading->score);
      best = reading->score > best->score ? reading : best;
    } while (++i < readings->len && g_array_index(readings, RsReading, i).downbeat > 0);
    if (all > most) {
      most = all;
      chosen = best;
    }
  }
  return chosen;
}

double rs_reading_tempo(const RsReading *self) {
  return self->track->tempo * self->track->per_beat / self->beat_slots;
}
