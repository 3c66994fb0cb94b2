/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "places.h"
#include "transcribe/fingering/lesson.h"

#include <math.h>

#define NOTE_SAMPLES 4800
#define NOTE_SECONDS ((double)NOTE_SAMPLES / RS_SIGNAL_RATE)
#define HOP 256

/* B of the open strings, by string. The second set is like none that the program knows. */
static const double nines[] = {0, 10e-6, 27e-6, 105e-6, 40e-6, 63e-6, 110e-6};
static const double odd[] = {0, 60e-6, 12e-6, 20e-6, 130e-6, 20e-6, 200e-6};
static const double harmonic[] = {0, 0, 0, 0, 0, 0, 0};

/* What was played, with each note's true string and inharmonicity, and how it sounded. */
typedef struct {
  RsTake *truth;
  RsSignal *signal;
  const double *set;
} Playing;

static Playing begin(const double *set) {
  return (Playing){rs_take_new(), rs_signal_new(), set};
}

static void playing_clear(Playing *self) {
  rs_take_free(self->truth);
  rs_signal_free(self->signal);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Playing, playing_clear)

/* Sounds some places together, each as a string and a fret. */
static void strike(Playing *self, const int (*places)[2], int count) {
  float samples[NOTE_SAMPLES] = {0};
  double onset = (double)rs_signal_length(self->signal) / RS_SIGNAL_RATE;
  for (int i = 0; i < count; i++) {
    RsNote *note =
        add(self->truth, onset, NOTE_SECONDS,
            rs_instrument_pitch_at(&self->truth->instrument, places[i][0], places[i][1]));
    note->string = places[i][0];
    note->fret = places[i][1];
    double b = note->timbre.inharmonicity = self->set[note->string] * exp2(note->fret / 6.0);
    for (int n = 1; n <= 22; n++) {
      double hertz = n * rs_pitch_to_hertz(note->pitch + 0.1 - 0.04 * i, 440) * sqrt(1 + b * n * n);
      /* A sine by its recurrence, which is quick. */
      double turn = 2 * cos(2 * G_PI * hertz / RS_SIGNAL_RATE);
      double now = 0;
      double before = 0.1 / n * sin(2 * G_PI * hertz / RS_SIGNAL_RATE);
      for (size_t j = 0; hertz < 7500 && j < G_N_ELEMENTS(samples); j++) {
        double next = turn * now - before;
        before = now;
        samples[j] += now = next;
      }
    }
  }
  g_assert_true(rs_signal_append(self->signal, samples, G_N_ELEMENTS(samples), NULL));
}

static void pluck(Playing *self, int string, int fret) {
  strike(self, (const int[][2]){{string, fret}}, 1);
}

static const int boxes[][6][2] = {{{4, 7}, {3, 5}, {3, 7}, {2, 5}, {2, 8}, {1, 5}},
                                  {{5, 12}, {4, 10}, {4, 12}, {3, 9}, {3, 12}, {2, 10}}};

static Playing play_box(const double *set, size_t box, int notes) {
  Playing playing = begin(set);
  for (int i = 0; i < notes; i++)
    strike(&playing, &boxes[box][i % 6], 1);
  return playing;
}

/* The notes as a detector gives them. */
static RsTake *detect(const Playing *playing) {
  RsTake *take = rs_take_copy(playing->truth);
  for (guint i = 0; i < take->notes->len; i++) {
    rs_take_note(take, i)->string = rs_take_note(take, i)->fret = 0;
    rs_take_note(take, i)->timbre.inharmonicity = 0;
  }
  return take;
}

static RsTake *hear(const Playing *playing, const RsStringSet *known) {
  RsTake *take = detect(playing);
  g_assert_true(rs_fingering_hear(take, playing->signal, known, &(RsJob){0}, NULL));
  return take;
}

typedef struct {
  RsTake *take;
  double seconds;
} Live;

static void move_in_time(RsFingeringChange change, RsTimbre timbre, void *data) {
  const Live *live = data;
  g_assert_cmpfloat(live->seconds - rs_take_find_note(live->take, change.id)->onset_seconds, <=,
                    RS_FINGERER_SETTLING_SECONDS);
  move_note(change, timbre, live->take);
}

