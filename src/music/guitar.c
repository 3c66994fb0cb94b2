/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/guitar.h"

#include <math.h>

#define OCTAVE 12
#define NAME_CHARACTERS 60

/* A string that is further than this from the pitch it was learned at is another string. */
#define FURTHEST_RETUNING 5
/* In ln B. Neighbouring strings are twice this far apart or more, at the same pitch. */
#define SAME_STRING 0.3F
/* Measurements that differ by this many standard errors beyond that are of different strings. */
#define STRAY_ERRORS 2
/* A string that was learned from fewer notes, or less exactly, gives way to any that contradict it.
 */
#define WELL_KNOWN_NOTES 2
#define WELL_KNOWN_ERROR 0.1F
/* In ln B: how a string's notes differ from fret to fret, however exactly they are measured. */
#define NOTE_SCATTER 0.05F
/* What is remembered counts for at most this many notes, so that it follows strings as they age. */
#define MEMORY_NOTES 8
/* In ln B: how far the twelfth fret may be from four times the open string. */
#define GROWTH_SCATTER 0.12

float rs_string_set_expect(const RsStringSet *self, const RsInstrument *instrument, int string,
                           int fret) {
  if (self->count != instrument->string_count || string < 1 || string > self->count)
    return NAN;
  const RsStringProfile *profile = &self->strings[string - 1];
  int slack = profile->pitch - instrument->open_pitches[string - 1];
  if (profile->notes == 0 || abs(slack) > FURTHEST_RETUNING)
    return NAN;
  float octaves = (float)(fret + instrument->capo) / OCTAVE;
  return logf(profile->open) + octaves * logf(profile->twelfth / profile->open) +
         RS_STIFFNESS_PER_SEMITONE * (float)slack;
}

int rs_string_set_count_known(const RsStringSet *self, const RsInstrument *instrument) {
  int count = 0;
  for (int string = 1; string <= instrument->string_count; string++)
    count += !isnan(rs_string_set_expect(self, instrument, string, 0));
  return count;
}

/* A measurement: octaves up the neck, and ln B less the usual growth to there. */
typedef struct {
  float octaves;
  float stiffness;
  float error;
} Point;

static Point make_point(int fret_from_nut, float log_b, float error) {
  return (Point){(float)fret_from_nut / OCTAVE,
                 log_b - RS_STIFFNESS_PER_SEMITONE * (float)fret_from_nut, error};
}

static double weight_of(Point point) {
  return 1 / (point.error * point.error);
}

/* The sums of a weighted least-squares line. */
typedef struct {
  int count;
  double weight, x, y, xx, xy, yy;
} Line;

static void add_point(Line *line, Point point) {
  double weight = weight_of(point);
  line->count++;
  line->weight += weight;
  line->x += weight * point.octaves;
  line->y += weight * point.stiffness;
  line->xx += weight * point.octaves * point.octaves;
  line->xy += weight * point.octaves * point.stiffness;
  line->yy += weight * point.stiffness * point.stiffness;
}

static void solve(const Line *line, RsStringProfile *profile) {
  double covariance = line->xy - line->x * line->y / line->weight;
  double slope = covariance / (line->xx - line->x * line->x / line->weight +
                               1 / (GROWTH_SCATTER * GROWTH_SCATTER));
  double open = (line->y - slope * line->x) / line->weight;
  profile->open = (float)exp(open);
  profile->twelfth = (float)exp(open + slope + OCTAVE * RS_STIFFNESS_PER_SEMITONE);
  /* Notes that disagree by more than their errors are less exact than they claim. */
  double misfit = line->yy - line->y * line->y / line->weight - slope * covariance;
  profile->error = (float)sqrt(fmax(misfit / MAX(line->count - 1, 1), 1) / line->weight);
}

static int compare_points(const void *a, const void *b) {
  float difference = ((const Point *)a)->stiffness - ((const Point *)b)->stiffness;
  return (difference > 0) - (difference < 0);
}

/* In order of stiffness. */
static GArray *gather_points(const RsInstrument *instrument, int string, const RsNote *notes,
                             size_t count) {
  GArray *points = g_array_new(FALSE, FALSE, sizeof(Point));
  for (const RsNote *note = notes; note < notes + count; note++) {
    if (note->string != string || !isfinite(note->timbre.inharmonicity) ||
        note->timbre.inharmonicity <= 0 || !isfinite(note->timbre.error))
      continue;
    Point point = make_point(note->fret + instrument->capo, logf(note->timbre.inharmonicity),
                             hypotf(note->timbre.error, NOTE_SCATTER));
    g_array_append_val(points, point);
  }
  g_array_sort(points, compare_points);
  return points;
}

