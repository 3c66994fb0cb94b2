/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/render.h"
#include "synth/demo-riff.h"
#include "transcribe/analysis.h"

#include <math.h>

static const RsNote *find_like(const RsTake *take, const RsNote *wanted) {
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    if (note->pitch == wanted->pitch && fabs(note->onset_seconds - wanted->onset_seconds) < 0.05)
      return note;
  }
  return NULL;
}

/* A chord's doubled note may be missed, but nothing is made up. */
static void assert_heard_cleanly(const RsTake *riff, const RsTake *heard) {
  for (guint i = 0; i < heard->notes->len; i++) {
    const RsNote *note = rs_take_note(heard, i);
    const RsNote *played = find_like(riff, note);
    g_test_message("%.2f s: %d", note->onset_seconds, note->pitch);
    g_assert_nonnull(played);
    g_assert_cmphex(note->techniques, ==, played->techniques);
    g_assert_cmpint(rs_note_bend_cents(note), ==, rs_note_bend_cents(played));
  }
  g_assert_cmpuint(heard->notes->len + 2, >=, riff->notes->len);
}

static void test_final(void) {
  g_autoptr(RsTake) riff = rs_demo_riff_new();
  g_autoptr(RsSignal) signal = rs_render_signal(rs_take_note(riff, 0), riff->notes->len);
  g_autoptr(RsTake) heard = rs_take_new();
  RsHearingOptions options = rs_hearing_options_default();
  g_assert_true(rs_analysis_run(heard, signal, &options, &(RsJob){0}, NULL));
  assert_heard_cleanly(riff, heard);
}

static void apply_event(const RsEvent *event, void *take) {
  rs_event_apply(event, take);
}

static void test_live(void) {
  const double rate = 48000;
  g_autoptr(RsTake) riff = rs_demo_riff_new();
  g_autoptr(GArray) samples = rs_render_notes(rs_take_note(riff, 0), riff->notes->len, rate);
  g_autoptr(RsTake) heard = rs_take_new();
  RsHearingOptions options = rs_hearing_options_default();
  g_autoptr(RsTranscriber) transcriber =
      rs_transcriber_new(rate, &options, apply_event, heard, NULL);
  rs_transcriber_feed(transcriber, (const float *)samples->data, samples->len);
  rs_transcriber_finish(transcriber);
  assert_heard_cleanly(riff, heard);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/demo-riff/is-heard-cleanly-live", test_live);
  g_test_add_func("/demo-riff/is-heard-cleanly-afterwards", test_final);
  return g_test_run();
}
