/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/idea-excerpt.h"
#include "music/loop/loop.h"
#include "transcribe/analysis.h"

#include <math.h>

#define DOWNBEAT 1.0 /* of the source, whose beats last half a second */
#define CLOSE 1e-4

static void add_note(RsTake *take, double onset, double seconds) {
  RsNote note = rs_note_make(onset, onset + seconds, 57);
  rs_take_add_note(take, &note);
}

static void add_chord(RsTake *take, double start, double end, const char *name) {
  RsChordSpan span = {start, end};
  g_assert_true(rs_chord_parse(name, &span.chord, NULL));
  g_array_append_val(take->chords, span);
}

/* Four bars of 4/4 in A minor, struck a little early, with a change of chord after two. */
static RsTake *make_source(void) {
  RsTake *take = rs_take_new();
  RsIdea *idea = rs_take_idea(take, 0);
  rs_take_set_title(take, "Vamp");
  rs_beat_grid_set_steady(&idea->grid, 120, DOWNBEAT);
  idea->grid.source = RS_BEATS_DETECTED;
  idea->key = (RsKey){9, true};
  for (int beat = 0; beat < 16; beat++)
    add_note(take, DOWNBEAT + 0.5 * beat - 0.02, 0.4);
  add_chord(take, 0, 0.98, "N");
  add_chord(take, 0.98, 4.98, "Am");
  add_chord(take, 4.98, 8.98, "E7");
  add_chord(take, 8.98, 12, "F");
  take->duration_seconds = 12;
  return take;
}

static void assert_span(RsSpan span, double start, double end) {
  g_assert_cmpfloat_with_epsilon(span.start_seconds, start, CLOSE);
  g_assert_cmpfloat_with_epsilon(span.end_seconds, end, CLOSE);
}

static void test_spans_become_whole_bars(void) {
  g_autoptr(RsTake) take = make_source();
  assert_span(rs_take_whole_bars(take, (RsSpan){2.9, 6.6}), 3, 7);
  assert_span(rs_take_whole_bars(take, (RsSpan){3, 7}), 3, 7); /* the early downbeat is bar 4's */
  assert_span(rs_take_whole_bars(take, (RsSpan){4.4, 4.6}), 3, 5);
  assert_span(rs_take_all_bars(take), 1, 9);
  add_note(take, 0.5, 0.4); /* a pickup */
  add_note(take, 9, 3);     /* and a closing note */
  assert_span(rs_take_idea_bars(take, 0), 1, 9);
  add_note(take, 9.5, 0.4);
  assert_span(rs_take_idea_bars(take, 0), 1, 11);
  rs_take_idea(take, 0)->grid.freely = true;
  assert_span(rs_take_whole_bars(take, (RsSpan){2.9, 6.6}), 2.9, 6.6);
}

/* The backing starts `start` seconds into the take, and its clock runs at `pace`. */
static RsTake *play_over(const RsLoop *loop, double start, double pace, double seconds) {
  RsTake *take = rs_take_new();
  rs_loop_prepare_take(loop, take);
  for (int i = 0; 1.93 * i < seconds; i++)
    rs_loop_lay(loop, (RsAnchor){1.93 * i, (1.93 * i - start) * pace}, take);
  take->duration_seconds = seconds;
  rs_take_end_backing(take, seconds);
  return take;
}

static void assert_chord(const RsTake *take, guint index, const char *name, double start) {
  const RsChordSpan *span = &g_array_index(take->chords, RsChordSpan, index);
  g_autofree char *label = rs_chord_format(span->chord, (RsKey){0});
  g_assert_cmpstr(label, ==, name);
  g_assert_cmpfloat_with_epsilon(span->start_seconds, start, 0.001);
}

static void test_an_hour_of_drift_keeps_every_beat_and_chord(void) {
  const double pace = 1.0002;
  const double speed = 0.8;
  g_autoptr(RsTake) source = make_source();
  g_autoptr(RsLoop) loop = rs_loop_new(source, (RsSpan){1, 9}, speed, 1);
  g_assert_cmpfloat_with_epsilon(rs_loop_get_count_in(loop).start_seconds, -2.5, CLOSE);
  g_assert_cmpfloat(rs_loop_get_lead_seconds(loop), >, 0.02 / speed);
  g_autoptr(RsTake) take = play_over(loop, 3, pace, 3600);
  const RsBeatGrid *grid = &rs_take_idea(take, 0)->grid;
  for (int beat = -4; beat < 5750; beat++)
    g_assert_cmpfloat_with_epsilon(rs_beat_grid_seconds_at(grid, beat), 3 + beat * 0.625 / pace,
                                   0.001);
  g_autoptr(GArray) passes = rs_backing_list_passes(take->backing, (RsSpan){0, 4000});
  g_assert_cmpuint(passes->len, ==, 360);
  g_assert_cmpuint(take->chords->len, ==, 1 + 2 * 360);
  for (int i = 0; i < 360; i++) {
    const RsPass *pass = &g_array_index(passes, RsPass, i);
    g_assert_cmpint(pass->number, ==, i + 1);
    g_assert_cmpint(rs_backing_pass_at(take->backing, pass->start_seconds + 1), ==, i + 1);
    g_assert_cmpfloat_with_epsilon(pass->start_seconds, 3 + 10 * i / pace, 0.001);
    assert_chord(take, 1 + 2 * i, "A:min", pass->start_seconds);
    assert_chord(take, 2 + 2 * i, "E:7", 3 + (10 * i + 3.98 / speed) / pace);
  }
}

