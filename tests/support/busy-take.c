/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/busy-take.h"

#include "notation/score/score.h"

#define SECONDS_PER_BEAT (60 / RS_DEFAULT_TEMPO)

typedef struct {
  RsTake *take;
  GRand *random;
  int position; /* of the hand */
  int string;
  int fret; /* of the last single note, or -1 */
} Player;

RsNote *rs_take_play_at(RsTake *take, double onset, double offset, int string, int fret) {
  RsNote note =
      rs_note_make(onset, offset, rs_instrument_pitch_at(&take->instrument, string, fret));
  note.string = string;
  note.fret = fret;
  return rs_take_note(take, rs_take_add_note(take, &note));
}

RsNote *rs_take_play(RsTake *take, double beat, double beats, int string, int fret) {
  return rs_take_play_at(take, beat * SECONDS_PER_BEAT, (beat + beats) * SECONDS_PER_BEAT, string,
                         fret);
}

void rs_assert_written(RsTake *take, const char *expected) {
  g_autoptr(RsScore) score = rs_score_new(take);
  g_autoptr(GString) text = g_string_new(NULL);
  for (const RsScoreEvent *event = score->events; event < score->events + score->event_count;
       event++) {
    if (event > score->events)
      g_string_append(text, event->tick > 0                           ? " "
                            : rs_bar_opens_section(score, event->bar) ? " || "
                                                                      : " | ");
    g_string_append_printf(text, "%s%d%s%s%s", event->note_count ? "" : "r", event->value,
                           event->dots ? "." : "", event->tuplet ? "t" : "",
                           event->note_count && score->notes[event->first_note].tied_to ? "~" : "");
  }
  g_assert_cmpstr(text->str, ==, expected);
  rs_take_free(take);
}

/* No call or initialiser may draw twice: compilers differ in the order in which they would. */
static int below(const Player *self, int end) {
  return g_rand_int_range(self->random, 0, end);
}

static void add_technique(const Player *self, RsNote *note, bool same_string) {
  static const unsigned alone[] = {RS_TECHNIQUE_BEND,     RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE,
                                   RS_TECHNIQUE_RELEASE,  RS_TECHNIQUE_VIBRATO,
                                   RS_TECHNIQUE_TREMOLO,  RS_TECHNIQUE_SLIDE,
                                   RS_TECHNIQUE_MUTE,     RS_TECHNIQUE_DEAD,
                                   RS_TECHNIQUE_HARMONIC, RS_TECHNIQUE_NO_RING};
  if (same_string && self->fret >= 0 && self->fret != note->fret && below(self, 2))
    note->techniques = !below(self, 3)           ? RS_TECHNIQUE_SLIDE
                       : note->fret > self->fret ? RS_TECHNIQUE_HAMMER
                                                 : RS_TECHNIQUE_PULL;
  if (!below(self, 8))
    note->techniques |= alone[below(self, G_N_ELEMENTS(alone))];
  if (note->techniques == RS_TECHNIQUE_BEND) {
    note->bend_point_count = 2;
    note->bend_points[1] = (RsBendPoint){0.5f, 50.0f * (float)(1 + below(self, 6))};
  }
}

static void play_note(Player *self, double beat, double beats) {
  int step = below(self, 3) - 1;
  int string = CLAMP(self->string + step, 1, self->take->instrument.string_count);
  double held = beats * (below(self, 20) ? 1 : 2.5);
  RsNote *note = rs_take_play(self->take, beat, held, string, self->position + below(self, 4));
  add_technique(self, note, string == self->string);
  self->string = string;
  self->fret = note->fret;
}

static void play_chord(Player *self, double beat, double beats) {
  static const unsigned manners[] = {RS_TECHNIQUE_MUTE, RS_TECHNIQUE_DEAD, RS_TECHNIQUE_HARMONIC};
  unsigned manner = below(self, 4) ? 0 : manners[below(self, G_N_ELEMENTS(manners))];
  for (int string = 1; string <= self->take->instrument.string_count; string++)
    if (below(self, 4))
      rs_take_play(self->take, beat, beats, string, self->position + below(self, 3))->techniques =
          manner;
  if (!below(self, 12)) {
    int lowest = self->take->instrument.open_pitches[self->take->instrument.string_count - 1];
    RsNote unplayable = rs_note_make(beat * SECONDS_PER_BEAT, (beat + beats) * SECONDS_PER_BEAT,
                                     lowest - 1 - below(self, 4));
    rs_take_add_note(self->take, &unplayable);
  }
  self->fret = -1;
}

