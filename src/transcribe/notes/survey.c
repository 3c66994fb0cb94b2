/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/survey.h"

#include "dsp/network/spectra.h"
#include "transcribe/notes/echo.h"

enum {
  BLOCK_SAMPLES = 8 * RS_SPECTRA_LEVEL_SAMPLES, /* a quarter of a second */
  COMING_BLOCKS = 24,
  ECHO_STEP_SAMPLES = RS_ECHO_HEARD_SAMPLES * 3 / 4,
  PART_STEPS = 16, /* that a thread takes at once */
  PART_BLOCKS = PART_STEPS * ECHO_STEP_SAMPLES / BLOCK_SAMPLES,
};

/* Playing 20 dB under what comes in the next seconds, or 34 dB under the loudest of the take, is
 * still heard in full. */
#define COMING_SHARE 0.1f
#define LOUDEST_SHARE 0.02f
#define COMING_FADE 0.96f /* a block, so that the level has no step */

#define POP_RATIO 4 /* playing lasts for two blocks */
/* Of that level: 36 dB under what comes next, 50 dB under the loudest. */
#define FAINT_SHARE 0.15f

G_STATIC_ASSERT(ECHO_STEP_SAMPLES % BLOCK_SAMPLES == 0);

typedef struct {
  float level;   /* the highest in it */
  float playing; /* the same, unless it is a lone pop of the cable */
  float least;
} Block;

typedef struct {
  gint64 start, end;
  RsEcho echo;
} Span;

struct RsSurvey {
  const RsSignal *signal;
  Block *blocks;
  gint64 block_count;
  GArray *spans; /* in order, not overlapping */
};

static float measure_block(const RsSignal *signal, gint64 block) {
  float samples[BLOCK_SAMPLES], level = 0;
  gint64 count = MIN(BLOCK_SAMPLES, rs_signal_length(signal) - block * BLOCK_SAMPLES);
  rs_signal_read(signal, block * BLOCK_SAMPLES, BLOCK_SAMPLES, samples);
  for (int at = 0; at + RS_SPECTRA_LEVEL_SAMPLES <= count; at += RS_SPECTRA_LEVEL_SAMPLES)
    level = MAX(rs_spectra_measure_level(samples + at), level); /* passes over what is no number */
  return level;
}

/* The search for echoes goes in order. With threads to spare, they first rule out most steps. */
typedef struct {
  RsSurvey *survey;
  bool rules_out;
  bool *echoless; /* for each step: no echo begins there */
} Scan;

static void scan_part(size_t part, void *data) {
  const Scan *scan = data;
  const RsSurvey *self = scan->survey;
  gint64 first = (gint64)part * PART_BLOCKS, length = rs_signal_length(self->signal);
  for (gint64 i = first; i < MIN(first + PART_BLOCKS, self->block_count); i++)
    self->blocks[i].level = measure_block(self->signal, i);
  if (!scan->rules_out)
    return;
  g_autoptr(RsEchoFinder) finder = rs_echo_finder_new();
  first = (gint64)part * PART_STEPS;
  for (gint64 step = first; step < first + PART_STEPS && step * ECHO_STEP_SAMPLES < length; step++)
    scan->echoless[step] =
        !rs_echo_finder_suspects(finder, self->signal, MIN((step + 1) * ECHO_STEP_SAMPLES, length));
}

static void find_levels(RsSurvey *self) {
  Block *blocks = self->blocks;
  float loudest = 0;
  for (gint64 i = 0; i < self->block_count; i++) {
    blocks[i].playing = i > 0 ? MIN(blocks[i].level, POP_RATIO * blocks[i - 1].level) : 0;
    loudest = MAX(loudest, blocks[i].playing);
  }
  for (gint64 i = 0; i < self->block_count; i++) {
    float share = COMING_SHARE;
    blocks[i].least = LOUDEST_SHARE * loudest;
    for (gint64 coming = i; coming < MIN(i + COMING_BLOCKS, self->block_count); coming++) {
      blocks[i].least = MAX(blocks[i].least, share * blocks[coming].playing);
      share *= COMING_FADE;
    }
  }
}

