/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/takes.h"

static RsNote random_note(GRand *random, const RsInstrument *instrument) {
  double onset = g_rand_double_range(random, 0, 60);
  RsNote note = rs_note_make(onset, onset + g_rand_double_range(random, 0.01, 2), 20);
  note.string = g_rand_int_range(random, 0, instrument->string_count + 1);
  if (note.string > 0) {
    note.fret = g_rand_int_range(random, 0, rs_instrument_last_fret(instrument) + 1);
    note.pitch = rs_instrument_pitch_at(instrument, note.string, note.fret);
  }
  note.velocity = g_rand_int_range(random, 1, 128);
  note.confidence = (float)g_rand_double(random);
  note.techniques = g_rand_int_range(random, 0, 1 << RS_TECHNIQUE_COUNT);
  note.edited = g_rand_int_range(random, 0, 2 * RS_EDITED_TECHNIQUES);
  note.timbre = (RsTimbre){g_rand_double(random) * 1e-4, 0.05F};
  note.bend_point_count = g_rand_int_range(random, 0, RS_MAX_BEND_POINTS + 1);
  for (int i = 0; i < note.bend_point_count; i++)
    note.bend_points[i] = (RsBendPoint){i / 10.0f, g_rand_double_range(random, -20, 300)};
  return note;
}

static RsIdea random_idea(GRand *random, double start_seconds) {
  RsIdea idea = rs_idea_make(start_seconds);
  rs_idea_set_name(&idea, g_rand_boolean(random) ? "<Riff> & \"refrão\"" : NULL);
  idea.starred = g_rand_boolean(random);
  idea.bounds_edited = g_rand_boolean(random);
  idea.key.tonic = g_rand_int_range(random, 0, 12);
  idea.key.minor = g_rand_boolean(random);
  idea.key_edited = g_rand_boolean(random);
  RsBeatGrid *grid = &idea.grid;
  double tempo = g_rand_double_range(random, 40, 200);
  rs_beat_grid_set_steady(grid, tempo, start_seconds + g_rand_double_range(random, -1, 1));
  grid->meter = g_rand_boolean(random) ? (RsMeter){3, 4} : (RsMeter){12, 8};
  if (g_rand_boolean(random)) {
    rs_beat_grid_change_meter(grid, 2, (RsMeter){g_rand_int_range(random, 1, 20), 8});
    rs_beat_grid_change_meter(grid, 3, grid->meter);
  }
  grid->first_downbeat = g_rand_int_range(random, -3, 4);
  grid->source = g_rand_int_range(random, 0, RS_BEATS_USER + 1);
  grid->subdivision = g_rand_int_range(random, 0, RS_SUBDIVISION_THIRTY_SECOND + 1);
  grid->swing = g_rand_int_range(random, 0, RS_SWING_CHOICE_OFF + 1);
  grid->pickup = g_rand_boolean(random);
  grid->freely = g_rand_int_range(random, 0, 5) == 0;
  return idea;
}

RsTake *rs_random_take(GRand *random, int note_count) {
  size_t preset_count = 0;
  const RsTuningPreset *presets = rs_tuning_presets(&preset_count);
  RsTake *take = rs_take_new();
  rs_take_set_title(take, "Rock & <Roll> \"ção\" \\ 🎸");
  rs_instrument_set_tuning(&take->instrument, presets[g_rand_int(random) % preset_count].id, NULL);
  take->instrument.capo = g_rand_int_range(random, 0, 6);
  take->created = g_rand_int(random);
  take->starred = g_rand_boolean(random);
  take->transcribed = true;
  take->duration_seconds = g_rand_double_range(random, 62, 70);
  take->reference_hz = g_rand_double_range(random, 430, 450);
  take->dropouts = g_rand_int_range(random, 0, 3);
  for (int i = 0, count = g_rand_int_range(random, 1, 4); i < count; i++) {
    g_auto(RsIdea) idea = random_idea(random, 20.0 * i);
    rs_take_splice_ideas(take, i, i == 0, &idea, 1);
  }
  for (int i = 0; i < note_count; i++) {
    RsNote note = random_note(random, &take->instrument);
    if (i % 10 == 9)
      g_array_append_val(take->rejected, note);
    else
      rs_take_add_note(take, &note);
  }
  for (int i = 0; i < 20; i++) {
    RsChordSpan span = {.start_seconds = i, .end_seconds = i + 1, .edited = g_rand_boolean(random)};
    span.chord.quality = g_rand_int_range(random, 0, RS_CHORD_QUALITY_COUNT);
    if (span.chord.quality != RS_CHORD_NONE) {
      span.chord.root = g_rand_int_range(random, 0, 12);
      span.chord.bass = g_rand_int_range(random, 0, 12);
    }
    g_array_append_val(take->chords, span);
  }
  return take;
}

