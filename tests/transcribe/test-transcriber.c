/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/render.h"
#include "support/takes.h"
#include "synth/demo-riff.h"
#include "transcribe/analysis.h"

#define RATE 44100

#if defined(__has_feature)
#define SANITIZED (__has_feature(address_sanitizer) || __has_feature(thread_sanitizer))
#elif defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED 1
#endif

/* Stands in front of glibc's allocator, where no sanitizer does. */
static _Thread_local size_t allocations;
#if defined(__GLIBC__) && !SANITIZED
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t nmemb, size_t size);
void *__libc_realloc(void *ptr, size_t size);

void *malloc(size_t size) {
  allocations++;
  return __libc_malloc(size);
}

void *calloc(size_t nmemb, size_t size) {
  allocations++;
  return __libc_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size) {
  allocations++;
  return __libc_realloc(ptr, size);
}
#endif

static GArray *render_riff(void) {
  g_autoptr(RsTake) riff = rs_demo_riff_new();
  return rs_render_notes(rs_take_note(riff, 0), riff->notes->len, RATE);
}

static void apply(const RsEvent *event, void *take) {
  rs_event_apply(event, take);
}

/* In blocks of random sizes up to `largest`. */
static RsTake *hear(const GArray *audio, int largest) {
  g_autoptr(GRand) random = g_rand_new_with_seed(largest);
  RsHearingOptions options = rs_hearing_options_default();
  RsTake *take = rs_take_new();
  g_autoptr(RsTranscriber) transcriber = rs_transcriber_new(RATE, &options, apply, take, NULL);
  for (guint at = 0; at < audio->len;) {
    guint size = g_rand_int_range(random, 0, largest + 1);
    size = MIN(size, audio->len - at);
    rs_transcriber_feed(transcriber, &g_array_index(audio, float, at), size);
    at += size;
  }
  rs_transcriber_finish(transcriber);
  return take;
}

static guint count_heard(const RsTake *played, const RsTake *heard) {
  guint count = 0;
  for (guint i = 0; i < played->notes->len; i++) {
    const RsNote *note = rs_take_note(played, i);
    guint at = rs_take_first_note_from(heard, note->onset_seconds - 0.05);
    guint end = rs_take_first_note_from(heard, note->onset_seconds + 0.05);
    while (at < end && rs_take_note(heard, at)->pitch != note->pitch)
      at++;
    count += at < end;
  }
  return count;
}

static void test_blocks_of_any_size_give_the_same_notes(void) {
  g_autoptr(RsTake) riff = rs_demo_riff_new();
  g_autoptr(GArray) audio = render_riff();
  g_autoptr(RsTake) expected = hear(audio, 512);
  g_assert_cmpfloat(2.0 * count_heard(riff, expected) / (riff->notes->len + expected->notes->len),
                    >=, 0.9);
  static const int sizes[] = {1, 37, 200000};
  for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
    g_autoptr(RsTake) take = hear(audio, sizes[i]);
    rs_assert_same_take(take, expected);
    for (guint n = 0; n < take->notes->len; n++)
      g_assert_cmpfloat(rs_take_note(take, n)->known_at_seconds, ==,
                        rs_take_note(expected, n)->known_at_seconds);
  }
}

static void count_event(const RsEvent *event, void *count) {
  ++*(int *)count;
}

static void test_feeding_does_not_allocate(void) {
  g_autoptr(GArray) audio = render_riff();
  int events = 0;
  RsHearingOptions options = rs_hearing_options_default();
  g_autoptr(RsTranscriber) transcriber =
      rs_transcriber_new(RATE, &options, count_event, &events, NULL);
  if (allocations == 0) {
    g_test_skip("allocations cannot be counted in this build");
    return;
  }
  /* libsoxr grows its buffers in the first moments. */
  rs_transcriber_feed(transcriber, (const float *)audio->data, RATE);
  allocations = 0;
  rs_transcriber_feed(transcriber, (const float *)audio->data + RATE, audio->len - RATE);
  g_assert_cmpuint(allocations, ==, 0);
  g_assert_cmpint(events, >, 20);
}

static void test_analysing_again_keeps_edits(void) {
  const RsNote played[] = {rs_note_make(0.2, 0.6, 57), rs_note_make(0.7, 1.1, 60),
                           rs_note_make(1.2, 1.6, 64)};
  g_autoptr(RsSignal) signal = rs_render_signal(played, G_N_ELEMENTS(played));
  RsHearingOptions options = rs_hearing_options_default();
  g_autoptr(RsTake) take = rs_take_new();
  g_assert_true(rs_analysis_run(take, signal, &options, &(RsJob){0}, NULL));
  g_assert_cmpuint(take->notes->len, ==, 3);

  RsNote *moved = rs_take_note(take, 0);
  moved->string = 6;
  moved->fret = 17;
  moved->edited = RS_EDITED_STRING;
  g_array_append_val(take->rejected, *rs_take_note(take, 1));
  g_array_remove_index(take->notes, 1);
  rs_beat_grid_set_steady(&rs_take_idea(take, 0)->grid, 77, 0.2);
  rs_take_idea(take, 0)->grid.source = RS_BEATS_USER;
  g_assert_true(rs_analysis_run(take, signal, &options, &(RsJob){0}, NULL));
  g_assert_cmpuint(take->notes->len, ==, 2);
  g_assert_cmpint(rs_take_note(take, 0)->fret, ==, 17);
  g_assert_cmpint(rs_take_note(take, 1)->pitch, ==, 64);
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_tempo(&rs_take_idea(take, 0)->grid), 77, 1e-6);

  g_autoptr(RsTake) before = rs_take_copy(take);
  g_autoptr(GCancellable) cancelled = g_cancellable_new();
  g_cancellable_cancel(cancelled);
  g_assert_false(rs_analysis_run(take, signal, &options, &(RsJob){.cancellable = cancelled}, NULL));
  rs_assert_same_take(take, before);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/transcriber/blocks-of-any-size-give-the-same-notes",
                  test_blocks_of_any_size_give_the_same_notes);
  g_test_add_func("/transcriber/feeding-does-not-allocate", test_feeding_does_not_allocate);
  g_test_add_func("/transcriber/analysing-again-keeps-edits", test_analysing_again_keeps_edits);
  return g_test_run();
}
