/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering-stiffness.h"

#include "transcribe/fingering/string-sets.h"

#include <math.h>

/* A sample of this many notes tells all that more would. */
#define MOST_NOTES 192
/* A note whose B is less exact than this would only blur the clusters. */
#define WITNESS_ERROR 0.08F
#define MOST_CLUSTERS 10
#define NO_CLUSTER MOST_CLUSTERS
#define CLUSTER_RADIUS 0.08F
#define LEAST_CLUSTER_NOTES 2
/* No cluster further than this from a guess is tried for its string. */
#define FURTHEST_CLUSTER 0.9F

/* How measurements scatter round their string; a stray one may fall anywhere in a range of 5. */
#define SCATTER 0.06F
#define STRAY_DENSITY 0.04F
/* The density with which a cluster that is no string's would lie just where it does. */
#define CLUSTER_DENSITY 1.67F

/* The network errs by whole phrases, so its notes are not so many separate witnesses. */
#define NETWORK_WEIGHT 0.08F
#define WITNESSES 10.0F
#define SHOWN_STRING_COST 6.0F
#define TIMBRE_WEIGHT 3.5F
/* For a note with no one value of B. Such notes err alike throughout a take. */
#define VAGUE_WEIGHT 2.0F

/* In nats: how much likelier the remembered guitar is than any other. */
#define REMEMBERED_GAIN 5.0F
#define MOST_ACCOUNTS (2 * RS_USUAL_SETS)
#define LEAST_BELIEF 0.03F

/* It takes this many notes to show that a sound is not that of strings. */
#define LEAST_NOTES 6
#define LEAST_FITTING_SHARE 0.3F
/* On a synthesiser most notes have one B, over a range of pitches where a string's would double. */
#define SYNTHETIC_SHARE 0.75F
#define SYNTHETIC_PITCHES 4

/* Distortion wipes out the inharmonicity of a chord's notes. Their vague measurements are heeded
 * less as the distorted notes come to outnumber the exact ones. A vague note counts for this much
 * of an exact one, or a dull guitar would pass for a distorted one. Live, the counts fade by the
 * note.
 */
#define VAGUE_WORTH 0.1F
#define NOTE_MEMORY 0.98F

typedef struct {
  int pitch;
  float stiffness; /* ln B, less what it gains with the pitch */
  float error;
  float chances[RS_MAX_STRINGS]; /* by string, from 0, before its sound is known */
} Witness;

/* One account of the guitar. A string without a cluster is known only as well as it was guessed. */
typedef struct {
  RsSetGuess guess;
  int clusters[RS_MAX_STRINGS];
  double cost;
  float belief;
} Account;

struct RsCalibration {
  RsInstrument instrument;
  int count;
  int next; /* the witness to be replaced */
  Witness witnesses[MOST_NOTES];
  int cluster_count;
  struct {
    float stiffness;
    float pitch; /* the mean of its notes' */
    float densities[MOST_NOTES];
  } clusters[MOST_CLUSTERS];
  float vague_densities[RS_MAX_STRINGS][MOST_NOTES]; /* under the account being settled */
  int account_count;
  Account accounts[MOST_ACCOUNTS];
  bool trusted;
  float clear_notes; /* recent counts */
  float vague_notes;
  float distorted_notes;
};

/* The usual sets stand in for the strings that are not known, or not exactly. When all are known,
 * the set that is likest them will do. */
static void add_remembered(RsCalibration *self, const RsStringSet *known, RsSetGuess *guesses,
                           int count) {
  int best = 0;
  for (int i = 0; i < count; i++) {
    rs_string_sets_recall(&self->instrument, known, &guesses[i]);
    best = guesses[i].cost < guesses[best].cost ? i : best;
  }
  bool whole = rs_string_set_count_known(known, &self->instrument) == self->instrument.string_count;
  for (int i = 0; i < count; i++) {
    if (whole && i != best)
      continue;
    RsSetGuess *guess = &self->accounts[self->account_count++].guess;
    *guess = guesses[i];
    guess->cost -= guesses[best].cost + REMEMBERED_GAIN;
  }
}

