/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/continuity.h"

#include "music/idea-excerpt.h"
#include "transcribe/rhythm/beat-search.h"

#include <math.h>

#define SLOWEST 58.0
#define TEMPO_STEP 0.006 /* as a logarithm: fine enough to hold the phase across a pause */
#define TEMPO_COUNT 214  /* which reaches 208 */
#define DRIFT_STEPS 3    /* from one window to the next */
#define WINDOWS 3        /* on either side; the tempo is taken to be steady in each */
#define WINDOW_SECONDS (RS_CONTINUITY_SECONDS / WINDOWS)
#define MAX_WINDOW_STRIKES 48
#define RINGING_STRIKES 8 /* of those before a strike, these may still sound */
#define OUT_OF_KEY 0.08   /* how often a note outside the key is played, against one in it */
/* How closely a player who counts through a rest comes in: so many seconds, and a share of it. */
#define COUNTING_SECONDS 0.04
#define COUNTING_SHARE 0.01
#define SAME_TEMPO_OCTAVES 0.04

static const RsPulse pulses[] = {RS_PULSE_STRAIGHT, RS_PULSE_SWUNG};
enum { PULSES = G_N_ELEMENTS(pulses) };

enum {
  BIAS,
  SILENCE,
  LONG_SILENCE,
  WAIT,
  TEMPO_CLASH,
  PHASE_CLASH,
  NEAR_TEMPO_CLASH,
  CLARITY,
  CLEAR_CLASH,
  KEY_CLASH,
  CHROMA_CHANGE,
  SIZE_CHANGE,
  REGISTER_CHANGE,
  PACE_CHANGE,
  SHORTER_SIDE,
  FEWER_STRIKES,
  SURE_OF_BARS,
  BARS_GO_ON,
  BEATS_GO_ON,
  TEMPO_GOES_ON,
  CUES
};
G_STATIC_ASSERT(CUES == RS_BOUNDARY_CUES);

typedef struct {
  double beats_per_second[TEMPO_COUNT];
  RsPulseTable tables[PULSES][TEMPO_COUNT];
} Tables;

/* A score for each pulse and tempo. */
typedef struct {
  float at[PULSES][TEMPO_COUNT];
} Profile;

/* The strikes of a window: from `first` up to `end`. */
typedef struct {
  guint first;
  guint end;
} Run;

typedef struct {
  Run near;      /* the window next to the boundary */
  Profile tempi; /* of all the windows */
  float chroma[12];
  float size;
  float pitch;
  float count;
  float seconds;
} Side;

static const Tables *get_tables(void) {
  static Tables tables;
  static gsize ready;
  if (g_once_init_enter(&ready)) {
    for (int tempo = 0; tempo < TEMPO_COUNT; tempo++) {
      tables.beats_per_second[tempo] = SLOWEST * exp(tempo * TEMPO_STEP) / 60;
      for (int pulse = 0; pulse < PULSES; pulse++)
        rs_pulse_table_init(&tables.tables[pulse][tempo], pulses[pulse],
                            1 / tables.beats_per_second[tempo]);
    }
    g_once_init_leave(&ready, 1);
  }
  return &tables;
}

double rs_silence_before(const GArray *strikes, guint index) {
  double end = -INFINITY;
  for (guint i = index - MIN(index, RINGING_STRIKES); i < index; i++)
    end = fmax(end, rs_strike_at(strikes, i)->offset_seconds);
  return fmax(rs_strike_at(strikes, index)->seconds - end, 0);
}

static float highest(const float *values, int count) {
  float most = values[0];
  for (int i = 1; i < count; i++)
    most = MAX(most, values[i]);
  return most;
}

/* Each tempo at its best phase. */
static void profile_run(const GArray *strikes, Run run, Profile *profile) {
  const Tables *tables = get_tables();
  const RsStrike *first = rs_strike_at(strikes, run.first);
  for (int pulse = 0; pulse < PULSES; pulse++)
    for (int tempo = 0; tempo < TEMPO_COUNT; tempo++)
      profile->at[pulse][tempo] =
          rs_pulse_table_fit(&tables->tables[pulse][tempo], first, run.end - run.first,
                             tables->beats_per_second[tempo]);
}

/* Adds to each tempo the best that `other` has within `steps` of it. */
static void profile_add(Profile *self, const Profile *other, int steps) {
  for (int pulse = 0; pulse < PULSES; pulse++) {
    for (int tempo = 0; tempo < TEMPO_COUNT; tempo++) {
      int from = MAX(tempo - steps, 0);
      self->at[pulse][tempo] +=
          highest(&other->at[pulse][from], MIN(tempo + steps + 1, TEMPO_COUNT) - from);
    }
  }
}

