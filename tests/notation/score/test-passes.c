/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/pages/text.h"
#include "music/loop/loop.h"
#include "notation/score/score.h"
#include "support/busy-take.h"

/* At 120 beats a minute, after one bar of count-in. */
#define BAR_SECONDS 2.0
#define START_SECONDS 2.25

/* A take that is being recorded over two bars with these chords, which are laid some bars ahead. */
static RsTake *new_take_over(const char *first, const char *second) {
  g_autoptr(RsTake) riff = rs_take_new();
  rs_take_set_title(riff, "Riff");
  rs_take_idea(riff, 0)->grid.source = RS_BEATS_USER;
  for (int bar = 0; bar < 2; bar++) {
    RsChordSpan span = {bar * BAR_SECONDS, (bar + 1) * BAR_SECONDS};
    g_assert_true(rs_chord_parse(bar ? second : first, &span.chord, NULL));
    g_array_append_val(riff->chords, span);
    rs_take_play_at(riff, span.start_seconds, span.end_seconds, 5, 0);
  }
  RsLoop *loop = rs_loop_new(riff, (RsSpan){0, 2 * BAR_SECONDS}, 1, 1);
  RsTake *take = rs_take_new();
  rs_loop_prepare_take(loop, take);
  rs_loop_lay(loop, (RsAnchor){0, -START_SECONDS}, take);
  rs_loop_unref(loop);
  return take;
}

static void play(RsTake *take, double first_bar, double end_bar) {
  rs_take_play_at(take, START_SECONDS + first_bar * BAR_SECONDS,
                  START_SECONDS + end_bar * BAR_SECONDS, 1, 5);
}

/* "[1] Am | F": the passes and chords in each bar, all of which must stand on its first beat. */
static void assert_outline(RsScore *score, const char *expected) {
  g_autoptr(GString) text = g_string_new(NULL);
  for (const RsScoreEvent *event = score->events; event < score->events + score->event_count;
       event++) {
    g_assert_true(event->tick == 0 || (!event->pass && event->chord == RS_SCORE_NONE));
    if (event->tick == 0 && event->bar > 0)
      g_string_append(text, "|");
    if (event->pass)
      g_string_append_printf(text, "[%d]", event->pass);
    if (event->chord != RS_SCORE_NONE) {
      g_autofree char *name =
          rs_chord_name(score->chords[event->chord].chord, (RsKey){0}, RS_NOTE_NAMES_LETTERS);
      g_string_append(text, name);
    }
  }
  g_assert_cmpstr(text->str, ==, expected);
  rs_score_free(score);
}

static void test_a_recording_keeps_up_with_the_backing_and_no_more(void) {
  g_autoptr(RsTake) take = new_take_over("Am", "F");
  assert_outline(rs_score_new_until(take, 1), "[1]Am");
  assert_outline(rs_score_new_until(take, START_SECONDS + 4.5 * BAR_SECONDS),
                 "[1]Am|F|[2]Am|F|[3]Am");
}

static void test_a_finished_page_ends_with_the_last_note(void) {
  g_autoptr(RsTake) take = new_take_over("Am", "F");
  play(take, 2, 3);
  rs_take_end_backing(take, START_SECONDS + 6 * BAR_SECONDS);
  assert_outline(rs_score_new(take), "[1]Am|F|[2]Am");
}

static void test_an_early_note_does_not_move_the_chord(void) {
  g_autoptr(RsTake) take = new_take_over("Am", "F");
  play(take, 0.875, 1.5);
  assert_outline(rs_score_new(take), "[1]Am|F");
}

static void test_a_pushed_or_late_chord_stands_on_the_bar_line(void) {
  for (int eighths = -1; eighths <= 1; eighths += 2) {
    g_autoptr(RsTake) take = new_take_over("Am", "F");
    play(take, 0, 2);
    RsChordSpan *second = &g_array_index(take->chords, RsChordSpan, 2);
    second[-1].end_seconds = second->start_seconds += eighths * BAR_SECONDS / 8;
    assert_outline(rs_score_new(take), "[1]Am|F");
  }
}

static void test_each_pass_names_its_chord_again(void) {
  g_autoptr(RsTake) take = new_take_over("E7", "E7");
  play(take, 0, 4);
  assert_outline(rs_score_new(take), "[1]E7||[2]E7|");
  g_autofree char *text = rs_text_format(take, &(RsExportOptions){0});
  g_assert_nonnull(strstr(text, "-- Pass 2 --\n[3]\n"));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/passes/a-recording-keeps-up-with-the-backing-and-no-more",
                  test_a_recording_keeps_up_with_the_backing_and_no_more);
  g_test_add_func("/passes/a-finished-page-ends-with-the-last-note",
                  test_a_finished_page_ends_with_the_last_note);
  g_test_add_func("/passes/an-early-note-does-not-move-the-chord",
                  test_an_early_note_does_not_move_the_chord);
  g_test_add_func("/passes/a-pushed-or-late-chord-stands-on-the-bar-line",
                  test_a_pushed_or_late_chord_stands_on_the_bar_line);
  g_test_add_func("/passes/each-pass-names-its-chord-again", test_each_pass_names_its_chord_again);
  return g_test_run();
}