static Point weighted_median(const GArray *points) {
  const Point *point = &g_array_index(points, Point, 0);
  double left = 0;
  for (guint i = 0; i < points->len; i++)
    left += weight_of(point[i]) / 2;
  for (guint i = 1; i < points->len && left >= weight_of(*point); i++)
    left -= weight_of(*point++);
  return *point;
}

/* The open string and the twelfth fret share the memory's weight. */
static Point remembered_point(const RsStringSet *self, const RsInstrument *instrument, int string,
                              int fret_from_nut) {
  const RsStringProfile *profile = &self->strings[string - 1];
  float least_error = NOTE_SCATTER / sqrtf((float)CLAMP(profile->notes, 1, MEMORY_NOTES));
  return make_point(
      fret_from_nut,
      rs_string_set_expect(self, instrument, string, fret_from_nut - instrument->capo),
      (float)G_SQRT2 * fmaxf(profile->error, least_error));
}

static bool agree(Point a, Point b) {
  float doubt = hypotf(a.error, b.error) - (float)G_SQRT2 * NOTE_SCATTER;
  return fabsf(a.stiffness - b.stiffness) < SAME_STRING + STRAY_ERRORS * fmaxf(doubt, 0);
}

static void learn_string(RsStringSet *self, const RsInstrument *instrument, int string,
                         const GArray *points, RsStringLearning *result) {
  RsStringProfile *profile = &self->strings[string - 1];
  Point open = remembered_point(self, instrument, string, 0);
  Point twelfth = remembered_point(self, instrument, string, OCTAVE);
  Point median = weighted_median(points);
  bool well_known = profile->notes >= WELL_KNOWN_NOTES && profile->error < WELL_KNOWN_ERROR;
  bool remembered = !isnan(open.stiffness) && (well_known || agree(median, open));
  Line line = {0};
  for (guint i = 0; i < points->len; i++) {
    Point point = g_array_index(points, Point, i);
    Point recalled = open;
    recalled.stiffness += point.octaves * (twelfth.stiffness - open.stiffness);
    /* Two notes cannot outvote each other. */
    if (agree(point, remembered ? recalled : median) || (!remembered && points->len == 2))
      add_point(&line, point);
    else
      result->mismatched += remembered;
  }
  int used = line.count;
  if (used == 0)
    return;
  if (remembered) {
    add_point(&line, open);
    add_point(&line, twelfth);
  }
  solve(&line, profile);
  profile->notes = (int)MIN((gint64)used + (remembered ? profile->notes : 0), G_MAXINT);
  profile->pitch = instrument->open_pitches[string - 1];
  result->learned += used;
}

RsStringLearning rs_string_set_learn(RsStringSet *self, const RsInstrument *instrument,
                                     const RsNote *notes, size_t count) {
  RsStringLearning result = {0};
  if (self->count == 0)
    self->count = instrument->string_count;
  for (int string = 1; self->count == instrument->string_count && string <= self->count; string++) {
    g_autoptr(GArray) points = gather_points(instrument, string, notes, count);
    if (points->len > 0)
      learn_string(self, instrument, string, points, &result);
  }
  return result;
}

RsGuitar *rs_guitar_new(const char *name, const RsInstrument *instrument) {
  RsGuitar *self = g_new0(RsGuitar, 1);
  rs_guitar_set_name(self, name);
  self->instrument = *instrument;
  self->instrument.capo = 0;
  self->strings.count = instrument->string_count;
  return self;
}

RsGuitar *rs_guitar_copy(const RsGuitar *self) {
  RsGuitar *copy = g_memdup2(self, sizeof *self);
  copy->name = g_strdup(self->name);
  return copy;
}

void rs_guitar_free(RsGuitar *self) {
  if (self)
    g_free(self->name);
  g_free(self);
}

void rs_guitar_set_name(RsGuitar *self, const char *name) {
  g_autofree char *valid = g_utf8_make_valid(name, -1);
  for (char *at = valid; *at; at++)
    if (g_ascii_iscntrl(*at))
      *at = ' ';
  g_strstrip(valid);
  g_free(self->name);
  self->name =
      g_strchomp(g_utf8_substring(valid, 0, MIN(g_utf8_strlen(valid, -1), NAME_CHARACTERS)));
}