static float profile_best(const Profile *self) {
  return MAX(highest(self->at[0], TEMPO_COUNT), highest(self->at[1], TEMPO_COUNT));
}

/* The window that starts with a strike, and reaches back or on as far as `limit`. */
static Run window_from(const GArray *strikes, guint start, guint limit, bool backwards) {
  Run run = {start, start + 1};
  double origin = rs_strike_at(strikes, start)->seconds;
  while (run.end - run.first < MAX_WINDOW_STRIKES &&
         (backwards ? run.first > limit : run.end < limit) &&
         fabs(rs_strike_at(strikes, backwards ? run.first - 1 : run.end)->seconds - origin) <
             WINDOW_SECONDS) {
    run.first -= backwards;
    run.end += !backwards;
  }
  return run;
}

static void add_texture(Side *side, const RsPlaying *playing, Run run) {
  for (guint i = run.first; i < run.end; i++) {
    const RsAccent *accent = &playing->accents[i];
    float notes = (float)rs_strike_at(playing->strikes, i)->note_count;
    for (int pitch = 0; pitch < 12; pitch++)
      side->chroma[pitch] += accent->chroma[pitch] / sqrtf(notes);
    side->size += logf(notes);
    side->pitch += (float)accent->lowest;
    side->count++;
  }
}

/* `near` receives the profile of the nearest window, and `far` that of the others. */
static void survey(Side *side, const RsPlaying *playing, RsSides sides, bool backwards,
                   Profile *near, Profile *far) {
  const GArray *strikes = playing->strikes;
  guint limit = backwards ? sides.first : sides.end;
  guint origin = sides.middle - backwards;
  Run run = side->near = window_from(strikes, origin, limit, backwards);
  profile_run(strikes, run, near);
  add_texture(side, playing, run);
  for (int window = 1; window < WINDOWS && (backwards ? run.first : run.end) != limit; window++) {
    run = window_from(strikes, backwards ? run.first - 1 : run.end, limit, backwards);
    Profile profile;
    profile_run(strikes, run, &profile);
    profile_add(far, &profile, window * DRIFT_STEPS);
    add_texture(side, playing, run);
  }
  side->tempi = *far;
  profile_add(&side->tempi, near, 0);
  side->seconds = (float)fabs(rs_strike_at(strikes, backwards ? run.first : run.end - 1)->seconds -
                              rs_strike_at(strikes, origin)->seconds);
}

/* The log likelihood of the notes in the major scale that suits them best. */
static float fit_key(const float chroma[12]) {
  float fits[12] = {0};
  for (int tonic = 0; tonic < 12; tonic++)
    for (int pitch = 0; pitch < 12; pitch++)
      if (!rs_key_contains((RsKey){tonic}, pitch))
        fits[tonic] += chroma[pitch] * logf(OUT_OF_KEY);
  return highest(fits, 12);
}

static float root(float value) {
  return sqrtf(MAX(value, 0));
}

static void compare_textures(const Side *before, const Side *after, float *cues) {
  float both[12];
  for (int pitch = 0; pitch < 12; pitch++)
    both[pitch] = before->chroma[pitch] + after->chroma[pitch];
  float fewer = MIN(before->count, after->count);
  float trust = fewer / (fewer + 5); /* a few notes differ from any others */
  cues[KEY_CLASH] = root(fit_key(before->chroma) + fit_key(after->chroma) - fit_key(both));
  cues[CHROMA_CHANGE] = 5 * trust * (1 - rs_chroma_likeness(before->chroma, after->chroma));
  cues[SIZE_CHANGE] = 3 * trust * fabsf(before->size / before->count - after->size / after->count);
  cues[REGISTER_CHANGE] =
      trust * fabsf(before->pitch / before->count - after->pitch / after->count) / 5;
  cues[PACE_CHANGE] = 2 * trust *
                      fabsf(logf(before->count / (before->seconds + 0.5f) / after->count *
                                 (after->seconds + 0.5f)));
  cues[SHORTER_SIDE] = logf((MIN(before->seconds, after->seconds) + 1) / 10);
  cues[FEWER_STRIKES] = logf(fewer / 25);
}

