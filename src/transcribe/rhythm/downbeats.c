/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/downbeats.h"

#include "dsp/float-layers.h"

#include <math.h>

/* So many bars settle where the bar lines are. */
#define MAX_EIGHTHS (64 * RS_EIGHTHS_PER_BAR)
/* Neighbouring eighths see the same notes, so their votes are far from independent. */
#define VOTE_WEIGHT 0.15
#define PHRASE_GAP_SIXTEENTHS 6
#define FRESH_SECONDS 4.0 /* a pitch class unheard for so long is new */
#define FRESH_STRIKES 32

/* The columns of a row. */
enum {
  STRUCK, /* on the eighth; the next columns describe that strike */
  WAIT,
  LENGTH,
  SIZE,
  DEPTH,
  IS_CHORD,
  STEP_IN,
  RISES_IN,
  STEP_OUT,
  RISES_OUT,
  FRESHNESS,
  COMMONNESS,
  STRUCK_AFTER, /* on the sixteenth after it */
  WAIT_AFTER,
  DEPTH_AFTER,
  ENDS_PHRASE,
  STARTS_PHRASE,
  ENDS_ALL,
  SOUNDING,
  SWUNG,
  CHORDAL,
  TEMPO,
  CHANGES, /* of harmony, over four spans; this column and the rest are standardised */
  BASS_CHANGES = CHANGES + 4,
  THICKENING = BASS_CHANGES + 2, /* more strikes after than before, over three spans */
  LIKE_BAR_BEFORE = THICKENING + 3,
  LIKE_BAR_AFTER,
  LIKE_TWO_BARS_BEFORE,
  LIKE_TWO_BARS_AFTER,
  RISING,
  COLUMNS
};
G_STATIC_ASSERT(COLUMNS == RS_DOWNBEAT_INPUTS);

/* Sums over all the strikes before an eighth. */
typedef struct {
  float chroma[12];
  float bass[12];
  float strikes;
  float pitches;
} Sums;

typedef struct {
  const RsPlaying *playing;
  const RsTrack *track;
  RsEighths eighths;
  Sums *sums; /* one more than the eighths */
} Describer;

static int sixteenth_of(const Describer *self, guint strike) {
  int slot = self->track->slots[strike];
  return slot / self->track->per_beat * 4 + slot % self->track->per_beat -
         2 * self->eighths.first_eighth;
}

static Sums sums_between(const Describer *self, int first, int end) {
  const Sums *from = &self->sums[CLAMP(first, 0, self->eighths.count)];
  Sums sums = self->sums[CLAMP(end, 0, self->eighths.count)];
  for (int pitch = 0; pitch < 12; pitch++) {
    sums.chroma[pitch] -= from->chroma[pitch];
    sums.bass[pitch] -= from->bass[pitch];
  }
  sums.strikes -= from->strikes;
  sums.pitches -= from->pitches;
  return sums;
}

/* A strike on a sixteenth counts with the eighth that it anticipates. */
static void add_up(Describer *self) {
  for (guint eighth = 0, i = 0; eighth < (guint)self->eighths.count; eighth++) {
    Sums *sums = &self->sums[eighth + 1];
    *sums = sums[-1];
    for (; i < self->playing->strikes->len && sixteenth_of(self, i) <= 2 * (int)eighth; i++) {
      const RsAccent *accent = &self->playing->accents[i];
      for (int pitch = 0; pitch < 12; pitch++)
        sums->chroma[pitch] += accent->chroma[pitch];
      sums->bass[rs_pitch_class(accent->lowest)] += expf(accent->traits[RS_TRAIT_DEPTH]);
      sums->strikes++;
      sums->pitches += (float)accent->highest;
    }
  }
}

static float freshness(const RsPlaying *playing, guint index) {
  int pitch = rs_pitch_class(playing->accents[index].lowest);
  double seconds = FRESH_SECONDS;
  for (guint i = index - MIN(index, FRESH_STRIKES); i < index; i++)
    if (playing->accents[i].chroma[pitch] > 0)
      seconds = rs_strike_at(playing->strikes, index)->seconds -
                rs_strike_at(playing->strikes, i)->seconds;
  return logf((float)fmin(seconds, FRESH_SECONDS) + 0.1f);
}

static void describe_step(float *columns, int semitones) {
  columns[0] = log1pf((float)abs(semitones)) - 1;
  columns[1] = (float)((semitones > 0) - (semitones < 0));
}