/* Returns how many beats it took. */
static int play_figure(Player *self, int beat) {
  /* Lengths in twenty-fourths of a beat; negative for rests. */
  static const int figures[][9] = {
      {24},          {12, 12},   {6, 6, 6, 6}, {8, 8, 8},    {18, 6},    {6, 12, 6},
      {-12, 12},     {36, 12},   {48},         {12, 24, 12}, {-24},      {4, 4, 4, 4, 4, 4},
      {-6, 6, 6, 6}, {8, -8, 8}, {12, 60},     {96},         {12, 6, 6}, {3, 3, 3, 3, 3, 3, 3, 3},
  };
  const int *figure = figures[below(self, G_N_ELEMENTS(figures))];
  bool strummed = !below(self, 4) && ABS(figure[0]) > 4;
  if (!below(self, 6))
    self->position = below(self, rs_instrument_last_fret(&self->take->instrument) - 3);
  int elapsed = 0;
  for (; *figure; elapsed += ABS(*figure), figure++)
    if (*figure > 0)
      (strummed ? play_chord : play_note)(self, beat + elapsed / 24.0, *figure / 24.0);
  return elapsed / 24;
}

RsTake *rs_busy_take_new(guint32 seed, RsInstrument instrument, guint note_count) {
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  Player player = {rs_take_new(), random, .position = 5, .string = 3, .fret = -1};
  RsTake *take = player.take;
  take->instrument = instrument;
  int tonic = below(&player, 12);
  rs_take_idea(take, 0)->key = (RsKey){tonic, below(&player, 2)};
  rs_take_set_title(take, "Study");
  int beats = 0;
  while (take->notes->len < note_count)
    beats += play_figure(&player, beats);
  for (int beat = 0, length; beat < beats; beat += length) {
    length = 1 + below(&player, 8);
    int root = below(&player, 12);
    int quality = 1 + below(&player, RS_CHORD_QUALITY_COUNT - 1);
    RsChord chord = {quality, root, below(&player, 4) ? root : (root + 7) % 12};
    RsChordSpan span = {beat * SECONDS_PER_BEAT, (beat + length) * SECONDS_PER_BEAT, chord};
    g_array_append_val(take->chords, span);
  }
  take->duration_seconds = rs_take_end_seconds(take);
  return take;
}

static RsMeter random_meter(GRand *random) {
  static const RsMeter meters[] = {{4, 4}, {4, 4}, {3, 4}, {2, 4},  {5, 4},  {6, 8},  {7, 8},
                                   {2, 2}, {1, 4}, {2, 1}, {5, 16}, {9, 16}, {19, 8}, {7, 32}};
  return meters[g_rand_int_range(random, 0, G_N_ELEMENTS(meters))];
}

static void vary(RsIdea *idea, GRand *random) {
  static const char *const names[] = {
      NULL, NULL, "Riff",
      "A name for it that goes on, and on, and on, for longer than any line has room for"};
  int tonic = g_rand_int_range(random, 0, 12);
  idea->key = (RsKey){tonic, g_rand_boolean(random)};
  idea->starred = g_rand_boolean(random);
  rs_idea_set_name(idea, names[g_rand_int_range(random, 0, G_N_ELEMENTS(names))]);
  RsBeatGrid *grid = &idea->grid;
  double tempo = g_rand_boolean(random) ? RS_DEFAULT_TEMPO : g_rand_double_range(random, 70, 180);
  rs_beat_grid_set_steady(grid, tempo,
                          idea->start_seconds - SECONDS_PER_BEAT * g_rand_int_range(random, 0, 4));
  grid->meter = random_meter(random);
  for (int bar = g_rand_int_range(random, 1, 6); g_rand_boolean(random);
       bar += g_rand_int_range(random, 1, 3))
    rs_beat_grid_change_meter(grid, bar, random_meter(random));
  grid->pickup = g_rand_int_range(random, 0, 4) > 0;
  grid->freely = g_rand_int_range(random, 0, 5) == 0;
  grid->swing = g_rand_int_range(random, 0, RS_SWING_CHOICE_OFF + 1);
}

void rs_take_divide_at_random(RsTake *take, guint32 seed, double seconds) {
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  vary(rs_take_idea(take, 0), random);
  for (int i = 1; i * seconds < rs_take_end_seconds(take); i++) {
    g_auto(RsIdea) idea = rs_idea_make(i * seconds - 0.01);
    vary(&idea, random);
    rs_take_splice_ideas(take, rs_take_count_ideas(take), 0, &idea, 1);
  }
}