RsCalibration *rs_calibration_new(const RsInstrument *instrument, const RsStringSet *known) {
  RsCalibration *self = g_new0(RsCalibration, 1);
  self->instrument = *instrument;
  RsSetGuess guesses[RS_USUAL_SETS];
  self->account_count = rs_string_sets_guess(instrument, guesses);
  for (int i = 0; i < self->account_count; i++)
    self->accounts[i].guess = guesses[i];
  if (known && rs_string_set_count_known(known, instrument) > 0)
    add_remembered(self, known, guesses, self->account_count);
  return self;
}

void rs_calibration_free(RsCalibration *self) {
  g_free(self);
}

static bool is_exact(const RsStep *step) {
  return step->stiffness.inharmonicity > 0 && step->stiffness.error < WITNESS_ERROR;
}

static bool is_vague(const RsStep *step) {
  return step->stiffness.measured && !step->stiffness.distorted && !is_exact(step);
}

bool rs_calibration_add(RsCalibration *self, const RsStep *step,
                        const RsFingeringReading *reading) {
  self->clear_notes = NOTE_MEMORY * self->clear_notes + is_exact(step);
  self->vague_notes = NOTE_MEMORY * self->vague_notes + is_vague(step);
  self->distorted_notes = NOTE_MEMORY * self->distorted_notes + step->stiffness.distorted;
  if (!is_exact(step))
    return false;
  Witness witness = {step->pitch,
                     logf(step->stiffness.inharmonicity) -
                         RS_STIFFNESS_PER_SEMITONE * (float)step->pitch,
                     step->stiffness.error};
  float total = 0;
  for (int string = 1; string <= self->instrument.string_count; string++) {
    float cost = NETWORK_WEIGHT * reading->place_costs[string];
    if (step->hint)
      cost = string == step->hint ? 0 : SHOWN_STRING_COST;
    total += witness.chances[string - 1] = step->frets[string] < 0 ? 0 : expf(-cost);
  }
  if (total == 0)
    return false;
  for (int i = 0; i < self->instrument.string_count; i++)
    witness.chances[i] /= total;
  self->witnesses[self->next] = witness;
  self->next = (self->next + 1) % MOST_NOTES;
  self->count = MIN(self->count + 1, MOST_NOTES);
  return true;
}

void rs_calibration_add_all(RsCalibration *self, const RsStep *steps,
                            const RsFingeringReading *readings, guint count) {
  guint clear = 0;
  guint vague = 0;
  guint distorted = 0;
  for (guint i = 0; i < count; i++) {
    clear += is_exact(&steps[i]);
    vague += is_vague(&steps[i]);
    distorted += steps[i].stiffness.distorted;
  }
  guint64 due = 0;
  for (guint i = 0; i < count; i++) {
    due += is_exact(&steps[i]) ? MIN(clear, MOST_NOTES) : 0;
    if (due && due >= clear) {
      due -= clear;
      rs_calibration_add(self, &steps[i], &readings[i]);
    }
  }
  self->clear_notes = (float)clear;
  self->vague_notes = (float)vague;
  self->distorted_notes = (float)distorted;
}

static void add_cluster(RsCalibration *self, const Witness *const *members, int count) {
  int cluster = self->cluster_count++;
  float centre = self->clusters[cluster].stiffness = members[count / 2]->stiffness;
  self->clusters[cluster].pitch = 0;
  for (int i = 0; i < count; i++)
    self->clusters[cluster].pitch += (float)members[i]->pitch / (float)count;
  for (int i = 0; i < self->count; i++)
    self->clusters[cluster].densities[i] = rs_stiffness_density(
        self->witnesses[i].stiffness - centre, hypotf(SCATTER, self->witnesses[i].error));
}

