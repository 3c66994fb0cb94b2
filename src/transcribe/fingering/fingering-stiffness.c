/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering-stiffness.h"

#include <math.h>

/* Stiffness is ln B, less this for each semitone of the note's pitch. */
#define PER_SEMITONE ((float)G_LN2 / 6)

/* A sample of this many notes tells all that more would. */
#define MOST_NOTES 256
#define LEAST_NOTES 8
#define MOST_CLUSTERS 10
#define NO_CLUSTER MOST_CLUSTERS
#define CLUSTER_RADIUS 0.09F
#define LEAST_CLUSTER_NOTES 2

/* How measurements scatter round their string; a stray one may fall anywhere in a range of 5. */
#define SCATTER 0.06F
#define STRAY_DENSITY 0.04F
#define LEAST_FITTING_SHARE 0.45F

/* How far a string may be from its set's, and from anything when the set is not known. */
#define SET_SCATTER 0.22F
#define UNKNOWN_SCATTER 0.9F
#define UNKNOWN_SET_COST 6.0F

/* The network errs by whole phrases, so its notes are not so many separate witnesses. */
#define NETWORK_WEIGHT 0.2F
#define WITNESSES 18.0F
#define SHOWN_STRING_COST 6.0F
#define TIMBRE_WEIGHT 1.5F

/* A million times B of the open strings, from string 1, in standard tuning. Plain steel follows
 * from the gauge, by B = π² E d² / (64 ρ L⁴ f²). Wound strings and nylon were measured on the
 * corpus's acoustic guitars. */
#define SET_STRINGS 6
static const float sets[][SET_STRINGS] = {
    {20, 62, 29, 50, 95, 140},  /* 12s with a wound third */
    {13, 40, 108, 50, 85, 140}, /* 10s with a plain third */
    {38, 66, 126, 24, 28, 21},  /* nylon */
};

typedef struct {
  float stiffness;
  float chances[RS_MAX_STRINGS]; /* by string, from 0, before its sound is known */
} Witness;

typedef struct {
  int strings;
  int count;
  Witness witnesses[MOST_NOTES];
  int cluster_count;
  float clusters[MOST_CLUSTERS];
  float densities[MOST_CLUSTERS][MOST_NOTES];
} Sample;

/* One account of the guitar. A string without a cluster is known only as well as its set is. */
typedef struct {
  float usual[RS_MAX_STRINGS];
  float scatter[RS_MAX_STRINGS];
  float vague_densities[RS_MAX_STRINGS][MOST_NOTES];
  int clusters[RS_MAX_STRINGS];
  double cost;
} Account;

static float stiffness_of(const RsStep *step) {
  return logf(step->inharmonicity) - PER_SEMITONE * step->pitch;
}

static bool is_measured(const RsStep *step) {
  return isfinite(step->inharmonicity) && step->inharmonicity > 0;
}

/* Student's t with three degrees of freedom, whose tails forgive. */
static float density(float distance, float scatter) {
  float tail = 1 + distance * distance / (3 * scatter * scatter);
  return 0.3676F / (scatter * tail * tail);
}

static void add_witness(Sample *self, const RsStep *step, const RsFingeringReading *reading) {
  Witness witness = {stiffness_of(step)};
  float total = 0;
  for (int string = 1; string <= self->strings; string++) {
    float cost = NETWORK_WEIGHT * reading->place_costs[string];
    if (step->hint)
      cost = string == step->hint ? 0 : SHOWN_STRING_COST;
    total += witness.chances[string - 1] = step->frets[string] < 0 ? 0 : expf(-cost);
  }
  if (total == 0)
    return;
  for (int i = 0; i < self->strings; i++)
    witness.chances[i] /= total;
  self->witnesses[self->count++] = witness;
}

