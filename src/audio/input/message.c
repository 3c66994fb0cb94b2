/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/message.h"

#include <math.h>

/* A beat this close to where it was due is off by the clocks' jitter and drift alone. Taking a
 * share of the difference follows the drift and smooths the jitter away. */
#define JITTER_SECONDS 0.005
#define DRIFT_SHARE 0.25

RsMessage *rs_message_new(RsMessage contents) {
  return g_memdup2(&contents, sizeof contents);
}

void rs_message_free(RsMessage *self) {
  g_clear_pointer(&self->loop, rs_loop_unref);
  g_free(self->path);
  g_clear_error(&self->error);
  g_free(self);
}

static void start_grid(RsBeatGrid *grid, const RsBeat *beat, double seconds) {
  int since_downbeat = beat->number < 0 ? beat->number : beat->beat_in_bar;
  rs_beat_grid_set_steady(grid, beat->tempo, seconds - since_downbeat * 60 / beat->tempo);
  grid->meter = beat->meter;
  grid->source = RS_BEATS_METRONOME;
}

/* After a pause, the number nearest to `steps` that puts the beat in its place in the bar. */
static int steps_to_fit_bar(const RsBeatGrid *grid, const RsBeat *beat, int from, int steps) {
  int per_bar = rs_meter_beats_per_bar(grid->meter);
  if (per_bar != rs_meter_beats_per_bar(beat->meter))
    return steps;
  steps += (int)remainder(beat->beat_in_bar - (from + steps - grid->first_downbeat), per_bar);
  return steps < 1 ? steps + per_bar : steps;
}

/* The grid always ends with the beat that is due next, which carries the newest tempo on. */
static void extend_grid(RsBeatGrid *grid, const RsBeat *beat, double seconds) {
  GArray *beats = grid->beat_seconds;
  int last_index = (int)beats->len - 2;
  double last = g_array_index(beats, double, last_index);
  double due = g_array_index(beats, double, last_index + 1);
  if (seconds < last + 60 / RS_MAX_TEMPO)
    return;
  if (fabs(seconds - due) < JITTER_SECONDS)
    seconds = due + DRIFT_SHARE * (seconds - due);

  int steps = MAX(1, (int)lround((seconds - last) / (due - last)));
  if (beat->number <= 0)
    steps = steps_to_fit_bar(grid, beat, last_index, steps);
  g_array_set_size(beats, last_index + 1);
  for (int i = 1; i <= steps; i++) {
    double time = last + (seconds - last) * i / steps;
    g_array_append_val(beats, time);
  }
  due = seconds + 60 / beat->tempo;
  g_array_append_val(beats, due);
}

static void add_beat(RsTake *take, const RsBeat *beat, double seconds) {
  RsBeatGrid *grid = &rs_take_last_idea(take)->grid;
  bool little_to_lose = take->notes->len == 0 || grid->beat_seconds->len == 2;
  if (grid->source != RS_BEATS_METRONOME || (beat->number <= 0 && little_to_lose))
    start_grid(grid, beat, seconds);
  extend_grid(grid, beat, seconds);
}

/* A backing that was never heard leaves an ordinary take. */
static void close_backing(RsTake *take) {
  if (take->backing && take->backing->anchors->len == 0) {
    g_clear_pointer(&take->backing, rs_backing_free);
    g_auto(RsIdea) idea = rs_idea_make(0);
    idea.starred = rs_take_idea(take, 0)->starred;
    rs_take_splice_ideas(take, 0, 1, &idea, 1);
  }
  rs_take_end_backing(take, take->duration_seconds);
}

void rs_message_apply(const RsMessage *message, RsTake *take) {
  if (!message->in_take)
    return;
  switch (message->kind) {
  case RS_MESSAGE_EVENT:
    rs_event_apply(&message->event, take);
    take->duration_seconds = MAX(take->duration_seconds, message->event.seconds);
    break;
  case RS_MESSAGE_BEAT:
    if (!take->backing && rs_take_last_idea(take)->grid.source != RS_BEATS_USER)
      add_beat(take, &message->beat, message->seconds);
    break;
  case RS_MESSAGE_BACKING:
    rs_loop_lay(message->loop, message->anchor, take);
    break;
  case RS_MESSAGE_BACKING_LOST:
    rs_take_end_backing(take, message->seconds);
    break;
  case RS_MESSAGE_DROPOUT:
    take->dropouts = message->dropouts;
    break;
  case RS_MESSAGE_RECORDED:
    take->duration_seconds = message->seconds;
    close_backing(take);
    break;
  default:
    break;
  }
}
