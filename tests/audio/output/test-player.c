/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The player on a real sound server. */
#include "audio/output/metronome.h"
#include "audio/output/player.h"
#include "support/scratch.h"
#include "support/sound-server.h"

#include <fcntl.h>
#include <sys/stat.h>

static const RsPlaybackOptions as_recorded = {RS_SOUND_RECORDING, 1};

static RsTake *long_take(void) {
  RsTake *take = rs_take_new();
  RsNote note = rs_note_make(0, 600, 45);
  rs_take_add_note(take, &note);
  return take;
}

static double await_seconds(RsPlayer *player, double wanted) {
  double seconds = 0;
  for (; seconds < wanted; g_usleep(2000))
    g_assert_true(rs_player_get_seconds(player, &seconds));
  return seconds;
}

/* Opening a pipe waits for a writer, as opening a file waits for a sleeping disk. */
static void test_a_slow_disk_does_not_hold_up_the_metronome(void) {
  GSubprocess *server = rs_sound_server_start();
  g_autoptr(RsTake) take = long_take();
  take->audio_path = rs_scratch_path("audio.wav");
  g_assert_cmpint(mkfifo(take->audio_path, 0600), ==, 0);
  RsMixer *mixer = rs_mixer_new(NULL, NULL);
  RsPlayer *player = rs_player_new(mixer);
  g_autoptr(RsMetronome) metronome = rs_metronome_new(mixer);
  rs_player_play(player, take, &as_recorded, 0);
  rs_metronome_start(metronome, false);
  RsBeat beat;
  while (!rs_metronome_get_beat_after(metronome, 1, &beat))
    g_usleep(2000);

  double seconds;
  g_assert_true(rs_player_get_seconds(player, &seconds));
  g_assert_cmpfloat(seconds, ==, 0);
  close(open(take->audio_path, O_WRONLY));
  await_seconds(player, 0.1);
  g_autoptr(GError) warning = rs_player_take_warning(player);
  g_assert_nonnull(warning);
  rs_metronome_stop(metronome);
  rs_player_free(player);
  rs_mixer_free(mixer);
  rs_sound_server_stop(server);
}

static void test_changes_go_on_from_where_it_is(void) {
  GSubprocess *server = rs_sound_server_start();
  g_autoptr(RsTake) take = long_take();
  RsMixer *mixer = rs_mixer_new(NULL, NULL);
  RsPlayer *player = rs_player_new(mixer);
  rs_player_play(player, take, &as_recorded, 100);
  double before = await_seconds(player, 100.2);
  gint64 position = rs_mixer_get_position(mixer);
  for (int i = 0; i < 3; i++)
    rs_player_update(player, take, &(RsPlaybackOptions){RS_SOUND_NOTES, 1});
  double after = await_seconds(player, before + 0.5);
  g_assert_cmpfloat_with_epsilon(
      after - before, (double)(rs_mixer_get_position(mixer) - position) / RS_MIXER_RATE, 0.1);
  rs_player_free(player);
  rs_mixer_free(mixer);
  rs_sound_server_stop(server);
}

int main(int argc, char **argv) {
  rs_sound_server_init();
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/player/a-slow-disk-does-not-hold-up-the-metronome",
                  test_a_slow_disk_does_not_hold_up_the_metronome);
  g_test_add_func("/player/changes-go-on-from-where-it-is", test_changes_go_on_from_where_it_is);
  return g_test_run();
}
