/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/backing.h"

#include <math.h>

/* A pass still counts as starting in a span, or at an anchor, that misses its start by this. */
#define MISSED_START_SECONDS 0.1
/* Far below a sample, and far above rounding. */
#define SAME_SECONDS 1e-6

#define ANCHOR(backing, index) (&g_array_index((backing)->anchors, RsAnchor, index))

RsBacking *rs_backing_new(const char *title, double pass_seconds, double lead_seconds) {
  RsBacking *self = g_new(RsBacking, 1);
  *self = (RsBacking){.title = rs_name_make_valid(title),
                      .level = RS_DEFAULT_BACKING_LEVEL,
                      .pass_seconds = pass_seconds,
                      .lead_seconds = lead_seconds,
                      .anchors = g_array_new(FALSE, FALSE, sizeof(RsAnchor)),
                      .end_seconds = INFINITY};
  return self;
}

RsBacking *rs_backing_copy(const RsBacking *self) {
  RsBacking *copy = g_memdup2(self, sizeof *self);
  copy->title = g_strdup(self->title);
  copy->audio_path = g_strdup(self->audio_path);
  copy->anchors = g_array_copy(self->anchors);
  return copy;
}

void rs_backing_free(RsBacking *self) {
  g_free(self->title);
  g_free(self->audio_path);
  g_array_unref(self->anchors);
  g_free(self);
}

guint rs_backing_anchor_at(const RsBacking *self, double seconds) {
  guint low = 0;
  guint high = self->anchors->len;
  while (high - low > 1) {
    guint middle = (low + high) / 2;
    if (ANCHOR(self, middle)->seconds <= seconds)
      low = middle;
    else
      high = middle;
  }
  return low;
}

double rs_backing_locate(const RsBacking *self, double seconds) {
  if (self->anchors->len == 0)
    return -INFINITY;
  const RsAnchor *anchor = ANCHOR(self, rs_backing_anchor_at(self, seconds));
  return anchor->backing_seconds + (seconds - anchor->seconds);
}

void rs_backing_note_anchor(RsBacking *self, RsAnchor anchor) {
  guint count = self->anchors->len;
  if (count > 0 &&
      (anchor.seconds <= ANCHOR(self, count - 1)->seconds ||
       fabs(rs_backing_locate(self, anchor.seconds) - anchor.backing_seconds) < SAME_SECONDS))
    return;
  g_array_append_val(self->anchors, anchor);
}

int rs_backing_pass_at(const RsBacking *self, double seconds) {
  double passes = rs_backing_locate(self, seconds) / self->pass_seconds;
  return passes >= 0 && seconds < self->end_seconds ? (int)fmin(passes, G_MAXINT - 1) + 1 : 0;
}

/* Those that start between two times, which one anchor covers. */
static void list_passes(GArray *passes, const RsBacking *self, const RsAnchor *anchor, double from,
                        double to) {
  double offset = anchor->seconds - anchor->backing_seconds;
  int first = (int)fmax(ceil((from - MISSED_START_SECONDS - offset) / self->pass_seconds), 0);
  if (passes->len > 0)
    first = MAX(first, g_array_index(passes, RsPass, passes->len - 1).number);
  for (int done = first; from < to && offset + done * self->pass_seconds < to; done++) {
    RsPass pass = {done + 1, fmax(offset + done * self->pass_seconds, from)};
    g_array_append_val(passes, pass);
  }
}

GArray *rs_backing_list_passes(const RsBacking *self, RsSpan span) {
  GArray *passes = g_array_new(FALSE, FALSE, sizeof(RsPass));
  guint count = self->anchors->len;
  double end = fmin(span.end_seconds, self->end_seconds);
  double from = span.start_seconds;
  for (guint i = rs_backing_anchor_at(self, from); i < count && from < end; i++) {
    double to = i + 1 < count ? fmin(ANCHOR(self, i + 1)->seconds, end) : end;
    list_passes(passes, self, ANCHOR(self, i), from, to);
    from = to;
  }
  return passes;
}

void rs_backing_append_span(RsBacking *self, const RsBacking *other, RsSpan span, double delay) {
  if (other->anchors->len == 0)
    return;
  double start = span.start_seconds;
  rs_backing_note_anchor(self, (RsAnchor){start + delay, rs_backing_locate(other, start)});
  for (guint i = rs_backing_anchor_at(other, start) + 1;
       i < other->anchors->len && ANCHOR(other, i)->seconds < span.end_seconds; i++)
    rs_backing_note_anchor(
        self, (RsAnchor){ANCHOR(other, i)->seconds + delay, ANCHOR(other, i)->backing_seconds});
  if (other->end_seconds < span.end_seconds)
    self->end_seconds = fmin(self->end_seconds, fmax(other->end_seconds, start) + delay);
}

bool rs_take_has_backing_chords(const RsTake *take) {
  return take->backing && take->chords->len > 0 &&
         g_array_index(take->chords, RsChordSpan, 0).edited;
}

void rs_take_end_backing(RsTake *take, double seconds) {
  if (!take->backing || take->backing->end_seconds <= seconds)
    return;
  take->backing->end_seconds = seconds;
  GArray *chords = take->chords;
  while (chords->len > 0) {
    RsChordSpan *last = &g_array_index(chords, RsChordSpan, chords->len - 1);
    if (last->start_seconds < seconds) {
      last->end_seconds = fmin(last->end_seconds, seconds);
      break;
    }
    g_array_set_size(chords, chords->len - 1);
  }
}
