/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/backing-follower.h"

#include <math.h>

#define RATE 44100
#define TURN 441
#define DROPOUT_AT 100.0
#define DROPOUT_SECONDS 0.08

static double true_time(double seconds, double pace) {
  return (seconds - 1 - (seconds > DROPOUT_AT ? DROPOUT_SECONDS : 0)) * pace;
}

/* The readings jitter by a millisecond, and one in ten is far out. Returns the number of anchors.
 */
static guint follow(double pace, int seconds) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  RsBacking *backing = rs_backing_new("", 8, 0);
  RsBackingFollower follower;
  rs_backing_follower_reset(&follower, RATE);
  for (gint64 position = 0; position < (gint64)seconds * RATE; position += TURN) {
    double error = g_rand_double_range(random, -0.001, 0.001) +
                   (g_rand_int_range(random, 0, 10) == 0 && position > RATE ? 0.03 : 0);
    RsAnchor anchor;
    if (rs_backing_follower_read(&follower, position,
                                 true_time((double)position / RATE, pace) + error, &anchor))
      rs_backing_note_anchor(backing, anchor);
  }
  for (int tenth = 0; tenth < 10 * (seconds - 1); tenth++)
    if (fabs(tenth / 10.0 - DROPOUT_AT) > 0.35)
      g_assert_cmpfloat_with_epsilon(rs_backing_locate(backing, tenth / 10.0),
                                     true_time(tenth / 10.0, pace), 0.003);
  guint count = backing->anchors->len;
  rs_backing_free(backing);
  return count;
}

static void test_jitter_moves_nothing(void) {
  g_assert_cmpuint(follow(1, 200), <=, 3);
}

static void test_drift_is_followed_for_an_hour(void) {
  g_assert_cmpuint(follow(1.0002, 3600), <, 500);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/backing-follower/jitter-moves-nothing", test_jitter_moves_nothing);
  g_test_add_func("/backing-follower/drift-is-followed-for-an-hour",
                  test_drift_is_followed_for_an_hour);
  return g_test_run();
}