static RsTake *hear_live(const Playing *playing, const RsStringSet *known) {
  const double delay = 0.05;
  Live live = {detect(playing)};
  g_autoptr(RsSignal) recent = rs_signal_new_recent(1);
  g_autoptr(RsFingerer) fingerer =
      rs_fingerer_new(&live.take->instrument, known, recent, move_in_time, &live);
  for (guint begun = 0, ended = 0, count = live.take->notes->len; ended < count;) {
    float samples[HOP];
    rs_signal_read(playing->signal, rs_signal_length(recent), HOP, samples);
    rs_signal_append(recent, samples, HOP, NULL);
    live.seconds = (double)rs_signal_length(recent) / RS_SIGNAL_RATE;
    while (ended < count && rs_take_note(live.take, ended)->offset_seconds + delay < live.seconds)
      rs_fingerer_end_note(fingerer, rs_take_note(live.take, ended++));
    while (begun < count && rs_take_note(live.take, begun)->onset_seconds + delay < live.seconds)
      rs_fingerer_begin_note(fingerer, rs_take_note(live.take, begun++));
    rs_fingerer_listen(fingerer, RS_CONCERT_A_HZ, (double)HOP / RS_SIGNAL_RATE);
  }
  return live.take;
}

/* Frees `take`. */
static guint count_wrong(const Playing *playing, RsTake *take) {
  guint wrong = 0;
  g_assert_cmpuint(take->notes->len, ==, playing->truth->notes->len);
  for (guint i = 0; i < take->notes->len; i++)
    wrong += rs_take_note(take, i)->string != rs_take_note(playing->truth, i)->string;
  rs_take_free(take);
  return wrong;
}

static void test_positions(void) {
  for (size_t box = 0; box < G_N_ELEMENTS(boxes); box++) {
    g_auto(Playing) playing = play_box(nines, box, 24);
    RsTake *take = hear(&playing, NULL);
    for (guint i = 0; i < take->notes->len; i++)
      g_assert_cmpfloat_with_epsilon(rs_take_note(take, i)->timbre.inharmonicity /
                                         rs_take_note(playing.truth, i)->timbre.inharmonicity,
                                     1, 0.05);
    RsTake *reopened = rs_take_copy(take);
    rs_fingering_assign(reopened);
    g_assert_cmpuint(count_wrong(&playing, take), ==, 0);
    g_assert_cmpuint(count_wrong(&playing, reopened), ==, 0);
    g_assert_cmpuint(count_wrong(&playing, hear_live(&playing, NULL)), <=, 1);
  }
}

static void test_chords(void) {
  static const int shapes[][5][2] = {{{5, 0}, {4, 2}, {3, 2}, {2, 2}, {1, 0}},
                                     {{6, 5}, {5, 7}, {4, 7}, {3, 6}, {2, 5}}};
  for (size_t shape = 0; shape < G_N_ELEMENTS(shapes); shape++) {
    g_auto(Playing) playing = begin(nines);
    for (int i = 0; i < 4; i++)
      strike(&playing, shapes[shape], 5);
    g_assert_cmpuint(count_wrong(&playing, hear(&playing, NULL)), ==, 0);
    g_assert_cmpuint(count_wrong(&playing, hear_live(&playing, NULL)), ==, 0);
  }
}

static void assert_as_without_sound(const Playing *playing, RsTake *heard) {
  g_autoptr(RsTake) plain = detect(playing);
  rs_fingering_assign(plain);
  g_assert_cmpuint(count_wrong(&(Playing){plain}, heard), ==, 0);
}

static void test_not_strings(void) {
  g_auto(Playing) playing = play_box(harmonic, 1, 18);
  assert_as_without_sound(&playing, hear(&playing, NULL));
  RsTake *sampled = detect(&playing);
  for (guint i = 0; i < sampled->notes->len; i++)
    rs_take_note(sampled, i)->timbre.inharmonicity = 2e-4F;
  rs_fingering_assign(sampled);
  assert_as_without_sound(&playing, sampled);
}

/* With one note of it, counted from 0, played elsewhere, or left out for string 0. */
static bool give_lesson(const double *set, const char *tuning, const int slip[3],
                        RsStringSet *known, GError **error) {
  g_auto(Playing) playing = begin(set);
  g_assert_true(rs_instrument_set_tuning(&playing.truth->instrument, tuning, NULL));
  RsLesson lesson = rs_lesson_make(&playing.truth->instrument);
  for (int i = lesson.count - 1; i >= 0; i--)
    if (!slip || i != slip[0])
      pluck(&playing, lesson.notes[i].string, lesson.notes[i].fret);
    else if (slip[1])
      pluck(&playing, slip[1], slip[2]);
  g_autoptr(RsTake) take = hear(&playing, NULL);
  bool done = rs_lesson_find(&lesson, take, playing.signal, error);
  *known = rs_lesson_result(&lesson);
  return done;
}

