/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/note.h"

#include <math.h>

static const char *const technique_words[RS_TECHNIQUE_COUNT] = {
    "bend",    "release", "slide", "hammer",   "pull",   "vibrato",
    "tremolo", "mute",    "dead",  "harmonic", "no-ring"};

RsNote rs_note_make(double onset_seconds, double offset_seconds, int pitch) {
  return (RsNote){.onset_seconds = onset_seconds,
                  .offset_seconds = offset_seconds,
                  .pitch = pitch,
                  .velocity = RS_DEFAULT_VELOCITY,
                  .confidence = 1};
}

int rs_note_compare(const void *a, const void *b) {
  const RsNote *x = a;
  const RsNote *y = b;
  if (x->onset_seconds != y->onset_seconds)
    return x->onset_seconds < y->onset_seconds ? -1 : 1;
  if (x->pitch != y->pitch)
    return x->pitch - y->pitch;
  return (x->id > y->id) - (x->id < y->id);
}

int rs_note_get_bend(const RsNote *self, RsBendPoint points[RS_MAX_BEND_POINTS]) {
  static const RsBendPoint plain[] = {{0, 0}, {0.3f, 200}, {0.6f, 200}, {0.85f, 0}};
  if (!(self->techniques & (RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE)))
    return 0;
  if (self->bend_point_count > 0) {
    memcpy(points, self->bend_points, sizeof self->bend_points);
    return self->bend_point_count;
  }
  memcpy(points, plain, sizeof plain);
  if (!(self->techniques & RS_TECHNIQUE_BEND))
    points[0].cents = points[1].cents; /* a release alone starts bent */
  return self->techniques & RS_TECHNIQUE_RELEASE ? 4 : 2;
}

double rs_note_bend_at(const RsNote *self, double position) {
  RsBendPoint points[RS_MAX_BEND_POINTS];
  int count = rs_note_get_bend(self, points);
  if (count == 0)
    return 0;
  if (position <= points[0].position)
    return points[0].cents;
  for (int i = 1; i < count; i++) {
    RsBendPoint from = points[i - 1];
    RsBendPoint to = points[i];
    if (position < to.position)
      return from.cents +
             (to.cents - from.cents) * (position - from.position) / (to.position - from.position);
  }
  return points[count - 1].cents;
}

int rs_note_bend_cents(const RsNote *self) {
  RsBendPoint points[RS_MAX_BEND_POINTS];
  int count = rs_note_get_bend(self, points);
  if (count == 0)
    return 0;
  float peak = 0;
  for (int i = 0; i < count; i++)
    peak = fmaxf(peak, points[i].cents);
  return peak < 75 ? 50 : 100 * (int)lroundf(peak / 100);
}

void rs_note_remove_bend(RsNote *self) {
  self->techniques &= ~(RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE);
  self->bend_point_count = 0;
}

char *rs_techniques_format(unsigned techniques) {
  GString *text = g_string_new(NULL);
  for (int i = 0; i < RS_TECHNIQUE_COUNT; i++)
    if (techniques & (1U << i))
      g_string_append_printf(text, "%s%s", text->len ? " " : "", technique_words[i]);
  return g_string_free(text, FALSE);
}

unsigned rs_technique_parse(const char *word) {
  for (int i = 0; i < RS_TECHNIQUE_COUNT; i++)
    if (g_ascii_strcasecmp(word, technique_words[i]) == 0)
      return 1U << i;
  return 0;
}
