/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The engine and the looper on a real sound server, whose output is heard at its input. */
#include "support/live-session.h"
#include "support/scratch.h"
#include "support/sound-server.h"

#include <math.h>

#define PASS_SECONDS 1.0

typedef struct {
  GSubprocess *server;
  RsMixer *mixer;
  RsLooper *looper;
  RsLiveSession *session;
} Fixture;

/* The backing is one bar of 2/4, with a note on its first beat. */
static void set_up(Fixture *f, const void *data) {
  g_autoptr(RsTake) source = rs_take_new();
  RsNote note = rs_note_make(0, 0.3, 57);
  rs_take_add_note(source, &note);
  rs_take_idea(source, 0)->grid.meter = (RsMeter){2, 4};
  rs_take_idea(source, 0)->grid.source = RS_BEATS_USER;
  f->server = rs_sound_server_start();
  f->mixer = rs_mixer_new(NULL, NULL);
  f->looper = rs_looper_new(f->mixer, source, &(RsLooperOptions){{0, PASS_SECONDS}, 1, 1, 1}, NULL);
  f->session = rs_live_session_new();
  rs_loop_prepare_take(rs_looper_get_loop(f->looper), f->session->take);
  f->session->take->audio_path = rs_scratch_path("audio.wav");
  rs_engine_open(f->session->engine, NULL, 1);
}

static void tear_down(Fixture *f, const void *data) {
  rs_live_session_free(f->session);
  rs_looper_unref(f->looper);
  rs_mixer_free(f->mixer);
  rs_sound_server_stop(f->server);
}

static void test_the_loop_follows_a_count_in(Fixture *f, const void *data) {
  RsTake *take = f->session->take;
  take->backing->audio_path = rs_scratch_path("backing.wav");
  rs_engine_record_over(f->session->engine, take, f->looper, RS_MAX_TAKE_SECONDS);
  int most_left = 0;
  for (int left; (left = rs_looper_get_count_in(f->looper)) > 0 || most_left == 0; g_usleep(5000))
    most_left = MAX(most_left, left);
  g_assert_cmpint(most_left, ==, 2);
  rs_live_session_await_seconds(f->session, rs_engine_get_seconds(f->session->engine) + 2.5);
  rs_engine_stop(f->session->engine);
  rs_live_session_await(f->session, RS_MESSAGE_RECORDED);

  int rate;
  g_autoptr(GArray) pass = rs_read_wav(take->backing->audio_path, &rate);
  g_assert_cmpuint(pass->len, ==, PASS_SECONDS * rate);
  g_autoptr(GArray) passes = rs_backing_list_passes(take->backing, (RsSpan){0, 60});
  g_assert_cmpuint(passes->len, >=, 3);
  double start = g_array_index(passes, RsPass, 2).start_seconds;
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_seconds_at(&rs_take_idea(take, 0)->grid, 4), start,
                                 0.005);
  g_autoptr(GArray) recorded = rs_read_wav(take->audio_path, &rate);
  guint attack = (guint)((start - 0.2) * rate);
  while (attack < recorded->len && fabsf(g_array_index(recorded, float, attack)) < 0.05F)
    attack++;
  g_assert_cmpfloat_with_epsilon((double)attack / rate, start, 0.1);
}

static void test_a_backing_that_cannot_start_leaves_a_plain_take(Fixture *f, const void *data) {
  RsTake *take = f->session->take;
  take->backing->audio_path = rs_scratch_path("no/such/folder.wav");
  rs_engine_record_over(f->session->engine, take, f->looper, 0.3);
  rs_live_session_await(f->session, RS_MESSAGE_RECORDED);
  g_assert_cmpint(f->session->counts[RS_MESSAGE_BACKING_LOST], ==, 1);
  g_assert_nonnull(strstr(f->session->error->message, "The backing cannot be played"));
  g_assert_cmpfloat(take->duration_seconds, ==, 0.3);
  g_assert_null(take->backing);
  g_assert_true(rs_idea_has_open_beats(rs_take_idea(take, 0)));
}

int main(int argc, char **argv) {
  rs_sound_server_init();
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add("/play-along/the-loop-follows-a-count-in", Fixture, NULL, set_up,
             test_the_loop_follows_a_count_in, tear_down);
  g_test_add("/play-along/a-backing-that-cannot-start-leaves-a-plain-take", Fixture, NULL, set_up,
             test_a_backing_that_cannot_start_leaves_a_plain_take, tear_down);
  return g_test_run();
}
