/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/frets.h"
#include "notation/engrave/locate.h"
#include "support/busy-take.h"
#include "support/collisions.h"

#include <math.h>

static const RsPageStyle both = {RS_MEDIUM_SCREEN, 110, .staff = true, .tablature = true};

typedef struct {
  RsTake *take;
  RsScore *score;
  RsLayout *layout;
} Page;

static void page_clear(Page *page) {
  rs_layout_free(page->layout);
  rs_score_free(page->score);
  rs_take_free(page->take);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Page, page_clear)

static void page_update(Page *page, RsPageStyle style) {
  rs_score_free(page->score);
  page->score = rs_score_new(page->take);
  rs_layout_update(page->layout, page->score, &style);
  for (int i = 0; i < rs_layout_row_count(page->layout); i++)
    rs_layout_engrave_row(page->layout, i);
}

static Page page_of(RsTake *take, RsPageStyle style) {
  Page page = {take, NULL, rs_layout_new()};
  page_update(&page, style);
  return page;
}

static RsTake *busy_take(guint32 seed, guint notes) {
  return rs_busy_take_new(seed, rs_instrument_standard(), notes);
}

static void assert_no_collisions(const Page *page) {
  double width = rs_layout_get_engraver(page->layout)->style.width;
  int count = 0;
  for (int i = 0; i < rs_layout_row_count(page->layout); i++)
    count += rs_count_collisions(rs_layout_peek_row(page->layout, i), width);
  g_assert_cmpint(count, ==, 0);
}

static void test_nothing_collides(void) {
  static const char *const tunings[] = {"E2,A2,D3,G3,B3,E4", "E1,A1,D2,G2", "B1,E2,A2,D3,G3,B3,E4",
                                        "F#1,B1,E2,A2,D3,G3,B3,E4"};
  static const RsMeter meters[] = {{4, 4}, {3, 4}, {12, 8}, {4, 4}, {7, 8}, {2, 2}, {6, 8}};
  static const double widths[] = {RS_MIN_PAGE_WIDTH, 63, 109, 170, 109};
  for (guint32 seed = 0; seed < (g_test_thorough() ? 2000U : 84U); seed++) {
    RsInstrument instrument = rs_instrument_standard();
    g_assert_true(rs_instrument_set_tuning(&instrument, tunings[seed % 4], NULL));
    instrument.capo = seed % 11 == 0 ? 3 : 0;
    RsTake *take = rs_busy_take_new(seed, instrument, 300);
    rs_take_idea(take, 0)->grid.meter = meters[seed % G_N_ELEMENTS(meters)];
    RsPageStyle style = {
        seed / 3 % 3,   widths[seed % 5],
        seed % 3 != 1,  seed % 3 != 2,
        seed % 17 == 0, seed % 13 == 0 ? RS_NOTE_NAMES_SOLFEGE : RS_NOTE_NAMES_LETTERS};
    if (seed % 7 == 6)
      style.staff = style.tablature = false;
    if (seed % 8 >= 3)
      rs_take_divide_at_random(take, seed, 11);
    g_test_message("seed %u", seed);
    g_auto(Page) page = page_of(take, style);
    assert_no_collisions(&page);
  }
}

static void test_the_check_sees_an_overprinted_fret(void) {
  g_auto(Page) page = page_of(busy_take(1, 20), both);
  const RsRow *row = rs_layout_peek_row(page.layout, rs_layout_row_of_event(page.layout, 0));
  const RsText *fret = rs_fret_text(row->drawing->lettering, 12, false);
  rs_fret_draw(row->drawing, fret, (RsPoint){50, -row->origin + 0.7});
  int before = rs_count_collisions(row, both.width);
  rs_fret_draw(row->drawing, fret, (RsPoint){51, -row->origin + 0.7});
  g_assert_cmpint(rs_count_collisions(row, both.width), >, before);
}

static void test_frets_never_overprint_however_fast(void) {
  RsTake *take = rs_take_new();
  for (int i = 0; i < 400; i++)
    rs_take_play(take, i * 0.04, 0.04, 1, 10 + i % 13);
  RsPageStyle narrow = both;
  narrow.width = RS_MIN_PAGE_WIDTH;
  g_auto(Page) page = page_of(take, narrow);
  assert_no_collisions(&page);
}

static void test_clusters_and_extreme_pitches_stay_clear(void) {
  RsTake *take = rs_take_new();
  for (int i = 0; i < 128; i++) {
    int chord = i / 8;
    RsNote note = rs_note_make(chord * 0.75, chord * 0.75 + 0.75, i);
    rs_take_add_note(take, &note);
  }
  g_auto(Page) page = page_of(take, both);
  assert_no_collisions(&page);
}

