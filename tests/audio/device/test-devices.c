/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The engine and the mixer on a real sound server. */
#include "support/live-session.h"
#include "support/scratch.h"
#include "support/sound-server.h"

#include <math.h>
#include <signal.h>
#include <stdatomic.h>

static bool is_listed(const char *name) {
  g_autoptr(GPtrArray) devices = rs_devices_list(NULL);
  for (guint i = 0; i < devices->len; i++)
    if (g_str_equal(((RsDevice *)devices->pdata[i])->name, name))
      return true;
  return false;
}

static void start_recording(RsLiveSession *session, const char *device, const char *path) {
  g_clear_error(&session->error);
  rs_engine_open(session->engine, device, 1);
  rs_engine_record(session->engine, path);
  rs_live_session_await_state(session, RS_ENGINE_RECORDING);
  rs_live_session_await_seconds(session, 0.5);
}

static void assert_take_is_kept(const RsLiveSession *session, const char *path) {
  int rate;
  g_autoptr(GArray) recorded = rs_read_wav(path, &rate);
  g_assert_cmpfloat(session->seconds, >=, 0.5);
  g_assert_cmpint(recorded->len, ==, lround(session->seconds * rate));
}

static void stop_recording(RsLiveSession *session, const char *path) {
  rs_engine_stop(session->engine);
  rs_live_session_await(session, RS_MESSAGE_RECORDED);
  assert_take_is_kept(session, path);
}