static void describe_strike(const Describer *self, guint index, float *row) {
  const RsAccent *accent = &self->playing->accents[index];
  const RsStrike *strike = rs_strike_at(self->playing->strikes, index);
  bool last = index + 1 == self->playing->strikes->len;
  int sixteenth = sixteenth_of(self, index);
  row[ENDS_ALL] = last;
  row[ENDS_PHRASE] = !last && sixteenth_of(self, index + 1) - sixteenth >= PHRASE_GAP_SIXTEENTHS;
  if (index > 0 && sixteenth - sixteenth_of(self, index - 1) >= PHRASE_GAP_SIXTEENTHS)
    row[STARTS_PHRASE] = 1;
  double eighths = (strike->offset_seconds - strike->seconds) * self->track->tempo / 30;
  for (int i = 1; i < eighths && sixteenth / 2 + i < self->eighths.count; i++)
    self->eighths.rows[sixteenth / 2 + i][SOUNDING] = 1;
  if (sixteenth % 2) {
    row[STRUCK_AFTER] = 1;
    row[WAIT_AFTER] = accent->traits[RS_TRAIT_WAIT];
    row[DEPTH_AFTER] = accent->traits[RS_TRAIT_DEPTH];
    return;
  }
  row[STRUCK] = 1;
  row[WAIT] = accent->traits[RS_TRAIT_WAIT];
  row[LENGTH] = accent->traits[RS_TRAIT_LENGTH];
  row[SIZE] = accent->traits[RS_TRAIT_SIZE];
  row[DEPTH] = accent->traits[RS_TRAIT_DEPTH];
  row[IS_CHORD] = strike->note_count > 1;
  describe_step(&row[STEP_IN], index > 0 ? accent->highest - accent[-1].highest : 0);
  describe_step(&row[STEP_OUT], last ? 0 : accent[1].highest - accent->highest);
  row[FRESHNESS] = freshness(self->playing, index);
  float alone[12] = {0};
  alone[rs_pitch_class(accent->lowest)] = 1;
  row[COMMONNESS] = 5 * rs_chroma_likeness(alone, self->sums[self->eighths.count].chroma) - 2;
}

/* NAN where there is nothing to compare. */
static float likeness(const Sums *a, const Sums *b, bool of_bass) {
  if (a->strikes == 0 || b->strikes == 0)
    return NAN;
  return of_bass ? rs_chroma_likeness(a->bass, b->bass) : rs_chroma_likeness(a->chroma, b->chroma);
}

static void describe_surroundings(const Describer *self, int eighth, float *row) {
  row[SWUNG] = self->track->pulse == RS_PULSE_SWUNG;
  row[CHORDAL] = 2 * self->playing->chordal - 1;
  row[TEMPO] = 2 * log2f((float)(self->track->tempo / RS_DEFAULT_TEMPO));
  for (int i = 0; i < 4; i++) {
    int span = 2 << i;
    Sums before = sums_between(self, eighth - span, eighth);
    Sums after = sums_between(self, eighth, eighth + span);
    row[CHANGES + i] = -likeness(&before, &after, false);
    if (i == 1 || i == 2)
      row[BASS_CHANGES + i - 1] = -likeness(&before, &after, true);
    if (i < 3)
      row[THICKENING + i] = logf((after.strikes + 0.5f) / (before.strikes + 0.5f));
    if (i == 1)
      row[RISING] = (after.pitches / after.strikes - before.pitches / before.strikes) / 24;
  }
  static const int bars_away[] = {-1, 1, -2, 2};
  Sums here = sums_between(self, eighth, eighth + 2);
  for (int i = 0; i < 4; i++) {
    int other = eighth + bars_away[i] * RS_EIGHTHS_PER_BAR;
    Sums there = sums_between(self, other, other + 2);
    row[LIKE_BAR_BEFORE + i] = likeness(&here, &there, false);
  }
}

static void standardise_column(const RsEighths *eighths, int column) {
  float sum = 0;
  int count = 0;
  for (int i = 0; i < eighths->count; i++) {
    sum += isfinite(eighths->rows[i][column]) ? eighths->rows[i][column] : 0;
    count += isfinite(eighths->rows[i][column]) != 0;
  }
  for (int i = 0; i < eighths->count; i++)
    if (!isfinite(eighths->rows[i][column]))
      eighths->rows[i][column] = sum / (float)MAX(count, 1);
  rs_standardise(&eighths->rows[0][column], COLUMNS, eighths->count, 0.08f);
}

