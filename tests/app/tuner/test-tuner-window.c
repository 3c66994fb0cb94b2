/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/model/settings.h"
#include "app/tuner/tuner-face.h"
#include "app/tuner/tuner-window.h"
#include "synth/synth.h"

#include <math.h>

#define RATE 16000
#define PLUCKS 40
#define PLUCK_SECONDS 3
#define PATIENCE_SECONDS 100
#define NARROWEST 360

typedef struct {
  RsEngine *engine;
  RsMixer *mixer;
  RsTunerWindow *window;
} Fixture;

static void ignore_message(const RsMessage *message, void *user_data) {
}

static void ignore_problem(const GError *error, bool stopped, void *user_data) {
}

static void set_up(Fixture *self, const void *data) {
  g_settings_reset(rs_settings_get(), "tuning");
  g_settings_reset(rs_settings_get(), "solfege");
  g_settings_reset(rs_settings_get(), "reference-hz");
  self->engine = rs_engine_new(ignore_message, NULL);
  self->mixer = rs_mixer_new(ignore_problem, NULL);
  self->window = rs_tuner_window_new(self->engine, self->mixer);
  gtk_window_present(GTK_WINDOW(self->window));
}

static void tear_down(Fixture *self, const void *data) {
  gtk_window_destroy(GTK_WINDOW(self->window));
  rs_engine_free(self->engine);
  rs_mixer_free(self->mixer);
  while (g_main_context_iteration(NULL, FALSE))
    ;
}

static size_t read_synth(float *frames, size_t count, void *synth) {
  rs_synth_render(synth, frames, count);
  return count;
}

/* Plucks the strings together, again and again. */
static void play(Fixture *self, const int *pitches, int count, double cents) {
  g_autofree RsNote *notes = g_new(RsNote, PLUCKS * count);
  for (int i = 0; i < PLUCKS * count; i++) {
    int pluck = i / count;
    notes[i] = rs_note_make(pluck * PLUCK_SECONDS + 0.01 * (i % count),
                            (pluck + 0.9) * PLUCK_SECONDS, pitches[i % count]);
  }
  RsSimulatedInput guitar = {
      .sample_rate = RATE,
      .channels = 1,
      .read = read_synth,
      .user_data = rs_synth_new(notes, PLUCKS * count, RATE, RS_CONCERT_A_HZ * exp2(cents / 1200)),
      .destroy = (GDestroyNotify)rs_synth_free,
  };
  rs_engine_open_simulated(self->engine, &guitar, 1);
}

static bool shows(GtkWidget *widget, const char *pattern) {
  if (GTK_IS_LABEL(widget) &&
      g_pattern_match_simple(pattern, gtk_label_get_text(GTK_LABEL(widget))))
    return true;
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    if (shows(child, pattern))
      return true;
  return false;
}

static void wait_for(Fixture *self, const char *pattern) {
  g_autoptr(GTimer) timer = g_timer_new();
  while (!shows(GTK_WIDGET(self->window), pattern)) {
    if (g_timer_elapsed(timer, NULL) > PATIENCE_SECONDS)
      g_error("The tuner never showed “%s”", pattern);
    if (!g_main_context_iteration(NULL, FALSE))
      g_usleep(2000);
  }
}

static void test_flat_string(Fixture *self, const void *data) {
  wait_for(self, "Play a string*");
  play(self, (int[]){45}, 1, -12.5);
  wait_for(self, "A2 is flat. Tune up.");
  wait_for(self, "String 5 (A2)");
  wait_for(self, "−12.? cents");
  wait_for(self, "109.2? Hz");
  rs_engine_close(self->engine);
  wait_for(self, "Play a string*");
}

