/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/live-session.h"
#include "support/scratch.h"

#include <glib/gstdio.h>
#include <math.h>
#include <stdatomic.h>
#include <sys/resource.h>

#define RATE 48000
#define WAV_STEP (1.0 / (1 << 22)) /* twice the rounding of 24 bits */

static RsSimulatedInput simulated_for(const GArray *samples, double rate, bool unpaced) {
  RsSimulatedInput simulated =
      rs_simulated_input_for_samples((float *)samples->data, samples->len, rate);
  simulated.unpaced = unpaced;
  return simulated;
}

static void assert_same_samples(const GArray *actual, const GArray *expected, guint first) {
  g_assert_cmpuint(first + actual->len, <=, expected->len);
  for (guint i = 0; i < actual->len; i++)
    g_assert_cmpfloat_with_epsilon(g_array_index(actual, float, i),
                                   g_array_index(expected, float, first + i), WAV_STEP);
}

static void apply_event(const RsEvent *event, void *take) {
  rs_event_apply(event, take);
}

static void assert_notes_as_from_a_file(const RsTake *take, const GArray *samples) {
  g_autoptr(RsTake) expected = rs_take_new();
  RsHearingOptions options = rs_hearing_options_default();
  g_autoptr(RsTranscriber) transcriber =
      rs_transcriber_new(RATE, &options, apply_event, expected, NULL);
  rs_transcriber_feed(transcriber, (float *)samples->data, samples->len);
  rs_transcriber_finish(transcriber);
  g_assert_cmpuint(expected->notes->len, >, 0);
  g_assert_cmpuint(take->notes->len, ==, expected->notes->len);
  for (guint i = 0; i < take->notes->len; i++) {
    g_assert_cmpint(rs_take_note(take, i)->pitch, ==, rs_take_note(expected, i)->pitch);
    g_assert_cmpfloat(rs_take_note(take, i)->onset_seconds, ==,
                      rs_take_note(expected, i)->onset_seconds);
  }
}

static void record_all(RsLiveSession *session, RsSimulatedInput simulated, const char *path) {
  rs_engine_open_simulated(session->engine, &simulated, 1);
  rs_engine_record(session->engine, path);
  rs_live_session_await(session, RS_MESSAGE_RECORDED);
}

