/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Kills recording programs, which are copies of this one. */
#include "formats/audio/audio-analysis.h"
#include "library/library.h"
#include "support/live-session.h"
#include "support/scratch.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/stat.h>

#define RATE 48000
#define KILLS 50
#define AT_ONCE 10
#define LATEST_KILL_SECONDS 2.5
#define NOTES 60
#define PROMISED_SECONDS 0.25
/* Sound that has been played and has yet to reach the recorder. */
#define IN_TRANSIT_SECONDS 0.1

typedef struct {
  GSubprocess *process;
  char *library;
  char *counter; /* a file that is as long as the number of samples played */
  double kill_seconds;
} Victim;

typedef struct {
  RsSimulatedInput clip;
  RsEngine *engine;
  FILE *counter;
  off_t played;
} CountedClip;

/* Waits for a recorder that a busy machine holds up: that delay is the scheduler's, and unbounded.
 */
static size_t read_counted(float *frames, size_t count, void *user_data) {
  CountedClip *self = user_data;
  while ((double)self->played / RATE > rs_engine_get_seconds(self->engine) + IN_TRANSIT_SECONDS)
    g_usleep(1000);
  count = self->clip.read(frames, count, self->clip.user_data);
  self->played += (off_t)count;
  g_assert_cmpint(ftruncate(fileno(self->counter), self->played), ==, 0);
  return count;
}

static void record_until_killed(const char *library, const char *counter) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  g_autoptr(GArray) played = rs_render_scale(NOTES, RATE);
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  CountedClip clip = {rs_simulated_input_for_samples((float *)played->data, played->len, RATE),
                      session->engine, fopen(counter, "w")};
  RsSimulatedInput simulated = {RATE, 1, .waits_for_recording = true, read_counted, &clip};
  g_autoptr(RsTakeFolder) folder = rs_library_create(library, session->take, true, NULL);
  g_assert_nonnull(folder);
  rs_engine_open_simulated(session->engine, &simulated, 1);
  rs_engine_record(session->engine, session->take->audio_path);
  rs_live_session_await(session, RS_MESSAGE_RECORDED);
}

static Victim start_victim(int number, GRand *random) {
  g_autofree char *name = g_strdup_printf("library-%d", number);
  Victim victim = {.library = rs_scratch_path(name)};
  victim.counter = g_strconcat(victim.library, ".played", NULL);
  victim.kill_seconds = g_rand_double_range(random, 0.001, LATEST_KILL_SECONDS);
  g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
  victim.process =
      g_subprocess_new(0, NULL, program, "--record", victim.library, victim.counter, NULL);
  g_assert_nonnull(victim.process);
  return victim;
}

static double seconds_played(const Victim *victim) {
  struct stat counter;
  return stat(victim->counter, &counter) == 0 ? (double)counter.st_size / RATE : 0;
}

static void kill_in_turn(Victim *victims) {
  for (int alive = AT_ONCE; alive > 0; g_usleep(1000))
    for (Victim *victim = victims; victim < victims + AT_ONCE; victim++) {
      if (!victim->process)
        continue;
      if (seconds_played(victim) < victim->kill_seconds) {
        g_assert_nonnull(g_subprocess_get_identifier(victim->process));
        continue;
      }
      g_subprocess_force_exit(victim->process);
      g_subprocess_wait(victim->process, NULL, NULL);
      g_clear_object(&victim->process);
      alive--;
    }
}

static void assert_transcribes(RsTake *take, double seconds) {
  RsHearingOptions options = rs_hearing_options_default();
  g_autoptr(GError) error = NULL;
  rs_audio_analyse(take, 1, &options, &(RsJob){.threads = 1}, NULL, &error);
  g_assert_no_error(error);
  for (int i = 0; rs_scale_note(i).offset_seconds < seconds; i++) {
    RsNote played = rs_scale_note(i);
    guint index = rs_take_first_note_from(take, played.onset_seconds - 0.05);
    while (index < take->notes->len && rs_take_note(take, index)->pitch != played.pitch)
      index++;
    g_assert_cmpuint(index, <, take->notes->len);
    g_assert_cmpfloat(rs_take_note(take, index)->onset_seconds, <, played.onset_seconds + 0.05);
  }
}

/* Returns the seconds that were lost. */
static double examine(const Victim *victim, const GArray *played) {
  g_autoptr(GPtrArray) entries = rs_library_list(victim->library, NULL);
  g_assert_cmpuint(entries->len, ==, 1);
  const RsEntry *entry = entries->pdata[0];
  g_assert_cmpint(entry->state, ==, RS_ENTRY_UNFINISHED);
  g_autoptr(RsTake) take = NULL;
  g_autoptr(RsTakeFolder) folder = rs_take_folder_open(entry->folder, &take, NULL);
  g_assert_nonnull(folder);

  g_autoptr(GArray) kept = rs_read_wav(take->audio_path, NULL);
  for (guint i = 0; i < kept->len; i++)
    g_assert_cmpfloat_with_epsilon(g_array_index(kept, float, i), g_array_index(played, float, i),
                                   1e-6);
  double seconds = (double)kept->len / RATE;
  if (seconds > 0)
    assert_transcribes(take, seconds);
  return seconds_played(victim) - seconds;
}

static void test_killed_takes_survive(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(GArray) played = rs_render_scale(NOTES, RATE);
  double most_lost = 0;
  for (int first = 0; first < KILLS; first += AT_ONCE) {
    Victim victims[AT_ONCE];
    for (int i = 0; i < AT_ONCE; i++)
      victims[i] = start_victim(first + i, random);
    kill_in_turn(victims);
    for (int i = 0; i < AT_ONCE; i++) {
      most_lost = fmax(most_lost, examine(&victims[i], played));
      g_free(victims[i].library);
      g_free(victims[i].counter);
    }
  }
  g_test_message("Most lost in %d kills: %.3f s", KILLS, most_lost);
  g_assert_cmpfloat(most_lost, <=, PROMISED_SECONDS);
}

int main(int argc, char **argv) {
  if (argc == 4 && g_str_equal(argv[1], "--record")) {
    record_until_killed(argv[2], argv[3]);
    return 1;
  }
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/crash/killed-takes-survive", test_killed_takes_survive);
  return g_test_run();
}