static void test_reference_and_lock(Fixture *self, const void *data) {
  play(self, (int[]){45}, 1, 1200 * log2(432 / 440.0));
  g_settings_set_double(rs_settings_get(), "reference-hz", 432);
  wait_for(self, "A2 is in tune.");
  gtk_widget_activate_action(GTK_WIDGET(self->window), "tuner.lock", "i", 6);
  wait_for(self, "This is A2. String 6 should be E2.");
  wait_for(self, "String 6 (E2)");
  gtk_widget_activate_action(GTK_WIDGET(self->window), "tuner.lock", "i", 6);
  wait_for(self, "A2 is in tune.");
}

static void test_a_semitone_off(Fixture *self, const void *data) {
  play(self, (int[]){39}, 1, 0);
  wait_for(self, "This is D♯2. String 6 should be E2.");
  gtk_widget_activate_action(GTK_WIDGET(self->window), "tuner.lock", "i", 6);
  wait_for(self, "E2 is flat. Tune up.");
}

static void test_strum(Fixture *self, const void *data) {
  play(self, (int[]){40, 45, 50, 55, 59, 64}, 6, 0);
  wait_for(self, "All strings are in tune.");
  g_settings_set_double(rs_settings_get(), "reference-hz", 436);
  wait_for(self, "E2 is sharp. * E4 is sharp.");
}

static void test_eight_strings_fit(Fixture *self, const void *data) {
  gtk_widget_activate_action(GTK_WIDGET(self->window), "tuner.lock", "i", 6);
  g_settings_set_string(rs_settings_get(), "tuning", "F#1,B1,E2,A2,D3,G3,B3,E4");
  g_settings_set_boolean(rs_settings_get(), "solfege", TRUE);
  wait_for(self, "Fá♯1");
  wait_for(self, "Play a string*");
  int width;
  gtk_widget_measure(GTK_WIDGET(self->window), GTK_ORIENTATION_HORIZONTAL, -1, &width, NULL, NULL,
                     NULL);
  g_assert_cmpint(width, <=, NARROWEST);
}

static void test_problem(Fixture *self, const void *data) {
  rs_tuner_window_set_problem(self->window, "<No> input & no sound");
  wait_for(self, "<No> input & no sound");
  rs_tuner_window_set_problem(self->window, NULL);
  wait_for(self, "Play a string*");
}

static void test_strobe_drifts_with_the_error(void) {
  RsTunerFace face = {.strobe_phase = 0.5};
  rs_tuner_face_advance(&face, 1);
  g_assert_cmpfloat(face.strobe_phase, ==, 0.5);
  face.reading.cents = 0.2;
  rs_tuner_face_advance(&face, 1);
  g_assert_cmpfloat_with_epsilon(face.strobe_phase, 0.6, 1e-9);
  face.reading.cents = -0.6;
  rs_tuner_face_advance(&face, 1);
  g_assert_cmpfloat_with_epsilon(face.strobe_phase, 0.3, 1e-9);
}

int main(int argc, char **argv) {
  g_setenv("GSETTINGS_BACKEND", "memory", TRUE);
  gtk_test_init(&argc, &argv, NULL);
  adw_init();
  g_test_add("/tuner-window/names-a-flat-string", Fixture, NULL, set_up, test_flat_string,
             tear_down);
  g_test_add("/tuner-window/follows-the-reference-and-locks", Fixture, NULL, set_up,
             test_reference_and_lock, tear_down);
  g_test_add("/tuner-window/warns-of-the-wrong-note", Fixture, NULL, set_up, test_a_semitone_off,
             tear_down);
  g_test_add("/tuner-window/reads-a-strum", Fixture, NULL, set_up, test_strum, tear_down);
  g_test_add("/tuner-window/eight-strings-fit-a-phone", Fixture, NULL, set_up,
             test_eight_strings_fit, tear_down);
  g_test_add("/tuner-window/says-why-it-cannot-hear", Fixture, NULL, set_up, test_problem,
             tear_down);
  g_test_add_func("/tuner-window/strobe-drifts-with-the-error", test_strobe_drifts_with_the_error);
  return g_test_run();
}
