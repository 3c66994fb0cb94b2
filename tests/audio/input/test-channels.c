/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which channel ends up in a take, whether it is recorded or kept. */
#include "audio/input/recent-audio.h"
#include "support/live-session.h"
#include "support/scratch.h"
#include "support/stage.h"

#define RATE RS_STAGE_RATE
#define SECONDS 9

static const RsStreamFormat stereo = {RATE, 2};
static const RsStageSound late_guitar = {RS_STAGE_GUITAR, 0.1f, 4};

static void assert_holds(const char *path, const GArray *frames, int channel, guint first) {
  g_autoptr(GArray) samples = rs_read_wav(path, NULL);
  g_assert_cmpuint(first + samples->len, <=, frames->len / 2);
  for (guint i = 0; i < samples->len; i++)
    g_assert_cmpfloat_with_epsilon(g_array_index(samples, float, i),
                                   g_array_index(frames, float, 2 * (first + i) + channel - 1),
                                   1e-6);
}

static RsTakeRecorder *record(const GArray *frames, const char *path, RsChannelChoice choice) {
  RsTakeRecorder *recorder = rs_take_recorder_new(path, stereo, choice, NULL);
  for (guint at = 0; at < frames->len; at += 2 * RS_BLOCK_FRAMES)
    g_assert_true(rs_take_recorder_write(recorder, (float *)frames->data + at,
                                         MIN(RS_BLOCK_FRAMES, (frames->len - at) / 2), NULL));
  return recorder;
}

static void assert_outcome(RsStageSound left, RsStageSound right, int channel, bool other_kept) {
  g_autoptr(GArray) frames = rs_stage_render((RsStageSound[]){left, right}, 2, SECONDS);
  g_autofree char *path = rs_scratch_path("audio.wav");
  g_autofree char *other = rs_take_channel_path(path, 3 - channel);
  RsTakeRecorder *recorder = record(frames, path, (RsChannelChoice){1, true});
  assert_holds(path, frames, channel, 0); /* as a kill would leave it */

  RsRecordedAudio audio;
  g_assert_true(rs_take_recorder_finish(recorder, &audio, NULL));
  g_assert_cmpint(audio.channel, ==, channel);
  g_assert_cmpfloat(audio.seconds, ==, SECONDS);
  assert_holds(path, frames, channel, 0);
  g_assert_cmpuint(audio.other_channels, ==, other_kept ? 1U << (2 - channel) : 0);
  g_assert_cmpint(g_file_test(other, G_FILE_TEST_EXISTS), ==, other_kept);
  if (other_kept)
    assert_holds(other, frames, 3 - channel, 0);
}

static void test_a_late_guitar_replaces_louder_noise_from_the_start(void) {
  for (RsStageKind kind = RS_STAGE_HISS; kind <= RS_STAGE_VOICE; kind++)
    assert_outcome((RsStageSound){kind, 0.5f}, late_guitar, 2, false);
}

static void test_a_stereo_pair_is_kept_once(void) {
  assert_outcome((RsStageSound){RS_STAGE_GUITAR, 0.2f}, (RsStageSound){RS_STAGE_GUITAR, 0.3f}, 1,
                 false);
}

static void test_bleed_is_not_the_guitar(void) {
  assert_outcome((RsStageSound){RS_STAGE_GUITAR, 0.02f}, (RsStageSound){RS_STAGE_GUITAR, 0.3f}, 2,
                 false);
}

static void test_a_second_guitar_is_kept_too(void) {
  assert_outcome((RsStageSound){RS_STAGE_OTHER_GUITAR, 0.3f}, late_guitar, 1, true);
}

static void test_in_doubt_the_other_sound_is_kept(void) {
  assert_outcome((RsStageSound){RS_STAGE_VOICE, 0.3f}, (RsStageSound){RS_STAGE_GUITAR, 0.1f, 8}, 2,
                 true);
}