/* Takes out the fullest stretch of the values, again and again. */
static void find_clusters(RsCalibration *self) {
  const Witness *sorted[MOST_NOTES];
  int count = self->count;
  /* By hand, since qsort() may allocate. */
  for (int i = 0; i < count; i++) {
    int place = i;
    for (; place > 0 && sorted[place - 1]->stiffness > self->witnesses[i].stiffness; place--)
      sorted[place] = sorted[place - 1];
    sorted[place] = &self->witnesses[i];
  }
  for (self->cluster_count = 0; self->cluster_count < MOST_CLUSTERS;) {
    int best = 0;
    int size = 0;
    for (int first = 0, end = 0; first < count; first++) {
      while (end < count && sorted[end]->stiffness < sorted[first]->stiffness + 2 * CLUSTER_RADIUS)
        end++;
      if (end - first > size) {
        best = first;
        size = end - first;
      }
    }
    if (size < LEAST_CLUSTER_NOTES)
      return;
    add_cluster(self, sorted + best, size);
    count -= size;
    for (int i = best; i < count; i++)
      sorted[i] = sorted[i + size];
  }
}

/* The stiffness that is guessed for a pitch on a string, which counts from 0. */
static float guessed(const RsCalibration *self, const Account *account, int string, float pitch) {
  float fret = pitch - (float)(self->instrument.open_pitches[string] + self->instrument.capo);
  return account->guess.log_b[string] + account->guess.growth[string] * fret -
         RS_STIFFNESS_PER_SEMITONE * pitch;
}

static float off_guess(const RsCalibration *self, const Account *account, int string, int cluster) {
  return self->clusters[cluster].stiffness -
         guessed(self, account, string, self->clusters[cluster].pitch);
}

static double account_cost(const RsCalibration *self, const Account *account) {
  float likelihoods[MOST_NOTES];
  for (int i = 0; i < self->count; i++)
    likelihoods[i] = STRAY_DENSITY;
  double cost = account->guess.cost;
  for (int string = 0; string < self->instrument.string_count; string++) {
    int cluster = account->clusters[string];
    const float *densities = self->vague_densities[string];
    if (cluster != NO_CLUSTER) {
      densities = self->clusters[cluster].densities;
      cost -= logf(rs_stiffness_density(off_guess(self, account, string, cluster),
                                        account->guess.scatter[string]) /
                   CLUSTER_DENSITY);
    }
    for (int i = 0; i < self->count; i++)
      likelihoods[i] += self->witnesses[i].chances[string] * densities[i];
  }
  /* A double holds the product of this many likelihoods, which saves their logarithms. */
  enum { RUN = 96 };
  for (int first = 0; first < self->count; first += RUN) {
    double product = 1;
    for (int i = first; i < MIN(first + RUN, self->count); i++)
      product *= likelihoods[i];
    cost -= MIN(WITNESSES / (float)self->count, 1) * log(product);
  }
  return cost;
}

/* Gives a string a cluster, and whichever string had that the first one's old cluster if `swap`. */
static bool try_move(const RsCalibration *self, Account *account, int string, int cluster,
                     bool swap) {
  int before[RS_MAX_STRINGS];
  memcpy(before, account->clusters, sizeof before);
  bool taken = false;
  for (int other = 0; other < self->instrument.string_count && cluster != NO_CLUSTER; other++) {
    taken |= before[other] == cluster;
    if (swap && before[other] == cluster)
      account->clusters[other] = before[string];
  }
  account->clusters[string] = cluster;
  double cost =
      before[string] == cluster || (swap && !taken) ? INFINITY : account_cost(self, account);
  if (cost < account->cost) {
    account->cost = cost;
    return true;
  }
  memcpy(account->clusters, before, sizeof before);
  return false;
}

static void settle(RsCalibration *self, Account *account) {
  for (int string = 0; string < self->instrument.string_count; string++) {
    account->clusters[string] = NO_CLUSTER;
    for (int i = 0; i < self->count; i++)
      self->vague_densities[string][i] =
          rs_stiffness_density(self->witnesses[i].stiffness -
                                   guessed(self, account, string, (float)self->witnesses[i].pitch),
                               hypotf(account->guess.scatter[string], self->witnesses[i].error));
  }
  const int most_rounds = 4;
  account->cost = account_cost(self, account);
  bool moved = true;
  for (int round = 0; moved && round < most_rounds; round++) {
    moved = false;
    for (int string = 0; string < self->instrument.string_count; string++) {
      float reach = MAX(FURTHEST_CLUSTER, 4 * account->guess.scatter[string]);
      moved |= try_move(self, account, string, NO_CLUSTER, false);
      for (int cluster = 0; cluster < self->cluster_count; cluster++)
        if (fabsf(off_guess(self, account, string, cluster)) < reach)
          moved |= try_move(self, account, string, cluster, false) ||
                   try_move(self, account, string, cluster, true);
    }
  }
}