static const RsScoreNote *note_of(const RsRow *row, const RsMark *mark) {
  return mark->note < 0 ? NULL : rs_system_note(row->system, mark->event, mark->note);
}

static void assert_fret_is_right(const RsRow *row, const RsMark *mark) {
  const RsScoreNote *note = note_of(row, mark);
  const char *text = pango_layout_get_text(mark->text->layout);
  double y = rs_box_centre(mark->box).y - row->system->tablature_top;
  if (note->string == 0) {
    g_assert_cmpint(text[0], ==, '[');
    g_assert_cmpfloat(y, >, rs_string_y(6) + 1);
  } else {
    if (note->techniques & RS_TECHNIQUE_DEAD)
      g_assert_cmpstr(text, ==, "x");
    else
      g_assert_cmpint(g_ascii_strtoll(text + (text[0] == '<'), NULL, 10), ==, note->fret);
    g_assert_cmpfloat_with_epsilon(y, rs_string_y(note->string), 0.01);
  }
}

static void test_every_note_has_one_fret_on_its_string(void) {
  RsPageStyle narrow = both;
  narrow.width = 45;
  g_auto(Page) page = page_of(busy_take(2, 1500), narrow);
  g_autofree int *times = g_new0(int, page.take->notes->len);
  for (int i = 0; i < rs_layout_row_count(page.layout); i++) {
    const RsRow *row = rs_layout_peek_row(page.layout, i);
    for (guint m = 0; m < row->drawing->marks->len; m++) {
      const RsMark *mark = rs_drawing_mark(row->drawing, m);
      if (mark->role == RS_ROLE_FRET && pango_layout_get_text(mark->text->layout)[0] != '(') {
        assert_fret_is_right(row, mark);
        times[note_of(row, mark)->take_index]++;
      }
    }
  }
  for (guint i = 0; i < page.take->notes->len; i++)
    g_assert_cmpint(times[i], ==, 1);
}

static const RsMark *first_mark(const Page *page, RsRole role) {
  const RsRow *row = rs_layout_peek_row(page->layout, rs_layout_row_of_event(page->layout, 0));
  for (guint i = 0; i < row->drawing->marks->len; i++)
    if (rs_drawing_mark(row->drawing, i)->role == role)
      return rs_drawing_mark(row->drawing, i);
  g_assert_not_reached();
}

static double head_y(const char *tuning, int string, int fret) {
  RsTake *take = rs_take_new();
  g_assert_true(rs_instrument_set_tuning(&take->instrument, tuning, NULL));
  rs_take_play(take, 0, 1, string, fret);
  g_auto(Page) page = page_of(take, both);
  return first_mark(&page, RS_ROLE_HEAD)->points[0].y;
}

static void test_heads_are_written_an_octave_up(void) {
  g_assert_cmpfloat(head_y("standard", 2, 0), ==, 2);    /* B on the middle line */
  g_assert_cmpfloat(head_y("standard", 6, 0), ==, 7.5);  /* low E under three ledger lines */
  g_assert_cmpfloat(head_y("standard", 1, 17), ==, -1);  /* under 8va, as A at the fifth fret */
  g_assert_cmpfloat(head_y("E1,A1,D2,G2", 4, 0), ==, 5); /* a bass's E on its first ledger line */
}

static void test_longer_notes_get_more_room(void) {
  static const double lengths[] = {2, 1, 0.5, 0.25, 0.25};
  RsTake *take = rs_take_new();
  double beat = 0;
  for (size_t i = 0; i < G_N_ELEMENTS(lengths); beat += lengths[i++])
    rs_take_play(take, beat, lengths[i], 3, 5);
  g_auto(Page) page = page_of(take, both);
  const RsSystem *line = rs_layout_peek_row(page.layout, 1)->system;
  g_assert_cmpint(line->count, ==, 5);
  for (int i = 0; i < 3; i++)
    g_assert_cmpfloat(line->x[i + 1] - line->x[i], >, 1.2 * (line->x[i + 2] - line->x[i + 1]));
}

static void test_lines_are_justified_and_hold_every_event(void) {
  for (RsMedium medium = RS_MEDIUM_PAPER; medium <= RS_MEDIUM_LIVE; medium++) {
    RsPageStyle style = {medium, 70, true, true};
    g_auto(Page) page = page_of(busy_take(3, 800), style);
    int next = 0;
    for (int i = 0; i < rs_layout_row_count(page.layout); i++) {
      const RsRow *row = rs_layout_peek_row(page.layout, i);
      if (!row->system)
        continue;
      g_assert_cmpint(row->first, ==, next);
      next = row->end;
      if (next < page.score->event_count)
        g_assert_cmpfloat_with_epsilon(row->system->right, style.width, 1e-6);
    }
    g_assert_cmpint(next, ==, page.score->event_count);
  }
}

