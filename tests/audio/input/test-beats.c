/* SPDX-License-Identifier: GPL-3.0-or-later */
/* From the metronome's clicks to a take's bars. */
#include "audio/device/clock.h"
#include "audio/input/message.h"
#include "dsp/click.h"

#include <math.h>

#define RATE 48000
#define BLOCK 256

static void hear(RsTake *take, int number, double tempo, double seconds) {
  RsBeat beat = {.tempo = tempo, .meter = {3, 4}, .beat_in_bar = (number + 300) % 3, number};
  rs_message_apply(
      &(RsMessage){.kind = RS_MESSAGE_BEAT, .in_take = true, .beat = beat, .seconds = seconds},
      take);
}

static void play_a_note(RsTake *take) {
  RsNote note = rs_note_make(1, 2, 60);
  rs_take_add_note(take, &note);
}

static void assert_position(const RsTake *take, double seconds, double position) {
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_position_at(&rs_take_idea(take, 0)->grid, seconds),
                                 position, 1e-6);
}

static void test_first_bar_follows_the_count_in(void) {
  g_autoptr(RsTake) take = rs_take_new();
  hear(take, 17, 100, 0.05); /* the last click of the practice before */
  for (int number = -3; number < 6; number++) {
    hear(take, number, 100, 2.2 + 0.6 * number);
    if (number == -1)
      play_a_note(take);
    assert_position(take, 2.2, 0);
    assert_position(take, 2.2 + 0.6 * 9, 9);
  }
  g_assert_cmpint(rs_take_idea(take, 0)->grid.source, ==, RS_BEATS_METRONOME);
  g_assert_cmpint(rs_take_idea(take, 0)->grid.meter.numerator, ==, 3);
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_tempo(&rs_take_idea(take, 0)->grid), 100, 1e-6);
}

static void test_joins_a_running_metronome(void) {
  g_autoptr(RsTake) take = rs_take_new();
  hear(take, 8, 120, 0.1);
  hear(take, 9, 120, 0.6);
  assert_position(take, 0.6, 3);
}

static void test_follows_a_new_tempo_and_a_restart(void) {
  g_autoptr(RsTake) take = rs_take_new();
  play_a_note(take);
  hear(take, 0, 120, 1);
  hear(take, 1, 60, 1.5);
  hear(take, 2, 60, 2.5);
  assert_position(take, 1.5, 1);
  assert_position(take, 3.5, 3);
  hear(take, 0, 60, 7.3);
  assert_position(take, 2.5, 2);
  assert_position(take, 7.3, 6);
}

/* Every twentieth stamp is far too late, and the rest jitter by half a millisecond. */
static void stamp(RsClock *clock, gint64 *position, double true_rate, double until, GRand *random) {
  for (; *position / true_rate < until; *position += BLOCK) {
    double late = g_rand_int_range(random, 0, 20) == 0 ? 0.03 : 0;
    double jitter = g_rand_double_range(random, -0.0005, 0.0005);
    rs_clock_stamp(clock, *position, *position / true_rate + late + jitter);
  }
}

static void test_follows_the_drift_of_two_devices(void) {
  const double input_rate = 44100 * 1.0001;
  const double output_rate = RATE * 0.9999; /* together, 0.7 s in an hour */
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  RsClock input, output;
  rs_clock_reset(&input, 44100);
  rs_clock_reset(&output, RATE);
  gint64 captured = 0, played = 0;
  g_autoptr(RsTake) take = rs_take_new();
  double worst = 0;
  for (int number = 0; number < 2 * 3600; number++) {
    double click = (1 + number * 0.5) * RATE;
    double time = click / output_rate;
    stamp(&input, &captured, input_rate, time, random);
    stamp(&output, &played, output_rate, time, random);
    hear(take, number, 120, rs_clock_position_at(&input, rs_clock_time_of(&output, click)) / 44100);
    double error =
        rs_beat_grid_seconds_at(&rs_take_idea(take, 0)->grid, number) - time * input_rate / 44100;
    worst = fmax(worst, fabs(error));
  }
  g_test_message("Worst error in an hour: %.2f ms", 1000 * worst);
  g_assert_cmpfloat(worst, <, 0.001);
}

static RsClickBeat next_beat(size_t offset, void *user_data) {
  int *number = user_data;
  int beat = (*number)++;
  return (RsClickBeat){.tempo = 90 + 10 * beat, 1 + beat / 4 % 4, beat % 4 == 0, .gain = 1};
}

static void count_note(const RsEvent *event, void *count) {
  *(int *)count += event->kind == RS_EVENT_NOTE_BEGAN;
}

/* A little hiss, and the first reflections of a desk and walls. */
static void pass_through_room(float *samples, size_t count, float gain) {
  static const int delays[] = {83, 301, 719, 1103, 1789};
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (size_t i = count; i-- > 0;) {
    for (size_t d = 0; d < G_N_ELEMENTS(delays) && (size_t)delays[d] <= i; d++)
      samples[i] += samples[i - delays[d]] * 0.6f / (1.0f + d);
    samples[i] = gain * samples[i] + g_rand_double_range(random, -3e-4, 3e-4);
  }
}

static void test_clicks_give_no_notes(void) {
  const size_t count = 8 * RATE;
  const float gains[] = {1, 0.1f, 0.01f};
  g_autofree float *samples = g_new(float, count);
  for (size_t i = 0; i < G_N_ELEMENTS(gains); i++) {
    int number = 0, notes = 0;
    g_autoptr(RsClickTrack) track = rs_click_track_new(RATE, next_beat, &number);
    rs_click_track_render(track, samples, count);
    pass_through_room(samples, count, gains[i]);
    RsHearingOptions options = rs_hearing_options_default();
    g_autoptr(RsTranscriber) transcriber =
        rs_transcriber_new(RATE, &options, count_note, &notes, NULL);
    rs_transcriber_feed(transcriber, samples, count);
    rs_transcriber_finish(transcriber);
    g_assert_cmpint(notes, ==, 0);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/beats/first-bar-follows-the-count-in", test_first_bar_follows_the_count_in);
  g_test_add_func("/beats/joins-a-running-metronome", test_joins_a_running_metronome);
  g_test_add_func("/beats/follows-a-new-tempo-and-a-restart",
                  test_follows_a_new_tempo_and_a_restart);
  g_test_add_func("/beats/follows-the-drift-of-two-devices", test_follows_the_drift_of_two_devices);
  g_test_add_func("/beats/clicks-give-no-notes", test_clicks_give_no_notes);
  return g_test_run();
}