static void find_echoes(RsSurvey *self, const bool *echoless) {
  g_autoptr(RsEchoFinder) finder = rs_echo_finder_new();
  gint64 length = rs_signal_length(self->signal);
  RsEcho echo = {0};
  for (gint64 heard = 0; heard < length; heard += ECHO_STEP_SAMPLES) {
    gint64 end = MIN(heard + ECHO_STEP_SAMPLES, length);
    if (echo.delay > 0 || !echoless[heard / ECHO_STEP_SAMPLES])
      echo = rs_echo_finder_listen(finder, self->signal, end);
    Span span = {end - RS_ECHO_HEARD_SAMPLES, end, echo};
    if (span.echo.delay == 0)
      continue;
    Span *last = self->spans->len ? &g_array_index(self->spans, Span, self->spans->len - 1) : NULL;
    if (last && last->end == heard && last->echo.delay == span.echo.delay)
      last->echo = span.echo; /* which is known better now */
    span.start = last ? MAX(span.start, last->end) : span.start;
    g_array_append_val(self->spans, span);
  }
}

RsSurvey *rs_survey_new(const RsSignal *signal, const RsJob *job) {
  RsSurvey *self = g_new0(RsSurvey, 1);
  self->signal = signal;
  self->block_count = rs_signal_length(signal) / BLOCK_SAMPLES + 1;
  self->blocks = g_new0(Block, self->block_count);
  self->spans = g_array_new(FALSE, FALSE, sizeof(Span));
  size_t parts = (self->block_count - 1) / PART_BLOCKS + 1;
  g_autofree bool *echoless = g_new0(bool, parts *PART_STEPS);
  Scan scan = {self, parts > 1 && rs_job_count_threads(job) > 1, echoless};
  if (rs_job_run(&(RsJob){job->threads, job->cancellable}, parts, scan_part, &scan, NULL)) {
    find_levels(self);
    find_echoes(self, echoless);
  }
  return self;
}

void rs_survey_free(RsSurvey *self) {
  if (!self)
    return;
  g_free(self->blocks);
  g_array_unref(self->spans);
  g_free(self);
}

/* The index of the first span that ends after the sample. */
static guint find_span(const RsSurvey *self, gint64 sample) {
  guint low = 0;
  for (guint high = self->spans->len; low < high;) {
    guint middle = (low + high) / 2;
    if (g_array_index(self->spans, Span, middle).end > sample)
      high = middle;
    else
      low = middle + 1;
  }
  return low;
}

int rs_survey_get_delay(const RsSurvey *self, gint64 sample) {
  guint index = find_span(self, MIN(sample, rs_signal_length(self->signal) - 1));
  if (index == self->spans->len)
    return 0;
  const Span *span = &g_array_index(self->spans, Span, index);
  return span->start <= sample ? span->echo.delay : 0;
}

void rs_survey_read_dry(const RsSurvey *self, gint64 first, size_t count, float *samples) {
  rs_signal_read(self->signal, first, count, samples);
  for (guint i = find_span(self, first); i < self->spans->len; i++) {
    const Span *span = &g_array_index(self->spans, Span, i);
    gint64 start = MAX(first, span->start), end = MIN(first + (gint64)count, span->end);
    if (start >= end)
      return;
    rs_echo_remove(&span->echo, self->signal, start, end - start, samples + (start - first));
  }
}

static const Block *block_at(const RsSurvey *self, gint64 sample) {
  return &self->blocks[CLAMP(sample / BLOCK_SAMPLES, 0, self->block_count - 1)];
}

float rs_survey_get_least_level(const RsSurvey *self, gint64 sample) {
  return block_at(self, sample)->least;
}

bool rs_survey_is_faint(const RsSurvey *self, gint64 sample) {
  const Block *here = block_at(self, sample), *attack = block_at(self, sample + BLOCK_SAMPLES / 2);
  return MAX(here->level, attack->level) < FAINT_SHARE * here->least;
}