static void test_a_dropout_moves_what_follows_it(void) {
  g_autoptr(RsTake) source = make_source();
  g_autoptr(RsLoop) loop = rs_loop_new(source, (RsSpan){1, 9}, 1, 0);
  g_autoptr(RsTake) take = rs_take_new();
  rs_loop_prepare_take(loop, take);
  rs_loop_lay(loop, (RsAnchor){0, -1}, take);
  rs_loop_lay(loop, (RsAnchor){5.4, 3.7}, take);
  const RsBeatGrid *grid = &rs_take_idea(take, 0)->grid;
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_seconds_at(grid, 7), 4.5, CLOSE);
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_seconds_at(grid, 8), 5.7, CLOSE);
  assert_chord(take, 2, "E:7", 5.68);
  assert_chord(take, 3, "A:min", 9.7);
}

static void test_a_loop_of_broken_bars_gets_their_metres(void) {
  g_autoptr(RsTake) source = make_source();
  g_autoptr(RsLoop) loop = rs_loop_new(source, (RsSpan){2.5, 6}, 1, 1); /* a beat, then 4 + 2 */
  g_autoptr(RsTake) take = play_over(loop, 3, 1, 30);
  const RsBeatGrid *grid = &rs_take_idea(take, 0)->grid;
  g_assert_cmpint(rs_loop_get_count_in(loop).first_beat_in_bar, ==, 3);
  for (int index = 0; index < 12; index++) {
    RsBar bar = rs_beat_grid_bar(grid, index);
    int pass = index / 2;
    g_assert_cmpint(bar.meter.numerator, ==, index % 2 ? 3 : 4);
    g_assert_cmpfloat_with_epsilon(rs_beat_grid_seconds_at(grid, bar.position),
                                   3.5 + 3.5 * pass + 2 * (index % 2), CLOSE);
  }
}

static void test_hearing_the_solo_leaves_the_backings_music(void) {
  g_autoptr(RsTake) source = make_source();
  g_autoptr(RsLoop) loop = rs_loop_new(source, (RsSpan){1, 9}, 1, 0);
  g_autoptr(RsTake) take = play_over(loop, 1, 1, 30);
  g_autoptr(RsTake) before = rs_take_copy(take);
  rs_event_apply(&(RsEvent){RS_EVENT_CHORD, 31, .chord_start_seconds = 3, .reading_count = 1,
                            .readings = {{RS_CHORD_MAJOR, 1, 1}}},
                 take);
  for (int i = 0; i < 60; i++) { /* F sharp major, at another tempo and with a long rest */
    int strum = i / 3 + (i > 30 ? 50 : 3);
    RsNote note = rs_note_make(0.37 * strum, 0, (int[]){54, 58, 61}[i % 3]);
    note.offset_seconds = note.onset_seconds + 0.35;
    rs_take_add_note(take, &note);
  }
  rs_analysis_complete(take);
  g_assert_cmpuint(rs_take_count_ideas(take), ==, 1);
  g_assert_true(rs_idea_equal(rs_take_idea(take, 0), rs_take_idea(before, 0)));
  g_assert_true(rs_key_equal(rs_take_idea(take, 0)->key, (RsKey){9, true}));
  g_assert_cmpuint(take->chords->len, ==, before->chords->len);
  assert_chord(take, 2, "E:7", 4.98);
}

static void test_an_excerpt_keeps_its_passes(void) {
  g_autoptr(RsTake) source = make_source();
  g_autoptr(RsLoop) loop = rs_loop_new(source, (RsSpan){1, 9}, 1, 0);
  g_autoptr(RsTake) take = play_over(loop, 1, 1, 40);
  const RsSpan spans[] = {{8, 12}, {30, 35}};
  g_autoptr(RsTake) part = rs_take_excerpt(take, spans, 2, RS_EXCERPT_CLOSE_UP);
  g_autoptr(GArray) passes = rs_backing_list_passes(part->backing, (RsSpan){0, 9});
  g_assert_cmpuint(passes->len, ==, 2);
  g_assert_cmpint(g_array_index(passes, RsPass, 1).number, ==, 5);
  g_assert_cmpfloat_with_epsilon(g_array_index(passes, RsPass, 1).start_seconds, 7, CLOSE);
  g_assert_cmpfloat_with_epsilon(rs_backing_locate(part->backing, 3), 10, CLOSE);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/loop/spans-become-whole-bars", test_spans_become_whole_bars);
  g_test_add_func("/loop/an-hour-of-drift-keeps-every-beat-and-chord",
                  test_an_hour_of_drift_keeps_every_beat_and_chord);
  g_test_add_func("/loop/a-dropout-moves-what-follows-it", test_a_dropout_moves_what_follows_it);
  g_test_add_func("/loop/a-loop-of-broken-bars-gets-their-metres",
                  test_a_loop_of_broken_bars_gets_their_metres);
  g_test_add_func("/loop/hearing-the-solo-leaves-the-backings-music",
                  test_hearing_the_solo_leaves_the_backings_music);
  g_test_add_func("/loop/an-excerpt-keeps-its-passes", test_an_excerpt_keeps_its_passes);
  return g_test_run();
}