static void test_stalled_main_loop_loses_nothing(void) {
  g_autoptr(GArray) played = rs_render_scale(14, RATE);
  g_autofree char *path = rs_scratch_path("take.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  RsSimulatedInput simulated = simulated_for(played, RATE, false);
  rs_engine_open_simulated(session->engine, &simulated, 1);
  rs_engine_record(session->engine, path);
  g_usleep(5 * G_USEC_PER_SEC);
  rs_live_session_await(session, RS_MESSAGE_RECORDED);

  g_assert_no_error(session->error);
  int rate;
  g_autoptr(GArray) recorded = rs_read_wav(path, &rate);
  g_assert_cmpint(rate, ==, RATE);
  g_assert_cmpuint(recorded->len, ==, played->len);
  assert_same_samples(recorded, played, 0);
  assert_notes_as_from_a_file(session->take, played);
  g_assert_cmpint(session->sounding, ==, 0);
  g_assert_cmpuint(session->take->dropouts, ==, 0);
}

static void test_stops_on_the_very_sample(void) {
  g_autoptr(GArray) played = rs_render_scale(6, RATE);
  g_autofree char *path = rs_scratch_path("take.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  RsSimulatedInput simulated = simulated_for(played, RATE, true);
  rs_engine_open_simulated(session->engine, &simulated, 1);
  rs_engine_record_for(session->engine, path, 1.5);
  rs_live_session_await(session, RS_MESSAGE_RECORDED);
  rs_live_session_await_state(session, RS_ENGINE_CLOSED);

  g_autoptr(GArray) recorded = rs_read_wav(path, NULL);
  g_assert_cmpuint(recorded->len, ==, 1.5 * RATE);
  g_assert_cmpfloat(session->take->duration_seconds, ==, 1.5);
  g_array_set_size(played, recorded->len);
  assert_notes_as_from_a_file(session->take, played);
}

static bool is_in_a_gap(gint64 position, void *unused) {
  gint64 block = position / 256;
  return block == 100 || (block >= 220 && block < 230);
}

static void test_dropped_blocks_become_silence(void) {
  g_autoptr(GArray) played = rs_render_scale(6, RATE);
  g_autofree char *path = rs_scratch_path("take.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  RsSimulatedInput simulated = simulated_for(played, RATE, true);
  simulated.drops = is_in_a_gap;
  record_all(session, simulated, path);

  g_assert_cmpint(session->counts[RS_MESSAGE_DROPOUT], ==, 2);
  g_assert_cmpuint(session->take->dropouts, ==, 2);
  for (guint i = 0; i < played->len; i++)
    if (is_in_a_gap(i, NULL))
      g_array_index(played, float, i) = 0;
  g_autoptr(GArray) recorded = rs_read_wav(path, NULL);
  g_assert_cmpuint(recorded->len, ==, played->len);
  assert_same_samples(recorded, played, 0);
  assert_notes_as_from_a_file(session->take, played);
}

static void test_failed_write_keeps_the_take(void) {
  g_autoptr(GArray) played = rs_render_scale(9, RATE);
  g_autofree char *path = rs_scratch_path("take.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  struct rlimit unlimited;
  getrlimit(RLIMIT_FSIZE, &unlimited);
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){200001, unlimited.rlim_max}); /* in mid-sample */
  record_all(session, simulated_for(played, RATE, true), path);
  setrlimit(RLIMIT_FSIZE, &unlimited);

  g_assert_nonnull(session->error);
  g_autoptr(GArray) recorded = rs_read_wav(path, NULL);
  g_assert_cmpuint(recorded->len, ==, (200001 - 44) / 3);
  g_assert_cmpint(lround(session->seconds * RATE), ==, recorded->len);
  assert_same_samples(recorded, played, 0);

  g_clear_error(&session->error);
  record_all(session, simulated_for(played, RATE, true), path);
  g_assert_no_error(session->error);
  g_assert_cmpint(lround(session->seconds * RATE), ==, played->len);
}

static void test_says_why_it_cannot_record(void) {
  g_autoptr(GArray) played = rs_render_scale(1, RATE);
  g_autofree char *path = rs_scratch_path("no-such-folder/take.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  rs_engine_record(session->engine, path);
  rs_live_session_await(session, RS_MESSAGE_RECORDED);
  g_assert_error(session->error, G_IO_ERROR, G_IO_ERROR_CLOSED);

  record_all(session, simulated_for(played, RATE, true), path);
  g_assert_error(session->error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND);
  record_all(session, simulated_for(played, RATE, true), "/dev/full");
  g_assert_error(session->error, G_IO_ERROR, G_IO_ERROR_NO_SPACE);
  g_assert_cmpfloat(session->seconds, ==, 0);
}

static void test_quitting_keeps_the_take(void) {
  g_autoptr(GArray) played = rs_render_scale(90, RATE);
  g_autofree char *path = rs_scratch_path("take.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  RsSimulatedInput simulated = simulated_for(played, RATE, false);
  rs_engine_open_simulated(session->engine, &simulated, 1);
  rs_engine_record(session->engine, path);
  rs_live_session_await_seconds(session, 0.6);
  g_clear_pointer(&session->engine, rs_engine_free);

  g_autoptr(GArray) recorded = rs_read_wav(path, NULL);
  g_assert_cmpuint(recorded->len, >=, 0.6 * RATE);
  assert_same_samples(recorded, played, 0);
}

static void listen_to(RsLiveSession *session, RsSimulatedInput simulated) {
  simulated.waits_for_recording = false;
  rs_engine_open_simulated(session->engine, &simulated, 1);
  rs_live_session_await(session, RS_MESSAGE_STATE);
  rs_live_session_await_state(session, RS_ENGINE_CLOSED);
}

static void test_keeps_the_last_two_minutes(void) {
  const int rate = 16000;
  g_autoptr(GArray) played = rs_render_scale(3 * (RS_KEEP_SECONDS + 5), rate);
  g_autofree char *path = rs_scratch_path("kept.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  rs_engine_set_remembering(session->engine, true);
  listen_to(session, simulated_for(played, rate, true));
  g_assert_cmpuint(session->take->notes->len, ==, 0);

  rs_engine_keep(session->engine, path);
  rs_live_session_await(session, RS_MESSAGE_KEPT);
  g_assert_no_error(session->error);
  g_assert_cmpfloat(session->seconds, ==, RS_KEEP_SECONDS);
  g_autoptr(GArray) kept = rs_read_wav(path, NULL);
  g_assert_cmpuint(kept->len, ==, RS_KEEP_SECONDS * rate);
  assert_same_samples(kept, played, played->len - kept->len);
}

static bool is_after_two_seconds(gint64 position, void *unused) {
  return position >= (gint64)2 * RATE && position < (gint64)(RS_KEEP_SECONDS + 3) * RATE;
}

static void test_a_long_gap_does_not_push_out_the_playing(void) {
  g_autoptr(GArray) phrase = rs_render_scale(3, RATE);
  g_autoptr(GArray) played = g_array_new(FALSE, TRUE, sizeof(float));
  g_array_append_vals(played, phrase->data, phrase->len);
  g_array_set_size(played, (RS_KEEP_SECONDS + 4) * RATE);
  g_autofree char *path = rs_scratch_path("kept.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  RsSimulatedInput simulated = simulated_for(played, RATE, true);
  simulated.drops = is_after_two_seconds;
  rs_engine_set_remembering(session->engine, true);
  listen_to(session, simulated);

  rs_engine_keep(session->engine, path);
  rs_live_session_await(session, RS_MESSAGE_KEPT);
  g_autoptr(GArray) kept = rs_read_wav(path, NULL);
  g_assert_cmpfloat_with_epsilon(session->seconds, 4, 0.02);
  g_array_set_size(kept, 2 * RATE);
  assert_same_samples(kept, played, 0);
}

static void test_switched_off_it_forgets(void) {
  g_autoptr(GArray) played = rs_render_scale(1, RATE);
  g_autofree char *path = rs_scratch_path("kept.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  rs_engine_set_remembering(session->engine, true);
  listen_to(session, simulated_for(played, RATE, true));
  rs_engine_set_remembering(session->engine, false);
  listen_to(session, simulated_for(played, RATE, true));
  rs_engine_keep(session->engine, path);
  rs_live_session_await(session, RS_MESSAGE_KEPT);
  g_assert_nonnull(session->error);
  g_assert_false(g_file_test(path, G_FILE_TEST_EXISTS));
}

typedef struct {
  atomic_size_t count;
  atomic_bool held;
  atomic_bool destroyed;
} Tapped;

static void tap(const float *samples, size_t count, double sample_rate, void *user_data) {
  Tapped *tapped = user_data;
  while (tapped->held)
    g_usleep(1000);
  tapped->count += count;
}

static void destroy_tap(void *user_data) {
  ((Tapped *)user_data)->destroyed = true;
}

static void test_recording_does_not_wait_for_the_worker(void) {
  g_autoptr(GArray) played = rs_render_scale(3, RATE);
  g_autofree char *path = rs_scratch_path("take.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  Tapped tapped = {.held = true};
  guint id = rs_engine_add_tap(session->engine, tap, &tapped, destroy_tap);
  RsSimulatedInput simulated = simulated_for(played, RATE, false);
  rs_engine_open_simulated(session->engine, &simulated, 1);
  rs_engine_record(session->engine, path);
  const int bytes_per_sample = 3;
  for (GStatBuf file; g_stat(path, &file) != 0 || file.st_size < 0.9 * RATE * bytes_per_sample;)
    g_usleep(10000);
  g_autoptr(GArray) so_far = rs_read_wav(path, NULL);
  g_assert_cmpuint(so_far->len, >, RATE / 2);

  tapped.held = false;
  rs_live_session_await(session, RS_MESSAGE_RECORDED);
  rs_live_session_await_state(session, RS_ENGINE_CLOSED);
  g_assert_cmpuint(tapped.count, ==, played->len);
  rs_engine_remove_tap(session->engine, id);
  listen_to(session, simulated_for(played, RATE, true));
  g_assert_true(tapped.destroyed);
  g_assert_cmpuint(tapped.count, ==, played->len);
}

static void test_silence_lets_the_main_loop_sleep(void) {
  g_autoptr(GArray) silence = g_array_new(FALSE, TRUE, sizeof(float));
  g_array_set_size(silence, RATE);
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  listen_to(session, simulated_for(silence, RATE, false));
  g_assert_cmpint(session->counts[RS_MESSAGE_LEVELS], <=, 2); /* on opening and closing */
  g_assert_cmpint(session->counts[RS_MESSAGE_EVENT], ==, 0);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/engine/stalled-main-loop-loses-nothing", test_stalled_main_loop_loses_nothing);
  g_test_add_func("/engine/stops-on-the-very-sample", test_stops_on_the_very_sample);
  g_test_add_func("/engine/dropped-blocks-become-silence", test_dropped_blocks_become_silence);
  g_test_add_func("/engine/failed-write-keeps-the-take", test_failed_write_keeps_the_take);
  g_test_add_func("/engine/says-why-it-cannot-record", test_says_why_it_cannot_record);
  g_test_add_func("/engine/quitting-keeps-the-take", test_quitting_keeps_the_take);
  g_test_add_func("/engine/keeps-the-last-two-minutes", test_keeps_the_last_two_minutes);
  g_test_add_func("/engine/a-long-gap-does-not-push-out-the-playing",
                  test_a_long_gap_does_not_push_out_the_playing);
  g_test_add_func("/engine/switched-off-it-forgets", test_switched_off_it_forgets);
  g_test_add_func("/engine/recording-does-not-wait-for-the-worker",
                  test_recording_does_not_wait_for_the_worker);
  g_test_add_func("/engine/silence-lets-the-main-loop-sleep",
                  test_silence_lets_the_main_loop_sleep);
  return g_test_run();
}
