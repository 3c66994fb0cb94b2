/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/score/quantise.h"

#include <math.h>

/* Costs are negative log probabilities. */
#define MAX_CANDIDATES 8
#define ERROR_CARRIED 0.5     /* the share of one note's lateness that is expected of the next */
#define OUTLIER_SPREADS 2.5   /* beyond this, an error's cost grows only in proportion */
#define WORTH_TRYING 9.0      /* a place that costs this much more than the best is left out */
#define OFF_GRID_COST 60.0    /* a place finer than the user's grid, so only to keep notes apart */
#define MERGE_COST 3.0        /* two strikes that ring together, written as one chord */
#define UNSWUNG_COST 1.5      /* an even pair in a take that swings */
#define LONE_TRIPLET_COST 3.0 /* a triplet place that no neighbour makes a triplet of */
#define TRIPLET_FINISHED 1.4  /* taken off for going on with a triplet, which is only expected */
#define HURRIED_COST 1.5      /* a written step under half of the played one */
#define MERGE_OVERLAP_SECONDS 0.05

/* The kinds of place in a beat, from plain to fussy. */
typedef enum { BEAT, EIGHTH, SIXTEENTH, THIRD, SIXTH, THIRTY_SECOND, SIXTY_FOURTH, LEVELS } Level;

static const struct {
  int step;      /* ticks between such places */
  double cost;   /* out of the blue */
  double in_run; /* one step after the note before */
} levels[LEVELS] = {
    [BEAT] = {RS_TICKS_PER_QUARTER, 0, 0},
    [EIGHTH] = {RS_TICKS_PER_EIGHTH, 0.4, 0.2},
    [SIXTEENTH] = {RS_TICKS_PER_SIXTEENTH, 2.4, 1.2},
    [THIRD] = {RS_TICKS_PER_EIGHTH_TRIPLET, 4.0, 1.9},
    [SIXTH] = {RS_TICKS_PER_SIXTEENTH_TRIPLET, 7.0, 3.0},
    [THIRTY_SECOND] = {RS_TICKS_PER_THIRTY_SECOND, 7.0, 3.6},
    [SIXTY_FOURTH] = {RS_TICKS_PER_SIXTY_FOURTH, 14.0, 10.0},
};

#define BIT(level) (1U << (level))
static const unsigned levels_of_grid[] = {
    [RS_SUBDIVISION_AUTO] = ~0U,
    [RS_SUBDIVISION_QUARTER] = BIT(BEAT),
    [RS_SUBDIVISION_EIGHTH] = BIT(BEAT) | BIT(EIGHTH),
    [RS_SUBDIVISION_EIGHTH_TRIPLET] = BIT(BEAT) | BIT(EIGHTH) | BIT(THIRD),
    [RS_SUBDIVISION_SIXTEENTH] = BIT(BEAT) | BIT(EIGHTH) | BIT(SIXTEENTH),
    [RS_SUBDIVISION_SIXTEENTH_TRIPLET] = BIT(THIRTY_SECOND) - 1,
    [RS_SUBDIVISION_THIRTY_SECOND] = BIT(BEAT) | BIT(EIGHTH) | BIT(SIXTEENTH) | BIT(THIRTY_SECOND),
};

typedef struct {
  int tick;
  Level level;
  double expected; /* the tick at which it is played */
  double cost;     /* of being off the grid, or against the swing */
  double relief;   /* taken off the level's cost, when the user asked for that level */
  bool swung;
} Place;

#define MAX_PLACES 64  /* in a beat */
#define FINEST_STEP 10 /* divides the step of every level */

typedef struct {
  Place places[MAX_PLACES];
  int place_count;
  int period; /* ticks after which the places repeat */
  RsFeel feel;
  bool freely;
  double reach; /* how far from a strike places are tried, in ticks */
} Lattice;

/* One way of writing the strikes so far. */
typedef struct {
  Place place;
  double error; /* in spreads; late when positive */
  double total;
  unsigned strings; /* of all the strikes at this tick */
  guint note_count;
  bool after_triplet; /* the place before was a triplet one */
  int trail;          /* its Step */
} Path;

typedef struct {
  int tick;
  int from;
} Step;

static Level level_of(int tick, int period) {
  if (tick % period == 0)
    return BEAT;
  for (Level level = EIGHTH; level < LEVELS; level++)
    if (tick % levels[level].step == 0 && (level != THIRD || period == RS_TICKS_PER_QUARTER))
      return level;
  return LEVELS;
}

static bool is_triplet(Level level) {
  return level == THIRD || level == SIXTH;
}