RsEighths rs_downbeats_describe(const RsPlaying *playing, const RsTrack *track) {
  Describer self = {playing, track};
  self.eighths.first_eighth = sixteenth_of(&self, 0) / 2;
  int count = MIN(sixteenth_of(&self, playing->strikes->len - 1) / 2 + 2, MAX_EIGHTHS);
  g_autofree Sums *sums = g_new0(Sums, count + 1);
  self.sums = sums;
  self.eighths.count = count;
  self.eighths.rows = g_malloc0_n(count, sizeof *self.eighths.rows);
  add_up(&self);
  for (guint i = 0; i < playing->strikes->len && sixteenth_of(&self, i) / 2 < count; i++)
    describe_strike(&self, i, self.eighths.rows[sixteenth_of(&self, i) / 2]);
  for (int eighth = 0; eighth < count; eighth++)
    describe_surroundings(&self, eighth, self.eighths.rows[eighth]);
  for (int column = CHANGES; column < COLUMNS; column++)
    standardise_column(&self.eighths, column);
  return self.eighths;
}

typedef float Hidden[RS_DOWNBEAT_WIDTH];

/* A residual layer that looks `reach` eighths back and ahead. */
static void convolve(Hidden *hidden, int count, int reach, const void *matrix) {
  g_autofree Hidden *before = g_memdup2(hidden, count * sizeof(Hidden));
  for (int i = 0; i < count; i++) {
    Hidden taps[3] = {{0}};
    for (int tap = 0, at = i - reach; tap < 3; tap++, at += reach)
      if (at >= 0 && at < count)
        memcpy(taps[tap], before[at], sizeof(Hidden));
    Hidden sums = {0};
    rs_layer_add(sums, RS_DOWNBEAT_WIDTH, (const float *)taps, 3 * RS_DOWNBEAT_WIDTH, matrix);
    for (int j = 0; j < RS_DOWNBEAT_WIDTH; j++)
      hidden[i][j] += MAX(sums[j], 0);
  }
}

double rs_log_add(double a, double b) {
  return isinf(MIN(a, b)) ? MAX(a, b) : MAX(a, b) + log1p(exp(-fabs(a - b)));
}

static void vote(const RsRhythmModel *model, const Hidden hidden, int eighth, double *totals) {
  float places[RS_DOWNBEAT_PLACES] = {0};
  rs_layer_add(places, RS_DOWNBEAT_PLACES, hidden, RS_DOWNBEAT_WIDTH, model->output);
  double sum = 0;
  for (int place = 0; place < RS_DOWNBEAT_PLACES; place++)
    sum += expf(CLAMP(places[place], -80, 80));
  double mean = log(sum / RS_DOWNBEAT_PLACES);
  for (int place = 0; place < RS_DOWNBEAT_PLACES; place++)
    totals[(eighth + RS_DOWNBEAT_PLACES - place) % RS_DOWNBEAT_PLACES] +=
        VOTE_WEIGHT * (places[place] - mean);
}

void rs_downbeats_judge(const RsRhythmModel *model, const RsPlaying *playing, const RsTrack *track,
                        double scores[RS_EIGHTHS_PER_BAR]) {
  RsEighths eighths = rs_downbeats_describe(playing, track);
  g_autofree Hidden *hidden = g_new0(Hidden, eighths.count);
  for (int i = 0; i < eighths.count; i++) {
    rs_layer_add(hidden[i], RS_DOWNBEAT_WIDTH, eighths.rows[i], COLUMNS, model->input);
    for (int j = 0; j < RS_DOWNBEAT_WIDTH; j++)
      hidden[i][j] = MAX(hidden[i][j], 0);
  }
  g_free(eighths.rows);
  for (int layer = 0; layer < RS_DOWNBEAT_LAYERS; layer++)
    convolve(hidden, eighths.count, 1 << layer, model->layers[layer]);
  double totals[RS_DOWNBEAT_PLACES] = {0};
  for (int i = 0; i < eighths.count; i++)
    vote(model, hidden[i], eighths.first_eighth + i, totals);
  for (int i = 0; i < RS_EIGHTHS_PER_BAR; i++)
    scores[i] = rs_log_add(totals[i], totals[i + RS_EIGHTHS_PER_BAR]) - G_LN2;
}