static void test_an_appended_note_redoes_only_the_end(void) {
  RsPageStyle live = {RS_MEDIUM_LIVE, 110, true, true};
  g_auto(Page) page = page_of(busy_take(4, 2000), live);
  RsLayoutCounts before = rs_layout_get_counts(page.layout);
  g_assert_cmpint(before.bars_measured, >, 100);
  rs_take_play(page.take, 2 * rs_take_end_seconds(page.take), 1, 3, 7);
  page_update(&page, live);
  RsLayoutCounts after = rs_layout_get_counts(page.layout);
  g_assert_cmpint(after.bars_measured - before.bars_measured, >=, 1);
  g_assert_cmpint(after.bars_measured - before.bars_measured, <=, 3);
  g_assert_cmpint(after.rows_engraved - before.rows_engraved, >=, 1);
  g_assert_cmpint(after.rows_engraved - before.rows_engraved, <=, 2);
}

static void test_a_new_tempo_redoes_only_its_idea(void) {
  RsTake *take = busy_take(8, 1500);
  rs_take_divide_at_random(take, 8, 16);
  rs_take_idea(take, 1)->grid.freely = false;
  g_auto(Page) page = page_of(take, both);
  RsLayoutCounts before = rs_layout_get_counts(page.layout);
  int bars = page.score->bar_count;
  rs_beat_grid_set_steady(&rs_take_idea(take, 1)->grid, 41, 16);
  page_update(&page, both);
  g_assert_cmpint(page.score->bar_count, !=, bars);
  int rows = 0;
  for (int i = 1; i < rs_layout_row_count(page.layout); i++) {
    const RsSystem *line = rs_layout_peek_row(page.layout, i)->system;
    if (!line)
      continue;
    rows += rs_system_section(line)->idea == 1;
    g_assert_true(rs_system_section(line) ==
                  rs_event_section(page.score, rs_system_event(line, line->count - 1)));
  }
  RsLayoutCounts after = rs_layout_get_counts(page.layout);
  g_assert_cmpint(after.bars_measured - before.bars_measured, <=,
                  page.score->sections[1].bar_count);
  g_assert_cmpint(after.rows_engraved - before.rows_engraved, <=, rows + 1); /* and the diagrams */
}

static int count_marks(const Page *page, RsRole role, const char *text) {
  int count = 0;
  for (int i = 0; i < rs_layout_row_count(page->layout); i++) {
    const RsDrawing *drawing = rs_layout_peek_row(page->layout, i)->drawing;
    for (guint m = 0; m < drawing->marks->len; m++) {
      const RsMark *mark = rs_drawing_mark(drawing, m);
      count +=
          mark->role == role &&
          (!text || (mark->text && g_str_equal(pango_layout_get_text(mark->text->layout), text)));
    }
  }
  return count;
}

static void test_free_playing_is_spaced_as_played(void) {
  static const double onsets[] = {3, 3.4, 4.2, 4.6, 5.4, 5.8, 6.6};
  RsTake *take = rs_take_new();
  rs_take_idea(take, 0)->grid.freely = true;
  for (size_t i = 0; i + 1 < G_N_ELEMENTS(onsets); i++)
    rs_take_play_at(take, onsets[i], onsets[i + 1], 3, 5);
  g_auto(Page) page = page_of(take, both);
  const RsSystem *line = rs_layout_peek_row(page.layout, 1)->system;
  double pace = (rs_system_x_at(line, onsets[1]) - rs_system_x_at(line, onsets[0])) / 0.4;
  for (size_t i = 1; i + 2 < G_N_ELEMENTS(onsets); i++)
    g_assert_cmpfloat_with_epsilon(rs_system_x_at(line, onsets[i + 1]) -
                                       rs_system_x_at(line, onsets[i]),
                                   pace * (onsets[i + 1] - onsets[i]), 0.1 * pace);
  g_assert_cmpint(count_marks(&page, RS_ROLE_HEAD, NULL), ==, 6);
  g_assert_cmpint(count_marks(&page, RS_ROLE_STEM, NULL), ==, 0);
  g_assert_cmpint(count_marks(&page, RS_ROLE_LABEL, "Freely"), ==, 1);
  /* The bracket, the line at the start, and the two strokes that end each stave. */
  g_assert_cmpint(count_marks(&page, RS_ROLE_BAR_LINE, NULL), ==, 6);
}