static void test_choosing_in_mid_take_brings_back_all_of_that_channel(void) {
  const RsStageSound sounds[] = {{RS_STAGE_OTHER_GUITAR, 0.3f}, late_guitar};
  g_autoptr(GArray) frames = rs_stage_render(sounds, 2, SECONDS);
  g_autofree char *path = rs_scratch_path("audio.wav");
  RsTakeRecorder *recorder = record(frames, path, (RsChannelChoice){1, true});
  rs_take_recorder_choose(recorder, (RsChannelChoice){2, false});
  RsRecordedAudio audio;
  g_assert_true(rs_take_recorder_finish(recorder, &audio, NULL));
  assert_holds(path, frames, 2, 0);
}

/* Listens, while following the guitar wrongly stays on channel 1. */
static bool keep(const GArray *frames, const char *path, RsRecordedAudio *audio, GError **error) {
  g_autoptr(RsInputMeter) meter = rs_input_meter_new();
  g_autoptr(RsRecentAudio) recent = rs_recent_audio_new(RS_KEEP_SECONDS, RATE);
  rs_input_meter_set_format(meter, stereo);
  rs_recent_audio_begin_input(recent, stereo);
  for (guint at = 0; at < frames->len; at += 2 * RS_BLOCK_FRAMES) {
    float clean[2 * RS_BLOCK_FRAMES];
    size_t count = MIN(RS_BLOCK_FRAMES, (frames->len - at) / 2);
    RsBlockReading reading = rs_input_meter_feed(meter, (float *)frames->data + at, count, clean);
    reading.choice.channel = 1;
    rs_recent_audio_append(recent, clean, count, reading);
  }
  return rs_recent_audio_save(recent, path, audio, error);
}

static void test_keep_that_has_the_guitar_that_was_not_followed(void) {
  const RsStageSound sounds[] = {{RS_STAGE_HISS, 0.01f}, late_guitar};
  g_autoptr(GArray) frames = rs_stage_render(sounds, 2, SECONDS);
  g_autofree char *path = rs_scratch_path("audio.wav");
  RsRecordedAudio audio;
  g_assert_true(keep(frames, path, &audio, NULL));
  g_assert_cmpfloat(audio.seconds, ==, SECONDS - 2); /* from two seconds before the playing */
  assert_holds(path, frames, 2, 2 * RATE);
}

static void test_keep_that_makes_nothing_of_silence_hiss_or_hum(void) {
  const RsStageSound sounds[] = {{RS_STAGE_TONE, 0},
                                 {RS_STAGE_HISS, 0.01f},
                                 {RS_STAGE_HISS, 0.01f, 3},
                                 {RS_STAGE_TONE, 0.02f}};
  g_autofree char *path = rs_scratch_path("audio.wav");
  for (size_t i = 0; i < G_N_ELEMENTS(sounds); i++) {
    g_autoptr(GArray) frames = rs_stage_render((RsStageSound[]){sounds[i], sounds[0]}, 2, SECONDS);
    g_autoptr(GError) error = NULL;
    RsRecordedAudio audio;
    g_assert_false(keep(frames, path, &audio, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND);
    g_assert_false(g_file_test(path, G_FILE_TEST_EXISTS));
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/channels/a-late-guitar-replaces-louder-noise-from-the-start",
                  test_a_late_guitar_replaces_louder_noise_from_the_start);
  g_test_add_func("/channels/a-stereo-pair-is-kept-once", test_a_stereo_pair_is_kept_once);
  g_test_add_func("/channels/bleed-is-not-the-guitar", test_bleed_is_not_the_guitar);
  g_test_add_func("/channels/a-second-guitar-is-kept-too", test_a_second_guitar_is_kept_too);
  g_test_add_func("/channels/in-doubt-the-other-sound-is-kept",
                  test_in_doubt_the_other_sound_is_kept);
  g_test_add_func("/channels/choosing-in-mid-take-brings-back-all-of-that-channel",
                  test_choosing_in_mid_take_brings_back_all_of_that_channel);
  g_test_add_func("/channels/keep-that-has-the-guitar-that-was-not-followed",
                  test_keep_that_has_the_guitar_that_was_not_followed);
  g_test_add_func("/channels/keep-that-makes-nothing-of-silence-hiss-or-hum",
                  test_keep_that_makes_nothing_of_silence_hiss_or_hum);
  return g_test_run();
}