static void assert_same_notes(const GArray *a, const GArray *b) {
  g_assert_cmpuint(a->len, ==, b->len);
  for (guint i = 0; i < a->len; i++) {
    const RsNote *x = &g_array_index(a, RsNote, i);
    const RsNote *y = &g_array_index(b, RsNote, i);
    g_assert_cmpfloat(x->onset_seconds, ==, y->onset_seconds);
    g_assert_cmpfloat(x->offset_seconds, ==, y->offset_seconds);
    g_assert_cmpint(x->pitch, ==, y->pitch);
    g_assert_cmpint(x->string, ==, y->string);
    g_assert_cmpint(x->fret, ==, y->fret);
    g_assert_cmpint(x->velocity, ==, y->velocity);
    g_assert_cmpfloat(x->confidence, ==, y->confidence);
    g_assert_cmpuint(x->techniques, ==, y->techniques);
    g_assert_cmpuint(x->edited, ==, y->edited);
    g_assert_cmpmem(&x->timbre, sizeof x->timbre, &y->timbre, sizeof y->timbre);
    g_assert_cmpint(x->bend_point_count, ==, y->bend_point_count);
    for (int point = 0; point < x->bend_point_count; point++) {
      g_assert_cmpfloat(x->bend_points[point].position, ==, y->bend_points[point].position);
      g_assert_cmpfloat(x->bend_points[point].cents, ==, y->bend_points[point].cents);
    }
  }
}

void rs_assert_same_take(const RsTake *a, const RsTake *b) {
  g_assert_cmpstr(a->title, ==, b->title);
  g_assert_cmpstr(a->audio_path, ==, b->audio_path);
  g_assert_cmpint(a->created, ==, b->created);
  g_assert_true(a->starred == b->starred && a->transcribed == b->transcribed);
  g_assert_cmpfloat(a->duration_seconds, ==, b->duration_seconds);
  g_assert_cmpfloat(a->reference_hz, ==, b->reference_hz);
  g_assert_cmpuint(a->dropouts, ==, b->dropouts);
  g_assert_true(rs_instrument_equal(&a->instrument, &b->instrument));
  g_assert_cmpuint(rs_take_count_ideas(a), ==, rs_take_count_ideas(b));
  for (guint i = 0; i < rs_take_count_ideas(a); i++)
    g_assert_true(rs_idea_equal(rs_take_idea(a, i), rs_take_idea(b, i)));
  g_assert_cmpmem(a->marks->data, a->marks->len * sizeof(double), b->marks->data,
                  b->marks->len * sizeof(double));
  assert_same_notes(a->notes, b->notes);
  assert_same_notes(a->rejected, b->rejected);
  g_assert_cmpuint(a->chords->len, ==, b->chords->len);
  for (guint i = 0; i < a->chords->len; i++) {
    const RsChordSpan *x = &g_array_index(a->chords, RsChordSpan, i);
    const RsChordSpan *y = &g_array_index(b->chords, RsChordSpan, i);
    g_assert_true(x->start_seconds == y->start_seconds && x->end_seconds == y->end_seconds);
    g_assert_true(rs_chord_equal(x->chord, y->chord) && x->edited == y->edited);
  }
}