static void test_muted_dead_and_harmonic_notes_are_marked(void) {
  static const unsigned marks[] = {RS_TECHNIQUE_MUTE, RS_TECHNIQUE_DEAD,    RS_TECHNIQUE_MUTE, 0,
                                   RS_TECHNIQUE_MUTE, RS_TECHNIQUE_HARMONIC};
  RsTake *take = rs_take_new();
  for (size_t i = 0; i < G_N_ELEMENTS(marks); i++)
    rs_take_play(take, (double)i, 1, 5, 12)->techniques = marks[i];
  g_auto(Page) page = page_of(take, both);
  g_assert_cmpint(count_marks(&page, RS_ROLE_FRET, "x"), ==, 1);
  g_assert_cmpint(count_marks(&page, RS_ROLE_FRET, "<12>"), ==, 1);
  for (int staves = 0; staves < 4; staves++) {
    page_update(&page, (RsPageStyle){RS_MEDIUM_PAPER, 110, staves & 1, staves & 2});
    g_assert_cmpint(count_marks(&page, RS_ROLE_LABEL, "P.M."), ==, 2);
  }
}

static void test_a_chart_has_a_slash_for_each_strum(void) {
  RsTake *take = rs_take_new();
  for (int beat = 0; beat < 4; beat++)
    for (int string = 1; string <= 6; string++)
      rs_take_play(take, beat, 1, string, 0);
  g_auto(Page) page = page_of(take, (RsPageStyle){RS_MEDIUM_SCREEN, 110});
  g_assert_cmpint(count_marks(&page, RS_ROLE_HEAD, NULL), ==, 4);
  g_assert_cmpint(first_mark(&page, RS_ROLE_HEAD)->glyph, ==, RS_GLYPH_BLACK_SLASH);
  g_assert_cmpint(count_marks(&page, RS_ROLE_FRET, NULL), ==, 0);
}

static void assert_same_marks(const RsDrawing *a, const RsDrawing *b) {
  g_assert_cmpuint(a->marks->len, ==, b->marks->len);
  for (guint i = 0; i < a->marks->len; i++) {
    const RsMark *x = rs_drawing_mark(a, i);
    const RsMark *y = rs_drawing_mark(b, i);
    g_assert_cmpmem(&x->box, sizeof x->box, &y->box, sizeof y->box);
    g_assert_true(x->event == y->event && x->note == y->note && x->glyph == y->glyph);
    if (x->text)
      g_assert_cmpstr(pango_layout_get_text(x->text->layout), ==,
                      pango_layout_get_text(y->text->layout));
  }
}

static void edit_at_random(RsTake *take, GRand *random) {
  guint index = g_rand_int_range(random, 0, (int)take->notes->len);
  RsNote *note = rs_take_note(take, index);
  switch (g_rand_int_range(random, 0, 12)) {
  case 0:
    rs_take_idea_at(take, note->onset_seconds)->key.tonic = g_rand_int_range(random, 0, 12);
    break;
  case 9:
    rs_take_idea_at(take, note->onset_seconds)->starred ^= true;
    rs_take_idea_at(take, note->onset_seconds)->grid.freely = g_rand_boolean(random);
    break;
  case 1:
    g_array_index(take->chords, RsChordSpan, index % take->chords->len).chord.root =
        note->pitch % 12;
    break;
  case 2:
  case 3:
    note->offset_seconds += 1;
    break;
  case 4:
  case 5:
  case 6:
    note->techniques ^= 1U << g_rand_int_range(random, 0, RS_TECHNIQUE_COUNT);
    break;
  case 7:
  case 8:
    note->pitch++;
    note->fret += note->string > 0;
    break;
  default:
    g_array_remove_index(take->notes, index);
  }
}

static void test_updates_give_the_same_as_starting_afresh(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(5);
  RsPageStyle style = {RS_MEDIUM_SCREEN, 60, true, true};
  RsTake *take = busy_take(5, 300);
  rs_take_divide_at_random(take, 5, 13);
  g_auto(Page) page = page_of(take, style);
  for (int round = 0; round < (g_test_thorough() ? 700 : 200); round++) {
    edit_at_random(page.take, random);
    style.staff = round / 50 % 2;
    page_update(&page, style);
    g_auto(Page) fresh = page_of(rs_take_copy(page.take), style);
    g_assert_cmpint(rs_layout_row_count(page.layout), ==, rs_layout_row_count(fresh.layout));
    g_assert_cmpfloat(rs_layout_height(page.layout), ==, rs_layout_height(fresh.layout));
    for (int i = 0; i < rs_layout_row_count(page.layout); i++)
      assert_same_marks(rs_layout_peek_row(page.layout, i)->drawing,
                        rs_layout_peek_row(fresh.layout, i)->drawing);
  }
}

