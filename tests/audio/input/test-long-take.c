/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/live-session.h"
#include "support/scratch.h"

#include <malloc.h>

#define RATE 16000 /* so that the file is a third of the usual size */
#define HOUR 3600
#define WARM_UP_SECONDS 60
/* The worker's queue. An hour's samples would be 230 MB. */
#define SLACK_BYTES (2 << 20)

typedef struct {
  GArray *phrase;
  size_t position;
} Loop;

static size_t read_loop(float *frames, size_t count, void *user_data) {
  Loop *loop = user_data;
  for (size_t i = 0; i < count; i++)
    frames[i] = g_array_index(loop->phrase, float, loop->position++ % loop->phrase->len);
  return count;
}

static double heap_bytes(void) {
  struct mallinfo2 heap = mallinfo2();
  return (double)(heap.uordblks + heap.hblkhd);
}

static void test_memory_grows_only_with_the_notes(void) {
  g_autoptr(GArray) phrase = rs_render_scale(16, RATE);
  if (heap_bytes() < phrase->len * sizeof(float)) {
    g_test_skip("A sanitizer's heap cannot be measured.");
    return;
  }
  Loop loop = {phrase};
  RsSimulatedInput simulated = {RATE,      1,    .unpaced = true, .waits_for_recording = true,
                                read_loop, &loop};
  g_autofree char *path = rs_scratch_path("hour.wav");
  g_autoptr(RsLiveSession) session = rs_live_session_new();
  rs_engine_open_simulated(session->engine, &simulated, 1);
  rs_engine_record_for(session->engine, path, HOUR);

  rs_live_session_await_seconds(session, WARM_UP_SECONDS);
  double before = heap_bytes();
  double growth = G_MAXDOUBLE;
  while (session->counts[RS_MESSAGE_RECORDED] == 0) {
    while (g_main_context_iteration(NULL, FALSE))
      continue;
    /* The least near the end, which leaves out messages that are merely on their way. */
    if (rs_engine_get_seconds(session->engine) > 0.9 * HOUR)
      growth = MIN(growth, heap_bytes() - before);
    g_usleep(20000);
  }
  g_assert_no_error(session->error);
  g_assert_cmpfloat(session->seconds, ==, HOUR);

  guint notes = session->take->notes->len;
  double note_bytes = (double)notes * sizeof(RsNote);
  g_test_message("The heap grew by %.1f MB; %u notes are %.1f MB", growth / 1e6, notes,
                 note_bytes / 1e6);
  g_assert_cmpuint(notes, >, 2 * HOUR);
  g_assert_cmpfloat(growth, <, 2 * note_bytes + SLACK_BYTES); /* an array doubles as it grows */
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/long-take/memory-grows-only-with-the-notes",
                  test_memory_grows_only_with_the_notes);
  return g_test_run();
}
