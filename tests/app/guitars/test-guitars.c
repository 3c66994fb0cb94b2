/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/guitars/guitar-learner.h"
#include "app/guitars/guitars-window.h"
#include "app/model/guitar-rack.h"
#include "app/model/settings.h"
#include "formats/guitar/guitar-store.h"
#include "transcribe/fingering/lesson.h"

#include <math.h>

/* B of the open strings, by string. */
static const float set[] = {0, 15e-6F, 41e-6F, 110e-6F, 50e-6F, 72e-6F, 135e-6F};

typedef struct {
  RsGuitarRack *rack;
  RsStudio *studio;
  RsDocument *document;
  RsGuitarLearner *learner;
  int notices;
} Fixture;

static void count_notice(Fixture *self) {
  self->notices++;
}

static void set_up(Fixture *self, const void *data) {
  g_settings_reset(rs_settings_get(), "tuning");
  self->rack = rs_guitar_rack_get();
  self->studio = rs_studio_new();
  self->document = rs_document_new();
  self->learner = rs_guitar_learner_new(self->document, self->studio);
  g_signal_connect_swapped(self->document, "notice", G_CALLBACK(count_notice), self);
}

/* Each task holds the rack until it is over. */
static void settle(void) {
  while (g_main_context_iteration(NULL, FALSE) ||
         g_atomic_int_get(&G_OBJECT(rs_guitar_rack_get())->ref_count) > 1)
    g_usleep(200);
}

static void tear_down(Fixture *self, const void *data) {
  g_object_unref(self->learner);
  while (rs_guitar_rack_list(self->rack)->len > 0) {
    rs_guitar_rack_choose(self->rack,
                          ((RsGuitar *)rs_guitar_rack_list(self->rack)->pdata[0])->name);
    rs_guitar_rack_remove(self->rack);
  }
  settle();
  g_autoptr(GPtrArray) left = rs_guitar_store_list();
  g_assert_cmpuint(left->len, ==, 0);
  g_object_unref(self->document);
  g_object_unref(self->studio);
}

static RsNote make_note(int string, int fret, float stiffer) {
  static guint32 id;
  RsInstrument guitar = rs_instrument_standard();
  RsNote note = rs_note_make(id, id + 0.5, rs_instrument_pitch_at(&guitar, string, fret));
  note.id = ++id;
  note.string = string;
  note.fret = fret;
  note.timbre.inharmonicity = stiffer * set[string] * exp2f((float)fret / 6);
  return note;
}

/* As the transcriber tells of a note: its timbre comes after its onset. */
static void pluck(Fixture *self, int string, int fret) {
  RsNote note = make_note(string, fret, 1);
  const RsEventKind kinds[] = {RS_EVENT_NOTE_BEGAN, RS_EVENT_NOTE_CHANGED, RS_EVENT_NOTE_ENDED};
  for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
    RsMessage message = {RS_MESSAGE_EVENT, .event = {kinds[i], .note = note}};
    message.event.note.timbre.inharmonicity *= (float)(i > 0);
    g_signal_emit_by_name(self->studio, "message", &message);
  }
}

/* Of the guitar as it is stored. */
static int count_known(const char *name) {
  settle();
  g_autoptr(RsGuitar) guitar = rs_guitar_open(name, NULL);
  g_assert_nonnull(guitar);
  for (int i = 0; i < guitar->strings.count; i++)
    if (guitar->strings.strings[i].notes > 0)
      g_assert_cmpfloat_with_epsilon(guitar->strings.strings[i].open / set[i + 1], 1, 0.01);
  return rs_string_set_count_known(&guitar->strings, &guitar->instrument);
}

static void test_lesson(Fixture *self, const void *data) {
  RsGuitarsWindow *window = rs_guitars_window_new(NULL, self->studio);
  rs_guitars_window_teach(window);
  RsInstrument guitar = rs_instrument_standard();
  RsLesson lesson = rs_lesson_make(&guitar);
  for (int i = 0; i < lesson.count; i++) {
    pluck(self, 3, 3);
    if (i == 8)
      pluck(self, 2, 3); /* the right pitch */
    g_assert_cmpint(rs_guitar_rack_get_strings(self->rack).strings[5].notes, ==, 0);
    pluck(self, lesson.notes[i].string, lesson.notes[i].fret);
  }
  gtk_window_destroy(GTK_WINDOW(window));
  g_assert_cmpint(count_known("My Guitar"), ==, 6);
  g_assert_cmpint(rs_settings_get_hearing_options().strings.strings[5].notes, ==, 2);
}