/* What an account expects of a pitch on a string, and how far off that may be. */
static float expect(const RsCalibration *self, const Account *account, int string, int pitch,
                    float *scatter) {
  int cluster = account->clusters[string];
  *scatter = cluster == NO_CLUSTER ? account->guess.scatter[string] : SCATTER;
  return guessed(self, account, string, (float)pitch) +
         (cluster == NO_CLUSTER ? 0 : off_guess(self, account, string, cluster));
}

static bool fits_notes(const RsCalibration *self, const Account *account) {
  int fitting = 0;
  for (const Witness *note = self->witnesses; note < self->witnesses + self->count; note++) {
    bool fits = false;
    for (int string = 0; string < self->instrument.string_count && !fits; string++) {
      float scatter = 0;
      float off = note->stiffness - expect(self, account, string, note->pitch, &scatter);
      fits = note->chances[string] > 0 && fabsf(off) < 2 * hypotf(SCATTER, note->error);
    }
    fitting += fits;
  }
  return (float)fitting >= LEAST_FITTING_SHARE * (float)self->count;
}

static bool is_synthetic(const RsCalibration *self) {
  const Witness *end = self->witnesses + self->count;
  /* If most notes are alike, so is one of the first few. */
  for (const Witness *model = self->witnesses; model < self->witnesses + LEAST_NOTES; model++) {
    int alike = 0;
    RsPitchSet pitches = 0;
    for (const Witness *note = self->witnesses; note < end; note++) {
      if (fabsf(note->stiffness - model->stiffness +
                RS_STIFFNESS_PER_SEMITONE * (float)(note->pitch - model->pitch)) < 2 * SCATTER) {
        alike++;
        pitches |= G_GUINT64_CONSTANT(1) << (note->pitch & 63);
      }
    }
    if ((float)alike > SYNTHETIC_SHARE * (float)self->count &&
        rs_pitch_set_count(pitches) >= SYNTHETIC_PITCHES)
      return true;
  }
  return false;
}

void rs_calibration_solve(RsCalibration *self) {
  find_clusters(self);
  Account *end = self->accounts + self->account_count;
  const Account *best = self->accounts;
  for (Account *account = self->accounts; account < end; account++) {
    settle(self, account);
    best = account->cost < best->cost ? account : best;
  }
  float total = 0;
  for (Account *account = self->accounts; account < end; account++)
    total += account->belief = expf((float)(best->cost - account->cost));
  for (Account *account = self->accounts; account < end; account++)
    account->belief /= total;
  self->trusted = self->count < LEAST_NOTES || (fits_notes(self, best) && !is_synthetic(self));
}

void rs_calibration_judge(const RsCalibration *self, RsStep *step) {
  memset(step->timbre_costs, 0, sizeof step->timbre_costs);
  float cleanness =
      1 - self->distorted_notes / (self->clear_notes + VAGUE_WORTH * self->vague_notes + 1);
  float weight = (step->stiffness.inharmonicity > 0 ? TIMBRE_WEIGHT : VAGUE_WEIGHT) *
                 (step->stiffness.alone || is_exact(step) ? 1 : cleanness);
  if (!self->trusted || !step->stiffness.measured || weight <= 0)
    return;
  for (int string = 0; string < self->instrument.string_count; string++) {
    if (step->frets[string + 1] < 0)
      continue;
    float likelihood = 0;
    for (const Account *account = self->accounts; account < self->accounts + self->account_count;
         account++) {
      if (account->belief < LEAST_BELIEF)
        continue;
      float scatter = 0;
      float log_b = expect(self, account, string, step->pitch, &scatter) +
                    RS_STIFFNESS_PER_SEMITONE * (float)step->pitch;
      likelihood += account->belief * rs_stiffness_likelihood(&step->stiffness, log_b, scatter);
    }
    step->timbre_costs[string + 1] = -weight * logf(likelihood);
  }
}