static void test_lesson(void) {
  RsStringSet known;
  /* Its lowest string's twelfth fret has the pitch of the open fourth. */
  g_assert_true(give_lesson(nines, "drop-d", NULL, &known, NULL));
  for (int string = 1; string <= 6; string++)
    g_assert_cmpfloat_with_epsilon(known.strings[string - 1].open / nines[string], 1, 0.08);

  g_assert_true(give_lesson(odd, "standard", NULL, &known, NULL));
  g_auto(Playing) playing = play_box(odd, 1, 12);
  g_assert_cmpuint(count_wrong(&playing, hear(&playing, NULL)), >, 2);
  g_assert_cmpuint(count_wrong(&playing, hear(&playing, &known)), ==, 0);
  g_assert_cmpuint(count_wrong(&playing, hear_live(&playing, &known)), ==, 0);

  g_auto(Playing) other_guitar = play_box(nines, 1, 24);
  g_assert_cmpuint(count_wrong(&other_guitar, hear(&other_guitar, &known)), ==, 0);
}

static void test_unheard_lesson(void) {
  g_auto(Playing) playing = begin(nines);
  RsLesson lesson = rs_lesson_make(&playing.truth->instrument);
  for (int i = 0; i < lesson.count; i++)
    pluck(&playing, lesson.notes[i].string, lesson.notes[i].fret);
  g_autoptr(RsTake) take = hear(&playing, NULL);
  rs_take_note(take, 1)->pitch += 12;
  g_array_remove_index(take->notes, 0);
  g_assert_true(rs_lesson_find(&lesson, take, playing.signal, NULL));
  RsStringSet known = rs_lesson_result(&lesson);
  for (int string = 5; string <= 6; string++) {
    g_assert_cmpint(known.strings[string - 1].notes, ==, 2);
    g_assert_cmpfloat_with_epsilon(known.strings[string - 1].open / nines[string], 1, 0.08);
  }
}

/* The fourth string is remembered as the fifth sounds at the same pitch, or as the second does. */
static void test_doubtful_memory(void) {
  static const RsStringProfile faults[] = {{2, 50, 112e-6F, 450e-6F, 0.3F},
                                           {1, 50, 10e-6F, 40e-6F, 0.05F}};
  RsStringSet known;
  g_assert_true(give_lesson(nines, "standard", NULL, &known, NULL));
  known.strings[4] = (RsStringProfile){0};
  g_auto(Playing) playing = begin(nines);
  pluck(&playing, 5, 12);
  pluck(&playing, 4, 10);
  for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
    known.strings[3] = faults[i];
    g_assert_cmpuint(count_wrong(&playing, hear(&playing, &known)), ==, 0);
  }
}

static void test_faulty_lessons(void) {
  static const struct {
    int slip[3];
    const char *message;
  } cases[] = {
      {{1, 0, 0}, "String 5 open (A2) is missing."},
      {{8, 4, 11}, "String 4 at fret 12 (D4) is wrong: C♯4 was played, at 0.9 s."},
      {{8, 2, 3},
       "String 4 at fret 12 (D4), at 0.9 s, sounds like another string than its open note."},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    RsStringSet known;
    g_autoptr(GError) error = NULL;
    g_assert_false(give_lesson(nines, "standard", cases[i].slip, &known, &error));
    g_assert_cmpstr(error ? error->message : NULL, ==, cases[i].message);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_set_nonfatal_assertions();
  g_test_add_func("/timbre/tells-two-positions-apart", test_positions);
  g_test_add_func("/timbre/tells-a-barre-chord-from-an-open-one", test_chords);
  g_test_add_func("/timbre/of-a-synthesiser-is-ignored", test_not_strings);
  g_test_add_func("/timbre/a-lesson-teaches-a-guitar-but-binds-no-other", test_lesson);
  g_test_add_func("/timbre/a-lesson-finds-notes-that-were-not-transcribed", test_unheard_lesson);
  g_test_add_func("/timbre/a-badly-learned-string-does-no-harm", test_doubtful_memory);
  g_test_add_func("/timbre/a-faulty-lesson-is-told-which-note", test_faulty_lessons);
  return g_test_run();
}