static void tune_up(Fixture *self, int strings) {
  rs_guitar_learner_set_tuning_up(self->learner, true);
  for (int string = 1; string <= strings; string++)
    pluck(self, string, 0);
  rs_guitar_learner_set_tuning_up(self->learner, false);
}

static void test_tuning_up(Fixture *self, const void *data) {
  tune_up(self, 5);
  g_assert_null(rs_guitar_rack_get_chosen(self->rack));
  tune_up(self, 6);
  g_assert_cmpint(count_known("My Guitar"), ==, 6);
}

static void test_corrections(Fixture *self, const void *data) {
  rs_guitar_rack_add(self->rack, NULL);
  RsTake *take = rs_take_new();
  for (int string = 2; string <= 3; string++) {
    RsNote note = make_note(string, 5, 1);
    rs_take_add_note(take, &note);
  }
  rs_document_open(self->document, take);
  /* The note passes over a wrong string on its way. */
  for (int string = 4; string >= 3; string--) {
    RsTake *edited = rs_document_begin_edit(self->document);
    rs_take_note(edited, 1)->string = string;
    rs_take_note(edited, 1)->edited = RS_EDITED_STRING;
    rs_take_fit_frets(edited);
    rs_document_end_edit(self->document);
  }
  rs_document_open(self->document, NULL);
  g_assert_cmpint(count_known("My Guitar"), ==, 1);
}

static void transcribe(Fixture *self, float stiffer) {
  rs_document_open(self->document, NULL);
  RsTake *take = rs_document_begin_edit(self->document);
  for (int i = 0; i < 12; i++) {
    RsNote note = make_note(1 + i % 6, i, stiffer);
    rs_take_add_note(take, &note);
  }
  take->transcribed = true;
  rs_document_end_edit(self->document);
}

static void test_other_strings(Fixture *self, const void *data) {
  tune_up(self, 6);
  tune_up(self, 6);
  transcribe(self, 1.1F);
  g_assert_cmpint(self->notices, ==, 0);
  transcribe(self, 1.6F);
  transcribe(self, 1.6F);
  g_assert_cmpint(self->notices, ==, 1);
  g_assert_cmpint(count_known("My Guitar"), ==, 6);
}

static void test_choosing(Fixture *self, const void *data) {
  rs_guitar_rack_add(self->rack, NULL);
  g_settings_set_string(rs_settings_get(), "tuning", "drop-d");
  settle();
  rs_guitar_rack_add(self->rack, NULL);
  g_assert_false(rs_guitar_rack_rename(self->rack, "my guitar"));
  g_assert_true(rs_guitar_rack_rename(self->rack, "R&B <Tele>"));
  g_settings_set_string(rs_settings_get(), "tuning", "bass");
  settle();
  g_assert_null(rs_guitar_rack_get_chosen(self->rack));
  rs_guitar_rack_choose(self->rack, "My Guitar");
  g_assert_cmpint(rs_settings_get_instrument().open_pitches[5], ==, 38);
  g_assert_cmpint(count_known("R&B <Tele>"), ==, 0);
  gtk_window_destroy(GTK_WINDOW(rs_guitars_window_new(NULL, self->studio)));
}

int main(int argc, char **argv) {
  g_setenv("GSETTINGS_BACKEND", "memory", TRUE);
  /* GLib's isolated folders would leak the ones that GTK has already read. */
  g_autofree char *data = g_dir_make_tmp("riffscribe-XXXXXX", NULL);
  g_assert_true(data && g_setenv("XDG_DATA_HOME", data, TRUE));
  gtk_test_init(&argc, &argv, NULL);
  adw_init();
  g_test_add("/guitars/the-lesson-waits-for-each-right-note", Fixture, NULL, set_up, test_lesson,
             tear_down);
  g_test_add("/guitars/tuning-up-teaches", Fixture, NULL, set_up, test_tuning_up, tear_down);
  g_test_add("/guitars/a-correction-that-stands-teaches", Fixture, NULL, set_up, test_corrections,
             tear_down);
  g_test_add("/guitars/other-strings-are-noticed-once", Fixture, NULL, set_up, test_other_strings,
             tear_down);
  g_test_add("/guitars/each-keeps-its-name-and-tuning", Fixture, NULL, set_up, test_choosing,
             tear_down);
  int status = g_test_run();
  g_spawn_sync(NULL, (char *[]){"rm", "-r", data, NULL}, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL,
               NULL, NULL, NULL, NULL);
  return status;
}