static void lay_places(Lattice *self, const RsBeatGrid *grid, RsMeter meter) {
  self->period = meter.denominator >= 8 ? rs_ticks_per_beat(meter) : RS_TICKS_PER_QUARTER;
  if (meter.denominator >= 8)
    self->feel.pair_ticks = 0;
  /* A bar of sixteenths need not hold whole eighths, which triplets fill. */
  bool has_triplets = meter.denominator <= 8 && !grid->freely;
  self->reach = grid->subdivision == RS_SUBDIVISION_QUARTER ? 0.55 * self->period : 150;
  unsigned allowed = levels_of_grid[grid->subdivision];
  bool triplets_wanted = grid->subdivision != RS_SUBDIVISION_AUTO && (allowed & BIT(THIRD));
  for (int tick = 0; tick < self->period; tick += FINEST_STEP) {
    Level level = level_of(tick, self->period);
    if (level == LEVELS || (is_triplet(level) && !has_triplets))
      continue;
    Place place = {tick, level, tick, allowed & BIT(level) ? 0 : OFF_GRID_COST * level};
    if (triplets_wanted && (level == THIRD || level == SIXTH))
      place.relief = levels[level].in_run;
    int pair = self->feel.pair_ticks;
    bool swung = pair > 0 && tick % pair == pair / 2;
    if (swung) {
      self->places[self->place_count] = place;
      self->places[self->place_count].swung = true;
      self->places[self->place_count++].expected += self->feel.delay;
      place.cost += UNSWUNG_COST;
    }
    self->places[self->place_count++] = place;
  }
}

static double error_cost(double spreads) {
  double size = fabs(spreads);
  return size < OUTLIER_SPREADS ? size * size / 2 : OUTLIER_SPREADS * (size - OUTLIER_SPREADS / 2);
}

/* Keeps the MAX_CANDIDATES most promising places, with the best first. */
static int rank(Path *paths, int count, Place place, double error, double promise) {
  int at = count;
  while (at > 0 && paths[at - 1].total > promise)
    at--;
  if (at == MAX_CANDIDATES)
    return count;
  count = MIN(count + 1, MAX_CANDIDATES);
  for (int i = count - 1; i > at; i--)
    paths[i] = paths[i - 1];
  paths[at] = (Path){place, error, promise};
  return count;
}

/* `room` is the ticks to the nearer neighbour: a crowded strike needs more places to choose from.
 */
static int find_candidates(const Lattice *self, double played, double room, Path *paths) {
  int count = 0;
  double best = INFINITY;
  double per_spread = 1 / self->feel.spread;
  int first = (int)MAX(played - self->reach - self->feel.delay, 0) / self->period * self->period;
  for (int start = first; start <= played + self->reach; start += self->period) {
    for (const Place *at = self->places; at < self->places + self->place_count; at++) {
      double late = played - start - at->expected;
      if (fabs(late) > self->reach)
        continue;
      bool needed = room < 1.5 * levels[at->level].step;
      double promise = error_cost(late * per_spread) - at->relief +
                       (needed ? levels[at->level].in_run : levels[at->level].cost);
      if (!needed || at->cost < OFF_GRID_COST)
        promise += at->cost;
      if (at->cost < OFF_GRID_COST)
        best = MIN(best, promise);
      if (promise > best + WORTH_TRYING)
        continue;
      Place place = *at;
      place.tick += start;
      count = rank(paths, count, place, late * per_spread,
                   at->cost < OFF_GRID_COST ? promise - OFF_GRID_COST : promise);
    }
  }
  return count;
}

/* How hard a place is to read at the end of a path. */
static double reading_cost(const Lattice *self, const Path *path, const Place *to) {
  const Place *from = &path->place;
  int step = to->tick - from->tick;
  bool same_eighth = from->tick / RS_TICKS_PER_EIGHTH == to->tick / RS_TICKS_PER_EIGHTH;
  if (same_eighth && from->level > EIGHTH && is_triplet(from->level) != is_triplet(to->level))
    return INFINITY;
  int own = levels[to->level].step;
  bool in_run = step == own || (is_triplet(from->level) && to->level == THIRD &&
                                (step == own / 2 || step == 2 * own));
  double cost = (in_run ? levels[to->level].in_run : levels[to->level].cost) - to->relief;
  if (in_run && is_triplet(from->level) && is_triplet(to->level) && to->relief == 0)
    cost -= TRIPLET_FINISHED;

  /* In a take that swings, the last third of a pair is the swung note unless a triplet leads to it.
   */
  int pair = self->feel.pair_ticks;
  if (pair > 0 && to->tick % pair == 2 * pair / 3 && step > pair / 3)
    return cost + OFF_GRID_COST;
  if ((from->swung || to->swung) && step < pair / 2)
    return cost + OFF_GRID_COST; /* a swung note is alone in its pair */
  bool alone =
      !path->after_triplet && !(is_triplet(to->level) && step <= 2 * RS_TICKS_PER_EIGHTH_TRIPLET);
  return cost + (is_triplet(from->level) && from->relief == 0 && alone ? LONE_TRIPLET_COST : 0);
}

typedef struct {
  const RsStrike *strike;
  double gap;      /* ticks since the strike before */
  bool rings_with; /* that one still sounds */
} Arrival;