static void assert_hit_finds(const Page *page, const RsRow *row, const RsMark *mark) {
  RsHit hit = rs_layout_hit(page->layout,
                            rs_box_centre(rs_box_moved(mark->box, 0, row->top + row->origin)));
  g_assert_cmpint(hit.event, ==, row->first + mark->event);
  if (mark->role == RS_ROLE_CHORD_NAME) {
    g_assert_cmpint(hit.chord, ==, page->score->events[hit.event].chord);
    return;
  }
  g_assert_true(&page->score->notes[hit.note] == note_of(row, mark));
  g_assert_cmpint(hit.string, ==, mark->role == RS_ROLE_FRET ? note_of(row, mark)->string : 0);
}

static void test_pointing_at_a_note_or_name_finds_it(void) {
  g_auto(Page) page = page_of(busy_take(6, 600), both);
  guint found = 0;
  for (int i = 0; i < rs_layout_row_count(page.layout); i++) {
    const RsRow *row = rs_layout_peek_row(page.layout, i);
    for (guint m = 0; m < row->drawing->marks->len; m++) {
      const RsMark *mark = rs_drawing_mark(row->drawing, m);
      if (mark->role == RS_ROLE_HEAD || mark->role == RS_ROLE_FRET ||
          mark->role == RS_ROLE_CHORD_NAME) {
        assert_hit_finds(&page, row, mark);
        found++;
      }
    }
  }
  g_assert_cmpuint(found, >, 1200);
  g_assert_cmpint(rs_layout_hit(page.layout, (RsPoint){5, -50}).event, ==, RS_SCORE_NONE);
}

static void test_a_time_leads_to_a_place_and_back(void) {
  g_auto(Page) page = page_of(busy_take(7, 300), both);
  for (int step = 0; step * 0.037 < page.take->duration_seconds - 0.5; step++) {
    double seconds = step * 0.037;
    const RsRow *row = rs_layout_peek_row(page.layout, rs_layout_row_at_time(page.layout, seconds));
    RsPoint place = {rs_system_x_at(row->system, seconds), row->top + row->origin};
    g_assert_cmpfloat_with_epsilon(rs_layout_hit(page.layout, place).seconds, seconds, 1e-6);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/layout/nothing-collides", test_nothing_collides);
  g_test_add_func("/layout/the-check-sees-an-overprinted-fret",
                  test_the_check_sees_an_overprinted_fret);
  g_test_add_func("/layout/frets-never-overprint-however-fast",
                  test_frets_never_overprint_however_fast);
  g_test_add_func("/layout/clusters-and-extreme-pitches-stay-clear",
                  test_clusters_and_extreme_pitches_stay_clear);
  g_test_add_func("/layout/every-note-has-one-fret-on-its-string",
                  test_every_note_has_one_fret_on_its_string);
  g_test_add_func("/layout/heads-are-written-an-octave-up", test_heads_are_written_an_octave_up);
  g_test_add_func("/layout/longer-notes-get-more-room", test_longer_notes_get_more_room);
  g_test_add_func("/layout/lines-are-justified-and-hold-every-event",
                  test_lines_are_justified_and_hold_every_event);
  g_test_add_func("/layout/an-appended-note-redoes-only-the-end",
                  test_an_appended_note_redoes_only_the_end);
  g_test_add_func("/layout/updates-give-the-same-as-starting-afresh",
                  test_updates_give_the_same_as_starting_afresh);
  g_test_add_func("/layout/pointing-at-a-note-or-name-finds-it",
                  test_pointing_at_a_note_or_name_finds_it);
  g_test_add_func("/layout/a-time-leads-to-a-place-and-back",
                  test_a_time_leads_to_a_place_and_back);
  g_test_add_func("/layout/a-new-tempo-redoes-only-its-idea",
                  test_a_new_tempo_redoes_only_its_idea);
  g_test_add_func("/layout/free-playing-is-spaced-as-played",
                  test_free_playing_is_spaced_as_played);
  g_test_add_func("/layout/muted-dead-and-harmonic-notes-are-marked",
                  test_muted_dead_and_harmonic_notes_are_marked);
  g_test_add_func("/layout/a-chart-has-a-slash-for-each-strum",
                  test_a_chart_has_a_slash_for_each_strum);
  return g_test_run();
}
