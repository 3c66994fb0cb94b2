/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/input-meter.h"
#include "support/stage.h"

#include <math.h>

#define RATE RS_STAGE_RATE

static const RsStageSound quiet = {RS_STAGE_HISS, 0.0003f};
static const RsStageSound guitar = {RS_STAGE_GUITAR, 0.3f};

static RsInputMeter *meter_of(int channels, int channel) {
  RsInputMeter *meter = rs_input_meter_new();
  rs_input_meter_set_format(meter, (RsStreamFormat){RATE, channels, false, channels == 4 ? 2 : 0});
  rs_input_meter_set_channel(meter, channel);
  return meter;
}

/* Returns the channel that was in use in the first block. */
static int feed_all(RsInputMeter *meter, const RsStageSound *sounds, int channels, double seconds) {
  g_autoptr(GArray) frames = rs_stage_render(sounds, channels, seconds);
  size_t length = frames->len / channels;
  int first = 0;
  for (size_t at = 0; at < length; at += RS_BLOCK_FRAMES) {
    float clean[4 * RS_BLOCK_FRAMES];
    size_t count = MIN(length - at, RS_BLOCK_FRAMES);
    RsBlockReading reading =
        rs_input_meter_feed(meter, (float *)frames->data + at * channels, count, clean);
    for (size_t i = 0; i < count * channels; i++)
      g_assert_cmpfloat(fabsf(clean[i]), <=, 1);
    first = first ? first : reading.choice.channel;
  }
  return first;
}

static int feed(RsInputMeter *meter, RsStageSound left, RsStageSound right, double seconds) {
  return feed_all(meter, (RsStageSound[]){left, right}, 2, seconds);
}

static RsStageSound hum(float level) {
  return (RsStageSound){RS_STAGE_TONE, level};
}

static void test_warns_of_clipping_for_a_while(void) {
  g_autoptr(RsInputMeter) meter = meter_of(2, 1);
  feed(meter, hum(0.9f), hum(2), 1);
  g_assert_false(rs_input_meter_get_levels(meter).clipping);
  feed(meter, hum(2), quiet, 0.01);
  feed(meter, hum(0.5f), quiet, 1);
  g_assert_true(rs_input_meter_get_levels(meter).clipping);
  feed(meter, hum(0.5f), quiet, 1.1);
  g_assert_false(rs_input_meter_get_levels(meter).clipping);
  g_assert_cmpfloat_with_epsilon(rs_input_meter_get_levels(meter).peak, 0.5, 0.02);
}

static void test_no_signal_waits_for_the_take_and_its_count_in(void) {
  g_autoptr(RsInputMeter) meter = meter_of(2, 1);
  feed(meter, quiet, quiet, 5);
  rs_input_meter_restart(meter, true);
  g_assert_false(rs_input_meter_get_levels(meter).no_signal);
  feed(meter, quiet, quiet, 3);
  rs_input_meter_excuse_silence(meter);
  feed(meter, quiet, quiet, 3);
  g_assert_false(rs_input_meter_get_levels(meter).no_signal);
  feed(meter, quiet, quiet, 2);
  g_assert_true(rs_input_meter_get_levels(meter).no_signal);
}

static void test_a_gated_rest_is_not_a_lost_signal(void) {
  g_autoptr(RsInputMeter) meter = meter_of(2, 1);
  feed(meter, guitar, quiet, 1);
  feed(meter, hum(0), quiet, 20);
  g_assert_false(rs_input_meter_get_levels(meter).no_signal);
  feed(meter, hum(0), quiet, 11);
  g_assert_true(rs_input_meter_get_levels(meter).no_signal);
  feed(meter, guitar, quiet, 0.01);
  g_assert_false(rs_input_meter_get_levels(meter).no_signal);
}

static void test_offers_the_channel_with_the_guitar(void) {
  g_autoptr(RsInputMeter) meter = meter_of(2, 1);
  feed(meter, quiet, (RsStageSound){RS_STAGE_HISS, 0.5f}, 0.01); /* the pop of a plug */
  feed(meter, quiet, quiet, 5);
  g_assert_cmpint(rs_input_meter_get_levels(meter).better_channel, ==, 0);
  feed(meter, quiet, guitar, 2);
  g_assert_cmpint(rs_input_meter_get_levels(meter).better_channel, ==, 2);
  g_assert_cmpint(rs_input_meter_get_levels(meter).channel, ==, 1);
  rs_input_meter_set_channel(meter, 2);
  g_assert_cmpint(rs_input_meter_get_levels(meter).better_channel, ==, 0);
}