static void draw_sample(Sample *self, const RsStep *steps, const RsFingeringReading *readings,
                        guint count) {
  guint measured = 0;
  for (guint i = 0; i < count; i++)
    measured += is_measured(&steps[i]);
  guint64 due = 0;
  for (guint i = 0; i < count; i++) {
    due += is_measured(&steps[i]) ? MIN(measured, MOST_NOTES) : 0;
    if (due && due >= measured) {
      due -= measured;
      add_witness(self, &steps[i], &readings[i]);
    }
  }
}

static int compare_floats(const void *a, const void *b) {
  return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* Takes out the fullest stretch of the values, again and again. */
static void find_clusters(Sample *self) {
  float values[MOST_NOTES];
  int count = self->count;
  for (int i = 0; i < count; i++)
    values[i] = self->witnesses[i].stiffness;
  qsort(values, count, sizeof *values, compare_floats);
  while (self->cluster_count < MOST_CLUSTERS) {
    int best = 0;
    int size = 0;
    for (int first = 0, end = 0; first < count; first++) {
      while (end < count && values[end] < values[first] + 2 * CLUSTER_RADIUS)
        end++;
      if (end - first > size) {
        best = first;
        size = end - first;
      }
    }
    if (size < LEAST_CLUSTER_NOTES)
      return;
    float centre = values[best + size / 2];
    for (int i = 0; i < self->count; i++)
      self->densities[self->cluster_count][i] =
          density(self->witnesses[i].stiffness - centre, SCATTER);
    self->clusters[self->cluster_count++] = centre;
    count -= size;
    memmove(values + best, values + best + size, (count - best) * sizeof *values);
  }
}

static double account_cost(const Account *self, const Sample *sample) {
  float likelihoods[MOST_NOTES];
  for (int i = 0; i < sample->count; i++)
    likelihoods[i] = STRAY_DENSITY;
  double cost = 0;
  for (int string = 0; string < sample->strings; string++) {
    int cluster = self->clusters[string];
    const float *densities = self->vague_densities[string];
    if (cluster != NO_CLUSTER) {
      densities = sample->densities[cluster];
      float distance = sample->clusters[cluster] - self->usual[string];
      cost -= logf(density(distance, self->scatter[string]) / density(0, SET_SCATTER));
    }
    for (int i = 0; i < sample->count; i++)
      likelihoods[i] += sample->witnesses[i].chances[string] * densities[i];
  }
  /* A double holds the product of this many likelihoods, which saves their logarithms. */
  enum { RUN = 128 };
  for (int first = 0; first < sample->count; first += RUN) {
    double product = 1;
    for (int i = first; i < MIN(first + RUN, sample->count); i++)
      product *= likelihoods[i];
    cost -= MIN(WITNESSES / sample->count, 1) * log(product);
  }
  return cost;
}

/* Gives a string a cluster, and whichever string had that the first one's old cluster if `swap`. */
static bool try_move(Account *self, const Sample *sample, int string, int cluster, bool swap) {
  int before[RS_MAX_STRINGS];
  memcpy(before, self->clusters, sizeof before);
  bool taken = false;
  for (int other = 0; other < sample->strings && cluster != NO_CLUSTER; other++) {
    taken |= before[other] == cluster;
    if (swap && before[other] == cluster)
      self->clusters[other] = before[string];
  }
  self->clusters[string] = cluster;
  double cost =
      before[string] == cluster || (swap && !taken) ? INFINITY : account_cost(self, sample);
  if (cost < self->cost) {
    self->cost = cost;
    return true;
  }
  memcpy(self->clusters, before, sizeof before);
  return false;
}

static void settle(Account *self, const Sample *sample) {
  const int most_rounds = 4;
  self->cost = account_cost(self, sample);
  bool moved = true;
  for (int round = 0; moved && round < most_rounds; round++) {
    moved = false;
    for (int string = 0; string < sample->strings; string++) {
      moved |= try_move(self, sample, string, NO_CLUSTER, false);
      for (int cluster = 0; cluster < sample->cluster_count; cluster++)
        if (fabsf(sample->clusters[cluster] - self->usual[string]) < 4 * self->scatter[string])
          moved |= try_move(self, sample, string, cluster, false) ||
                   try_move(self, sample, string, cluster, true);
    }
  }
}

/* Starts from a set of strings, or for NULL from next to nothing. */
static void begin_account(Account *self, const Sample *sample, const RsInstrument *instrument,
                          const float *set) {
  const RsInstrument standard = rs_instrument_standard();
  for (int string = 0; string < sample->strings; string++) {
    int like = MIN(string, SET_STRINGS - 1);
    int open = instrument->open_pitches[string];
    int slack = standard.open_pitches[like] - open;
    /* A string that is tuned down a little is the same string, slacker. */
    bool known = set && abs(slack) <= 4;
    float log_b = known ? logf(set[like] * 1e-6F) + PER_SEMITONE * slack
                        : logf(1e-4F) + PER_SEMITONE * (45 - open) / 2;
    self->usual[string] = log_b - PER_SEMITONE * open;
    self->scatter[string] = known ? SET_SCATTER : UNKNOWN_SCATTER;
    self->clusters[string] = NO_CLUSTER;
    for (int i = 0; i < sample->count; i++)
      self->vague_densities[string][i] =
          density(sample->witnesses[i].stiffness - self->usual[string], self->scatter[string]);
  }
}

static void find_account(Account *best, const Sample *sample, const RsInstrument *instrument) {
  best->cost = INFINITY;
  for (size_t set = 0; set <= G_N_ELEMENTS(sets); set++) {
    Account account;
    bool unknown = set == G_N_ELEMENTS(sets);
    begin_account(&account, sample, instrument, unknown ? NULL : sets[set]);
    settle(&account, sample);
    account.cost += unknown ? UNKNOWN_SET_COST : 0;
    if (set == 0 || account.cost < best->cost)
      *best = account;
  }
}

static float likelihood(const Account *self, const Sample *sample, int string, float stiffness) {
  int cluster = self->clusters[string];
  return STRAY_DENSITY + (cluster == NO_CLUSTER
                              ? density(stiffness - self->usual[string], self->scatter[string])
                              : density(stiffness - sample->clusters[cluster], SCATTER));
}

/* On a synthesiser or a sampler B does not follow the fret, so that a cluster is just one pitch. */
static bool sounds_like_strings(const Account *self, const Sample *sample, const RsStep *steps,
                                guint count) {
  guint measured = 0;
  guint fitting = 0;
  int first_pitches[RS_MAX_STRINGS] = {0};
  guint elsewhere = 0;
  for (const RsStep *step = steps; step < steps + count; step++) {
    measured += is_measured(step);
    for (int string = 0; is_measured(step) && string < sample->strings; string++) {
      if (self->clusters[string] == NO_CLUSTER || step->frets[string + 1] < 0 ||
          fabsf(stiffness_of(step) - sample->clusters[self->clusters[string]]) > CLUSTER_RADIUS)
        continue;
      fitting++;
      if (!first_pitches[string])
        first_pitches[string] = step->pitch;
      elsewhere += abs(step->pitch - first_pitches[string]) >= 2;
      break;
    }
  }
  return fitting >= LEAST_FITTING_SHARE * measured && elsewhere * 10 >= fitting;
}

void rs_stiffness_add_costs(RsStep *steps, const RsFingeringReading *readings, guint count,
                            const RsInstrument *instrument) {
  g_autofree Sample *sample = g_new0(Sample, 1);
  sample->strings = instrument->string_count;
  draw_sample(sample, steps, readings, count);
  if (sample->count < LEAST_NOTES)
    return;
  find_clusters(sample);
  Account account;
  find_account(&account, sample, instrument);
  if (!sounds_like_strings(&account, sample, steps, count))
    return;
  for (RsStep *step = steps; step < steps + count; step++) {
    if (!is_measured(step))
      continue;
    float stiffness = stiffness_of(step);
    for (int string = 0; string < sample->strings; string++)
      step->costs[string + 1] -= TIMBRE_WEIGHT * step->timbre_weight *
                                 logf(likelihood(&account, sample, string, stiffness));
  }
}