static double move_cost(const Lattice *self, const Path *from, const Path *to,
                        const Arrival *arrival) {
  int step = to->place.tick - from->place.tick;
  if (step < 0)
    return INFINITY;
  double cost = error_cost(to->error - ERROR_CARRIED * from->error);
  if (step > 0)
    return cost + to->place.cost + reading_cost(self, from, &to->place) +
           (2 * step < arrival->gap ? HURRIED_COST : 0);
  bool fits = arrival->rings_with && !(from->strings & arrival->strike->strings) &&
              from->note_count + arrival->strike->note_count <= RS_MAX_STRIKE_NOTES;
  return fits ? cost + MERGE_COST : INFINITY;
}

static const Path *cheapest(const Path *paths, int count) {
  const Path *best = paths;
  for (int i = 1; i < count; i++)
    if (paths[i].total < best->total)
      best = &paths[i];
  return best;
}

static void extend(Path *path, const Path *from, const RsStrike *strike, GArray *trail) {
  bool merged = from && from->place.tick == path->place.tick;
  path->strings = strike->strings | (merged ? from->strings : 0);
  path->note_count = strike->note_count + (merged ? from->note_count : 0);
  path->after_triplet = from && is_triplet(from->place.level) &&
                        path->place.tick - from->place.tick <= 2 * RS_TICKS_PER_EIGHTH_TRIPLET;
  path->trail = (int)trail->len;
  Step step = {path->place.tick, from ? from->trail : -1};
  g_array_append_val(trail, step);
}

/* Joins each candidate to its best forerunner, and drops those that have none or are hopeless. */
static int advance(const Lattice *self, const Path *before, int before_count, Path *paths,
                   int count, const Arrival *arrival, GArray *trail) {
  const Path *sources[MAX_CANDIDATES] = {NULL};
  double best = INFINITY;
  for (int i = 0; i < count; i++) {
    paths[i].total = INFINITY;
    for (const Path *from = before; from < before + before_count; from++) {
      double total = from->total + move_cost(self, from, &paths[i], arrival);
      if (total < paths[i].total) {
        paths[i].total = total;
        sources[i] = from;
      }
    }
    best = MIN(best, paths[i].total);
  }
  int kept = 0;
  for (int i = 0; i < count; i++) {
    if (sources[i] &&
        (paths[i].total < best + WORTH_TRYING || paths[i].place.cost >= OFF_GRID_COST)) {
      paths[kept] = paths[i];
      extend(&paths[kept++], sources[i], arrival->strike, trail);
    }
  }
  if (kept > 0)
    return kept;

  /* The notes come faster than any grid: this one takes the next free place. */
  const Path *from = cheapest(before, before_count);
  int tick = from->place.tick + levels[is_triplet(from->place.level) ? SIXTH : SIXTY_FOURTH].step;
  paths[0] = (Path){{tick, level_of(tick, self->period), tick}, 0, from->total};
  extend(&paths[0], from, arrival->strike, trail);
  return 1;
}

static void search(const Lattice *self, const RsStrike *strikes, const double *played,
                   guint strike_count, int *ticks) {
  g_autoptr(GArray) trail = g_array_sized_new(FALSE, FALSE, sizeof(Step), 3 * strike_count);
  Path paths[2][MAX_CANDIDATES] = {0};
  int count = 0;
  for (guint i = 0; i < strike_count; i++) {
    const RsStrike *strike = &strikes[i];
    double gap = i > 0 ? played[i] - played[i - 1] : INFINITY;
    double room = i + 1 < strike_count ? MIN(gap, played[i + 1] - played[i]) : gap;
    Path *now = paths[i % 2];
    int found = find_candidates(self, played[i], room, now);
    if (i > 0) {
      Arrival arrival = {strike, gap,
                         !self->freely &&
                             strike[-1].offset_seconds > strike->seconds + MERGE_OVERLAP_SECONDS};
      count = advance(self, paths[1 - i % 2], count, now, found, &arrival, trail);
      continue;
    }
    for (count = 0; count < found; count++) {
      const Place *place = &now[count].place;
      now[count].total = error_cost(now[count].error) + place->cost + levels[place->level].cost;
      extend(&now[count], NULL, strike, trail);
    }
  }
  int at = cheapest(paths[1 - strike_count % 2], count)->trail;
  for (guint i = strike_count; i-- > 0; at = g_array_index(trail, Step, at).from)
    ticks[i] = g_array_index(trail, Step, at).tick;
}

void rs_quantise(const RsStretch *stretch, RsFeel feel, const RsStrike *strikes, guint count,
                 int *ticks) {
  g_return_if_fail(count > 0);
  g_autofree double *played = g_new(double, count);
  for (guint i = 0; i < count; i++)
    played[i] = rs_stretch_ticks_at(stretch, strikes[i].seconds);
  Lattice lattice = {.feel = feel, .freely = stretch->grid->freely};
  lay_places(&lattice, stretch->grid, stretch->first.meter);
  search(&lattice, strikes, played, count, ticks);
}