static void test_follows_the_first_pluck_but_not_the_singer(void) {
  g_autoptr(RsInputMeter) meter = meter_of(2, 0);
  feed(meter, (RsStageSound){RS_STAGE_HISS, 0.5f}, quiet, 0.01); /* a tap */
  feed(meter, quiet, quiet, 1.5);
  g_assert_cmpint(feed(meter, quiet, guitar, 2), ==, 2);
  feed(meter, (RsStageSound){RS_STAGE_VOICE, 0.8f}, quiet, 8);
  g_assert_cmpint(rs_input_meter_get_levels(meter).channel, ==, 2);
}

static void test_finds_a_guitar_that_is_quieter_than_the_noise(void) {
  for (RsStageKind kind = RS_STAGE_HISS; kind <= RS_STAGE_VOICE; kind++) {
    g_autoptr(RsInputMeter) meter = meter_of(2, 0);
    feed(meter, (RsStageSound){kind, 0.5f}, quiet, 3);
    feed(meter, (RsStageSound){kind, 0.5f}, (RsStageSound){RS_STAGE_GUITAR, 0.05f}, 1.5);
    g_assert_cmpint(rs_input_meter_get_levels(meter).channel, ==, 2);
  }
}

static void test_a_loopback_pair_is_only_ever_suggested(void) {
  const RsStageSound playback[] = {quiet, quiet, guitar, guitar};
  g_autoptr(RsInputMeter) meter = meter_of(4, 0);
  feed_all(meter, playback, 4, 5);
  g_assert_cmpint(rs_input_meter_get_levels(meter).better_channel, ==, 0);
  rs_input_meter_restart(meter, true);
  feed_all(meter, playback, 4, 5);
  g_assert_cmpint(rs_input_meter_get_levels(meter).better_channel, ==, 3);
  g_assert_cmpint(rs_input_meter_get_levels(meter).channel, ==, 1);
}

static void test_peaks_keep_time(void) {
  g_autoptr(RsInputMeter) meter = meter_of(2, 1);
  feed(meter, hum(0.9f), quiet, 1);
  rs_input_meter_restart(meter, true);
  feed(meter, hum(0.25f), quiet, 0.02);
  RsPeak peaks[3];
  g_assert_cmpint(rs_input_meter_get_peaks(meter, peaks, 3), ==, 2);
  g_assert_cmpfloat(peaks[0].high, ==, 0);
  g_assert_cmpfloat_with_epsilon(peaks[1].high, 0.25, 0.001);
  g_assert_cmpfloat_with_epsilon(peaks[2].low, -0.25, 0.001);
  g_assert_cmpfloat_with_epsilon(rs_input_meter_get_seconds(meter), 0.02, 1e-9);
}

static void test_gives_only_numbers(void) {
  g_autoptr(RsInputMeter) meter = meter_of(2, 1);
  float samples[960];
  rs_input_meter_get_samples(meter, samples, 1);
  feed(meter, hum(NAN), hum(INFINITY), 0.4);
  feed(meter, hum(0.5f), quiet, 0.4);
  g_assert_true(rs_input_meter_get_samples(meter, samples, G_N_ELEMENTS(samples)));
  double power = 0;
  for (size_t i = 0; i < G_N_ELEMENTS(samples); i++)
    power += samples[i] * samples[i] / 960;
  g_assert_cmpfloat_with_epsilon(power, 0.125, 0.01);
  rs_input_meter_set_format(meter, (RsStreamFormat){0});
  g_assert_false(rs_input_meter_get_samples(meter, samples, 1));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/meter/warns-of-clipping-for-a-while", test_warns_of_clipping_for_a_while);
  g_test_add_func("/meter/no-signal-waits-for-the-take-and-its-count-in",
                  test_no_signal_waits_for_the_take_and_its_count_in);
  g_test_add_func("/meter/a-gated-rest-is-not-a-lost-signal",
                  test_a_gated_rest_is_not_a_lost_signal);
  g_test_add_func("/meter/offers-the-channel-with-the-guitar",
                  test_offers_the_channel_with_the_guitar);
  g_test_add_func("/meter/follows-the-first-pluck-but-not-the-singer",
                  test_follows_the_first_pluck_but_not_the_singer);
  g_test_add_func("/meter/finds-a-guitar-that-is-quieter-than-the-noise",
                  test_finds_a_guitar_that_is_quieter_than_the_noise);
  g_test_add_func("/meter/a-loopback-pair-is-only-ever-suggested",
                  test_a_loopback_pair_is_only_ever_suggested);
  g_test_add_func("/meter/peaks-keep-time", test_peaks_keep_time);
  g_test_add_func("/meter/gives-only-numbers", test_gives_only_numbers);
  return g_test_run();
}