static void assert_recovers_from(int signal) {
  GSubprocess *server = rs_sound_server_start();
  g_autofree char *path = rs_scratch_path("take.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  start_recording(session, NULL, path);
  g_subprocess_send_signal(server, signal);
  rs_live_session_await_state(session, RS_ENGINE_CLOSED);
  g_assert_error(session->error, G_IO_ERROR, G_IO_ERROR_CONNECTION_CLOSED);
  assert_take_is_kept(session, path);

  rs_sound_server_stop(server);
  rs_engine_open(session->engine, NULL, 1);
  rs_live_session_await(session, RS_MESSAGE_STATE);
  rs_live_session_await_state(session, RS_ENGINE_CLOSED);

  server = rs_sound_server_start();
  start_recording(session, NULL, path);
  stop_recording(session, path);
  g_assert_no_error(session->error);
  g_clear_pointer(&session, rs_live_session_free);
  rs_sound_server_stop(server);
}

static void test_recovers_from_a_dead_server(void) {
  assert_recovers_from(SIGKILL);
}

static void test_recovers_from_a_hung_server(void) {
  assert_recovers_from(SIGSTOP);
}

static void test_missing_device_falls_back_until_plugged_in(void) {
  GSubprocess *server = rs_sound_server_start();
  g_autofree char *path = rs_scratch_path("take.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  start_recording(session, "interface", path);
  g_assert_cmpint(session->counts[RS_MESSAGE_FELL_BACK], ==, 1);
  g_assert_nonnull(strstr(session->error->message, "interface"));

  rs_sound_server_plug_in("interface");
  g_assert_true(is_listed("interface"));
  stop_recording(session, path);

  start_recording(session, "interface", path);
  stop_recording(session, path);
  g_assert_no_error(session->error);
  g_clear_pointer(&session, rs_live_session_free);
  rs_sound_server_stop(server);
}

static void test_alsa_device_is_interrupted_only_for_new_hardware(void) {
  GSubprocess *server = rs_sound_server_start();
  g_autofree char *path = rs_scratch_path("take.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  rs_sound_server_name_in_alsa("card");
  start_recording(session, "card", path);
  g_assert_cmpint(session->counts[RS_MESSAGE_FELL_BACK], ==, 0);
  stop_recording(session, path);

  guint opened = rs_sound_server_get_newest_input();
  g_assert_true(is_listed("card"));
  g_assert_cmpuint(rs_sound_server_get_newest_input(), ==, opened);

  start_recording(session, "card", path);
  rs_sound_server_name_in_alsa("second");
  g_assert_false(is_listed("second")); /* a take is never interrupted to look */
  stop_recording(session, path);
  g_assert_true(is_listed("second"));
  rs_live_session_await_seconds(session, rs_engine_get_seconds(session->engine) + 0.5);
  g_assert_no_error(session->error);
  g_clear_pointer(&session, rs_live_session_free);
  rs_sound_server_stop(server);
}

typedef struct {
  atomic_int destroyed;
  int stops;
  int notices;
} Outcome;

static bool hum(float *frames, size_t count, gint64 position, void *user_data) {
  for (size_t i = 0; i < count; i++)
    frames[2 * i] = frames[2 * i + 1] = 0.2 * sin(0.05 * (double)(position + (gint64)i));
  return true;
}

static void count_destroyed(void *user_data) {
  ((Outcome *)user_data)->destroyed++;
}

static void count_problem(const GError *error, bool stopped, void *user_data) {
  Outcome *outcome = user_data;
  outcome->stops += stopped;
  outcome->notices += !stopped;
}

static void await_position(RsMixer *mixer, gint64 more) {
  gint64 last = rs_mixer_get_position(mixer);
  for (gint64 end = last + more; last < end; g_usleep(2000)) {
    gint64 position = rs_mixer_get_position(mixer);
    g_assert_cmpint(position, >=, last);
    last = position;
  }
}

static void test_mixer_plays_again_after_a_loss(void) {
  GSubprocess *server = rs_sound_server_start();
  Outcome outcome = {0};
  RsMixer *mixer = rs_mixer_new(count_problem, &outcome);
  rs_mixer_add(mixer, hum, &outcome, count_destroyed);
  await_position(mixer, RS_MIXER_RATE / 4);
  rs_mixer_set_device(mixer, "headphones");
  while (outcome.notices == 0)
    g_main_context_iteration(NULL, TRUE);
  await_position(mixer, RS_MIXER_RATE / 4);
  g_assert_cmpint(outcome.destroyed, ==, 0);

  rs_sound_server_stop(server);
  while (outcome.stops == 0)
    g_main_context_iteration(NULL, TRUE);
  g_assert_cmpint(outcome.destroyed, ==, 1);

  server = rs_sound_server_start();
  guint id = rs_mixer_add(mixer, hum, &outcome, count_destroyed);
  rs_mixer_add(mixer, hum, &outcome, count_destroyed);
  await_position(mixer, RS_MIXER_RATE / 4);
  rs_mixer_remove(mixer, id);
  while (outcome.destroyed < 2)
    g_usleep(2000);
  rs_mixer_free(mixer);
  g_assert_cmpint(outcome.destroyed, ==, 3);
  rs_sound_server_stop(server);
}

static void test_mixer_adds_its_sources(void) {
  GSubprocess *server = rs_sound_server_start();
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  g_autofree char *path = rs_scratch_path("take.wav");
  start_recording(session, NULL, path);
  RsMixer *mixer = rs_mixer_new(NULL, NULL);
  rs_mixer_add(mixer, hum, NULL, NULL);
  g_autofree float *step = g_new(float, RS_MIXER_RATE / 2);
  for (int i = 0; i < RS_MIXER_RATE / 2; i++)
    step[i] = 0.3f;
  rs_mixer_play(mixer, step, RS_MIXER_RATE / 2);
  await_position(mixer, RS_MIXER_RATE);
  stop_recording(session, path);
  rs_mixer_free(mixer);

  g_autoptr(GArray) heard = rs_read_wav(path, NULL);
  float low = 0;
  float high = 0;
  for (guint i = 0; i < heard->len; i++) {
    low = MIN(low, g_array_index(heard, float, i));
    high = MAX(high, g_array_index(heard, float, i));
  }
  g_assert_cmpfloat_with_epsilon(high, 0.5, 0.01);
  g_assert_cmpfloat_with_epsilon(low, -0.2, 0.01);
  g_clear_pointer(&session, rs_live_session_free);
  rs_sound_server_stop(server);
}

static RsBeat await_beat(RsMetronome *metronome, gint64 serial) {
  RsBeat beat;
  while (!rs_metronome_get_beat_after(metronome, serial, &beat))
    g_usleep(2000);
  return beat;
}

static void test_metronome_counts_in_and_changes_metre_at_the_bar(void) {
  GSubprocess *server = rs_sound_server_start();
  RsMixer *mixer = rs_mixer_new(NULL, NULL);
  g_autoptr(RsMetronome) metronome = rs_metronome_new(mixer);
  RsMetronomeSettings settings = rs_metronome_settings_default();
  settings.tempo = RS_METRONOME_MAX_TEMPO;
  settings.meter = (RsMeter){3, 4};
  rs_metronome_configure(metronome, &settings);
  rs_metronome_start(metronome, true);
  settings.meter = (RsMeter){6, 8};
  rs_metronome_configure(metronome, &settings);

  const int beats_in_bar[] = {0, 1, 2, 0, 1, 2, 0, 1, 0};
  for (int i = 0; i < (int)G_N_ELEMENTS(beats_in_bar); i++) {
    RsBeat beat = await_beat(metronome, i);
    g_assert_cmpint(beat.number, ==, i - 3);
    g_assert_cmpint(beat.beat_in_bar, ==, beats_in_bar[i]);
  }
  rs_sound_server_stop(server);
  while (rs_metronome_is_running(metronome))
    g_usleep(2000);
  rs_mixer_free(mixer);
}

static void test_silent_metronome_needs_no_output(void) {
  Outcome outcome = {0};
  g_autoptr(RsMixer) mixer = rs_mixer_new(count_problem, &outcome);
  g_autoptr(RsMetronome) metronome = rs_metronome_new(mixer);
  RsMetronomeSettings settings = rs_metronome_settings_default();
  settings.tempo = RS_METRONOME_MAX_TEMPO;
  settings.silent = true;
  rs_metronome_configure(metronome, &settings);
  GSubprocess *server = rs_sound_server_start();
  rs_metronome_start(metronome, false);
  await_beat(metronome, 0);
  rs_sound_server_stop(server);

  rs_mixer_add(mixer, hum, &outcome, count_destroyed);
  while (outcome.stops == 0)
    g_main_context_iteration(NULL, TRUE);
  g_assert_cmpint(outcome.destroyed, ==, 1);
  await_position(mixer, RS_MIXER_RATE);
  g_assert_true(rs_metronome_is_running(metronome));
  RsBeat beat;
  g_assert_true(rs_metronome_get_beat(metronome, &beat));
  g_assert_cmpfloat_with_epsilon(await_beat(metronome, beat.serial).time - beat.time,
                                 60 / settings.tempo, 0.001);

  settings.silent = false;
  rs_metronome_configure(metronome, &settings);
  while (outcome.stops < 2)
    g_main_context_iteration(NULL, TRUE);
  g_assert_false(rs_metronome_is_running(metronome));
}

int main(int argc, char **argv) {
  rs_sound_server_init();
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/devices/recovers-from-a-dead-server", test_recovers_from_a_dead_server);
  g_test_add_func("/devices/recovers-from-a-hung-server", test_recovers_from_a_hung_server);
  g_test_add_func("/devices/missing-device-falls-back-until-plugged-in",
                  test_missing_device_falls_back_until_plugged_in);
  g_test_add_func("/devices/alsa-device-is-interrupted-only-for-new-hardware",
                  test_alsa_device_is_interrupted_only_for_new_hardware);
  g_test_add_func("/devices/mixer-plays-again-after-a-loss", test_mixer_plays_again_after_a_loss);
  g_test_add_func("/devices/mixer-adds-its-sources", test_mixer_adds_its_sources);
  g_test_add_func("/devices/metronome-counts-in-and-changes-metre-at-the-bar",
                  test_metronome_counts_in_and_changes_metre_at_the_bar);
  g_test_add_func("/devices/silent-metronome-needs-no-output",
                  test_silent_metronome_needs_no_output);
  return g_test_run();
}