/* A clash is the score that is lost by giving both sides one tempo, or one phase too. */
static void compare_pulses(const RsPlaying *playing, RsSides sides, Side *before, Side *after,
                           float *cues) {
  Profile near[2];
  Profile far = {{{0}}};
  Profile far_after = {{{0}}};
  survey(before, playing, sides, true, &near[0], &far);
  survey(after, playing, sides, false, &near[1], &far_after);
  profile_add(&far, &far_after, 0);
  Profile one_tempo = before->tempi;
  profile_add(&one_tempo, &after->tempi, DRIFT_STEPS);
  Profile one_phase;
  profile_run(playing->strikes, (Run){before->near.first, after->near.end}, &one_phase);
  profile_add(&one_phase, &far, 0);
  float bests[2] = {profile_best(&before->tempi), profile_best(&after->tempi)};
  cues[TEMPO_CLASH] = root(bests[0] + bests[1] - profile_best(&one_tempo));
  cues[PHASE_CLASH] = root(profile_best(&one_tempo) - profile_best(&one_phase));
  cues[CLARITY] = 3 * MIN(bests[0] / (before->count + 5), bests[1] / (after->count + 5));
  cues[CLEAR_CLASH] = cues[CLARITY] * root(bests[0] + bests[1] - profile_best(&one_phase)) / 3;
  float apart = profile_best(&near[0]) + profile_best(&near[1]);
  profile_add(&near[0], &near[1], DRIFT_STEPS);
  cues[NEAR_TEMPO_CLASH] = root(apart - profile_best(&near[0]));
}

static void search_between(RsBeatSearch *search, const RsRhythmModel *model,
                           const RsPlaying *playing, RsSpan span, RsTake **part) {
  *part = rs_take_excerpt(playing->take, &span, 1, RS_EXCERPT_KEEP_TIMES);
  rs_beat_search_init(search, model, *part, &(RsBeatHints){0});
}

static double onset_of(const RsPlaying *playing, guint strike) {
  return strike < playing->strikes->len
             ? rs_take_note(playing->take, rs_strike_at(playing->strikes, strike)->first_note)
                   ->onset_seconds
             : INFINITY;
}

/* From 1 for a miss of nothing, to 0. */
static float closeness(double miss, double spread) {
  return (float)exp(-miss * miss / (2 * spread * spread));
}

/* Reads each side by itself, and counts on from one to the other. */
static void compare_bars(const RsRhythmModel *model, const RsPlaying *playing, RsSides sides,
                         float *cues) {
  double stop = onset_of(playing, sides.middle - 1);
  double start = onset_of(playing, sides.middle);
  g_autoptr(RsTake) earlier = NULL;
  g_autoptr(RsTake) later = NULL;
  g_auto(RsBeatSearch) before;
  g_auto(RsBeatSearch) after;
  search_between(
      &before, model, playing,
      (RsSpan){fmax(onset_of(playing, sides.first), stop - RS_CONTINUITY_SECONDS), start},
      &earlier);
  search_between(&after, model, playing,
                 (RsSpan){start, fmin(onset_of(playing, sides.end), start + RS_CONTINUITY_SECONDS)},
                 &later);
  if (!before.best || !after.best)
    return;
  double beat = 60 / before.best->track->tempo;
  double line = rs_beat_search_bar_line(&after, start - beat);
  double miss = rs_beat_search_bar_line(&before, line - beat / 2) - line;
  double spread = COUNTING_SECONDS + COUNTING_SHARE * (line - stop);
  float same_tempo = closeness(
      remainder(log2(before.best->track->tempo / after.best->track->tempo), 1), SAME_TEMPO_OCTAVES);
  float sure = (float)(rs_beat_search_certainty(&before) * rs_beat_search_certainty(&after));
  cues[SURE_OF_BARS] = 3 * sure;
  cues[BARS_GO_ON] = 3 * sure * same_tempo * closeness(miss, spread);
  cues[BEATS_GO_ON] = 2 * same_tempo * closeness(remainder(miss, beat), spread);
  cues[TEMPO_GOES_ON] = 2 * same_tempo;
}

void rs_continuity_describe(const RsRhythmModel *model, const RsPlaying *playing, RsSides sides,
                            bool at_pause, float cues[RS_BOUNDARY_CUES]) {
  const RsStrike *strike = rs_strike_at(playing->strikes, sides.middle);
  float silence = (float)rs_silence_before(playing->strikes, sides.middle);
  memset(cues, 0, CUES * sizeof *cues);
  if (at_pause)
    compare_bars(model, playing, sides, cues);
  cues[BIAS] = 1;
  cues[SILENCE] = MIN(silence, 1.5f);
  cues[LONG_SILENCE] = MAX(silence - 1.5f, 0);
  cues[WAIT] = logf((float)CLAMP(strike->seconds - strike[-1].seconds, 0.25, 8));
  Side before = {0};
  Side after = {0};
  compare_pulses(playing, sides, &before, &after, cues);
  compare_textures(&before, &after, cues);
}

double rs_continuity_fit(const RsPlaying *playing, guint first, guint end) {
  Profile profile;
  profile_run(playing->strikes, (Run){first, end}, &profile);
  Side side = {0};
  add_texture(&side, playing, (Run){first, end});
  return profile_best(&profile) + fit_key(side.chroma);
}
